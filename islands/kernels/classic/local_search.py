"""Repair, education and mutation (the paper's section 4.5)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.classic.moves import apply_move, excess_after, warp_after
from vrptw_islands.islands.kernels.classic.neighbourhood import NO_MOVE, Choice, Limits, Weights, best_move, random_move
from vrptw_islands.islands.kernels.classic.network import Network, excess
from vrptw_islands.islands.kernels.classic.plan import Plan, commit, is_violated, pending_distance
from vrptw_islands.islands.kernels.jit import IntArray, Record, entry, inline, kernel, layout, record
from vrptw_islands.islands.kernels.rng import below
from vrptw_islands.islands.kernels.sentinels import DEPOT, FORBIDDEN, MIN_GAIN, UNLIMITED, UNROUTED

MIN_RELIEF = 1e-9  # less is rounding noise, and taking it could loop for ever
MAX_REPAIR_MOVES = 500
_COUNT = layout(count=np.int64)


class Worklist(NamedTuple):
    """The customers that education has still to look at; each is listed at most once."""

    customers: IntArray
    listed: NDArray[np.bool_]
    size: Record


def new_worklist(sites: int) -> Worklist:
    return Worklist(np.zeros(sites, np.int32), np.zeros(sites, np.bool_), record(_COUNT))


@kernel
def repair(net: Network, plan: Plan, width: int, weights: Weights, max_growth: float, rng: Record) -> bool:
    """Make the touched routes feasible, or fail. Also fails once the plan has grown by `max_growth`."""
    for _ in range(MAX_REPAIR_MOVES):
        index = _random_violated_route(net, plan, rng)
        if index == UNROUTED:
            return True
        limits = Limits(max_growth - pending_distance(plan), -MIN_RELIEF)
        if limits.distance < 0.0:
            return False
        route = plan.routes[index]
        overloaded = excess(net, route.load) > 0.0
        best = Choice(UNLIMITED, NO_MOVE, 0, 0)
        node = plan.nodes[plan.nodes[route.start].succ]
        while node.site != DEPOT:
            following = plan.nodes[node.succ]
            if overloaded or plan.nodes[node.pred].warp_before + following.warp_after < route.warp - MIN_RELIEF:
                best = best_move(net, plan, node.site, width, weights, limits, best)
            node = following
        if best.move == NO_MOVE:
            return False
        apply_move(net, plan, best.move, best.v, best.w)
    return False


@inline
def _random_violated_route(net: Network, plan: Plan, rng: Record) -> int:
    chosen, seen = UNROUTED, 0
    for entry_index in range(plan.totals.touched):
        index = plan.touched[entry_index]
        if is_violated(net, plan.routes[index]):
            seen += 1
            if below(rng, seen) == 0:
                chosen = index
    return chosen


@kernel
def educate(net: Network, plan: Plan, worklist: Worklist, width: int, rng: Record) -> None:
    """Shorten a feasible plan, starting from the customers whose arcs changed since the last commit."""
    nodes = plan.nodes
    for entry_index in range(plan.totals.touched):
        node = nodes[nodes[plan.routes[plan.touched[entry_index]].start].succ]
        while node.site != DEPOT:
            saved = plan.saved_nodes[node.site]
            if nodes[saved.succ].site != nodes[node.succ].site or nodes[saved.pred].site != nodes[node.pred].site:
                _list(worklist, node.site)
            node = nodes[node.succ]
    _work_off(net, plan, worklist, width, rng)


@inline
def _list(worklist: Worklist, site: int) -> None:
    if site != DEPOT and not worklist.listed[site]:
        worklist.listed[site] = True
        worklist.customers[worklist.size.count] = site
        worklist.size.count += 1


@kernel
def _work_off(net: Network, plan: Plan, worklist: Worklist, width: int, rng: Record) -> None:
    nodes, weights = plan.nodes, Weights(1.0, FORBIDDEN, FORBIDDEN)
    # Relative to the plan's length too, so that rounding in large units never looks like a gain.
    worthwhile = Choice(-max(MIN_GAIN, 1e-12 * plan.totals.distance), NO_MOVE, 0, 0)
    while worklist.size.count > 0:
        drawn = below(rng, worklist.size.count)
        customer = worklist.customers[drawn]
        worklist.size.count -= 1
        worklist.customers[drawn], worklist.listed[customer] = worklist.customers[worklist.size.count], False
        best = best_move(net, plan, customer, width, weights, Limits(0.0, UNLIMITED), worthwhile)
        if best.move != NO_MOVE:
            for moved in (best.v, best.w):
                _list(worklist, nodes[moved].site)
                _list(worklist, nodes[nodes[moved].pred].site)
                _list(worklist, nodes[nodes[moved].succ].site)
            apply_move(net, plan, best.move, best.v, best.w)


@kernel
def mutate(net: Network, plan: Plan, width: int, draws: int, max_growth: float, rng: Record) -> int:
    """Draw random moves, apply the feasible ones that add at most `max_growth`, and count them."""
    applied = 0
    for _ in range(draws):
        growth, move, v, w = random_move(net, plan, width, rng)
        if move == NO_MOVE or growth > max_growth:
            continue
        if excess_after(net, plan, move, v, w) == 0.0 and warp_after(net, plan, move, v, w) == 0.0:
            apply_move(net, plan, move, v, w)
            applied += 1
    return applied


@entry
def perturb(net: Network, plan: Plan, width: int, moves: int, max_draws: int, max_growth: float, rng: Record) -> None:
    """Apply up to `moves` feasible moves, each adding at most `max_growth`."""
    while moves > 0 and max_draws > 0:
        draws = min(moves, max_draws)
        moves -= mutate(net, plan, width, draws, max_growth, rng)
        max_draws -= draws
    commit(net, plan)
