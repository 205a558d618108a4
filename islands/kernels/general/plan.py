"""The plan that the general kernels edit: linked routes with vehicles, and one level of undo."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.general.network import GeneralNetwork, length_from, time_from
from vrptw_islands.islands.kernels.jit import (
    FloatArray,
    IntArray,
    Record,
    Records,
    inline,
    kernel,
    layout,
    record,
    records,
)
from vrptw_islands.islands.kernels.sentinels import UNROUTED

MOST_WAYS = 24  # to take the breaks up to one stop. Any further ones are not followed
_SPARE_RELOADS = 8
_MOST_WORK = 8_000_000  # some 50 ms. On long routes, one step can take as long as thousands do elsewhere
_WORK_A_CUSTOMER, _ROUGH_WORK_A_CUSTOMER = 1_000_000, 100_000

NODE = layout(
    pred=np.uint32,
    succ=np.uint32,
    route=np.uint16,
    site=np.uint16,
    stop=np.uint16,
    position=np.uint16,  # customers up to and including this node
    leg=np.float64,  # distance to succ
    departure=np.float64,  # earliest, after service. NEVER from a missed window on
    latest=np.float64,  # arrival that misses no window from here on, or -NEVER
    leg_time=np.float64,
    load=np.float64,  # demand up to and including this node. Where loads are tracked, the shipments on board
    driven=np.float64,
)
# What durations and release times need. To be busy is to drive or to serve, and not to wait.
SPAN = layout(
    busy_before=np.float64,  # until the departure from this node
    leave_by=np.float64,  # the latest start of the route that is on time up to this node
    trip_by=np.float64,  # the same for the start of this node's trip
    busy_after=np.float64,  # from the arrival at this node on
    back_from=np.float64,  # the earliest end that the windows from this node on allow
    release=np.float64,  # of the trip that begins at this node
    lateness=np.float64,  # its cost, up to and including this node
    unhurried=np.float64,  # the latest arrival that adds no lateness from here on
    trip=np.uint32,  # the node at which this node's trip begins
)
# For each load, on the leg that leaves a node. Peaks are those of its trip, up to that leg and from it on.
LOAD = layout(aboard=np.float64, undelivered=np.float64, peak_before=np.float64, peak_after=np.float64)
ROUTE = layout(
    entry=np.float64,  # what the first customer pays for the vehicle. Only an offer has it
    distance_cost=np.float64,  # this and the next are its kind's, kept here for the scan of places
    offset=np.uint64,
    load_price=np.float64,
    cost=np.float64,
    day_cost=np.float64,  # the part of that which the evaluator has priced
    excess=np.float64,  # its overload, summed over trips and loads, and its overrun
    overrun=np.float64,
    delay=np.float64,  # of its day
    service_cost=np.float64,  # the part of `day_cost` that no further stop can lower
    lateness=np.float64,  # its cost
    measure=np.float64,  # that is balanced
    distance=np.float64,
    load=np.float64,
    start=np.uint32,
    end=np.uint32,
    size=np.int32,
    kind=np.uint16,
    is_open=np.bool_,
    is_broken=np.bool_,  # it misses a window, is beyond a limit on distance or stops, or is out of order
    is_parted=np.bool_,  # it has some of a group, and not all
    touched=np.bool_,
)
TOTALS = layout(
    cost=np.float64,  # with the prizes that are missed
    loss=np.float64,
    squares=np.float64,  # of the routes' measures
    stamp=np.int64,  # the last of the `marks`
    load_price=np.float64,  # of a route that is opened
    vehicles=np.int64,  # unlike the other sums, this follows every edit
    most_vehicles=np.int64,
    violations=np.int64,  # routes with an excess
    served=np.int64,
    waiting=np.int64,
    touched=np.int64,
    moved=np.int64,
    top=np.int64,  # the last route that has been opened
    next_reload=np.int64,
    first_reload=np.int64,
    work=np.int64,  # about how many nodes the current call from Python has passed
    work_limit=np.int64,  # from there on, no further place is evaluated for the current customer
    is_rough=np.bool_,  # for a first plan that would take too long: any day within the limits will do
    trusts_bounds=np.bool_,  # then at first, places are chosen by their legs and bounds alone
    defers_evaluation=np.bool_,  # while the place with the least bound is looked for
    doubt=np.float64,  # a place is evaluated only if its bound wins by this much
    # The last day that was evaluated, with this stop behind that node. It is spared if the stop then goes there.
    known_stop=np.int64,
    known_left=np.int64,
    known_cost=np.float64,
    known_overrun=np.float64,
    known_duration=np.float64,
    known_lateness=np.float64,
    known_delay=np.float64,
    is_day_known=np.bool_,
    saved_nodes=np.int64,  # where the copies begin
    saved_routes=np.int64,
)


class GeneralPlan(NamedTuple):
    """Customer v is node v. Then come each route's start and end, and then nodes for reloads.

    Route k + 1 is an offer: an empty route of kind k, on which insertions are priced, and which stays empty.
    The second half of the first four arrays is as at the last commit.
    """

    nodes: Records
    spans: Records
    loads: Records
    routes: Records
    touched: IntArray
    moved: IntArray  # nodes that have joined or left a route since the last commit
    free: IntArray  # vehicles, by kind
    waiting: IntArray  # the customers who are on no route, and have no prize. Then, by site, their places here
    owned: NDArray[np.bool_]  # by site: all customers, or this island's part of a joint anneal
    labels: Records  # this and the next three are the evaluator's
    barred: NDArray[np.int64]  # by node, a bit for each break that may not fall on the leg from it
    calls: Records
    progress: Records
    marks: NDArray[np.int64]  # by site, for groups
    scratch: FloatArray  # by node, and then by load
    totals: Record


LABEL = layout(clock=np.float64, busy=np.float64, leave_by=np.float64)
CALL = layout(leg_time=np.float64, service=np.float64, loaded=np.float64, begins=np.float64, stop=np.uint32)
# One way to take the breaks so far. Without traffic, its start and its last break may be put off, as far as they say.
PROGRESS = layout(
    clock=np.float64,
    lateness=np.float64,
    busy=np.float64,
    leave_by=np.float64,
    driving=np.float64,
    worked=np.float64,  # this and the next are since the last break
    driven=np.float64,
    rest_until=np.float64,
    ahead=np.float64,  # of the leg's time
    listed=np.int64,  # breaks taken
)


def new_plan(net: GeneralNetwork) -> GeneralPlan:
    sites, kinds = net.sites, len(net.kinds)
    slots = 1 + kinds + min(sites, int(net.kinds["count"].sum()) + 1)
    first_reload = sites + 2 * slots
    size = first_reload + (3 * sites + _SPARE_RELOADS if net.has_reloads else 0)
    nodes, routes, totals = records(2 * size, NODE), records(2 * slots, ROUTE), record(TOTALS)
    nodes["site"][:sites] = nodes["stop"][:sites] = np.arange(sites)
    routes["start"] = np.tile(sites + 2 * np.arange(slots), 2)
    routes["end"] = routes["start"] + 1
    totals["saved_nodes"], totals["saved_routes"] = size, slots
    totals["work_limit"] = _MOST_WORK
    totals["first_reload"] = totals["next_reload"] = first_reload
    return GeneralPlan(
        nodes=nodes,
        spans=records(2 * size * net.tracks_spans, SPAN),
        loads=np.zeros((2 * size * net.tracks_loads, net.capacity.shape[1]), LOAD),
        routes=routes,
        touched=np.zeros(slots, np.int32),
        moved=np.zeros(4 * size, np.int32),
        free=np.zeros(kinds, np.int32),
        waiting=np.zeros(2 * sites, np.int32),
        owned=np.zeros(sites, np.bool_),
        labels=records(1 + int(net.kinds["breaks"].max()), LABEL),
        barred=np.zeros(size * bool(len(net.break_loads)), np.int64),
        calls=records(size * bool(net.kinds["is_from_earliest"].any()), CALL),
        progress=records(2 * MOST_WAYS + 2, PROGRESS),
        marks=np.zeros(sites * net.has_groups, np.int64),
        scratch=np.zeros((size + net.capacity.shape[1]) * net.has_shipments),
        totals=totals,
    )


@inline
def link(net: GeneralNetwork, plan: GeneralPlan, kind: Record, left: int, right: int) -> None:
    tail, head = plan.nodes[left], plan.nodes[right]
    tail.succ, head.pred = right, left
    tail.leg = length_from(net, kind, tail.site, head.site)
    tail.leg_time = time_from(net, kind, tail.site, head.site)


@inline
def has_worked_enough(plan: GeneralPlan) -> bool:
    """For one call, which has no clock and cannot be interrupted."""
    return bool(plan.totals.work > _MOST_WORK)


@inline
def limit_evaluations(plan: GeneralPlan) -> None:
    """For the next customer's places. Only routes of many hundred stops come near this."""
    totals = plan.totals
    totals.work_limit = totals.work + (_ROUGH_WORK_A_CUSTOMER if totals.is_rough else _WORK_A_CUSTOMER)


