"""Bounds on a route's times, which rule most changes out in constant time before the evaluator is asked.

A bound may hope for too much, but never for too little. It knows windows, lateness, service, releases and legs, adds
the breaks that are certain, and takes every other rule to cost no time. Where a kind has neither breaks nor such a
rule (`is_summarised`), it is exact and the evaluator is spared. One thing is a guess: that a route with more stops
loses no less time to traffic and breaks than it does now.
"""

from typing import NamedTuple

from vrptw_islands.islands.kernels.general.evaluator.clock import (
    arrival_after,
    departure_before,
    last_punctual_start,
    last_start,
    lateness_at,
    next_opening,
    trip_release,
)
from vrptw_islands.islands.kernels.general.evaluator.day import evaluate, remembered
from vrptw_islands.islands.kernels.general.evaluator.prices import Day, dearer_by, no_day, price_day, untimed_day
from vrptw_islands.islands.kernels.general.network import NEVER, GeneralNetwork, time_from, time_to
from vrptw_islands.islands.kernels.general.plan import GeneralPlan
from vrptw_islands.islands.kernels.jit import Record, inline, signed
from vrptw_islands.islands.kernels.sentinels import MIN_GAIN


class Hours(NamedTuple):
    """A stop's, kept in registers for a scan of many places."""

    ready: float
    deadline: float
    service: float


class Bound(NamedTuple):
    """On the day of a route that is about to change."""

    day: Day
    is_exact: bool


# The bounds that nodes keep.


@inline
def first_departure(net: GeneralNetwork, plan: GeneralPlan, start: int) -> float:
    """The earliest from a route's start."""
    depot, release = net.stops[plan.nodes[start].stop], trip_release(net, plan, start)
    if net.tracks_spans:
        span = plan.spans[start]
        span.leave_by, span.trip_by, span.release, span.trip = depot.deadline, depot.deadline, release, start
    return next_opening(net, depot, release)[0]


@inline
def next_departure(net: GeneralNetwork, plan: GeneralPlan, left: int, here: int, departure: float) -> float:
    """The earliest from `here`, after that one from the node before."""
    stop, arrival = net.stops[plan.nodes[here].stop], arrival_after(net, departure, plan.nodes[left].leg_time)
    if net.tracks_spans:
        arrival = max(arrival, _extend_span(net, plan, left, here) - stop.service)
    return _done_at(net, stop, arrival)


@inline
def _extend_span(net: GeneralNetwork, plan: GeneralPlan, left: int, here: int) -> float:
    """Returns the release of the trip that begins here, if one does."""
    before, span, stop = plan.spans[left], plan.spans[here], net.stops[plan.nodes[here].stop]
    busy = before.busy_before + plan.nodes[left].leg_time
    span.busy_before, span.leave_by = busy + stop.service, min(before.leave_by, stop.deadline - busy)
    if here >= plan.totals.first_reload:
        span.trip, span.trip_by, span.release = here, stop.deadline + stop.service, trip_release(net, plan, here)
    else:
        span.trip, span.release = before.trip, -NEVER
        span.trip_by = min(before.trip_by, stop.deadline - busy + plan.spans[before.trip].busy_before)
    return float(span.release)


@inline
def bound_arrivals(net: GeneralNetwork, plan: GeneralPlan, route: Record, right: int) -> None:
    """The latest at each node, from `right` back to the start."""
    nodes = plan.nodes
    if right == route.end:
        depot = net.stops[nodes[right].stop]
        nodes[right].latest = depot.deadline
        if net.tracks_spans:
            plan.spans[right].back_from = depot.ready
    latest = nodes[right].latest
    while right != route.start:
        here = nodes[right].pred
        node = nodes[here]
        stop = net.stops[node.stop]
        latest = last_start(net, stop, departure_before(net, latest, node.leg_time) - stop.service)
        if net.tracks_spans:
            span, behind = plan.spans[here], plan.spans[right]
            ready = max(stop.ready, span.release - stop.service)
            span.busy_after = stop.service + node.leg_time + behind.busy_after
            span.back_from = max(behind.back_from, ready + span.busy_after)
            latest = latest if latest >= ready else -NEVER
        node.latest, right = latest, signed(here)


