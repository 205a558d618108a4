"""From which size a problem is solved part by part."""

import math

from vrptw_islands.islands.checking.bounds import general_fleet_bound
from vrptw_islands.islands.large.data import is_untimed
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.values.arguments import MAX_MATRIX_STOPS
from vrptw_islands.islands.settings import Settings

# In customers. docs/benchmarks.md has what they were chosen by.
LARGE_FROM = 3000
UNTIMED_LARGE_FROM = 1500
_LONGEST_ROUTE = 300


def is_large(problem: Problem, settings: Settings) -> bool:
    """The paper's algorithm has whole plans only."""
    if settings.preset == "paper" or problem.customers < UNTIMED_LARGE_FROM:
        return False
    if problem.is_general and len(problem.ids) <= MAX_MATRIX_STOPS and _may_have_few_routes(problem):
        return False
    return problem.customers >= LARGE_FROM or is_untimed(problem)


def _may_have_few_routes(problem: Problem) -> bool:
    """Under further rules, a part is made of whole routes."""
    vehicles = problem.vehicles or problem.customers
    has_limits = any(
        min(kind.max_duration, kind.max_distance, kind.max_driving) < math.inf for kind in problem.fleet.kinds
    )
    if not has_limits and problem.due.min() == math.inf:
        vehicles = min(vehicles, general_fleet_bound(problem).vehicles or vehicles)
    return problem.customers > _LONGEST_ROUTE * vehicles