@inline
def count_scan(plan: GeneralPlan, nodes: int) -> None:
    """Work that is no evaluation."""
    plan.totals.work += nodes
    plan.totals.work_limit += nodes


@inline
def may_evaluate(plan: GeneralPlan) -> bool:
    return bool(plan.totals.work < plan.totals.work_limit)


@inline
def touch(plan: GeneralPlan, index: int) -> None:
    if not plan.routes[index].touched:
        plan.routes[index].touched = True
        plan.touched[plan.totals.touched] = index
        plan.totals.touched += 1


@inline
def move_to(plan: GeneralPlan, node: int, route: int) -> None:
    plan.nodes[node].route = route
    plan.moved[plan.totals.moved] = node
    plan.totals.moved += 1


@inline
def stand_for(net: GeneralNetwork, plan: GeneralPlan, node: int, stop: int) -> None:
    plan.nodes[node].stop, plan.nodes[node].site = stop, net.stops[stop].site


@inline
def saved_route(plan: GeneralPlan, index: int) -> Record:
    return plan.routes[plan.totals.saved_routes + index]


@inline
def was_routed(plan: GeneralPlan, node: int) -> bool:
    return bool(plan.nodes[plan.totals.saved_nodes + node].route != UNROUTED)


@inline
def spare_reload(net: GeneralNetwork, plan: GeneralPlan, kind: Record) -> int:
    """A node that is in use neither now nor after a rollback."""
    totals = plan.totals
    while plan.nodes[totals.next_reload].route != UNROUTED or was_routed(plan, totals.next_reload):
        totals.next_reload = (
            totals.next_reload + 1 if totals.next_reload + 1 < totals.saved_nodes else totals.first_reload
        )
    stand_for(net, plan, totals.next_reload, kind.reload)
    return int(totals.next_reload)


