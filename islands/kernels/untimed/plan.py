"""Linked routes with no schedule, and a list of the nodes to undo."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import (
    IntArray,
    Record,
    Records,
    entry,
    inline,
    kernel,
    layout,
    record,
    records,
    signed,
    unsigned,
)
from vrptw_islands.islands.kernels.neighbours import Neighbours
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN, UNROUTED

NODE = layout(
    pred=np.uint16,
    succ=np.uint16,
    route=np.uint16,
    position=np.uint16,  # as of the last `refresh`, like `load`
    leg=np.float32,  # distance to succ
    back=np.float32,  # distance to pred
    load=np.float64,  # demand up to and including this node
)
ROUTE = layout(
    load=np.float64,
    start=np.uint16,
    end=np.uint16,
    size=np.int32,
    cut_at=np.int32,  # the position of the last string that this step has removed
    touched=np.bool_,
)
TOTALS = layout(
    slots=np.int64,  # routes 1..slots may be used; any of them may be empty
    pending_distance=np.float64,  # added since the last commit
    touched=np.int64,
    changed=np.int64,
)
NOT_CUT = -(1 << 20)
_CHANGES_A_NODE = 16  # a step can relink, refresh, remove and insert every node


class UntimedNetwork(NamedTuple):
    """Site 0 is the depot. Every leg is as long as the leg back."""

    distance: NDArray[np.float32]
    stops: Records
    nearest: Neighbours
    capacity: float


class UntimedPlan(NamedTuple):
    """Customer v is node v; each route has its own start and end node. `commit` keeps edits, `rollback` drops them."""

    nodes: Records
    routes: Records
    saved_nodes: Records
    saved_routes: Records
    touched: IntArray  # routes
    changed: NDArray[np.uint16]  # nodes, perhaps repeated
    totals: Record


def new_plan(sites: int, slots: int) -> UntimedPlan:
    nodes = records(sites + 2 * slots, NODE)
    routes = records(slots + 1, ROUTE)
    routes["start"][1:] = sites + 2 * np.arange(slots)
    routes["end"][1:] = routes["start"][1:] + 1
    routes["cut_at"] = NOT_CUT
    # A customer on no route then offers no place, with no test for it.
    routes["load"][UNROUTED] = FORBIDDEN
    totals = record(TOTALS)
    totals["slots"] = slots
    changed = np.zeros(_CHANGES_A_NODE * len(nodes), np.uint16)
    return UntimedPlan(nodes, routes, nodes.copy(), routes.copy(), np.zeros(slots + 1, np.int32), changed, totals)


@inline
def is_customer(net: UntimedNetwork, node: int) -> bool:
    return bool(unsigned(node) < unsigned(len(net.stops)))


@inline
def site_of(net: UntimedNetwork, node: int) -> int:
    return unsigned(node) if is_customer(net, node) else unsigned(0)  # type: ignore[no-any-return]


@inline
def length(net: UntimedNetwork, one: int, other: int) -> float:
    return np.float64(net.distance[site_of(net, one), site_of(net, other)])


@inline
def note_change(plan: UntimedPlan, node: int) -> None:
    plan.changed[unsigned(plan.totals.changed)] = node
    plan.totals.changed += 1


@inline
def link(net: UntimedNetwork, plan: UntimedPlan, left: int, right: int) -> None:
    tail, head = plan.nodes[unsigned(left)], plan.nodes[unsigned(right)]
    tail.succ, head.pred = right, left
    tail.leg = head.back = net.distance[site_of(net, left), site_of(net, right)]
    note_change(plan, left)
    note_change(plan, right)


@inline
def touch(plan: UntimedPlan, index: int) -> None:
    route = plan.routes[unsigned(index)]
    plan.touched[unsigned(plan.totals.touched)] = index
    plan.totals.touched += not route.touched
    route.touched = True


@kernel
def refresh(net: UntimedNetwork, plan: UntimedPlan, index: int) -> None:
    """Recompute a route's positions and loads from its links."""
    nodes, route = plan.nodes, plan.routes[index]
    here, size, load = nodes[route.start].succ, 0, 0.0
    while is_customer(net, here):
        size += 1
        load += net.stops[here].demand
        node = nodes[here]
        node.route, node.position, node.load = index, size, load
        note_change(plan, here)
        here = node.succ
    route.size, route.load = size, load


@kernel
def commit(net: UntimedNetwork, plan: UntimedPlan) -> None:
    totals = plan.totals
    for number in range(totals.touched):
        index = plan.touched[number]
        refresh(net, plan, index)
        route = plan.routes[index]
        route.touched = False
        plan.saved_routes[index] = route
    for number in range(unsigned(totals.changed)):
        plan.saved_nodes[plan.changed[number]] = plan.nodes[plan.changed[number]]
    totals.touched, totals.changed, totals.pending_distance = 0, 0, 0.0


@inline
def rollback(plan: UntimedPlan) -> None:
    totals = plan.totals
    for number in range(unsigned(totals.touched)):
        index = unsigned(plan.touched[number])
        plan.routes[index] = plan.saved_routes[index]
    for number in range(unsigned(totals.changed)):
        plan.nodes[plan.changed[number]] = plan.saved_nodes[plan.changed[number]]
    totals.touched, totals.changed, totals.pending_distance = 0, 0, 0.0


@inline
def is_overloaded(net: UntimedNetwork, plan: UntimedPlan) -> bool:
    """Whether any route is, of those edited since the last commit."""
    found = False
    for number in range(unsigned(plan.totals.touched)):
        found |= plan.routes[unsigned(plan.touched[number])].load > net.capacity
    return found


@entry
def load_routes(net: UntimedNetwork, plan: UntimedPlan, sites: IntArray, sizes: IntArray) -> None:
    """Into a new plan. `sites` has the routes one after another, and `sizes` a number for every slot."""
    taken = 0
    for index in range(1, plan.totals.slots + 1):
        route = plan.routes[index]
        plan.nodes[route.start].route = plan.nodes[route.end].route = index
        touch(plan, index)
        left = signed(route.start)
        for number in range(sizes[index - 1] + 1):
            right = signed(sites[taken + number]) if number < sizes[index - 1] else signed(route.end)
            link(net, plan, left, right)
            left = right
        taken += sizes[index - 1]
    commit(net, plan)
