"""The shortest day, over every choice of windows and breaks.

For one choice, a later start shortens it until a window closes. The start is then put just behind that moment, which
forces another choice, until a day has no waiting or no choice is left.
"""

from vrptw_islands.islands.kernels.general.evaluator.break_loads import bar_breaks
from vrptw_islands.islands.kernels.general.evaluator.clock import next_opening, trip_release
from vrptw_islands.islands.kernels.general.evaluator.tasks import task_time
from vrptw_islands.islands.kernels.general.network import NEVER, GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import GeneralPlan
from vrptw_islands.islands.kernels.jit import Record, inline, kernel

_JUST_BEHIND, _ROUNDING = 1e-7, 1e-15
_WORK_OF_GAPS = 3  # a stop with several windows takes as long as this many others


@kernel
def shortest_duration(net: GeneralNetwork, plan: GeneralPlan, route: Record) -> float:
    """NEVER if there is none. Where duration does not count, that of the first feasible day."""
    kind, shortest = net.kinds[route.kind], NEVER
    start, rest = net.stops[kind.start], net.stops[kind.first_break]
    if kind.limits_break_loads:
        bar_breaks(net, plan, route)
    for skipped in range(1 + int(kind.may_skip_break)):
        leaves = max(start.ready, trip_release(net, plan, route.start))
        if skipped > 0:
            leaves = max(leaves, kind.skips_from)
        while leaves <= start.deadline:
            _drive(net, plan, route, kind, leaves, skipped)
            again = NEVER
            for taken in range(skipped if kind.may_skip_break else kind.breaks, kind.breaks + 1):
                label = plan.labels[taken]
                back_by = rest.deadline if taken < kind.breaks else NEVER / 2
                if label.clock <= back_by:
                    leave_by = min(label.leave_by, back_by - label.busy)
                    duration = max(label.busy, label.clock - leave_by)
                    has_rested = taken == kind.breaks and skipped == 0
                    if has_rested or duration <= kind.break_after:
                        shortest = min(shortest, duration)
                    again = min(again, leave_by) if label.clock - leave_by > label.busy else again
            is_enough = not kind.is_timed or (plan.totals.is_rough and shortest <= kind.max_duration)
            if shortest < NEVER and is_enough:
                return shortest
            leaves = max(leaves, again) + _JUST_BEHIND + _ROUNDING * abs(leaves)
    return shortest


@inline
def _drive(net: GeneralNetwork, plan: GeneralPlan, route: Record, kind: Record, leaves: float, skipped: int) -> None:
    """Leave in `labels` the earliest end for each number of breaks taken."""
    labels, nodes, here = plan.labels, plan.nodes, route.start
    for taken in range(kind.breaks + 1):
        labels[taken].clock = leaves if taken == skipped else NEVER
        labels[taken].busy, labels[taken].leave_by = 0.0, net.stops[kind.start].deadline
    fewest = most = skipped  # the breaks of the labels that can still end the day
    while here != route.end and fewest <= most:
        leg_time, place = nodes[here].leg_time, net.stops[nodes[here].stop].place
        barred = plan.barred[here] if kind.limits_break_loads else 0
        here = nodes[here].succ
        stop = net.stops[nodes[here].stop]
        service = task_time(net, kind, nodes[here].stop, stop.place != place)
        stays = service if here < net.sites and not kind.limits_break_loads else NEVER
        loaded = trip_release(net, plan, here) - stop.service if here >= plan.totals.first_reload else -NEVER
        for taken in range(most, fewest - 1, -1):
            most = max(most, _cross_leg(net, plan, kind, taken, leg_time, stop, stays, barred))
        plan.totals.work += (1 + most - fewest) * (1 if stop.gaps == 0 else _WORK_OF_GAPS)
        for taken in range(fewest, most + 1):
            label = labels[taken]
            begins, closes = next_opening(net, stop, max(label.clock, loaded))
            label.clock, label.leave_by = begins + service, min(label.leave_by, closes - label.busy)
            label.busy += service
        while fewest <= most and _is_too_late(net, plan, kind, fewest):
            labels[fewest].clock = NEVER
            fewest += 1


@inline
def _is_too_late(net: GeneralNetwork, plan: GeneralPlan, kind: Record, taken: int) -> bool:
    """For a stop, or for its next break."""
    clock = plan.labels[taken].clock
    return bool(clock >= NEVER or (taken < kind.breaks and clock > net.stops[kind.first_break + taken].deadline))


@inline
def _cross_leg(
    net: GeneralNetwork,
    plan: GeneralPlan,
    kind: Record,
    taken: int,
    leg_time: float,
    stop: Record,
    stays: float,
    barred: int,
) -> int:
    """With no break, and with each number of further ones. Returns the most. Labels with more have crossed already.

    The vehicle `stays` at the stop for so long. That is NEVER if no break may count on the next leg.
    """
    label = plan.labels[taken]
    free, busy, leave_by = label.clock, label.busy, label.leave_by
    arrival = label.clock = free + leg_time
    label.busy += leg_time
    while taken < kind.breaks and not (barred != 0 and (barred >> taken) & 1):
        rest, rested = net.stops[kind.first_break + taken], plan.labels[taken + 1]
        begins, closes = next_opening(net, rest, free)
        # A break that opens only after the stop is done loses nothing by waiting for the next leg.
        can_wait = next_opening(net, stop, arrival)[0] + stays <= rest.ready
        if begins >= NEVER or can_wait:
            break
        leave_by = min(leave_by, closes - busy)
        free, busy, arrival = begins + rest.service, busy + rest.service, max(arrival, begins) + rest.service
        if arrival < rested.clock:
            rested.clock, rested.busy, rested.leave_by = arrival, busy + leg_time, leave_by
        taken += 1
    return taken