@inline
def can_open(plan: GeneralPlan, kind: int) -> bool:
    return bool(plan.free[kind] > 0 and plan.totals.vehicles < plan.totals.most_vehicles)


@inline
def make_empty(net: GeneralNetwork, plan: GeneralPlan, index: int, kind: int) -> None:
    route, rules = plan.routes[index], net.kinds[kind]
    route.kind, route.is_open, route.size, route.load_price = kind, True, 0, plan.totals.load_price
    plan.nodes[route.start].route = plan.nodes[route.end].route = index
    stand_for(net, plan, route.start, rules.start)
    stand_for(net, plan, route.end, rules.end)
    link(net, plan, rules, route.start, route.end)


@kernel
def open_route(net: GeneralNetwork, plan: GeneralPlan, kind: int) -> int:
    """It is to be given a customer, and to be refreshed."""
    index = len(net.kinds) + 1
    while plan.routes[index].is_open:
        index += 1
    touch(plan, index)
    make_empty(net, plan, index, kind)
    plan.free[kind] -= 1
    plan.totals.vehicles += 1
    plan.totals.top = max(plan.totals.top, index)
    return index


@inline
def close_route(plan: GeneralPlan, route: Record) -> None:
    route.is_open = route.is_broken = route.is_parted = False
    route.cost = route.excess = route.measure = 0.0
    plan.free[route.kind] += 1
    plan.totals.vehicles -= 1


