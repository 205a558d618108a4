"""A day that is timed from its earliest departure, which is put off as far as neither delays its end nor adds lateness.

That is the rule under lateness, traffic and breaks by the hour. Of the places for its breaks, the cheapest count.
"""

from typing import NamedTuple

from vrptw_islands.islands.kernels.general.evaluator.clock import (
    arrival_after,
    departure_before,
    last_punctual_start,
    lateness_at,
    next_opening,
    trip_release,
)
from vrptw_islands.islands.kernels.general.evaluator.prices import Day, no_day, price_day, untimed_day
from vrptw_islands.islands.kernels.general.evaluator.rests import drive_one_way, drive_with_breaks
from vrptw_islands.islands.kernels.general.evaluator.tasks import task_time
from vrptw_islands.islands.kernels.general.network import NEVER, NO_LIMIT, GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import GeneralPlan
from vrptw_islands.islands.kernels.jit import Record, inline, kernel
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN

_ROUNDING = 1e-9  # of a cost
_WITH_ALL_BREAKS, _BACK_EARLY, _LEAVING_LATE = 0, 1, 2  # the last two go without the listed break


class _Drive(NamedTuple):
    leaves: float
    ends: float  # NEVER if it cannot keep its windows
    lateness: float
    driving: float
    busy: float


class _Calls(NamedTuple):
    """Of those that are listed in the plan."""

    number: int
    driving: float  # without traffic
    busy: float


@kernel
def day_from_earliest(net: GeneralNetwork, plan: GeneralPlan, route: Record) -> Day:
    kind, calls, best = net.kinds[route.kind], _list_calls(net, plan, route), no_day()
    start = net.stops[kind.start]
    earliest = max(start.ready, trip_release(net, plan, route.start))
    is_any_as_good = not (kind.is_timed or _minds_driving(kind) or net.has_lateness)
    if is_any_as_good and kind.rest_length > 0.0 and kind.breaks == 0 and earliest <= start.deadline:
        has_ended, had_choice = drive_one_way(net, plan, kind, calls.number, earliest, NEVER)
        has_ended = has_ended or (had_choice and drive_with_breaks(net, plan, kind, calls.number, earliest, 0) > 0)
        return untimed_day(0.0) if has_ended else best
    most_driving, most_work = kind.most_driving - kind.driven, kind.most_work + kind.rested_for
    for case in range(_LEAVING_LATE + 1 if kind.may_skip_break else 1):
        leaves = max(earliest, kind.skips_from) if case == _LEAVING_LATE else earliest
        if leaves > start.deadline or (case != _WITH_ALL_BREAKS and calls.busy > kind.break_after):
            break
        listed = kind.breaks if case == _WITH_ALL_BREAKS else 0
        plain = _drive_without_breaks(net, plan, calls.number, leaves)
        if plain.ends >= NEVER:
            break
        if case == _BACK_EARLY and plain.ends > net.stops[kind.first_break].deadline:
            continue
        if listed == 0 and calls.driving <= most_driving and calls.busy <= most_work:
            drive = _put_off(net, plan, kind, calls.number, plain)
            if drive.driving <= most_driving and drive.ends - drive.leaves <= most_work:
                best = _better(net, kind, calls, case, drive, best)
                continue
        count = _ways_with_breaks(net, plan, kind, calls.number, plain, listed)
        if net.has_traffic and count > 0:
            drive = _put_off_in_traffic(net, plan, kind, calls.number, listed, _soonest(plan, count, leaves))
            best = _better(net, kind, calls, case, drive, best)
        for index in range(0 if net.has_traffic else count):
            end = plan.progress[index]
            drive = _Drive(min(end.leave_by, end.clock - end.busy), end.clock, end.lateness, end.driving, end.busy)
            best = _better(net, kind, calls, case, drive, best)
    return best


@kernel
def _ways_with_breaks(
    net: GeneralNetwork, plan: GeneralPlan, kind: Record, count: int, plain: _Drive, listed: int
) -> int:
    """The plainest way will do if there is no other, or if it is as good as the `plain` day with no breaks."""
    if kind.breaks == 0:
        has_ended, had_choice = drive_one_way(net, plan, kind, count, plain.leaves, NEVER)
        end = plan.progress[0]
        is_as_good = has_ended and end.lateness <= plain.lateness + _ROUNDING * (1 + plain.lateness)
        if kind.is_timed:
            is_as_good &= net.has_traffic and end.clock <= plain.ends + net.time_slack
        if not had_choice or (is_as_good and not (net.has_traffic and _minds_driving(kind))):
            return int(has_ended)
    return drive_with_breaks(net, plan, kind, count, plain.leaves, listed)


@inline
def _minds_driving(kind: Record) -> bool:
    return bool(kind.driving_cost > 0.0 or kind.max_driving < NO_LIMIT)


@inline
def _list_calls(net: GeneralNetwork, plan: GeneralPlan, route: Record) -> _Calls:
    nodes, here, count, driving, services = plan.nodes, route.start, 0, 0.0, 0.0
    while here != route.end:
        call, place = plan.calls[count], net.stops[nodes[here].stop].place
        call.leg_time, here = nodes[here].leg_time, nodes[here].succ
        call.stop, stop = nodes[here].stop, net.stops[nodes[here].stop]
        call.service = task_time(net, net.kinds[route.kind], call.stop, stop.place != place)
        call.loaded = trip_release(net, plan, here) - stop.service if here >= plan.totals.first_reload else -NEVER
        count, driving, services = count + 1, driving + call.leg_time, services + call.service
    plan.totals.work += 2 * count
    return _Calls(count, driving, driving + services)


