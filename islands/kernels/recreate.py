"""Put removed customers back, each at its cheapest place, paying a price for overload."""

from typing import NamedTuple

from islands.kernels.jit import IntArray, Record, entry, inline, kernel
from islands.kernels.local_search import UNLIMITED
from islands.kernels.network import DEPOT, Network, excess
from islands.kernels.plan import UNROUTED, Plan, commit, find_empty_route, link, refresh, touch
from islands.kernels.rng import below, uniform
from islands.kernels.ruin import Rubble, RuinRules, reschedule
from islands.kernels.timing import warp_via

NOWHERE = 0


class Place(NamedTuple):
    cost: float
    left: int


@kernel
def sort_removed(net: Network, rubble: Rubble, rng: Record) -> None:
    """Order the removed customers by a rule drawn at random."""
    rule, removed, keys = below(rng, 14), rubble.removed, rubble.keys
    for count in range(rubble.counts.removed):
        customer = removed[count]
        stop = net.stops[customer]
        if rule < 4:
            key = uniform(rng)
        elif rule < 8:
            key = -stop.demand
        elif rule < 10:
            key = -net.distance[DEPOT, customer]
        elif rule == 10:
            key = net.distance[DEPOT, customer]
        elif rule == 11:
            key = stop.due - stop.ready
        else:
            key = stop.ready if rule == 12 else -stop.due
        index = count
        while index > 0 and keys[index - 1] > key:
            keys[index], removed[index] = keys[index - 1], removed[index - 1]
            index -= 1
        keys[index], removed[index] = key, customer


@inline
def cheapest_place(
    net: Network, plan: Plan, rubble: Rubble, rules: RuinRules, v: int, limit: float, rng: Record
) -> Place:
    """Look where the ruin made room, beside v's neighbours, and on an empty route. NOWHERE if all cost `limit`."""
    nodes = plan.nodes
    best = Place(limit, NOWHERE)
    for index in range(rubble.counts.gaps):
        best = _try_place(net, plan, rules, v, rubble.gaps[index], best, rng)
    for index in range(plan.totals.touched):
        route = plan.routes[plan.touched[index]]
        best = _try_place(net, plan, rules, v, route.start, best, rng)
        best = _try_place(net, plan, rules, v, nodes[route.end].pred, best, rng)
    for rank in range(min(rules.width, net.before.shape[1])):
        neighbour = net.before[v, rank]
        if nodes[neighbour].route != UNROUTED:
            best = _try_place(net, plan, rules, v, neighbour, best, rng)
        neighbour = net.after[v, rank]
        if nodes[neighbour].route != UNROUTED:
            best = _try_place(net, plan, rules, v, nodes[neighbour].pred, best, rng)
    if rubble.counts.empty_route != UNROUTED:
        best = _try_place(net, plan, rules, v, plan.routes[rubble.counts.empty_route].start, best, rng)
    return best


@entry
def construct(net: Network, plan: Plan, rules: RuinRules, customers: IntArray, rng: Record) -> None:
    """Insert the customers in turn, each at its cheapest place of all. Only one who fits nowhere opens a route."""
    for v in customers:
        best = Place(UNLIMITED, NOWHERE)
        for index in range(1, plan.totals.slots + 1):
            route = plan.routes[index]
            if route.size == 0 or excess(net, route.load + net.stops[v].demand) > 0.0:
                continue
            left = route.start
            while left != route.end:
                best = _try_place(net, plan, rules, v, left, best, rng)
                left = plan.nodes[left].succ
        left = best.left if best.left != NOWHERE else plan.routes[find_empty_route(plan)].start
        place_customer(net, plan, v, left)
        refresh(net, plan, plan.nodes[left].route)
        commit(net, plan)


@inline
def _try_place(net: Network, plan: Plan, rules: RuinRules, v: int, left: int, best: Place, rng: Record) -> Place:
    node, demand = plan.nodes[left], net.stops[v].demand
    following, route = plan.nodes[node.succ], plan.routes[node.route]
    cost = net.distance[node.site, v] + net.distance[v, following.site] - node.leg
    cost += route.load_price * min(demand, excess(net, route.load + demand))
    if cost >= best.cost and route.warp == 0.0:
        return best
    cost += rules.warp_price * (warp_via(net, node, v, following) - route.warp)
    # A blink is drawn only for a place that would win.
    return Place(cost, left) if cost < best.cost and uniform(rng) >= rules.blink_probability else best


@inline
def place_customer(net: Network, plan: Plan, v: int, left: int) -> None:
    nodes = plan.nodes
    index, right = nodes[left].route, nodes[left].succ
    route = plan.routes[index]
    touch(plan, index)
    route.distance -= nodes[left].leg
    link(net, plan, left, v)
    link(net, plan, v, right)
    route.distance += nodes[left].leg + nodes[v].leg
    route.load += net.stops[v].demand
    route.size += 1
    # Impossible warps, so that rescheduling does not take v's old schedule for a settled one.
    nodes[v].route, nodes[v].warp_before, nodes[v].warp_after = index, -1.0, -1.0
    reschedule(net, plan, route, left, right)
