"""The six moves of the paper's Table 1. Pricing reads the plan; only `apply_move` writes.

With p and s for predecessor and successor, a move on the nodes v and w does this:

    TWO_OPT_STAR   v goes on to s(w), and w to s(v)
    OUT_RELOCATE   v moves in front of w
    OUT_EXCHANGE   v and w change places
    IN_RELOCATE    v moves behind s(v)
    IN_EXCHANGE    p(v) and s(v) change places
    GENIUS         v and s(w) move in front of p(w)
"""

from enum import IntEnum

from vrptw_islands.islands.kernels.classic.network import Network, excess
from vrptw_islands.islands.kernels.classic.plan import Plan, link, refresh, touch
from vrptw_islands.islands.kernels.classic.timing import head, visit, visit_between, warp_via, warp_with_tail
from vrptw_islands.islands.kernels.jit import inline, kernel
from vrptw_islands.islands.kernels.sentinels import DEPOT


class Move(IntEnum):
    TWO_OPT_STAR = 0
    OUT_RELOCATE = 1
    OUT_EXCHANGE = 2
    IN_RELOCATE = 3
    IN_EXCHANGE = 4
    GENIUS = 5


# Kernels take plain integers, which fold into constants and compile faster than enum members.
TWO_OPT_STAR, OUT_RELOCATE, OUT_EXCHANGE, IN_RELOCATE, IN_EXCHANGE, GENIUS = (move.value for move in Move)


@inline
def is_possible(plan: Plan, move: int, v: int, w: int) -> bool:
    """v is a customer, or a route's start for 2-opt*. The two moves inside a route need w == v."""
    nodes = plan.nodes
    first, second = nodes[v], nodes[w]
    if move == TWO_OPT_STAR:
        return bool(first.route != second.route)
    if move == OUT_RELOCATE:
        return bool(v != w and first.succ != w)
    if move == OUT_EXCHANGE:
        return bool(second.site != DEPOT and v != w and first.succ != w and first.pred != w)
    if move == IN_RELOCATE:
        return bool(nodes[first.succ].site != DEPOT)
    if second.site == DEPOT or nodes[second.pred].site == DEPOT or nodes[second.succ].site == DEPOT:
        return False
    return bool(move == IN_EXCHANGE or first.route != second.route)


@inline
def distance_change(net: Network, plan: Plan, move: int, v: int, w: int) -> float:
    nodes, d = plan.nodes, net.distance
    first, second = nodes[v], nodes[w]
    before_v, after_v, before_w, after_w = nodes[first.pred], nodes[first.succ], nodes[second.pred], nodes[second.succ]
    pv, sv, pw, sw = before_v.site, after_v.site, before_w.site, after_w.site
    if move == TWO_OPT_STAR:
        return float(d[first.site, sw] + d[second.site, sv] - first.leg - second.leg)
    around_v = before_v.leg + first.leg
    if move == OUT_RELOCATE:
        return float(d[pv, sv] - around_v + d[pw, v] + d[v, second.site] - before_w.leg)
    if move == OUT_EXCHANGE:
        return float(d[pv, w] + d[w, sv] - around_v + d[pw, v] + d[v, sw] - before_w.leg - second.leg)
    if move == IN_RELOCATE:
        return float(d[pv, sv] + d[sv, v] + d[v, nodes[after_v.succ].site] - around_v - after_v.leg)
    left, right = nodes[before_w.pred], nodes[after_w.succ]
    if move == IN_EXCHANGE:
        return float(d[left.site, sv] + d[sv, v] + d[v, pv] + d[pv, right.site] - left.leg - around_v - after_v.leg)
    added = d[pv, sv] + d[left.site, v] + d[v, sw] + d[sw, pw] + d[w, right.site]
    return float(added - around_v - left.leg - second.leg - after_w.leg)


@inline
def excess_after(net: Network, plan: Plan, move: int, v: int, w: int) -> float:
    """The overload of the one or two routes involved."""
    first, second = plan.nodes[v], plan.nodes[w]
    load_v, load_w = plan.routes[first.route].load, plan.routes[second.route].load
    if first.route == second.route:
        return excess(net, load_v)
    if move == TWO_OPT_STAR:
        moved = (load_v - first.load) - (load_w - second.load)
    elif move == OUT_EXCHANGE:
        moved = net.stops[v].demand - net.stops[w].demand
    else:
        moved = net.stops[v].demand
    return excess(net, load_v - moved) + excess(net, load_w + moved)


