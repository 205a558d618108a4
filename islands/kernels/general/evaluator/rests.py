"""Every useful way to place the breaks on a route that leaves at a known time.

A *break by the hour* is taken when a limit on work or on driving is reached, even in the middle of a leg, or on
arrival, where the vehicle would wait or could not finish the service. A *listed break* has windows of its own.
"""

from vrptw_islands.islands.kernels.general.evaluator.clock import arrival_after, covered_in, lateness_at, next_opening
from vrptw_islands.islands.kernels.general.network import NEVER, NO_LIMIT, GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import MOST_WAYS, GeneralPlan
from vrptw_islands.islands.kernels.jit import Record, inline, kernel

# `plan.progress` has the ways to one call, then those to the next, then one that is under way, and that one served.
_UNDER_WAY = 2 * MOST_WAYS
_ROUNDING = 1e-9


@kernel
def drive_with_breaks(
    net: GeneralNetwork, plan: GeneralPlan, kind: Record, calls: int, leaves: float, listed: int
) -> int:
    """With so many listed breaks. Returns how many ways end the day, and leaves those first in `plan.progress`."""
    ways, old, count = plan.progress, (calls & 1) * MOST_WAYS, 1
    _set_out(net, kind, ways[old], leaves)
    for number in range(calls):
        call, new, found, is_last = plan.calls[number], MOST_WAYS - old, 0, number == calls - 1
        for index in range(old, old + count):
            here = ways[index]
            here.ahead = call.leg_time
            while True:
                ways[_UNDER_WAY] = here
                arrival = _arrive(net, kind, ways[_UNDER_WAY])
                if here.listed == listed or (not is_last and arrival <= _due(net, kind, here)):
                    found = _serve_each_way(net, plan, kind, call, new, found)
                if here.listed == listed or (not is_last and _can_wait(net, kind, here, call, arrival)):
                    break
                if not _take_listed_break(net, kind, here, call):
                    break
        plan.totals.work += 2 * count
        old, count = new, found
    return count


@kernel
def drive_one_way(
    net: GeneralNetwork, plan: GeneralPlan, kind: Record, calls: int, leaves: float, most_lateness: float
) -> tuple[bool, bool]:
    """With no listed break, and a break in each wait that is long enough. The way is first in `plan.progress`.

    Returns whether it ends the day, and whether there was any other way that could have been as good.
    """
    way, had_choice, counts_breaks = plan.progress[0], False, kind.is_timed and not net.has_traffic
    _set_out(net, kind, way, leaves)
    for number in range(calls):
        call = plan.calls[number]
        stop, way.ahead = net.stops[call.stop], call.leg_time
        begins, closes = next_opening(net, stop, max(_arrive(net, kind, way), call.loaded))
        wait = begins - way.clock
        had_choice |= begins < NEVER and wait > 5 * net.time_slack and (wait < kind.rest_length or counts_breaks)
        stretch = max(way.worked, begins - way.rest_until) + call.service
        if wait >= kind.rest_length - net.time_slack or stretch > kind.most_work + _ROUNDING:
            _rest(net, way, way.clock, kind.rest_length)
            begins, closes = next_opening(net, stop, max(way.clock, call.loaded))
        if begins >= NEVER or not _serve(net, kind, way, call, begins, closes) or way.lateness > most_lateness:
            return False, had_choice
    plan.totals.work += calls
    return True, had_choice


@inline
def _set_out(net: GeneralNetwork, kind: Record, way: Record, leaves: float) -> None:
    way.clock, way.listed = leaves, 0
    way.leave_by = leaves if net.has_traffic else net.stops[kind.start].deadline
    way.rest_until, way.worked, way.driven = way.leave_by + kind.rested_for, -kind.rested_for, kind.driven
    way.lateness = way.busy = way.driving = 0.0


@inline
def _due(net: GeneralNetwork, kind: Record, way: Record) -> float:
    """Of its next listed break."""
    return float(net.stops[kind.first_break + way.listed].deadline)


@inline
def _can_wait(net: GeneralNetwork, kind: Record, way: Record, call: Record, arrival: float) -> bool:
    """A break that opens only after the stop is done loses nothing by waiting for the next leg."""
    done = next_opening(net, net.stops[call.stop], max(arrival, call.loaded))[0] + call.service
    return bool(done <= net.stops[kind.first_break + way.listed].ready)


@inline
def _arrive(net: GeneralNetwork, kind: Record, way: Record) -> float:
    while not _drive(net, way, _room(kind, way)):
        _rest(net, way, way.clock, kind.rest_length)
    return float(way.clock)