@inline
def _drive_without_breaks(net: GeneralNetwork, plan: GeneralPlan, count: int, leaves: float) -> _Drive:
    """Each call keeps when it begins."""
    clock, lateness, driving, services = leaves, 0.0, 0.0, 0.0
    for index in range(count):
        call = plan.calls[index]
        stop, arrival = net.stops[call.stop], arrival_after(net, clock, call.leg_time)
        call.begins = next_opening(net, stop, max(arrival, call.loaded))[0]
        if call.begins >= NEVER:
            return _Drive(leaves, NEVER, 0.0, 0.0, 0.0)
        driving, services = driving + arrival - clock, services + call.service
        clock, lateness = call.begins + call.service, lateness + lateness_at(stop, call.begins)
    return _Drive(leaves, clock, lateness, driving, driving + services)


@inline
def _put_off(net: GeneralNetwork, plan: GeneralPlan, kind: Record, count: int, plain: _Drive) -> _Drive:
    """Without breaks. Under traffic, the legs then take another time."""
    if not (kind.minds_departure and _has_waited(net, plain)):
        return plain
    latest = _latest_departure(net, plan, kind, count, plain.leaves, plain.ends)
    driving = _driving_from(net, plan, count, latest) if net.has_traffic else plain.driving
    return _Drive(latest, plain.ends, plain.lateness, driving, plain.busy - plain.driving + driving)


@inline
def _has_waited(net: GeneralNetwork, drive: _Drive) -> bool:
    return drive.ends - drive.leaves > drive.busy + net.time_slack


@inline
def _driving_from(net: GeneralNetwork, plan: GeneralPlan, count: int, clock: float) -> float:
    driving = 0.0
    for index in range(count):
        call = plan.calls[index]
        arrival = arrival_after(net, clock, call.leg_time)
        driving += arrival - clock
        clock = next_opening(net, net.stops[call.stop], max(arrival, call.loaded))[0] + call.service
    return driving


@inline
def _latest_departure(
    net: GeneralNetwork, plan: GeneralPlan, kind: Record, count: int, leaves: float, ends: float
) -> float:
    """If there were no breaks. It stays just short, so that rounding misses no window."""
    for index in range(count - 1, -1, -1):
        call = plan.calls[index]
        begins = last_punctual_start(net, net.stops[call.stop], call.begins, ends - call.service)
        ends = departure_before(net, begins, call.leg_time)
    return float(max(leaves, min(ends, net.stops[kind.start].deadline) - 0.1 * net.time_slack))


@inline
def _put_off_in_traffic(
    net: GeneralNetwork, plan: GeneralPlan, kind: Record, count: int, listed: int, soonest: _Drive
) -> _Drive:
    """The departure that would do without breaks is tried, and then one, two, four and more breaks sooner.

    Where all breaks are by the hour, each try takes them in the plainest way.
    """
    if not ((kind.is_timed or kind.may_skip_break or _minds_driving(kind)) and _has_waited(net, soonest)):
        return soonest
    latest, sooner = _latest_departure(net, plan, kind, count, soonest.leaves, soonest.ends), 0.0
    most_lateness = soonest.lateness + _ROUNDING * (1 + soonest.lateness)
    while latest - sooner > soonest.leaves + 10 * net.time_slack:
        leaves = latest - sooner
        if kind.breaks == 0:
            ways = int(drive_one_way(net, plan, kind, count, leaves, most_lateness)[0])
        else:
            ways = drive_with_breaks(net, plan, kind, count, leaves, listed)
        later = _soonest(plan, ways, leaves)
        if later.lateness <= most_lateness and later.ends <= soonest.ends + 5 * net.time_slack:
            return later
        sooner = max(2 * sooner, kind.longest_break if kind.longest_break > 0.0 else 1.0)
    return soonest


@inline
def _soonest(plan: GeneralPlan, count: int, leaves: float) -> _Drive:
    """Of the least late days that `drive_with_breaks` has left."""
    best = _Drive(leaves, NEVER, NEVER, NEVER, 0.0)
    for index in range(count):
        end = plan.progress[index]
        gain = _decisive(best.lateness - end.lateness, _decisive(best.ends - end.clock, best.driving - end.driving))
        if gain > 0.0:
            best = _Drive(leaves, end.clock, end.lateness, end.driving, end.busy)
    return best


@inline
def _decisive(gain: float, otherwise: float) -> float:
    return gain if abs(gain) > 1e-5 else otherwise


@inline
def _better(net: GeneralNetwork, kind: Record, calls: _Calls, case: int, drive: _Drive, best: Day) -> Day:
    """Its day, or else `best`."""
    duration = drive.ends - drive.leaves
    if drive.driving > kind.max_driving or (case != _WITH_ALL_BREAKS and duration > kind.break_after):
        return best
    if case == _BACK_EARLY and drive.ends > net.stops[kind.first_break].deadline:
        return best
    own = price_day(net, kind, duration, drive.lateness, drive.busy - calls.busy)
    cost = own.cost + kind.driving_cost * (drive.driving - calls.driving)
    is_better = own.overrun < best.overrun or (own.overrun == best.overrun and cost < best.cost)
    return Day(cost, own.overrun, duration, own.lateness, own.delay) if is_better or best.cost >= FORBIDDEN else best
