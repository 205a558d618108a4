"""Choose an E-set and apply it to parent A (steps 3 to 5 of the paper's section 4.4)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.classic.ab_cycles import Cycles
from vrptw_islands.islands.kernels.classic.network import Network
from vrptw_islands.islands.kernels.classic.plan import Plan, find_empty_route, link, refresh, touch
from vrptw_islands.islands.kernels.jit import IntArray, Record, inline, kernel
from vrptw_islands.islands.kernels.rng import shuffle
from vrptw_islands.islands.kernels.sentinels import DEPOT, UNLIMITED, UNROUTED


class Assembly(NamedTuple):
    """Room for one crossover. Between calls, `marked` is all false."""

    e_set: IntArray  # steps, as in Cycles
    firsts: IntArray  # customers who start a route in the child
    members: IntArray  # the customers of the routes that are cut
    following: IntArray  # their next sites in the child
    marked: NDArray[np.bool_]


def new_assembly(sites: int) -> Assembly:
    e_set, firsts, members, following = (np.zeros(2 * sites, np.int32) for _ in range(4))
    return Assembly(e_set, firsts, members, following, np.zeros(sites, np.bool_))


@kernel
def choose_e_set(cycles: Cycles, room: Assembly, a: IntArray, centre: int, block: bool) -> int:
    """One cycle, and for a block the smaller ones that share a customer with it. Returns the size."""
    steps, bounds = cycles.steps, cycles.bounds
    size = length = bounds[centre + 1] - bounds[centre]
    for index in range(length):
        room.e_set[index] = steps[bounds[centre] + index]
    if not block:
        return int(size)
    _mark(room, a, length, True)
    for other in range(cycles.counts.cycles):
        if bounds[other + 1] - bounds[other] >= length:
            continue
        shares = False
        for index in range(bounds[other], bounds[other + 1]):
            step = steps[index]
            shares |= room.marked[abs(step)] or (step > 0 and room.marked[a[step]])
        if shares:
            for index in range(bounds[other], bounds[other + 1]):
                room.e_set[size] = steps[index]
                size += 1
    _mark(room, a, length, False)
    return int(size)


@inline
def _mark(room: Assembly, a: IntArray, size: int, value: bool) -> None:
    for index in range(size):
        step = room.e_set[index]
        room.marked[abs(step)] = value
        if step > 0 and a[step] != DEPOT:
            room.marked[a[step]] = value


@kernel
def e_set_change(net: Network, cycles: Cycles, room: Assembly, a: IntArray, b: IntArray, size: int) -> float:
    """The change of distance before subtours are merged and routes repaired."""
    change = 0.0
    for index in range(size):
        step = room.e_set[index]
        if step > 0:
            change += net.distance[step, b[step]] - net.distance[step, a[step]]
        elif cycles.pred_a[-step] == DEPOT:
            change -= net.distance[DEPOT, -step]
        else:
            change += net.distance[DEPOT, -step]
    return change


@kernel
def assemble(net: Network, plan: Plan, room: Assembly, b: IntArray, size: int, rng: Record) -> bool:
    """Turn the plan, which is A, into the child. False if that needs more vehicles than there are."""
    nodes, following = plan.nodes, room.following
    for index in range(size):
        touch(plan, nodes[abs(room.e_set[index])].route)
    members = _take_apart(plan, room)
    for index in range(size):
        step = room.e_set[index]
        if step > 0:
            following[step] = b[step]
    firsts = _find_firsts(room, members)
    cut_routes = plan.totals.touched
    for index in range(max(firsts, cut_routes)):
        route = plan.touched[index] if index < cut_routes else find_empty_route(plan)
        if route == UNROUTED:
            return False
        touch(plan, route)
        here, site = plan.routes[route].start, room.firsts[index] if index < firsts else DEPOT
        while site != DEPOT:
            link(net, plan, here, site)
            here, site = site, following[site]
        link(net, plan, here, plan.routes[route].end)
        refresh(net, plan, route)
    _merge_subtours(net, plan, room, members, rng)
    return True


@inline
def _take_apart(plan: Plan, room: Assembly) -> int:
    nodes, members = plan.nodes, 0
    for entry_index in range(plan.totals.touched):
        node = nodes[nodes[plan.routes[plan.touched[entry_index]].start].succ]
        while node.site != DEPOT:
            node.route = UNROUTED
            room.members[members], room.following[node.site] = node.site, nodes[node.succ].site
            members += 1
            node = nodes[node.succ]
    return members


@inline
def _find_firsts(room: Assembly, members: int) -> int:
    """A customer whom no other leads to starts a route."""
    firsts = 0
    for index in range(members):
        room.marked[room.following[room.members[index]]] = True
    for index in range(members):
        customer = room.members[index]
        if not room.marked[customer]:
            room.firsts[firsts] = customer
            firsts += 1
        room.marked[customer] = False
    room.marked[DEPOT] = False
    return firsts


@inline
def _merge_subtours(net: Network, plan: Plan, room: Assembly, members: int, rng: Record) -> None:
    stranded = 0
    for index in range(members):
        if plan.nodes[room.members[index]].route == UNROUTED:
            room.members[stranded] = room.members[index]
            stranded += 1
    shuffle(rng, room.members, stranded)
    for index in range(stranded):
        if plan.nodes[room.members[index]].route == UNROUTED:
            _splice(net, plan, room.following, room.members[index])


@kernel
def _splice(net: Network, plan: Plan, following: IntArray, member: int) -> None:
    """Open a subtour and a route by the cheapest 2-opt*, and run the one inside the other."""
    nodes, d, width = plan.nodes, net.distance, net.before.shape[1]
    cheapest, best_last, best_left = UNLIMITED, member, plan.routes[plan.touched[0]].start + 0
    last = member
    while True:
        first = following[last]
        for rank in range(2 * width):
            neighbour = net.before[first, rank] if rank < width else net.after[last, rank - width]
            if nodes[neighbour].route != UNROUTED:
                left = neighbour if rank < width else nodes[neighbour].pred
                node = nodes[left]
                cost = d[node.site, first] + d[last, nodes[node.succ].site] - node.leg - d[last, first]
                if cost < cheapest:
                    cheapest, best_last, best_left = cost, last, left
        last = first
        if last == member:
            break
    route, right = nodes[best_left].route, nodes[best_left].succ
    touch(plan, route)
    here, site = best_left, following[best_last]
    while here != best_last:
        link(net, plan, here, site)
        here, site = site, following[site]
    link(net, plan, best_last, right)
    refresh(net, plan, route)
