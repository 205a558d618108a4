"""The moves around one customer, limited to those that join it to a neighbour."""

from typing import NamedTuple

from vrptw_islands.islands.kernels.classic.moves import (
    GENIUS,
    IN_EXCHANGE,
    IN_RELOCATE,
    OUT_EXCHANGE,
    OUT_RELOCATE,
    TWO_OPT_STAR,
    distance_change,
    excess_after,
    is_possible,
    warp_after,
)
from vrptw_islands.islands.kernels.classic.network import Network, excess
from vrptw_islands.islands.kernels.classic.plan import Plan
from vrptw_islands.islands.kernels.jit import Record, inline, kernel
from vrptw_islands.islands.kernels.rng import below
from vrptw_islands.islands.kernels.sentinels import UNROUTED

NO_MOVE = -1


class Weights(NamedTuple):
    """What a unit of each quantity adds to a move's score."""

    distance: float
    load: float
    warp: float


class Limits(NamedTuple):
    """The most that a move may add."""

    distance: float
    penalty: float


class Choice(NamedTuple):
    score: float
    move: int
    v: int
    w: int


@kernel
def best_move(net: Network, plan: Plan, v: int, width: int, weights: Weights, limits: Limits, best: Choice) -> Choice:
    """The lowest-scoring move around v, if it beats `best`. `width` neighbours are tried on each side."""
    nodes = plan.nodes
    best = _consider(net, plan, IN_RELOCATE, v, v, weights, limits, best)
    best = _consider(net, plan, IN_EXCHANGE, v, v, weights, limits, best)
    for rank in range(min(width, net.before.shape[1])):
        w = net.before[v, rank]
        if nodes[w].route != UNROUTED:
            best = _consider(net, plan, TWO_OPT_STAR, nodes[v].pred, w, weights, limits, best)
            best = _consider(net, plan, OUT_RELOCATE, v, nodes[w].succ, weights, limits, best)
            best = _consider(net, plan, OUT_EXCHANGE, v, nodes[w].succ, weights, limits, best)
        w = net.after[v, rank]
        if nodes[w].route != UNROUTED:
            best = _consider(net, plan, TWO_OPT_STAR, v, nodes[w].pred, weights, limits, best)
            best = _consider(net, plan, OUT_RELOCATE, v, w, weights, limits, best)
            best = _consider(net, plan, OUT_EXCHANGE, v, nodes[w].pred, weights, limits, best)
            best = _consider(net, plan, GENIUS, v, nodes[w].pred, weights, limits, best)
    return best


@inline
def _consider(
    net: Network, plan: Plan, move: int, v: int, w: int, weights: Weights, limits: Limits, best: Choice
) -> Choice:
    """Price a move from its cheapest term to its dearest, and give up as soon as it cannot win."""
    if not is_possible(plan, move, v, w):
        return best
    growth = distance_change(net, plan, move, v, w)
    if growth > limits.distance:
        return best
    route_v, route_w = plan.nodes[v].route, plan.nodes[w].route
    before = penalty(net, plan.routes[route_v], weights)
    if route_w != route_v:
        before += penalty(net, plan.routes[route_w], weights)
    length = weights.distance * growth
    allowance = min(best.score - length, limits.penalty)
    if -before >= allowance:
        return best
    change = weights.load * excess_after(net, plan, move, v, w) - before
    if change >= allowance:
        return best
    change += weights.warp * warp_after(net, plan, move, v, w)
    return best if change >= allowance else Choice(length + change, move, v, w)


@inline
def penalty(net: Network, route: Record, weights: Weights) -> float:
    return float(weights.load * excess(net, route.load) + weights.warp * route.warp)


@inline
def random_move(net: Network, plan: Plan, width: int, rng: Record) -> Choice:
    """Any move of a random customer's neighbourhood, scored by its change of distance; or NO_MOVE."""
    nodes, width = plan.nodes, min(width, net.after.shape[1])
    v = 1 + below(rng, len(net.stops) - 1)
    if width == 0 or nodes[v].route == UNROUTED:
        return Choice(0.0, NO_MOVE, v, v)
    move, rank, w = below(rng, GENIUS + 1), below(rng, width), v
    if move != IN_RELOCATE and move != IN_EXCHANGE:
        backward = move != GENIUS and below(rng, 2) == 0
        w = net.before[v, rank] if backward else net.after[v, rank]
        if nodes[w].route == UNROUTED:
            return Choice(0.0, NO_MOVE, v, v)
        if backward and move == TWO_OPT_STAR:
            v = nodes[v].pred
        elif backward:
            w = nodes[w].succ
        elif move != OUT_RELOCATE:
            w = nodes[w].pred
    if not is_possible(plan, move, v, w):
        return Choice(0.0, NO_MOVE, v, v)
    return Choice(distance_change(net, plan, move, v, w), move, v, w)