@inline
def pending_cost(plan: GeneralPlan) -> float:
    """Of the routes since the last commit, with the fees for overload."""
    change = 0.0
    for entry in range(plan.totals.touched):
        route, saved = plan.routes[plan.touched[entry]], saved_route(plan, plan.touched[entry])
        change += route.cost - saved.cost + route.load_price * route.excess - saved.load_price * saved.excess
    return change


@inline
def is_pending_broken(plan: GeneralPlan) -> bool:
    is_broken = False
    for entry in range(plan.totals.touched):
        is_broken |= plan.routes[plan.touched[entry]].is_broken
    return is_broken


@inline
def is_pending_sound(plan: GeneralPlan) -> bool:
    """Whether it may be committed. A group is parted for a while, until its last stop is back."""
    is_sound = True
    for entry in range(plan.totals.touched):
        route = plan.routes[plan.touched[entry]]
        is_sound &= not (route.is_broken | route.is_parted)
    return is_sound


@inline
def _copy_route(net: GeneralNetwork, plan: GeneralPlan, route: Record, source: int, target: int) -> None:
    here, source, target = np.uint64(route.start), np.uint64(source), np.uint64(target)  # type: ignore[assignment]
    while route.is_open:
        plan.nodes[target + here] = plan.nodes[source + here]
        if net.tracks_spans:
            plan.spans[target + here] = plan.spans[source + here]
        if net.tracks_loads:
            for load in range(plan.loads.shape[1]):
                plan.loads[target + here, load] = plan.loads[source + here, load]
        if here == route.end:
            break
        here = np.uint64(plan.nodes[source + here].succ)


@inline
def count_absence(net: GeneralNetwork, plan: GeneralPlan, customer: int, is_absent: bool) -> None:
    totals, stop, sign = plan.totals, net.stops[customer], 1 if is_absent else -1
    totals.cost += sign * stop.prize
    totals.loss += sign * stop.loss
    totals.served -= sign
    if stop.loss > 0 and is_absent:
        plan.waiting[totals.waiting], plan.waiting[net.sites + customer] = customer, totals.waiting
        totals.waiting += 1
    elif stop.loss > 0:
        totals.waiting -= 1
        index, last = plan.waiting[net.sites + customer], plan.waiting[totals.waiting]
        plan.waiting[index], plan.waiting[net.sites + last] = last, index


@kernel
def commit(net: GeneralNetwork, plan: GeneralPlan) -> None:
    totals = plan.totals
    for entry in range(totals.moved):
        node = plan.moved[entry]
        is_absent = plan.nodes[node].route == UNROUTED
        if node < net.sites and is_absent == was_routed(plan, node):
            count_absence(net, plan, node, is_absent)
        plan.nodes[totals.saved_nodes + node].route = plan.nodes[node].route
    for entry in range(totals.touched):
        index = plan.touched[entry]
        route, saved = plan.routes[index], saved_route(plan, index)
        totals.cost += route.cost - saved.cost
        totals.squares += route.measure**2 - saved.measure**2
        totals.violations += int(route.excess > 0.0) - int(saved.excess > 0.0)
        route.touched = False
        plan.routes[totals.saved_routes + index] = route
        _copy_route(net, plan, route, 0, totals.saved_nodes)
    totals.touched, totals.moved, totals.known_stop = 0, 0, 0


@kernel
def rollback(net: GeneralNetwork, plan: GeneralPlan) -> None:
    totals = plan.totals
    for entry in range(totals.moved):
        plan.nodes[plan.moved[entry]].route = plan.nodes[totals.saved_nodes + plan.moved[entry]].route
    for entry in range(totals.touched):
        index = plan.touched[entry]
        route, saved = plan.routes[index], saved_route(plan, index)
        plan.free[route.kind] += int(route.is_open)
        plan.free[saved.kind] -= int(saved.is_open)
        totals.vehicles += int(saved.is_open) - int(route.is_open)
        plan.routes[index] = saved
        _copy_route(net, plan, saved, totals.saved_nodes, 0)
    totals.touched, totals.moved, totals.known_stop = 0, 0, 0
