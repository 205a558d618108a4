"""Remove strings of customers from neighbouring routes (Christiaens & Vanden Berghe 2020)."""

from vrptw_islands.islands.kernels.classic.moves import TWO_OPT_STAR, apply_move, is_possible, warp_after
from vrptw_islands.islands.kernels.classic.network import Network
from vrptw_islands.islands.kernels.classic.plan import Plan, link, schedule_backward, schedule_forward, touch
from vrptw_islands.islands.kernels.jit import Record, inline, kernel
from vrptw_islands.islands.kernels.rng import below, uniform
from vrptw_islands.islands.kernels.sentinels import UNROUTED
from vrptw_islands.islands.kernels.strings import (
    TIMELY_SHARE,
    Removal,
    RuinRules,
    choose_string,
    count_strings,
    note_gap,
)


@kernel
def ruin(net: Network, plan: Plan, removal: Removal, rules: RuinRules, seed: int, rng: Record) -> None:
    """Ruined routes have true times and totals, but stale positions and prefix loads."""
    removal.counts.removed, removal.counts.gaps = 0, 0
    longest, strings = count_strings(rules, removal.counts.routed, plan.totals.vehicles, rng)
    near = net.nearest[seed]
    if plan.nodes[seed].route == UNROUTED and uniform(rng) < TIMELY_SHARE:
        near = net.before[seed] if below(rng, 2) == 0 else net.after[seed]
    for rank in range(-1, len(near)):
        customer = seed if rank < 0 else near[rank]
        index = plan.nodes[customer].route
        if index != UNROUTED and not plan.routes[index].touched:
            touch(plan, index)
            _remove_string(net, plan, removal, rules, customer, longest, rng)
            if plan.totals.touched == strings:
                break
    if uniform(rng) < rules.swap_probability:
        _swap_tails(net, plan, removal, rng)
    _note_passing_legs(net, plan, removal, rules, seed, rng)


@inline
def _note_passing_legs(net: Network, plan: Plan, removal: Removal, rules: RuinRules, seed: int, rng: Record) -> None:
    """A leg from the depot can be a cheap place though both its ends are far away, which no neighbour list shows."""
    nodes, slots = plan.nodes, plan.totals.slots
    index = 1 + below(rng, slots)
    for _ in range(min(rules.passing_routes, slots)):
        index = index + 1 if index < slots else 1
        route = plan.routes[index]
        for left in (route.start, nodes[route.end].pred):
            node = nodes[left]
            detour = net.distance[node.site, seed] + net.distance[seed, nodes[node.succ].site] - node.leg
            if detour < rules.passing_detour and not route.touched:
                note_gap(removal, left)


@inline
def _swap_tails(net: Network, plan: Plan, removal: Removal, rng: Record) -> None:
    """Join two cuts crosswise, if that is on time. Insertions alone could never move half of a long route."""
    first, second, seen = 0, 0, 0
    for index in range(removal.counts.gaps):
        for other in range(index):
            v, w = removal.gaps[index], removal.gaps[other]
            if is_possible(plan, TWO_OPT_STAR, v, w) and warp_after(net, plan, TWO_OPT_STAR, v, w) == 0.0:
                seen += 1
                if below(rng, seen) == 0:
                    first, second = v, w
    if seen > 0:
        apply_move(net, plan, TWO_OPT_STAR, first, second)


@inline
def _remove_string(
    net: Network, plan: Plan, removal: Removal, rules: RuinRules, customer: int, longest: float, rng: Record
) -> None:
    nodes = plan.nodes
    size, position = plan.routes[nodes[customer].route].size, nodes[customer].position
    back, ahead, spared, behind = choose_string(rules, size, position, longest, rng)
    for _ in range(back):
        customer = nodes[customer].pred
    if spared > 0:
        customer = _cut(net, plan, removal, customer, ahead)
        for _ in range(spared):
            customer = nodes[customer].succ
    _cut(net, plan, removal, customer, behind)


@inline
def _cut(net: Network, plan: Plan, removal: Removal, first: int, length: int) -> int:
    """Remove `length` customers from `first` on, and return the node behind them."""
    nodes, counts = plan.nodes, removal.counts
    route, left, here = plan.routes[nodes[first].route], nodes[first].pred, first
    route.distance -= nodes[left].leg
    for _ in range(length):
        node = nodes[here]
        removal.removed[counts.removed] = here
        counts.removed += 1
        route.distance -= node.leg
        route.load -= net.stops[here].demand
        node.route, here = UNROUTED, node.succ
    link(net, plan, left, here)
    route.distance += nodes[left].leg
    route.size -= length
    note_gap(removal, left)
    reschedule(net, plan, route, left, here)
    return here


@inline
def reschedule(net: Network, plan: Plan, route: Record, left: int, right: int) -> None:
    """Pass on a change between two nodes, both ways, until the old schedule holds again."""
    nodes = plan.nodes
    here = left
    while here != route.end:
        previous = nodes[here]
        here = previous.succ
        node = nodes[here]
        departure, warp = node.departure, node.warp_before
        schedule_forward(net, previous, node)
        if node.departure == departure and node.warp_before == warp:
            break
    here = right
    while here != route.start:
        following = nodes[here]
        here = following.pred
        node = nodes[here]
        latest, warp = node.latest, node.warp_after
        schedule_backward(net, node, following)
        if node.latest == latest and node.warp_after == warp:
            break
    route.warp = nodes[route.end].warp_before
