"""VROOM ranks plans of one cost by their vehicles, then their time of driving, and then their distance."""

import math
from dataclasses import replace

from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Problem

_ALL_VEHICLES = 0.25  # of a unit of cost, in which a reply is counted
_A_SECOND, _A_METRE = 1e-5, 1e-7  # beside a vehicle, and beside a second
_MOST_CUSTOMERS = 30  # with more, legs that cost anything hardly ever tie, and a second price would slow the search


def with_ties_ranked(problem: Problem) -> Problem:
    """For the search alone: each of those gets a price that is too small to outweigh the one before."""
    if problem.vroom_request is None:
        return problem
    a_vehicle = _ALL_VEHICLES / len(problem.fleet.names)

    def ranked(kind: Kind) -> Kind:
        kind = replace(kind, fixed_cost=kind.fixed_cost + a_vehicle)
        is_small = problem.customers <= _MOST_CUSTOMERS
        if is_small or not (kind.driving_cost or kind.distance_cost):
            kind = replace(kind, driving_cost=kind.driving_cost or _A_SECOND * a_vehicle)
        return replace(kind, distance_cost=kind.distance_cost or _A_METRE * kind.driving_cost) if is_small else kind

    return problem.amended(kinds=tuple(map(ranked, problem.fleet.kinds)))


def without_ties(problem: Problem, cost: float) -> float:
    """A cost that the search has seen, to show as it goes on."""
    return cost if problem.vroom_request is None else float(math.floor(cost))