@inline
def _take_listed_break(net: GeneralNetwork, kind: Record, way: Record, call: Record) -> bool:
    """As early as it may be. Under a limit on driving, as late on its leg, since it then counts for that too."""
    rest = net.stops[kind.first_break + way.listed]
    opens, closes = next_opening(net, rest, way.clock)
    if opens >= NEVER:
        return False
    if kind.rest_length > 0.0:
        while not _drive(net, way, min(_room(kind, way), closes - way.clock)):
            if way.clock + kind.rest_length + net.time_slack >= opens:
                break
            _rest(net, way, way.clock, kind.rest_length)
        busy = way.busy
    else:
        _drive(net, way, opens - way.clock)
        busy = way.busy - (call.leg_time - way.ahead)
    if not net.has_traffic:
        way.leave_by = min(way.leave_by, closes - busy)
    _rest(net, way, max(way.clock, opens), rest.service)
    way.listed += 1
    return True


@inline
def _room(kind: Record, way: Record) -> float:
    """How long it may drive on."""
    return float(min(kind.most_driving - way.driven, kind.most_work - _stretch(way)))


@inline
def _stretch(way: Record) -> float:
    """Of work, with the waits that cannot be avoided."""
    return float(max(way.worked, way.clock - way.rest_until))


@inline
def _drive(net: GeneralNetwork, way: Record, most: float) -> bool:
    """Returns whether that ends the leg."""
    driving, ahead = arrival_after(net, way.clock, way.ahead) - way.clock, 0.0
    arrives = driving <= most + _ROUNDING
    if not arrives:
        driving = max(0.0, most)
        ahead = way.ahead - covered_in(net, way.clock, driving)
    way.clock, way.ahead = way.clock + driving, ahead
    way.busy, way.driving = way.busy + driving, way.driving + driving
    way.worked, way.driven = way.worked + driving, way.driven + driving
    return bool(arrives)


@inline
def _rest(net: GeneralNetwork, way: Record, begins: float, length: float) -> None:
    way.clock, way.busy, way.worked, way.driven = begins + length, way.busy + length, 0.0, 0.0
    way.rest_until = way.clock if net.has_traffic else NEVER


@inline
def _serve_each_way(net: GeneralNetwork, plan: GeneralPlan, kind: Record, call: Record, first: int, count: int) -> int:
    """The way that has arrived: at once, and after a break where that may help. Returns how many ways there now are."""
    ways, stop, arrived = plan.progress, net.stops[call.stop], plan.progress[_UNDER_WAY]
    for has_rested in range(2):
        if has_rested:
            _rest(net, arrived, arrived.clock, kind.rest_length)
        begins, closes = next_opening(net, stop, max(arrived.clock, call.loaded))
        if begins >= NEVER:
            break
        ways[_UNDER_WAY + 1] = arrived
        way = ways[_UNDER_WAY + 1]
        fits = _serve(net, kind, way, call, begins, closes)
        if fits:
            count = _keep(net, plan, kind, way, first, count)
        if kind.rest_length == 0.0 or (fits and begins <= arrived.clock + 5 * net.time_slack):
            break
    return count


@inline
def _serve(net: GeneralNetwork, kind: Record, way: Record, call: Record, begins: float, closes: float) -> bool:
    """Returns whether that is within its stretch of work."""
    stop = net.stops[call.stop]
    if not net.has_traffic:
        begin_by = max(begins, min(stop.due, closes))
        way.leave_by = min(way.leave_by, begin_by - way.busy)
        way.rest_until = min(way.rest_until, begin_by - way.worked)
    way.clock, way.lateness = begins + call.service, way.lateness + lateness_at(stop, begins)
    way.busy, way.worked = way.busy + call.service, way.worked + call.service
    return bool(_stretch(way) <= kind.most_work + _ROUNDING)


@inline
def _keep(net: GeneralNetwork, plan: GeneralPlan, kind: Record, way: Record, first: int, count: int) -> int:
    """Unless one of the others is as good in every respect. Those that it beats go."""
    ways, kept = plan.progress, first
    for index in range(first, first + count):
        if _dominates(net, kind, ways[index], way):
            return count
    for index in range(first, first + count):
        if not _dominates(net, kind, way, ways[index]):
            ways[kept] = ways[index]
            kept += 1
    if kept - first < MOST_WAYS:
        ways[kept] = way
        kept += 1
    return kept - first


@inline
def _dominates(net: GeneralNetwork, kind: Record, one: Record, other: Record) -> bool:
    worst = max(one.clock - other.clock, one.lateness - other.lateness)
    if net.has_traffic:
        worst = max(worst, one.driving - other.driving)
    elif kind.is_timed or kind.may_skip_break:
        worst = max(worst, one.busy - other.busy, other.leave_by - one.leave_by)
    if kind.most_driving < NO_LIMIT:
        worst = max(worst, one.driven - other.driven)
    if kind.most_work < NO_LIMIT:
        worst = max(worst, one.worked - other.worked, other.rest_until - one.rest_until)
    return bool(one.listed == other.listed and worst <= 0.01 * net.time_slack)
