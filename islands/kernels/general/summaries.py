"""Keep a route's prefix and suffix summaries, and its cost, true of its links."""

from vrptw_islands.islands.kernels.general.balance import weigh_balance
from vrptw_islands.islands.kernels.general.evaluator.tasks import task_cost
from vrptw_islands.islands.kernels.general.filters import (
    bound_arrivals,
    day_of,
    first_departure,
    least_day_cost,
    next_departure,
    weigh_lateness,
)
from vrptw_islands.islands.kernels.general.loads import weigh_trips
from vrptw_islands.islands.kernels.general.network import UNBALANCED, GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import GeneralPlan, close_route
from vrptw_islands.islands.kernels.general.ties import weigh_ties
from vrptw_islands.islands.kernels.jit import inline, kernel, signed
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN


@inline
def refresh(net: GeneralNetwork, plan: GeneralPlan, index: int) -> None:
    update(net, plan, index, plan.routes[index].start, plan.routes[index].end)


@kernel
def update(net: GeneralNetwork, plan: GeneralPlan, index: int, left: int, right: int) -> None:
    """After a change between two nodes. A route with no customer left gives its vehicle back."""
    nodes, route = plan.nodes, plan.routes[index]
    kind, end = net.kinds[route.kind], nodes[route.end]
    if net.has_releases:  # which reach back to the start of a trip
        left, right = signed(route.start), signed(route.end)
    _pass_forward(net, plan, index, left)
    route.distance_cost, route.offset = kind.distance_cost, kind.offset
    route.size, route.distance, route.load = end.position, end.driven, end.load
    plan.totals.work += route.size
    if route.size == 0 and index > len(net.kinds):
        close_route(plan, route)
        return
    bound_arrivals(net, plan, route, right)
    if net.has_lateness:
        weigh_lateness(net, plan, route, left)
    if net.tracks_loads:
        weigh_trips(net, plan, route)
    else:
        route.excess = max(0.0, route.load - kind.capacity)
    day = day_of(net, plan, route)
    plan.totals.is_day_known, plan.totals.known_stop = False, 0
    has_no_day = day.cost >= FORBIDDEN
    route.is_broken = has_no_day or route.distance > kind.max_distance or route.size > kind.max_stops
    route.day_cost = least_day_cost(net, plan, route, kind) if has_no_day else day.cost
    route.overrun, route.lateness, route.delay = day.overrun, day.lateness, day.delay
    route.excess += day.overrun
    route.service_cost = task_cost(net, plan, route, False) if kind.task_cost > 0.0 else 0.0
    route.cost = kind.fixed_cost + kind.distance_cost * route.distance + route.day_cost
    if net.has_positions or net.has_groups or net.move_cost > 0.0:
        weigh_ties(net, plan, route)
    if net.balance != UNBALANCED:
        weigh_balance(net, plan, route, day.duration)


@inline
def _pass_forward(net: GeneralNetwork, plan: GeneralPlan, index: int, left: int) -> None:
    nodes, route = plan.nodes, plan.routes[index]
    previous = nodes[left]
    if left == route.start:
        previous.departure = first_departure(net, plan, left)
    departure, load, driven, position = previous.departure, previous.load, previous.driven, signed(previous.position)
    while left != route.end:
        here = previous.succ
        node = nodes[here]
        departure = next_departure(net, plan, left, here, departure)
        load += net.stops[node.stop].tally
        driven += previous.leg
        position += int(here < net.sites)
        node.route, node.departure, node.load, node.driven, node.position = index, departure, load, driven, position
        left, previous = signed(here), node
