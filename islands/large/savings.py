"""A first plan by savings, over the legs between near neighbours."""

from collections.abc import Generator

import numpy as np

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.kernels.large.savings import NOBODY, follow_sides, join_routes
from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.proximity import nearest_customers
from vrptw_islands.islands.large.routes import RouteSet, read_genes
from vrptw_islands.islands.large.topping_up import ToppingUp
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.data import LOAD_SLACK

_NEIGHBOURS = 24
_LEAST_PROGRESS = 0.9  # a round that leaves a larger share of the open routes is the last


def savings_plan(data: LargeData, random: np.random.Generator) -> Generator[None, None, RouteSet]:
    routes = read_genes(data.problem, (yield from _joined_by_savings(data)))
    return (yield from ToppingUp(data.problem, routes, random).run())


def _joined_by_savings(data: LargeData) -> Generator[None, None, IntArray]:
    """In rounds: each joins the routes that the last has left with room, whose ends are then each other's nearest."""
    problem, stops = data.problem, len(data.problem.ids)
    capacity = problem.capacity + LOAD_SLACK
    loads, other_ends = problem.demand.copy(), np.arange(stops, dtype=np.int32)
    sides = np.full((stops, 2), NOBODY, np.int32)
    ends, ends_before = data.order, np.inf
    while 1 < len(ends) < _LEAST_PROGRESS * ends_before:
        pairs = _by_saving(problem, ends)
        yield
        join_routes(pairs, min(capacity, float(problem.demand.sum()) + 1.0), loads, other_ends, sides)
        ends_before, ends = len(ends), ends[sides[ends, 1] == NOBODY]
        ends = ends[loads[ends] + loads[ends].min() <= capacity]
    genes = np.zeros(stops, np.int32)
    follow_sides(other_ends, sides, -1, genes)
    return genes


def _by_saving(problem: Problem, ends: IntArray) -> IntArray:
    """Pairs of near stops, with the greatest saving first."""
    nearest = nearest_customers(problem, ends, _NEIGHBOURS)[ends]
    _chain_crowds(problem, ends, nearest)
    to_depot = problem.distance(np.arange(len(problem.ids)), 0)
    savings = np.empty(nearest.shape, np.float32)
    for rank, others in enumerate(nearest.T):
        savings[:, rank] = to_depot[ends] + to_depot[others] - problem.distance(ends, others)
    ranked = np.argsort(-savings, axis=None)
    return np.column_stack([ends[ranked // nearest.shape[1]], nearest.ravel()[ranked]])


def _chain_crowds(problem: Problem, ends: IntArray, nearest: IntArray) -> None:
    """In a crowd at one address all find the same few neighbours, so each also gets the next in the order."""
    following = np.roll(ends, -1)
    is_in_crowd = (problem.distance(ends, nearest[:, -1]) == 0) & (problem.distance(ends, following) == 0)
    nearest[is_in_crowd, -1] = following[is_in_crowd]
