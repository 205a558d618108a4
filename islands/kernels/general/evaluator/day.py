"""Price a route's day, by the timing that its rules call for."""

from vrptw_islands.islands.kernels.general.evaluator.earliest import day_from_earliest
from vrptw_islands.islands.kernels.general.evaluator.prices import Day, dearer_by, no_day, price_day
from vrptw_islands.islands.kernels.general.evaluator.shortest import shortest_duration
from vrptw_islands.islands.kernels.general.evaluator.tasks import task_cost
from vrptw_islands.islands.kernels.general.network import NO_LIMIT, GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import GeneralPlan
from vrptw_islands.islands.kernels.jit import Record, inline


@inline
def evaluate(net: GeneralNetwork, plan: GeneralPlan, route: Record) -> Day:
    """From the route's links alone, so its summaries may be out of date."""
    kind = net.kinds[route.kind]
    if min(kind.max_driving, kind.max_length) < NO_LIMIT and not _is_within_limits(net, plan, route, kind):
        return no_day()
    if kind.is_from_earliest:
        day = day_from_earliest(net, plan, route)
    else:
        day = price_day(net, kind, shortest_duration(net, plan, route), 0.0, 0.0)
    return dearer_by(day, task_cost(net, plan, route, True)) if kind.task_cost > 0.0 else day


@inline
def remember(plan: GeneralPlan, day: Day, v: int, left: int) -> None:
    totals = plan.totals
    totals.known_stop, totals.known_left = v, left
    totals.known_cost, totals.known_overrun, totals.known_duration, totals.known_lateness, totals.known_delay = day


@inline
def remembered(plan: GeneralPlan) -> Day:
    totals = plan.totals
    return Day(
        totals.known_cost, totals.known_overrun, totals.known_duration, totals.known_lateness, totals.known_delay
    )


@inline
def _is_within_limits(net: GeneralNetwork, plan: GeneralPlan, route: Record, kind: Record) -> bool:
    driving, length, here = 0.0, 0.0, route.start
    while here != route.end:
        node = plan.nodes[here]
        driving, here = driving + node.leg_time, node.succ
        length += (
            net.distance[kind.length_offset + node.site, plan.nodes[here].site] if kind.max_length < NO_LIMIT else 0.0
        )
    return bool(driving <= kind.max_driving and length <= kind.max_length)