@inline
def weigh_lateness(net: GeneralNetwork, plan: GeneralPlan, route: Record, left: int) -> None:
    """From `left` on, once its departures are up to date. The slack before it changes too."""
    nodes, spans, here = plan.nodes, plan.spans, signed(left)
    spans[route.start].lateness = 0.0
    lateness = spans[left].lateness
    while here != route.end:
        here = signed(nodes[here].succ)
        stop = net.stops[nodes[here].stop]
        lateness += lateness_at(stop, nodes[here].departure - stop.service) if not is_late(nodes[here]) else 0.0
        spans[here].lateness = lateness
    limit = spans[here].unhurried = nodes[here].latest
    while here != route.start:
        here = signed(nodes[here].pred)
        node, stop = nodes[here], net.stops[nodes[here].stop]
        limit = departure_before(net, limit, node.leg_time) - stop.service
        limit = spans[here].unhurried = last_punctual_start(net, stop, node.departure - stop.service, limit)


@inline
def _lateness_of(net: GeneralNetwork, plan: GeneralPlan, route: Record) -> float:
    return float(plan.spans[route.end].lateness) if net.has_lateness else 0.0


@inline
def _lateness_behind(
    net: GeneralNetwork, plan: GeneralPlan, route: Record, here: int, arrival: float, enough: float
) -> float:
    """What it adds to reach that node then, and not as now. It gives up with a part that is `enough`."""
    nodes, spans, added = plan.nodes, plan.spans, 0.0
    least = net.least_late_cost * (arrival - spans[here].unhurried)
    if least >= enough and least > 0.0:
        return float(least)
    while here != route.end and added < max(enough, MIN_GAIN):
        node, stop = nodes[here], net.stops[nodes[here].stop]
        begins = next_opening(net, stop, arrival)[0]
        may_gain = begins + stop.service < node.departure and spans[route.end].lateness > spans[node.pred].lateness
        if (arrival <= spans[here].unhurried and not may_gain) or max(begins, node.departure) >= NEVER:
            break
        added += lateness_at(stop, begins) - lateness_at(stop, node.departure - stop.service)
        here, arrival = signed(node.succ), arrival_after(net, begins + stop.service, node.leg_time)
    return added


@inline
def _done_at(net: GeneralNetwork, stop: Record, arrival: float) -> float:
    return float(next_opening(net, stop, arrival)[0] + stop.service)


@inline
def is_late(node: Record) -> bool:
    """There, or at a node before it."""
    return bool(node.departure >= NEVER)


@inline
def day_of(net: GeneralNetwork, plan: GeneralPlan, route: Record) -> Day:
    """Of a route whose bounds are up to date."""
    kind, end = net.kinds[route.kind], plan.nodes[route.end]
    if is_late(end):
        return no_day()
    if not kind.is_summarised:
        return remembered(plan) if plan.totals.is_day_known else evaluate(net, plan, route)
    if not kind.is_timed:
        return untimed_day(_lateness_of(net, plan, route))
    duration = max(plan.spans[route.end].busy_before, end.departure - plan.nodes[route.start].latest)
    return price_day(net, kind, duration, 0.0, 0.0)


@inline
def least_day_cost(net: GeneralNetwork, plan: GeneralPlan, route: Record, kind: Record) -> float:
    """What stands in for the day of a route that has none."""
    return price_day(net, kind, plan.spans[route.end].busy_before, 0.0, 0.0).cost if kind.is_timed else 0.0


# Tests of one stop.


@inline
def hours_of(stop: Record) -> Hours:
    return Hours(stop.ready, stop.deadline, stop.service)


@inline
def is_over(hours: Hours, departure: float) -> bool:
    """For a vehicle that leaves elsewhere then, or later."""
    return departure > hours.deadline


@inline
def can_precede(hours: Hours, following: Record) -> bool:
    """If legs took no time."""
    return bool(following.latest >= hours.ready + hours.service)


@inline
def could_fit(hours: Hours, node: Record, following: Record) -> bool:
    """The same between two nodes, and with no branch."""
    return bool((node.departure <= hours.deadline) & can_precede(hours, following))


