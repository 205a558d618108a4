"""Cut two legs, and join their ends in another way: 2-opt within a route, and both forms of 2-opt* between two.

Each cut is named by the node in front of it. With a and b for those, and s for a successor, a *turned* join links
a with b and s(a) with s(b), which reverses a stretch. A *straight* one links a with s(b) and b with s(a).
"""

from typing import NamedTuple

from vrptw_islands.islands.kernels.jit import Record, inline, kernel, signed, unsigned
from vrptw_islands.islands.kernels.untimed.plan import (
    UntimedNetwork,
    UntimedPlan,
    is_customer,
    length,
    link,
    note_change,
    refresh,
    touch,
)

NO_CUT = 0


class Join(NamedTuple):
    cost: float
    a: int
    b: int
    is_turned: bool


@inline
def cheapest_join(net: UntimedNetwork, plan: UntimedPlan, v: int, width: int, limit: float, spare: float) -> Join:
    """Of those that put v beside a neighbour, and cost less than `limit`. They may overload a route by `spare`."""
    best, node = Join(limit, NO_CUT, NO_CUT, False), plan.nodes[v]
    before_v = signed(node.pred)
    for rank in range(unsigned(min(width, net.nearest.shape[1]))):
        w = signed(net.nearest[v, rank])
        before_w = signed(plan.nodes[w].pred)
        if w != before_v and before_w != v:
            best = _try_join(net, plan, v, w, True, spare, best)
            best = _try_join(net, plan, before_v, before_w, True, spare, best)
            if plan.nodes[w].route != node.route:
                best = _try_join(net, plan, v, before_w, False, spare, best)
                best = _try_join(net, plan, before_v, w, False, spare, best)
    return best


@inline
def _try_join(
    net: UntimedNetwork, plan: UntimedPlan, a: int, b: int, is_turned: bool, spare: float, best: Join
) -> Join:
    first, second = plan.nodes[unsigned(a)], plan.nodes[unsigned(b)]
    cost = _added_distance(net, first, second, a, b, is_turned)
    if cost >= best.cost:
        return best
    if first.route != second.route:
        one, other = plan.routes[first.route], plan.routes[second.route]
        gained = (second.load if is_turned else other.load - second.load) - (one.load - first.load)
        if max(one.load + gained, other.load - gained) > net.capacity + spare:
            return best
    return Join(cost, a, b, is_turned)


@inline
def _added_distance(net: UntimedNetwork, first: Record, second: Record, a: int, b: int, is_turned: bool) -> float:
    if is_turned:
        added = length(net, a, b) + length(net, first.succ, second.succ)
    else:
        added = length(net, a, second.succ) + length(net, b, first.succ)
    return float(added - first.leg - second.leg)


@kernel
def apply_join(net: UntimedNetwork, plan: UntimedPlan, a: int, b: int, is_turned: bool) -> None:
    nodes = plan.nodes
    one, other = signed(nodes[a].route), signed(nodes[b].route)
    plan.totals.pending_distance += _added_distance(net, nodes[a], nodes[b], a, b, is_turned)
    touch(plan, one)
    touch(plan, other)
    if one == other:
        earlier, later = (a, b) if nodes[a].position < nodes[b].position else (b, a)
        _reverse(net, plan, earlier, signed(nodes[later].succ))
    else:
        if is_turned:  # then it is a straight join with the other route driven backwards
            after_b = signed(nodes[b].succ)
            _reverse(net, plan, signed(plan.routes[other].start), signed(plan.routes[other].end))
            b = after_b if is_customer(net, after_b) else signed(plan.routes[other].start)
        _swap_tails(net, plan, a, b)
        refresh(net, plan, other)
    refresh(net, plan, one)


@inline
def _reverse(net: UntimedNetwork, plan: UntimedPlan, left: int, right: int) -> None:
    """The customers between these two nodes."""
    nodes = plan.nodes
    first, last = signed(nodes[left].succ), signed(nodes[right].pred)
    here = first
    while here != right:
        node = nodes[unsigned(here)]
        note_change(plan, here)
        here = signed(node.succ)
        node.pred, node.succ, node.leg, node.back = node.succ, node.pred, node.back, node.leg
    if first != right:
        link(net, plan, left, last)
        link(net, plan, first, right)


@inline
def _swap_tails(net: UntimedNetwork, plan: UntimedPlan, a: int, b: int) -> None:
    nodes = plan.nodes
    end_a, end_b = plan.routes[nodes[a].route].end, plan.routes[nodes[b].route].end
    after_a, after_b = nodes[a].succ, nodes[b].succ
    link(net, plan, a, after_b)
    link(net, plan, b, after_a)
    # The tails have changed routes, but each end node stays with its own.
    last_a, last_b = nodes[end_b].pred, nodes[end_a].pred
    link(net, plan, last_a, end_a)
    link(net, plan, last_b, end_b)
