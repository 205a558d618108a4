"""The cheapest places in one route for a pickup and its delivery.

One pass backwards finds the least that the delivery can cost behind each node. A pickup's place is then followed only
for as long as that could still win, and nobody is late, so the whole takes little more than linear time.
Both tests assume that no detour is shorter than the direct leg. Where one is, they may overlook a place.
"""

from vrptw_islands.islands.kernels.general.balance import added_imbalance_of_stops
from vrptw_islands.islands.kernels.general.evaluator.day import evaluate
from vrptw_islands.islands.kernels.general.evaluator.prices import change_of_day
from vrptw_islands.islands.kernels.general.filters import (
    bound_with_shipment,
    departure_behind,
    departure_from,
    fits_between,
    hours_of,
    is_on_time_for,
    is_over,
)
from vrptw_islands.islands.kernels.general.insertion import ALONE, Place, splice
from vrptw_islands.islands.kernels.general.network import (
    NEVER,
    GeneralNetwork,
    length_from,
    length_to,
)
from vrptw_islands.islands.kernels.general.plan import GeneralPlan, count_scan, link, may_evaluate
from vrptw_islands.islands.kernels.general.ties import is_pair_in_order, move_fee
from vrptw_islands.islands.kernels.jit import Record, inline, kernel, signed, unsigned
from vrptw_islands.islands.kernels.rng import uniform
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN

_ROUGH_REACH = 16  # stops between a pickup and its delivery, in a first plan that would take too long


@inline
def cheapest_for_shipment(
    net: GeneralNetwork, plan: GeneralPlan, route: Record, v: int, best: Place, blink: float, rng: Record
) -> Place:
    """Or `best`, if that is cheaper. v is the pickup."""
    nodes, kind, w = plan.nodes, net.kinds[route.kind], signed(net.stops[v].delivery)
    rate, hours = kind.distance_cost, hours_of(net.stops[w])
    entry = route.entry + move_fee(net, route.kind, v) + move_fee(net, route.kind, w)
    entry += added_imbalance_of_stops(net, route, 2)
    if entry >= best.cost or route.size + 2 > kind.max_stops or not net.may_serve[route.kind, v]:
        return best
    count_scan(plan, route.size)
    first, is_bounded = signed(route.start), False
    while first != route.end:
        left = first if route.size == 0 else _next_pickup_place(net, plan, route, kind, v, first, best.cost)
        if left == route.end:
            break
        node = nodes[left]
        first, there = signed(node.succ), length_to(net, kind, node.site, v) - node.leg
        detour = there + length_from(net, kind, v, nodes[first].site)
        clock = departure_from(net, kind, v, node.site, node.departure)
        if not is_bounded:  # most routes never get this far
            _bound_deliveries(net, plan, route, kind, w, left)
            is_bounded = True
        here, site, leg = v, v, 0.0  # the delivery would go behind `here`
        excess, behind, length = _first_excess(net, plan, route, left, v), first, there
        while not is_over(hours, clock):
            target = nodes[behind]
            extra = length + length_to(net, kind, site, w) + length_from(net, kind, w, target.site) - leg
            cost = entry + rate * extra + route.load_price * excess
            is_wanted = cost < best.cost and route.distance + extra <= kind.max_distance
            is_wanted = is_wanted and is_pair_in_order(net, plan, v, left, here)
            if is_wanted and is_on_time_for(net, kind, w, departure_from(net, kind, w, site, clock), target):
                bound = bound_with_shipment(net, plan, route, v, left, here)
                change = change_of_day(route, bound.day)
                if not bound.is_exact and cost + change < best.cost:
                    change = _evaluate_with(net, plan, route, v, left, here)
                cost += change
                if cost < best.cost and uniform(rng) >= blink:
                    best = Place(cost, left, here)
            count_scan(plan, 1)
            least = plan.scratch[behind] if behind < net.sites else NEVER
            is_far = plan.totals.trusts_bounds and target.position - node.position > _ROUGH_REACH
            if is_far or least == NEVER or entry + rate * (detour + least) + route.load_price * excess >= best.cost:
                break
            clock = departure_behind(net, plan, kind, v, here, behind, clock)
            excess = _further_excess(net, plan, route, behind, v)
            here, site, leg, behind, length = behind, behind, target.leg, signed(target.succ), detour
    return best


@inline
def _next_pickup_place(
    net: GeneralNetwork, plan: GeneralPlan, route: Record, kind: Record, v: int, first: int, limit: float
) -> int:
    """From `first` on, where v alone would be on time and cost less than `limit`. Else the route's end."""
    nodes, hours = plan.nodes, hours_of(net.stops[v])
    left, end = unsigned(first), unsigned(route.end)
    node = nodes[left]
    while left != end and not is_over(hours, node.departure):
        following = nodes[node.succ]
        if fits_between(net, kind, v, hours, node, following):
            detour = length_to(net, kind, node.site, v) + length_from(net, kind, v, following.site)
            if route.entry + kind.distance_cost * (detour - node.leg) < limit:
                break
        left, node = unsigned(node.succ), following
    return int(signed(end if is_over(hours, node.departure) else left))


@inline
def _bound_deliveries(net: GeneralNetwork, plan: GeneralPlan, route: Record, kind: Record, w: int, first: int) -> None:
    """Put in `scratch` the least detour to w alone that is on time, from each node on, back to `first`."""
    nodes, hours = plan.nodes, hours_of(net.stops[w])
    least, here = NEVER, unsigned(route.end)
    while here != unsigned(first):
        following, here = nodes[here], unsigned(nodes[here].pred)
        node = nodes[here]
        if fits_between(net, kind, w, hours, node, following):
            detour = length_to(net, kind, node.site, w) - node.leg
            least = min(least, detour + length_from(net, kind, w, following.site))
        plan.scratch[here] = least


@inline
def _first_excess(net: GeneralNetwork, plan: GeneralPlan, route: Record, left: int, v: int) -> float:
    for load in range(plan.loads.shape[1]):
        plan.scratch[plan.totals.saved_nodes + load] = 0.0
    return _further_excess(net, plan, route, left, v)


@inline
def _further_excess(net: GeneralNetwork, plan: GeneralPlan, route: Record, node: int, v: int) -> float:
    """What the shipment adds, now that it is also on the leg from this node."""
    added = 0.0
    for load in range(plan.loads.shape[1]):
        summary, index = plan.loads[node, load], plan.totals.saved_nodes + load
        room = max(net.capacity[route.kind, load], summary.peak_before, summary.peak_after) - summary.aboard
        plan.scratch[index] = max(plan.scratch[index], net.cargo[v, load].collect - room)
        added += plan.scratch[index]
    return added


@kernel
def _evaluate_with(net: GeneralNetwork, plan: GeneralPlan, route: Record, v: int, left: int, second: int) -> float:
    """What the route's day would cost more."""
    if not may_evaluate(plan):
        return FORBIDDEN
    nodes, kind, w = plan.nodes, net.kinds[route.kind], net.stops[v].delivery
    splice(net, plan, kind, v, left, ALONE)
    splice(net, plan, kind, w, second, ALONE)
    day = evaluate(net, plan, route)
    for added in (signed(w), v):
        link(net, plan, kind, nodes[added].pred, nodes[added].succ)
    return change_of_day(route, day)
