"""Keep a route's prefix and suffix summaries, and its cost, true of its links."""

from vrptw_islands.islands.kernels.general.day import shortest_day, trip_release
from vrptw_islands.islands.kernels.general.loads import weigh_trips
from vrptw_islands.islands.kernels.general.network import NEVER, GeneralNetwork, last_start, next_opening
from vrptw_islands.islands.kernels.general.plan import GeneralPlan, close_route
from vrptw_islands.islands.kernels.jit import Record, inline, kernel


@inline
def refresh(net: GeneralNetwork, plan: GeneralPlan, index: int) -> None:
    update(net, plan, index, plan.routes[index].start, plan.routes[index].end)


@kernel
def update(net: GeneralNetwork, plan: GeneralPlan, index: int, left: int, right: int) -> None:
    """After a change between two nodes. A route with no customer left gives its vehicle back."""
    nodes, route = plan.nodes, plan.routes[index]
    kind, start, end = net.kinds[route.kind], nodes[route.start], nodes[route.end]
    if net.has_releases:  # which reach back to the start of a trip
        left, right = route.start + 0, route.end + 0
    _pass_forward(net, plan, index, left)
    route.distance_cost, route.offset = kind.distance_cost, kind.offset
    route.size, route.distance, route.load = end.position, end.driven, end.load
    if route.size == 0 and index > len(net.kinds):
        close_route(plan, route)
        return
    _pass_backward(net, plan, route, right)
    if net.tracks_loads:
        weigh_trips(net, plan, route)
    else:
        route.excess = max(0.0, route.load - kind.capacity)
    duration = NEVER if end.departure >= NEVER else 0.0
    if duration < NEVER and not kind.is_summarised:
        duration = shortest_day(net, plan, route)
    elif duration < NEVER and kind.is_timed:
        duration = max(plan.spans[route.end].busy_before, end.departure - start.latest)
    route.is_broken = duration >= NEVER or route.distance > kind.max_distance or route.size > kind.max_stops
    route.overtime = overtime(kind, duration) if duration < NEVER else 0.0
    route.excess += route.overtime
    route.cost = kind.fixed_cost + kind.distance_cost * route.distance
    if kind.is_timed:
        route.cost += kind.time_cost * (duration if duration < NEVER else plan.spans[route.end].busy_before)


@inline
def overtime(kind: Record, duration: float) -> float:
    return float(kind.overtime_weight * max(0.0, duration - kind.max_duration))


@inline
def _pass_forward(net: GeneralNetwork, plan: GeneralPlan, index: int, left: int) -> None:
    nodes, route = plan.nodes, plan.routes[index]
    previous = nodes[left]
    if left == route.start:
        depot, release = net.stops[previous.stop], trip_release(net, plan, left)
        previous.departure = next_opening(net, depot, release)[0]
        if net.tracks_spans:
            span = plan.spans[left]
            span.leave_by, span.trip_by, span.release, span.trip = depot.due, depot.due, release, left
    departure, load, driven, position = previous.departure, previous.load, previous.driven, previous.position + 0
    while left != route.end:
        here, arrival = previous.succ, departure + previous.leg_time
        node = nodes[here]
        stop = net.stops[node.stop]
        if net.tracks_spans:
            arrival = max(arrival, _extend_span(net, plan, left, here) - stop.service)
        departure = next_opening(net, stop, arrival)[0] + stop.service
        load, driven, position = load + stop.tally, driven + previous.leg, position + int(here < net.sites)
        node.route, node.departure, node.load, node.driven, node.position = index, departure, load, driven, position
        left, previous = here + 0, node


@inline
def _extend_span(net: GeneralNetwork, plan: GeneralPlan, left: int, here: int) -> float:
    """Returns the release of the trip that begins here, if one does."""
    before, span, stop = plan.spans[left], plan.spans[here], net.stops[plan.nodes[here].stop]
    busy = before.busy_before + plan.nodes[left].leg_time
    span.busy_before, span.leave_by = busy + stop.service, min(before.leave_by, stop.due - busy)
    if here >= plan.totals.first_reload:
        span.trip, span.trip_by, span.release = here, stop.due + stop.service, trip_release(net, plan, here)
    else:
        span.trip, span.release = before.trip, -NEVER
        span.trip_by = min(before.trip_by, stop.due - busy + plan.spans[before.trip].busy_before)
    return float(span.release)


@inline
def _pass_backward(net: GeneralNetwork, plan: GeneralPlan, route: Record, right: int) -> None:
    nodes = plan.nodes
    if right == route.end:
        nodes[right].latest = net.stops[nodes[right].stop].due
        if net.tracks_spans:
            plan.spans[right].back_from = -NEVER
    latest = nodes[right].latest
    while right != route.start:
        here = nodes[right].pred
        node = nodes[here]
        stop = net.stops[node.stop]
        latest = last_start(net, stop, latest - node.leg_time - stop.service)
        if net.tracks_spans:
            span, behind = plan.spans[here], plan.spans[right]
            ready = max(stop.ready, span.release - stop.service)
            span.busy_after = stop.service + node.leg_time + behind.busy_after
            span.back_from = max(behind.back_from, ready + span.busy_after)
            latest = latest if latest >= ready else -NEVER
        node.latest, right = latest, here + 0