@inline
def fits_between(net: GeneralNetwork, kind: Record, v: int, hours: Hours, node: Record, following: Record) -> bool:
    """If there were no gaps between v's windows."""
    if not could_fit(hours, node, following):
        return False
    begins = max(node.departure + time_to(net, kind, node.site, v), hours.ready)
    return bool(
        begins <= min(hours.deadline, following.latest - hours.service - time_from(net, kind, v, following.site))
    )


@inline
def departure_from(net: GeneralNetwork, kind: Record, v: int, origin: int, leaves_origin: float) -> float:
    """The earliest from a customer, or NEVER."""
    return _done_at(net, net.stops[v], leaves_origin + time_to(net, kind, origin, v))


@inline
def departure_behind(
    net: GeneralNetwork, plan: GeneralPlan, kind: Record, v: int, left: int, here: int, leaves: float
) -> float:
    """From the customer `here`, once v is on the route before it. NEVER if that makes anyone late."""
    arrival = leaves + (time_from(net, kind, v, here) if left == v else plan.nodes[left].leg_time)
    return NEVER if arrival > plan.nodes[here].latest else _done_at(net, net.stops[here], arrival)


@inline
def is_on_time_for(net: GeneralNetwork, kind: Record, origin: int, leaves: float, following: Record) -> bool:
    """And for all that comes behind that node."""
    return bool(leaves + time_from(net, kind, origin, following.site) <= following.latest)


@inline
def lateness_of_joining(
    net: GeneralNetwork, plan: GeneralPlan, kind: Record, head: Record, right: int, enough: float
) -> float:
    """What the tail from `right` on costs more behind that node, if it stayed on its own vehicle."""
    tail = plan.nodes[right]
    arrival = arrival_after(net, head.departure, time_from(net, kind, head.site, tail.site))
    return _lateness_behind(net, plan, plan.routes[tail.route], right, arrival, enough)


@inline
def time_apart(net: GeneralNetwork, plan: GeneralPlan, kind: Record, v: int, here: int) -> float:
    """The driving time from v to a customer on a route, and the time by which their hours miss each other."""
    node, stop = plan.nodes[here], net.stops[v]
    missed = max(0.0, node.departure - net.stops[here].service - stop.due, stop.ready - node.latest)
    return float(time_from(net, kind, v, here) + missed)


# Bounds on a route with more stops.


@inline
def bound_with_stop(net: GeneralNetwork, plan: GeneralPlan, route: Record, v: int, left: int, enough: float) -> Bound:
    """A change of cost that is `enough` need not be worked out in full."""
    kind, node, stop = net.kinds[route.kind], plan.nodes[left], net.stops[v]
    following = plan.nodes[node.succ]
    departure, is_exact = node.departure, kind.is_summarised
    if net.has_releases and stop.release > plan.spans[plan.spans[left].trip].release:
        span = plan.spans[left]
        departure = max(departure, stop.release + span.busy_before - plan.spans[span.trip].busy_before)
        if stop.release > span.trip_by:
            departure = NEVER
        is_exact = is_exact and not kind.is_timed
    there, further = time_to(net, kind, node.site, v), time_from(net, kind, v, following.site)
    begins = next_opening(net, stop, arrival_after(net, departure, there))[0]
    onward, arrival = stop.service + further, arrival_after(net, begins + stop.service, further)
    if arrival > following.latest:
        return Bound(no_day(), True)
    lateness = _lateness_of(net, plan, route)
    if net.has_lateness:
        own = lateness_at(stop, begins)
        enough += route.day_cost - lateness + route.load_price * route.overrun
        lateness += own + _lateness_behind(net, plan, route, signed(node.succ), arrival, enough - own)
    if not kind.is_timed:
        return _as_bound(plan, route, untimed_day(lateness), is_exact)
    before, behind = plan.spans[left], plan.spans[node.succ]
    busy = before.busy_before + there + onward + behind.busy_after
    begin_by = min(stop.deadline, following.latest - onward)
    if net.has_lateness and kind.longest_break == 0.0:  # a departure is not put off if that adds any
        begin_by = min(begin_by, max(begins, min(stop.due, max(arrival, behind.unhurried) - onward)))
    leave_by = min(before.leave_by, begin_by - there - before.busy_before)
    ends = max(arrival + behind.busy_after, behind.back_from)
    return _as_bound(plan, route, _least_day(net, route, busy, leave_by, ends, lateness), is_exact)


