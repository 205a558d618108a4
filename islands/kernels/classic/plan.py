"""The plan that kernels edit: linked routes, their schedules, and one level of undo."""

from typing import NamedTuple

import numpy as np

from vrptw_islands.islands.kernels.classic.network import Network, excess
from vrptw_islands.islands.kernels.jit import IntArray, Record, Records, entry, inline, kernel, layout, record, records
from vrptw_islands.islands.kernels.sentinels import DEPOT, UNROUTED

NODE = layout(
    pred=np.uint16,
    succ=np.uint16,
    route=np.uint16,
    site=np.uint16,
    leg=np.float64,  # distance to succ
    leg_time=np.float64,
    departure=np.float64,  # earliest, after service
    warp_before=np.float64,  # time warp up to and including this node
    latest=np.float64,  # latest arrival that adds no warp
    warp_after=np.float64,  # time warp from this node on
    load=np.float64,  # demand up to and including this node
    position=np.int64,
)
ROUTE = layout(
    load=np.float64,
    warp=np.float64,
    distance=np.float64,
    load_price=np.float64,  # what ruin and recreate pays per unit of excess
    size=np.int32,
    start=np.uint16,
    end=np.uint16,
    touched=np.bool_,
)
TOTALS = layout(
    slots=np.int64,  # routes 1..slots may be used; any of them may be empty
    vehicles=np.int64,
    violations=np.int64,  # routes that are late or overloaded
    distance=np.float64,
    touched=np.int64,
)


class Plan(NamedTuple):
    """Customer v is node v; each route has its own start and end node at the depot.

    An edit calls `touch` on its routes, relinks, and refreshes them. `commit` then keeps all edits
    since the last one and `rollback` drops them. Totals are those of the last commit.
    """

    nodes: Records
    routes: Records
    saved_nodes: Records
    saved_routes: Records
    touched: IntArray
    totals: Record


def new_plan(sites: int) -> Plan:
    nodes, routes = records(3 * sites, NODE), records(sites + 1, ROUTE)
    nodes["site"][:sites] = np.arange(sites)
    routes["start"][1:] = sites + 2 * np.arange(sites)
    routes["end"][1:] = routes["start"][1:] + 1
    return Plan(nodes, routes, nodes.copy(), routes.copy(), np.zeros(sites + 1, np.int32), record(TOTALS))


@inline
def link(net: Network, plan: Plan, left: int, right: int) -> None:
    tail, head = plan.nodes[left], plan.nodes[right]
    tail.succ, head.pred = right, left
    tail.leg = net.distance[tail.site, head.site]
    tail.leg_time = net.duration[tail.site, head.site]


@inline
def touch(plan: Plan, route: int) -> None:
    if not plan.routes[route].touched:
        plan.routes[route].touched = True
        plan.touched[plan.totals.touched] = route
        plan.totals.touched += 1


@inline
def is_violated(net: Network, route: Record) -> bool:
    return bool(route.warp > 0.0 or excess(net, route.load) > 0.0)


@inline
def load_fee(net: Network, route: Record, load: float) -> float:
    return float(route.load_price * excess(net, load))


@inline
def schedule_forward(net: Network, previous: Record, node: Record) -> None:
    stop = net.stops[node.site]
    arrival = previous.departure + previous.leg_time
    node.warp_before = previous.warp_before + max(0.0, arrival - stop.due)
    node.departure = min(max(arrival, stop.ready), stop.due) + stop.service


@inline
def schedule_backward(net: Network, node: Record, following: Record) -> None:
    stop = net.stops[node.site]
    latest = following.latest - (node.leg_time + stop.service)
    node.warp_after = following.warp_after + max(0.0, stop.ready - latest)
    node.latest = min(max(latest, stop.ready), stop.due)


@kernel
def refresh(net: Network, plan: Plan, index: int) -> None:
    """Recompute everything about a route from its links."""
    nodes, route = plan.nodes, plan.routes[index]
    here, distance = route.start, 0.0
    while here != route.end:
        previous = nodes[here]
        here = previous.succ
        node = nodes[here]
        distance += previous.leg
        node.route, node.position = index, previous.position + 1
        node.load = previous.load + net.stops[node.site].demand
        schedule_forward(net, previous, node)
    last = nodes[here]
    route.size, route.load, route.warp, route.distance = last.position - 1, last.load, last.warp_before, distance
    while here != route.start:
        following = nodes[here]
        here = following.pred
        schedule_backward(net, nodes[here], following)


