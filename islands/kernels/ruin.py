"""Remove strings of customers from neighbouring routes (Christiaens & Vanden Berghe 2020)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import FloatArray, IntArray, Record, inline, kernel, layout, record
from vrptw_islands.islands.kernels.moves import TWO_OPT_STAR, apply_move, is_possible, warp_after
from vrptw_islands.islands.kernels.network import Network
from vrptw_islands.islands.kernels.plan import UNROUTED, Plan, link, schedule_backward, schedule_forward, touch
from vrptw_islands.islands.kernels.rng import below, uniform

_COUNTS = layout(removed=np.int64, gaps=np.int64, empty_route=np.int64, routed=np.int64, sweep=np.int64, scans=np.int64)


class RuinRules(NamedTuple):
    mean_removed: float
    max_string: float
    split_probability: float
    split_growth: float  # the chance that a spared stretch grows by one more customer
    swap_probability: float  # the chance that two ruined routes swap their tails
    blink_probability: float
    width: int  # neighbours on each side beside whom an insertion is tried
    passing_routes: int  # routes sampled for a leg to or from the depot that passes the ruin
    passing_detour: float  # the longest detour that counts as passing
    warp_price: float  # FORBIDDEN, unless no plan without time warp is known


class Removal(NamedTuple):
    """A ruin's result. Ruined routes have true times and totals, but stale positions and prefix loads."""

    removed: IntArray
    keys: FloatArray
    gaps: NDArray[np.uint16]  # the node in front of each new arc; behind those, room for a scan's other places
    listed: NDArray[np.int64]  # per node: the last scan that listed the place behind it
    routed: IntArray  # the routed customers: all of them, or this island's part of a joint anneal
    counts: Record


def new_removal(sites: int) -> Removal:
    gaps, listed = np.zeros(10 * sites, np.uint16), np.zeros(3 * sites, np.int64)
    return Removal(np.zeros(sites, np.int32), np.zeros(sites), gaps, listed, np.zeros(sites, np.int32), record(_COUNTS))


@kernel
def ruin(net: Network, plan: Plan, removal: Removal, rules: RuinRules, seed: int, rng: Record) -> None:
    removal.counts.removed, removal.counts.gaps = 0, 0
    longest = min(rules.max_string, removal.counts.routed / max(1, plan.totals.vehicles))
    strings = int(1.0 + uniform(rng) * max(1.0, 4.0 * rules.mean_removed / (1.0 + longest) - 1.0))
    for rank in range(-1, net.nearest.shape[1]):
        customer = seed if rank < 0 else net.nearest[seed, rank]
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
    length = min(size, int(1.0 + uniform(rng) * min(size, longest)))
    spared = 0
    if 1 < length < size and uniform(rng) < rules.split_probability:
        spared = 1
        while length + spared < size and uniform(rng) < rules.split_growth:
            spared += 1
    span = length + spared
    earliest, latest = max(1, position - span + 1), min(position, size - span + 1)
    for _ in range(position - earliest - below(rng, latest - earliest + 1)):
        customer = nodes[customer].pred
    if spared > 0:
        ahead = 1 + below(rng, length - 1)
        customer = _cut(net, plan, removal, customer, ahead)
        for _ in range(spared):
            customer = nodes[customer].succ
        length -= ahead
    _cut(net, plan, removal, customer, length)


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
def note_gap(removal: Removal, left: int) -> None:
    removal.gaps[removal.counts.gaps] = left
    removal.counts.gaps += 1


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