@inline
def bound_with_shipment(net: GeneralNetwork, plan: GeneralPlan, route: Record, v: int, left: int, second: int) -> Bound:
    """For one that is on time, with its pickup v behind `left` and its delivery behind `second`."""
    kind, nodes, w = net.kinds[route.kind], plan.nodes, net.stops[v].delivery
    if not kind.is_timed:
        is_exact = kind.is_summarised and not kind.is_from_earliest
        return _as_bound(plan, route, untimed_day(_lateness_of(net, plan, route)), is_exact)
    node = nodes[left]
    onward = time_from(net, kind, v, nodes[node.succ].site)
    busy = plan.spans[route.end].busy_before + net.stops[v].service + net.stops[w].service
    busy += time_to(net, kind, node.site, v) + onward - node.leg_time
    if second != v:
        node = nodes[second]
        onward = node.leg_time
    busy += time_to(net, kind, nodes[second].site, w) + time_from(net, kind, w, nodes[node.succ].site) - onward
    lateness = _lateness_of(net, plan, route)
    day = _least_day(net, route, busy, nodes[route.start].latest, nodes[route.end].departure, lateness)
    return _as_bound(plan, route, day, False)


@inline
def least_day_with_reload(
    net: GeneralNetwork, plan: GeneralPlan, route: Record, left: int, first: Record, second: Record
) -> Day:
    """With two stops behind `left`, of which one is a reload. That may undo any wait for a release."""
    kind, node = net.kinds[route.kind], plan.nodes[left]
    if not kind.is_timed:
        return untimed_day(route.service_cost)
    busy = plan.spans[route.end].busy_before + first.service + second.service - node.leg_time
    busy += time_from(net, kind, node.site, first.site) + time_from(net, kind, first.site, second.site)
    busy += time_from(net, kind, second.site, plan.nodes[node.succ].site)
    leave_by, ends = plan.nodes[route.start].latest, plan.nodes[route.end].departure
    if net.has_releases or net.has_lateness or not net.is_metric:
        leave_by, ends = NEVER, -NEVER
    return dearer_by(_least_day(net, route, busy, leave_by, ends, 0.0), route.service_cost)


@inline
def _as_bound(plan: GeneralPlan, route: Record, day: Day, is_exact: bool) -> Bound:
    if plan.totals.trusts_bounds:  # its wages can lie far below those that the route has now, and would mislead
        cost = route.day_cost + max(0.0, day.lateness - route.lateness)
        return Bound(Day(cost, day.overrun, 0.0, 0.0, 0.0), True)
    return Bound(dearer_by(day, route.service_cost), is_exact)


@inline
def _least_day(net: GeneralNetwork, route: Record, busy: float, leave_by: float, ends: float, lateness: float) -> Day:
    """Of a route that is busy for so long, leaves no later, and ends no sooner."""
    kind, duration = net.kinds[route.kind], max(busy, ends - leave_by)
    if kind.breaks > 0:
        spans_window = leave_by < kind.skips_from and ends > net.stops[kind.first_break].deadline
        if not kind.may_skip_break or spans_window or duration > kind.break_after:
            duration = max(duration, busy + kind.break_time)
    return price_day(net, kind, max(duration, busy + route.delay), lateness, 0.0)


@inline
def could_reload(
    net: GeneralNetwork, plan: GeneralPlan, kind: Record, left: int, first: Record, second: Record
) -> bool:
    """With two stops behind `left`, of which one is a reload."""
    node = plan.nodes[left]
    clock = node.departure
    if net.has_releases:  # of the trip so far, only what cannot become earlier counts
        clock = net.stops[node.stop].ready + net.stops[node.stop].service
        clock = max(clock, net.stops[kind.start].ready + plan.spans[left].busy_before)
    clock = max(_done_at(net, first, clock + time_from(net, kind, node.site, first.site)), second.release)
    clock = _done_at(net, second, clock + time_from(net, kind, first.site, second.site))
    return is_on_time_for(net, kind, second.site, clock, plan.nodes[node.succ])
