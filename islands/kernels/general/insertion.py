"""What it costs to put a customer behind a node, alone or with a reload beside it."""

from typing import NamedTuple

from vrptw_islands.islands.kernels.general.balance import added_imbalance, added_imbalance_of_stops
from vrptw_islands.islands.kernels.general.evaluator.day import evaluate, remember
from vrptw_islands.islands.kernels.general.evaluator.prices import change_of_day
from vrptw_islands.islands.kernels.general.filters import bound_with_stop, could_reload, least_day_with_reload
from vrptw_islands.islands.kernels.general.loads import added_excess, added_excess_with_reload
from vrptw_islands.islands.kernels.general.network import (
    UNBALANCED,
    GeneralNetwork,
    length_from,
    length_to,
)
from vrptw_islands.islands.kernels.general.plan import (
    GeneralPlan,
    link,
    may_evaluate,
    move_to,
    open_route,
    spare_reload,
    touch,
)
from vrptw_islands.islands.kernels.general.summaries import update
from vrptw_islands.islands.kernels.general.ties import is_in_order, move_fee
from vrptw_islands.islands.kernels.jit import Record, inline, kernel, signed
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN

ALONE, AFTER_RELOAD, BEFORE_RELOAD = 0, 1, 2


class Place(NamedTuple):
    cost: float
    left: int
    manner: int  # for a pickup, the node behind which its delivery goes


@inline
def price_alone(net: GeneralNetwork, plan: GeneralPlan, v: int, left: int, limit: float) -> float:
    """In constant time where the kind is summarised. At least `limit` if it is no less, or breaks a rule."""
    node = plan.nodes[left]
    following, route = plan.nodes[node.succ], plan.routes[node.route]
    kind = net.kinds[route.kind]
    detour = length_to(net, kind, node.site, v) + length_from(net, kind, v, following.site) - node.leg
    cost = route.entry + kind.distance_cost * detour
    if cost >= limit or not route.is_open:
        return FORBIDDEN
    cost += route.load_price * added_excess(net, plan, route, left, v) + move_fee(net, route.kind, v)
    if net.balance != UNBALANCED:
        cost += added_imbalance(net, plan, route, v, left)
    if cost >= limit or not (has_room(net, route, kind, v, detour) and is_in_order(net, plan, v, left)):
        return FORBIDDEN
    bound = bound_with_stop(net, plan, route, v, left, limit - cost)
    if bound.day.cost >= FORBIDDEN:
        return FORBIDDEN
    least = cost + change_of_day(route, bound.day)
    if bound.is_exact or least >= limit or plan.totals.defers_evaluation:
        return float(least)
    if least + plan.totals.doubt >= limit:
        return FORBIDDEN
    return float(cost + _evaluate_with(net, plan, v, left, ALONE))


@inline
def price_with_reload(net: GeneralNetwork, plan: GeneralPlan, v: int, left: int, manner: int, limit: float) -> float:
    """A reload changes the releases of both its trips, so a place that passes is driven through."""
    node, stop = plan.nodes[left], net.stops[v]
    following, route = plan.nodes[node.succ], plan.routes[node.route]
    kind = net.kinds[route.kind]
    if kind.reload == 0 or not route.is_open or (left if manner == AFTER_RELOAD else signed(node.succ)) >= net.sites:
        return FORBIDDEN
    if node.load > 0.0 or not is_in_order(net, plan, v, left):  # a load here is a shipment on board
        return FORBIDDEN
    depot = net.stops[kind.reload]
    first, second = (depot, stop) if manner == AFTER_RELOAD else (stop, depot)
    detour = length_from(net, kind, node.site, first.site) + length_from(net, kind, first.site, second.site)
    detour += length_from(net, kind, second.site, following.site) - node.leg
    cost = kind.distance_cost * detour + move_fee(net, route.kind, v) + added_imbalance_of_stops(net, route, 1)
    if cost - route.load_price * route.excess >= limit or not has_room(net, route, kind, v, detour):
        return FORBIDDEN
    cost += route.load_price * added_excess_with_reload(net, plan, route, left, v, manner == BEFORE_RELOAD)
    if cost >= limit or not could_reload(net, plan, kind, left, first, second):
        return FORBIDDEN
    if cost + change_of_day(route, least_day_with_reload(net, plan, route, left, first, second)) >= limit:
        return FORBIDDEN
    return float(cost + _evaluate_with(net, plan, v, left, manner))


@inline
def has_room(net: GeneralNetwork, route: Record, kind: Record, v: int, detour: float) -> bool:
    is_within_limits = route.size < kind.max_stops and route.distance + detour <= kind.max_distance
    return bool(is_within_limits and net.may_serve[route.kind, v])


@kernel
def _evaluate_with(net: GeneralNetwork, plan: GeneralPlan, v: int, left: int, manner: int) -> float:
    """What the route's day would cost more."""
    if not may_evaluate(plan):
        return FORBIDDEN
    route, right = plan.routes[plan.nodes[left].route], plan.nodes[left].succ
    splice(net, plan, net.kinds[route.kind], v, left, manner)
    day = evaluate(net, plan, route)
    link(net, plan, net.kinds[route.kind], left, right)
    remember(plan, day, v if manner == ALONE else 0, left)
    return change_of_day(route, day)


@inline
def splice(net: GeneralNetwork, plan: GeneralPlan, kind: Record, v: int, left: int, manner: int) -> int:
    """Returns the reload's node, or v if there is none."""
    right, reload = plan.nodes[left].succ, v if manner == ALONE else spare_reload(net, plan, kind)
    first, last = (reload, v) if manner == AFTER_RELOAD else (v, reload)
    link(net, plan, kind, left, first)
    if first != last:
        link(net, plan, kind, first, last)
    link(net, plan, kind, last, right)
    return reload


@kernel
def insert(net: GeneralNetwork, plan: GeneralPlan, v: int, left: int, manner: int) -> None:
    """A place on an offer opens a route of that kind."""
    index, totals = signed(plan.nodes[left].route), plan.totals
    totals.is_day_known = totals.known_stop == v and totals.known_left == left and manner == ALONE
    if index <= len(net.kinds):
        index = open_route(net, plan, index - 1)
        left = signed(plan.routes[index].start)
    kind, delivery = net.kinds[plan.routes[index].kind], net.stops[v].delivery
    right = plan.nodes[left if delivery == 0 or manner == v else manner].succ
    touch(plan, index)
    second = splice(net, plan, kind, v, left, manner if delivery == 0 else ALONE)
    if delivery != 0:
        second = splice(net, plan, kind, delivery, manner, ALONE)
    move_to(plan, v, index)
    if second != v:
        move_to(plan, second, index)
    update(net, plan, index, left, right)