@inline
def _copy_route(source: Records, target: Records, route: Record) -> None:
    here = route.start
    while here != route.end:
        target[here] = source[here]
        here = source[here].succ
    target[here] = source[here]


@kernel
def commit(net: Network, plan: Plan) -> None:
    totals = plan.totals
    for entry_index in range(totals.touched):
        index = plan.touched[entry_index]
        route, saved = plan.routes[index], plan.saved_routes[index]
        totals.distance += route.distance - saved.distance
        totals.vehicles += int(route.size > 0) - int(saved.size > 0)
        totals.violations += int(is_violated(net, route)) - int(is_violated(net, saved))
        route.touched = False
        plan.saved_routes[index] = route
        _copy_route(plan.nodes, plan.saved_nodes, route)
    totals.touched = 0


@kernel
def rollback(plan: Plan) -> None:
    """Customers who were on no route at the last commit are the caller's to mark as unrouted again."""
    for entry_index in range(plan.totals.touched):
        index = plan.touched[entry_index]
        plan.routes[index] = plan.saved_routes[index]
        _copy_route(plan.saved_nodes, plan.nodes, plan.routes[index])
    plan.totals.touched = 0


@inline
def pending_distance(plan: Plan) -> float:
    """How much longer the plan is than at the last commit."""
    change = 0.0
    for entry_index in range(plan.totals.touched):
        index = plan.touched[entry_index]
        change += plan.routes[index].distance - plan.saved_routes[index].distance
    return change


@inline
def pending_feasible(net: Network, plan: Plan) -> bool:
    """Whether every route edited since the last commit is feasible."""
    violated = False
    for entry_index in range(plan.totals.touched):
        violated |= is_violated(net, plan.routes[plan.touched[entry_index]])
    return not violated


@kernel
def find_empty_route(plan: Plan) -> int:
    for index in range(1, plan.totals.slots + 1):
        if plan.routes[index].size == 0:
            return index
    return UNROUTED


@kernel
def _open_route(net: Network, plan: Plan, index: int) -> None:
    route = plan.routes[index]
    start, end = plan.nodes[route.start], plan.nodes[route.end]
    start.route, start.departure, end.latest = index, net.stops[DEPOT].ready, net.stops[DEPOT].due
    route.size, route.load, route.warp, route.distance, route.touched = 0, 0.0, 0.0, 0.0, False
    plan.saved_routes[index] = route
    touch(plan, index)
    link(net, plan, route.start, route.end)


@entry
def load_plan(net: Network, plan: Plan, successors: IntArray, slots: int) -> None:
    """Set the plan from each customer's next site (negative: unrouted), with at least `slots` routes."""
    nodes, totals, sites = plan.nodes, plan.totals, len(successors)
    totals.vehicles, totals.violations, totals.distance, totals.touched = 0, 0, 0.0, 0
    for customer in range(1, sites):
        nodes[customer].pred, nodes[customer].route = DEPOT, UNROUTED
    for customer in range(1, sites):
        if successors[customer] > DEPOT:
            link(net, plan, customer, successors[customer])
    used = 0
    for first in range(1, sites):
        if successors[first] >= DEPOT and nodes[first].pred == DEPOT:
            used += 1
            _open_route(net, plan, used)
            last = first
            while successors[last] != DEPOT:
                last = successors[last]
            link(net, plan, plan.routes[used].start, first)
            link(net, plan, last, plan.routes[used].end)
    totals.slots = max(used, min(slots, sites - 1))
    for index in range(1, totals.slots + 1):
        if index > used:
            _open_route(net, plan, index)
        refresh(net, plan, index)
    commit(net, plan)


@inline
def store_route(plan: Plan, index: int, successors: IntArray) -> None:
    node = plan.nodes[plan.nodes[plan.routes[index].start].succ]
    while node.site != DEPOT:
        following = plan.nodes[node.succ]
        successors[node.site] = following.site
        node = following


@entry
def store_plan(plan: Plan, successors: IntArray) -> None:
    """The inverse of `load_plan`."""
    for customer in range(1, len(successors)):
        node = plan.nodes[customer]
        successors[customer] = -1 if node.route == UNROUTED else np.int32(plan.nodes[node.succ].site)
