"""Remove strings of customers around a seed. A long route that passes it twice can lose two."""

from vrptw_islands.islands.kernels.jit import Record, inline, signed, unsigned
from vrptw_islands.islands.kernels.rng import below
from vrptw_islands.islands.kernels.sentinels import UNROUTED
from vrptw_islands.islands.kernels.strings import Removal, RuinRules, choose_string, count_strings, note_gap
from vrptw_islands.islands.kernels.untimed.plan import (
    NOT_CUT,
    UntimedNetwork,
    UntimedPlan,
    is_customer,
    length,
    link,
    note_change,
    touch,
)


@inline
def ruin(net: UntimedNetwork, plan: UntimedPlan, removal: Removal, rules: RuinRules, seed: int, rng: Record) -> None:
    removal.counts.removed, removal.counts.gaps = 0, 0
    longest, strings = count_strings(rules, removal.counts.routed, plan.totals.slots, rng)
    near, customer = net.nearest[seed], seed
    for rank in range(len(near) + 1):
        node = plan.nodes[unsigned(customer)]
        route = plan.routes[node.route]
        if node.route != UNROUTED and abs(signed(node.position) - route.cut_at) > 2 * longest:
            route.cut_at = node.position
            touch(plan, node.route)
            _remove_string(net, plan, removal, rules, customer, longest, rng)
            strings -= 1
        if strings == 0 or rank == len(near):
            break
        customer = signed(near[rank])
    for number in range(unsigned(plan.totals.touched)):
        plan.routes[unsigned(plan.touched[number])].cut_at = NOT_CUT
    _note_depot_legs(net, plan, removal, rules, seed, rng)


@inline
def _remove_string(
    net: UntimedNetwork, plan: UntimedPlan, removal: Removal, rules: RuinRules, first: int, longest: float, rng: Record
) -> None:
    """Positions are those from before the ruin, so a string may meet the depot sooner than it was to end."""
    nodes = plan.nodes
    route = plan.routes[nodes[first].route]
    back, ahead, spared, behind = choose_string(rules, route.size, nodes[first].position, longest, rng)
    while back > 0 and is_customer(net, nodes[unsigned(first)].pred):
        first, back = signed(nodes[unsigned(first)].pred), back - 1
    if spared > 0:
        first = _cut(net, plan, removal, route, first, ahead)
        while spared > 0 and is_customer(net, first):
            first, spared = signed(nodes[unsigned(first)].succ), spared - 1
    if is_customer(net, first):
        _cut(net, plan, removal, route, first, behind)


@inline
def _cut(net: UntimedNetwork, plan: UntimedPlan, removal: Removal, route: Record, first: int, most: int) -> int:
    """Remove customers from `first` on, and return the node behind them."""
    nodes, counts = plan.nodes, removal.counts
    left, here = nodes[unsigned(first)].pred, unsigned(first)
    saved, load = 0.0 + nodes[left].leg, route.load
    while most > 0 and is_customer(net, here):
        node = nodes[here]
        note_change(plan, here)
        removal.removed[unsigned(counts.removed)] = here
        counts.removed += 1
        saved += node.leg
        load -= net.stops[here].demand
        node.route, here, most = UNROUTED, unsigned(node.succ), most - 1
    link(net, plan, left, here)
    route.load = load
    plan.totals.pending_distance += nodes[left].leg - saved
    note_gap(removal, left)
    return int(signed(here))


@inline
def _note_depot_legs(
    net: UntimedNetwork, plan: UntimedPlan, removal: Removal, rules: RuinRules, seed: int, rng: Record
) -> None:
    """A leg from the depot can be a cheap place though both its ends are far away, which no neighbour list shows."""
    slots, touched = plan.totals.slots, plan.totals.touched
    sampled, to_depot = below(rng, slots), length(net, seed, 0)
    for number in range(touched + min(rules.passing_routes, slots)):
        sampled = sampled + 1 if sampled < slots else 1
        route = plan.routes[unsigned(plan.touched[number] if number < touched else sampled)]
        start, end = plan.nodes[route.start], plan.nodes[route.end]
        if to_depot + length(net, seed, start.succ) - start.leg < rules.passing_detour:
            note_gap(removal, route.start)
        if to_depot + length(net, seed, end.pred) - end.back < rules.passing_detour:
            note_gap(removal, end.pred)