@inline
def warp_after(net: Network, plan: Plan, move: int, v: int, w: int) -> float:
    """The time warp of the one or two routes involved: O(1), unless v and w lie apart on one route."""
    nodes = plan.nodes
    first, second = nodes[v], nodes[w]
    before_v, after_v, before_w, after_w = nodes[first.pred], nodes[first.succ], nodes[second.pred], nodes[second.succ]
    if move == TWO_OPT_STAR:
        return warp_with_tail(net, head(first), after_w) + warp_with_tail(net, head(second), after_v)
    if move == IN_RELOCATE:
        return warp_with_tail(net, visit(net, visit(net, head(before_v), first.succ), v), nodes[after_v.succ])
    if move == IN_EXCHANGE:
        return _warp_of_exchange_within(net, plan, first.pred, first.succ)
    if move == OUT_EXCHANGE:
        if first.route != second.route:
            return warp_via(net, before_v, w, after_v) + warp_via(net, before_w, v, after_w)
        earlier, later = (v, w) if first.position < second.position else (w, v)
        return _warp_of_exchange_within(net, plan, earlier, later)
    if first.route == second.route:
        return _warp_of_relocation_within(net, plan, v, w)
    without_v = warp_with_tail(net, head(before_v), after_v)
    if move == OUT_RELOCATE:
        return without_v + warp_via(net, before_w, v, second)
    trip = visit(net, visit(net, head(nodes[before_w.pred]), v), second.succ)
    return without_v + warp_with_tail(net, visit(net, visit(net, trip, second.pred), w), nodes[after_w.succ])


@inline
def _warp_of_exchange_within(net: Network, plan: Plan, earlier: int, later: int) -> float:
    nodes = plan.nodes
    trip = visit(net, head(nodes[nodes[earlier].pred]), later)
    trip = visit_between(net, plan, trip, nodes[earlier].succ, later)
    return warp_with_tail(net, visit(net, trip, earlier), nodes[nodes[later].succ])


@inline
def _warp_of_relocation_within(net: Network, plan: Plan, v: int, w: int) -> float:
    nodes = plan.nodes
    if nodes[v].position < nodes[w].position:
        trip = visit_between(net, plan, head(nodes[nodes[v].pred]), nodes[v].succ, w)
        return warp_with_tail(net, visit(net, trip, v), nodes[w])
    trip = visit_between(net, plan, visit(net, head(nodes[nodes[w].pred]), v), w, v)
    return warp_with_tail(net, trip, nodes[nodes[v].succ])


@kernel
def apply_move(net: Network, plan: Plan, move: int, v: int, w: int) -> None:
    nodes = plan.nodes
    route_v, route_w = nodes[v].route, nodes[w].route
    pv, sv, pw, sw = nodes[v].pred, nodes[v].succ, nodes[w].pred, nodes[w].succ
    touch(plan, route_v)
    touch(plan, route_w)
    if move == TWO_OPT_STAR:
        end_v, end_w = plan.routes[route_v].end, plan.routes[route_w].end
        link(net, plan, v, sw)
        link(net, plan, w, sv)
        # The tails have changed routes, but each end node stays with its own.
        last_v, last_w = nodes[end_w].pred, nodes[end_v].pred
        link(net, plan, last_v, end_v)
        link(net, plan, last_w, end_w)
    elif move == OUT_RELOCATE:
        _move_before(net, plan, v, w)
    elif move == OUT_EXCHANGE:
        _move_before(net, plan, v, sw)
        _move_before(net, plan, w, sv)
    elif move == IN_RELOCATE:
        _move_before(net, plan, sv, v)
    elif move == IN_EXCHANGE:
        _move_before(net, plan, sv, pv)
        _move_before(net, plan, v, pv)
    else:
        _move_before(net, plan, v, pw)
        _move_before(net, plan, sw, pw)
    refresh(net, plan, route_v)
    if route_w != route_v:
        refresh(net, plan, route_w)


@kernel
def _move_before(net: Network, plan: Plan, customer: int, target: int) -> None:
    link(net, plan, plan.nodes[customer].pred, plan.nodes[customer].succ)
    link(net, plan, plan.nodes[target].pred, customer)
    link(net, plan, customer, target)
