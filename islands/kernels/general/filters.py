"""Bounds on a route's times, which rule most changes out in constant time before the evaluator is asked.

A bound may hope for too much, but never for too little. It knows windows, service, releases and legs, adds the
breaks that are certain, and takes every other rule to cost no time. Where a kind has neither breaks nor such a rule
(`is_summarised`), it is exact and the evaluator is spared.
"""

from typing import NamedTuple

from vrptw_islands.islands.kernels.general.evaluator import Day, evaluate, next_opening, price_duration, trip_release
from vrptw_islands.islands.kernels.general.network import NEVER, GeneralNetwork, time_from, time_to
from vrptw_islands.islands.kernels.general.plan import GeneralPlan
from vrptw_islands.islands.kernels.jit import Record, inline, signed


class Hours(NamedTuple):
    """A stop's, kept in registers for a scan of many places."""

    ready: float
    due: float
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
        span.leave_by, span.trip_by, span.release, span.trip = depot.due, depot.due, release, start
    return next_opening(net, depot, release)[0]


@inline
def next_departure(net: GeneralNetwork, plan: GeneralPlan, left: int, here: int, departure: float) -> float:
    """The earliest from `here`, after that one from the node before."""
    stop, arrival = net.stops[plan.nodes[here].stop], departure + plan.nodes[left].leg_time
    if net.tracks_spans:
        arrival = max(arrival, _extend_span(net, plan, left, here) - stop.service)
    return _done_at(net, stop, arrival)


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
def bound_arrivals(net: GeneralNetwork, plan: GeneralPlan, route: Record, right: int) -> None:
    """The latest at each node, from `right` back to the start."""
    nodes = plan.nodes
    if right == route.end:
        depot = net.stops[nodes[right].stop]
        nodes[right].latest = depot.due
        if net.tracks_spans:
            plan.spans[right].back_from = depot.ready
    latest = nodes[right].latest
    while right != route.start:
        here = nodes[right].pred
        node = nodes[here]
        stop = net.stops[node.stop]
        latest = _last_start(net, stop, latest - node.leg_time - stop.service)
        if net.tracks_spans:
            span, behind = plan.spans[here], plan.spans[right]
            ready = max(stop.ready, span.release - stop.service)
            span.busy_after = stop.service + node.leg_time + behind.busy_after
            span.back_from = max(behind.back_from, ready + span.busy_after)
            latest = latest if latest >= ready else -NEVER
        node.latest, right = latest, signed(here)


@inline
def _last_start(net: GeneralNetwork, stop: Record, limit: float) -> float:
    """The latest that service can begin by `limit`, or -NEVER."""
    if limit < stop.ready:
        return -NEVER
    due = stop.due
    if stop.gaps > 0:
        index = stop.first_window + stop.gaps
        while net.windows[index].ready > limit:
            index -= 1
        due = net.windows[index].due
    return float(min(limit, due))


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
        return price_duration(kind, NEVER)
    if not kind.is_summarised:
        return evaluate(net, plan, route)
    if not kind.is_timed:
        return Day(0.0, 0.0)
    return price_duration(kind, max(plan.spans[route.end].busy_before, end.departure - plan.nodes[route.start].latest))


@inline
def least_day_cost(plan: GeneralPlan, route: Record, kind: Record) -> float:
    """What stands in for the day of a route that has none."""
    return price_duration(kind, plan.spans[route.end].busy_before).cost if kind.is_timed else 0.0


# Tests of one stop.


@inline
def hours_of(stop: Record) -> Hours:
    return Hours(stop.ready, stop.due, stop.service)


@inline
def is_over(hours: Hours, departure: float) -> bool:
    """For a vehicle that leaves elsewhere then, or later."""
    return departure > hours.due


@inline
def can_precede(hours: Hours, following: Record) -> bool:
    """If legs took no time."""
    return bool(following.latest >= hours.ready + hours.service)


@inline
def could_fit(hours: Hours, node: Record, following: Record) -> bool:
    """The same between two nodes, and with no branch."""
    return bool((node.departure <= hours.due) & can_precede(hours, following))


