"""The cheapest set of customers to eject so that one more fits (Nagata & Bräysy 2009)."""

from typing import NamedTuple

import numpy as np

from vrptw_islands.islands.kernels.classic.network import Network
from vrptw_islands.islands.kernels.classic.plan import NODE, Plan, schedule_backward, schedule_forward
from vrptw_islands.islands.kernels.jit import IntArray, Record, Records, inline, kernel, layout, record, records
from vrptw_islands.islands.kernels.rng import below
from vrptw_islands.islands.kernels.sentinels import DEPOT

MAX_EJECTIONS = 10
_NO_COST_YET = 2**62
_BRANCH = layout(index=np.int64, last=np.int64, cost=np.int64, departure=np.float64, load=np.float64)
_FOUND = layout(left=np.int64, count=np.int64, cost=np.int64, work=np.int64)


class Ejection(NamedTuple):
    """Room for the enumeration, and its answer: insert behind `found.left`, eject `found.count` of `ejected`."""

    trial: Records  # one route with the customer inserted, in order
    branches: Records  # the state just before each ejection on the current path
    ejected: IntArray
    found: Record


def new_ejection(sites: int) -> Ejection:
    ejected = np.zeros(MAX_EJECTIONS, np.int32)
    return Ejection(records(sites + 2, NODE), records(MAX_EJECTIONS, _BRANCH), ejected, record(_FOUND))


@kernel
def find_ejection(
    net: Network, plan: Plan, room: Ejection, costs: IntArray, customer: int, most: int, work: int, rng: Record
) -> bool:
    """For a customer who fits nowhere. Small sets come first, and after `work` steps the best so far stands."""
    found, slots = room.found, plan.totals.slots
    found.cost, found.count, found.work = _NO_COST_YET, 0, work
    for limit in range(1, most + 1):
        offset = below(rng, slots)
        for step in range(slots):
            # Every cost is at least 1, so a larger set cannot win.
            if found.cost <= limit or (found.work <= 0 and limit > 1):
                return bool(found.cost != _NO_COST_YET)
            _search_route(net, plan, room, costs, customer, 1 + (offset + step) % slots, limit)
    return bool(found.cost != _NO_COST_YET)


@inline
def _cannot_precede(net: Network, first: int, second: int) -> bool:
    """Travel is left out, since a detour may be faster than the direct leg."""
    return bool(net.stops[first].ready + net.stops[first].service > net.stops[second].due)


@kernel
def _search_route(net: Network, plan: Plan, room: Ejection, costs: IntArray, v: int, index: int, limit: int) -> None:
    """Try each position, unless the customers whose windows alone rule them out already cost too much."""
    nodes, route = plan.nodes, plan.routes[index]
    forced, forced_cost = 0, 0
    here = nodes[route.start].succ
    while here != route.end:
        if _cannot_precede(net, v, here):
            forced, forced_cost = forced + 1, forced_cost + costs[here]
        here = nodes[here].succ
    left = route.start
    while left != route.end:
        if left != route.start:
            change = int(_cannot_precede(net, left, v)) - int(_cannot_precede(net, v, left))
            forced, forced_cost = forced + change, forced_cost + change * costs[left]
        if forced <= limit and forced_cost < room.found.cost:
            _lay_out(net, plan, room.trial, v, left)
            _enumerate(net, room, costs, v, left, route.size + 2, route.load + net.stops[v].demand, limit)
        left = nodes[left].succ


@inline
def _lay_out(net: Network, plan: Plan, trial: Records, v: int, left: int) -> None:
    route, place = plan.routes[plan.nodes[left].route], plan.nodes[left].position + 1
    here = route.start
    for index in range(route.size + 3):
        if index != place:
            trial[index] = plan.nodes[here]
            here = plan.nodes[here].succ
    trial[place].site = v
    trial[place - 1].leg_time = net.duration[trial[place - 1].site, v]
    trial[place].leg_time = net.duration[v, trial[place + 1].site]
    for index in range(place, route.size + 3):
        schedule_forward(net, trial[index - 1], trial[index])
    for index in range(place, 0, -1):
        schedule_backward(net, trial[index], trial[index + 1])


@kernel
def _enumerate(
    net: Network, room: Ejection, costs: IntArray, v: int, left: int, end: int, load: float, limit: int
) -> None:
    """Depth first along the trial route: eject the next customer, and on the way back keep it."""
    trial, branches, found = room.trial, room.branches, room.found
    only_time_binds = load <= net.capacity
    index, last, departure, cost, depth = 1, DEPOT, trial[0].departure, 0, 0
    returning = False
    found.work -= end
    while found.work > 0 or limit == 1:
        found.work -= 1
        node = trial[index]
        site, stop = node.site, net.stops[node.site]
        arrival = departure + net.duration[last, site]
        alive = True
        if not returning and load <= net.capacity and node.warp_after == 0.0 and arrival <= node.latest:
            found.left, found.count, found.cost = left, depth, cost
            for level in range(depth):
                room.ejected[level] = trial[branches[level].index].site
            alive = False
        elif index == end or depth == limit or cost + 1 >= found.cost:
            alive = False
        elif not returning and site != v and cost + costs[site] < found.cost:
            branch = branches[depth]
            branch.index, branch.last, branch.cost, branch.departure, branch.load = index, last, cost, departure, load
            index, depth, cost, load = index + 1, depth + 1, cost + costs[site], load - stop.demand
            continue
        if alive and arrival <= stop.due:
            departure = max(arrival, stop.ready) + stop.service
            bought_nothing = depth > 0 and only_time_binds and node.warp_before == 0.0 and departure >= node.departure
            if not bought_nothing:
                index, last, returning = index + 1, site, False
                continue
        if depth == 0:
            return
        depth -= 1
        branch = branches[depth]
        index, last, cost, departure, load = branch.index, branch.last, branch.cost, branch.departure, branch.load
        returning = True
