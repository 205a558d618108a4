"""What it costs to put a customer behind a node, alone or with a reload beside it."""

from typing import NamedTuple

from vrptw_islands.islands.kernels.general.day import shortest_day
from vrptw_islands.islands.kernels.general.loads import added_excess, added_excess_with_reload
from vrptw_islands.islands.kernels.general.network import NEVER, GeneralNetwork, inbound, next_opening, outbound
from vrptw_islands.islands.kernels.general.plan import GeneralPlan, link, move_to, open_route, spare_reload, touch
from vrptw_islands.islands.kernels.general.summaries import overtime, update
from vrptw_islands.islands.kernels.jit import Record, inline, kernel
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN

ALONE, AFTER_RELOAD, BEFORE_RELOAD = 0, 1, 2


class Place(NamedTuple):
    cost: float
    left: int
    manner: int  # for a pickup, the node behind which its delivery goes


@inline
def price_alone(net: GeneralNetwork, plan: GeneralPlan, v: int, left: int, limit: float) -> float:
    """In constant time where the kind is summarised. At least `limit` if it is no less, or breaks a rule."""
    node, stop = plan.nodes[left], net.stops[v]
    following, route = plan.nodes[node.succ], plan.routes[node.route]
    kind = net.kinds[route.kind]
    detour = inbound(net, net.distance, kind, node.site, v) + outbound(net.distance, kind, v, following.site) - node.leg
    cost = route.entry + kind.distance_cost * detour
    if cost >= limit or not route.is_open:
        return FORBIDDEN
    cost += route.load_price * added_excess(net, plan, route, left, v)
    departure, is_sure = node.departure, kind.is_summarised
    if net.has_releases and stop.release > plan.spans[plan.spans[left].trip].release:
        span = plan.spans[left]
        departure = max(departure, stop.release + span.busy_before - plan.spans[span.trip].busy_before)
        departure, is_sure = departure if stop.release <= span.trip_by else NEVER, is_sure and not kind.is_timed
    there = kind.slowness * inbound(net, net.duration, kind, node.site, v)
    onward = stop.service + kind.slowness * outbound(net.duration, kind, v, following.site)
    arrival = next_opening(net, stop, departure + there)[0] + onward
    if arrival > following.latest or cost >= limit or not has_room(net, route, kind, v, detour):
        return FORBIDDEN
    duration = 0.0
    if kind.is_timed:
        before, behind = plan.spans[left], plan.spans[node.succ]
        duration = before.busy_before + there + onward + behind.busy_after
        if is_sure:
            leave_by = min(before.leave_by, min(stop.due, following.latest - onward) - there - before.busy_before)
            duration = max(duration, max(arrival + behind.busy_after, behind.back_from) - leave_by)
    if not is_sure and cost + time_change(route, kind, duration) < limit:
        duration = _day_with(net, plan, v, left, ALONE)
    return float(cost + time_change(route, kind, duration))


@inline
def price_with_reload(net: GeneralNetwork, plan: GeneralPlan, v: int, left: int, manner: int, limit: float) -> float:
    """A reload changes the releases of both its trips, so a place that passes is driven through."""
    node, stop = plan.nodes[left], net.stops[v]
    following, route = plan.nodes[node.succ], plan.routes[node.route]
    kind = net.kinds[route.kind]
    if kind.reload == 0 or not route.is_open or (left if manner == AFTER_RELOAD else node.succ + 0) >= net.sites:
        return FORBIDDEN
    if node.load > 0.0:  # a shipment is on board
        return FORBIDDEN
    depot = net.stops[kind.reload]
    first, second = (depot, stop) if manner == AFTER_RELOAD else (stop, depot)
    detour = outbound(net.distance, kind, node.site, first.site) + outbound(net.distance, kind, first.site, second.site)
    detour += outbound(net.distance, kind, second.site, following.site) - node.leg
    cost = kind.distance_cost * detour
    if cost - route.load_price * route.excess >= limit or not has_room(net, route, kind, v, detour):
        return FORBIDDEN
    cost += route.load_price * added_excess_with_reload(net, plan, route, left, v, manner == BEFORE_RELOAD)
    clock, latest = node.departure, following.latest
    if net.has_releases:  # of the trip so far, only what cannot become earlier counts
        span = plan.spans[left]
        clock = net.stops[node.stop].ready + net.stops[node.stop].service
        clock = max(clock, net.stops[kind.start].ready + span.busy_before)
    clock = next_opening(net, first, clock + kind.slowness * outbound(net.duration, kind, node.site, first.site))[0]
    clock = max(clock + first.service, stop.release if manner == AFTER_RELOAD else -NEVER)
    clock = next_opening(net, second, clock + kind.slowness * outbound(net.duration, kind, first.site, second.site))[0]
    clock += second.service + kind.slowness * outbound(net.duration, kind, second.site, following.site)
    if cost >= limit or clock > latest:
        return FORBIDDEN
    return float(cost + time_change(route, kind, _day_with(net, plan, v, left, manner)))


@inline
def has_room(net: GeneralNetwork, route: Record, kind: Record, v: int, detour: float) -> bool:
    is_within_limits = route.size < kind.max_stops and route.distance + detour <= kind.max_distance
    return bool(is_within_limits and net.may_serve[route.kind, v])


@inline
def time_change(route: Record, kind: Record, duration: float) -> float:
    """What the route costs more with this duration, in wages and in fees for overtime."""
    if duration >= NEVER or not kind.is_timed:
        return FORBIDDEN if duration >= NEVER else 0.0
    wages = route.cost + route.entry - kind.fixed_cost - kind.distance_cost * route.distance
    return float(kind.time_cost * duration - wages + route.load_price * (overtime(kind, duration) - route.overtime))


@kernel
def _day_with(net: GeneralNetwork, plan: GeneralPlan, v: int, left: int, manner: int) -> float:
    route, right = plan.routes[plan.nodes[left].route], plan.nodes[left].succ
    splice(net, plan, net.kinds[route.kind], v, left, manner)
    duration = shortest_day(net, plan, route)
    link(net, plan, net.kinds[route.kind], left, right)
    return duration


@inline
def splice(net: GeneralNetwork, plan: GeneralPlan, kind: Record, v: int, left: int, manner: int) -> int:
    """Returns the reload's node, or v if there is none."""
    right, reload = plan.nodes[left].succ, v if manner == ALONE else spare_reload(net, plan, kind)
    first, last = (reload, v) if manner == AFTER_RELOAD else (v, reload)
    link(net, plan, kind, left, first)
    if first != last:
        link(net, plan, kind, first, last)
    link(net, plan, kind, last, right)
    return reload


@kernel
def insert(net: GeneralNetwork, plan: GeneralPlan, v: int, left: int, manner: int) -> None:
    """A place on an offer opens a route of that kind."""
    index = plan.nodes[left].route + 0
    if index <= len(net.kinds):
        index = open_route(net, plan, index - 1)
        left = plan.routes[index].start + 0
    kind, delivery = net.kinds[plan.routes[index].kind], net.stops[v].delivery
    right = plan.nodes[left if delivery == 0 or manner == v else manner].succ
    touch(plan, index)
    second = splice(net, plan, kind, v, left, manner if delivery == 0 else ALONE)
    if delivery != 0:
        second = splice(net, plan, kind, delivery, manner, ALONE)
    move_to(plan, v, index)
    if second != v:
        move_to(plan, second, index)
    update(net, plan, index, left, right)