@inline
def fits_between(net: GeneralNetwork, kind: Record, v: int, hours: Hours, node: Record, following: Record) -> bool:
    """If there were no gaps between v's windows."""
    if not could_fit(hours, node, following):
        return False
    begins = max(node.departure + time_to(net, kind, node.site, v), hours.ready)
    return bool(begins <= min(hours.due, following.latest - hours.service - time_from(net, kind, v, following.site)))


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
def time_apart(net: GeneralNetwork, plan: GeneralPlan, kind: Record, v: int, here: int) -> float:
    """The driving time from v to a customer on a route, and the time by which their hours miss each other."""
    node, stop = plan.nodes[here], net.stops[v]
    missed = max(0.0, node.departure - net.stops[here].service - stop.due, stop.ready - node.latest)
    return float(time_from(net, kind, v, here) + missed)


# Bounds on a route with more stops.


@inline
def bound_with_stop(net: GeneralNetwork, plan: GeneralPlan, route: Record, v: int, left: int) -> Bound:
    kind, node, stop = net.kinds[route.kind], plan.nodes[left], net.stops[v]
    following = plan.nodes[node.succ]
    departure, is_exact = node.departure, kind.is_summarised
    if net.has_releases and stop.release > plan.spans[plan.spans[left].trip].release:
        span = plan.spans[left]
        departure = max(departure, stop.release + span.busy_before - plan.spans[span.trip].busy_before)
        if stop.release > span.trip_by:
            departure = NEVER
        is_exact = is_exact and not kind.is_timed
    there = time_to(net, kind, node.site, v)
    onward = stop.service + time_from(net, kind, v, following.site)
    arrival = next_opening(net, stop, departure + there)[0] + onward
    if arrival > following.latest:
        return Bound(price_duration(kind, NEVER), True)
    if not kind.is_timed:
        return _as_bound(plan, route, Day(0.0, 0.0), is_exact)
    before, behind = plan.spans[left], plan.spans[node.succ]
    busy = before.busy_before + there + onward + behind.busy_after
    leave_by = min(before.leave_by, min(stop.due, following.latest - onward) - there - before.busy_before)
    ends = max(arrival + behind.busy_after, behind.back_from)
    return _as_bound(plan, route, _least_day(net, kind, busy, leave_by, ends), is_exact)


@inline
def bound_with_shipment(net: GeneralNetwork, plan: GeneralPlan, route: Record, v: int, left: int, second: int) -> Bound:
    """For one that is on time, with its pickup v behind `left` and its delivery behind `second`."""
    kind, nodes, w = net.kinds[route.kind], plan.nodes, net.stops[v].delivery
    if not kind.is_timed:
        return _as_bound(plan, route, Day(0.0, 0.0), kind.is_summarised)
    node = nodes[left]
    onward = time_from(net, kind, v, nodes[node.succ].site)
    busy = plan.spans[route.end].busy_before + net.stops[v].service + net.stops[w].service
    busy += time_to(net, kind, node.site, v) + onward - node.leg_time
    if second != v:
        node = nodes[second]
        onward = node.leg_time
    busy += time_to(net, kind, nodes[second].site, w) + time_from(net, kind, w, nodes[node.succ].site) - onward
    day = _least_day(net, kind, busy, nodes[route.start].latest, nodes[route.end].departure)
    return _as_bound(plan, route, day, False)


@inline
def _as_bound(plan: GeneralPlan, route: Record, day: Day, is_exact: bool) -> Bound:
    if plan.totals.trusts_bounds:  # its wages can lie far below those that the route has now, and would mislead
        return Bound(Day(route.day_cost, day.overtime), True)
    return Bound(day, is_exact)


@inline
def _least_day(net: GeneralNetwork, kind: Record, busy: float, leave_by: float, ends: float) -> Day:
    """Of a route that is busy for so long, leaves no later, and ends no sooner."""
    duration = max(busy, ends - leave_by)
    if kind.breaks > 0:
        spans_window = leave_by < kind.skips_from and ends > net.stops[kind.first_break].due
        if not kind.may_skip_break or spans_window or duration > kind.break_after:
            duration = max(duration, busy + kind.break_time)
    return price_duration(kind, duration)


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
