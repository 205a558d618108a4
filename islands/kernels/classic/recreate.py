"""Put removed customers back, each at its cheapest place, paying a price for overload."""

from typing import NamedTuple

from vrptw_islands.islands.kernels.classic.network import Network, excess
from vrptw_islands.islands.kernels.classic.plan import Plan, commit, find_empty_route, link, refresh, touch
from vrptw_islands.islands.kernels.classic.ruin import reschedule
from vrptw_islands.islands.kernels.classic.timing import warp_via
from vrptw_islands.islands.kernels.jit import IntArray, Record, entry, inline, kernel, unsigned
from vrptw_islands.islands.kernels.places import NOWHERE, list_places_by_neighbours
from vrptw_islands.islands.kernels.rng import uniform
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN, UNLIMITED, UNROUTED
from vrptw_islands.islands.kernels.strings import Removal, RuinRules


class Place(NamedTuple):
    cost: float
    left: int


@inline
def cheapest_place(
    net: Network, plan: Plan, removal: Removal, rules: RuinRules, v: int, limit: float, rng: Record
) -> Place:
    """Look where the ruin made room, beside v's neighbours, and on an empty route. NOWHERE if all cost `limit`."""
    nodes, places, count, is_late = plan.nodes, removal.gaps, unsigned(removal.counts.gaps), False
    for index in range(plan.totals.touched):
        route = plan.routes[plan.touched[index]]
        places[count], places[count + unsigned(1)] = route.start, nodes[route.end].pred
        count += unsigned(2)
        is_late |= route.warp > 0.0
    if removal.counts.empty_route != UNROUTED:
        places[count] = plan.routes[removal.counts.empty_route].start
        count += unsigned(1)
    count = list_places_by_neighbours(net, plan, removal, rules.width, v, count)
    if not is_late and rules.warp_price == FORBIDDEN:
        return _cheapest_on_time(net, plan, removal, count, rules.blink_probability, v, limit, rng)
    best = Place(limit, NOWHERE)
    for index in range(count):
        best = _try_place(net, plan, rules, v, places[index] + 0, best, rng)
    return best


@kernel
def _cheapest_on_time(
    net: Network, plan: Plan, removal: Removal, count: int, blink: float, v: int, limit: float, rng: Record
) -> Place:
    """The innermost loop of the search: `_try_place` for routes without time warp, with v's values held apart."""
    nodes, routes, places, stop = plan.nodes, plan.routes, removal.gaps, net.stops[v]
    demand, ready, due, service, room = stop.demand, stop.ready, stop.due, stop.service, net.capacity - stop.demand
    distance_from, duration_from = net.distance[v], net.duration[v]
    distance_to = distance_from if net.is_symmetric else net.distance[:, v]
    duration_to = duration_from if net.is_symmetric else net.duration[:, v]
    cheapest, best = limit, NOWHERE
    for index in range(count):
        node = nodes[places[index]]
        following, route = nodes[node.succ], routes[node.route]
        cost = distance_to[node.site] + distance_from[following.site] - node.leg
        if cost >= cheapest:  # most places end here
            continue
        cost += route.load_price * min(demand, max(0.0, route.load - room))
        arrival = node.departure + duration_to[node.site]
        onward = max(arrival, ready) + service + duration_from[following.site]
        cost += FORBIDDEN * max(0.0, arrival - due, onward - following.latest)
        if cost < cheapest and uniform(rng) >= blink:
            cheapest, best = cost, places[index] + 0
    return Place(cheapest, best)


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
