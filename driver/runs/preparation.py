"""What comes before any search: refuse what cannot work, and prepare the rest for the islands."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import psutil

from vrptw_islands.driver.cluster.machine import ISLAND_BYTES
from vrptw_islands.driver.runs.move_cost import lacks_move_cost, move_cost_by_first_plan
from vrptw_islands.driver.runs.ties import with_ties_ranked
from vrptw_islands.islands.checking.bounds import require_servable
from vrptw_islands.islands.model.errors import InputError, NoPlanError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.values.arguments import MAX_MATRIX_STOPS
from vrptw_islands.islands.paths import path_for
from vrptw_islands.islands.search.data import SolverData
from vrptw_islands.islands.search.individual import Goal
from vrptw_islands.islands.settings import Settings


@dataclass(frozen=True)
class PreparedRun:
    data: SolverData
    goal: Goal
    move_cost: float | None = None  # as in `data`


def require_problem(problem: object, taker: str) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"{taker} takes a Problem, not a {type(problem).__name__}: read a file with read(path)")


@contextmanager
def naming_doubts(problem: Problem) -> Iterator[None]:
    """Where there is no plan, a unit that was misread is the likeliest cause."""
    try:
        yield
    except NoPlanError as error:
        if not problem.doubts:
            raise
        raise NoPlanError("\n".join([str(error), *problem.doubts]), error.proved) from None


def require_solvable(problem: Problem, settings: Settings, actors: int) -> None:
    require_memory(problem, settings, actors)
    require_servable(problem)


def require_memory(problem: Problem, settings: Settings, actors: int) -> None:
    """`actors` counts the islands that Ray is to run on this machine."""
    data_bytes = path_for(problem, settings).data_bytes(problem, settings.with_objective(problem.default_objective))
    copies = 2 if actors else 1  # the driver's, and the one that a node's islands share
    needed = data_bytes * copies + actors * ISLAND_BYTES
    if needed > (free := psutil.virtual_memory().available):
        raise InputError(
            f"{problem.customers:,} customers on {max(1, actors)} islands take about {needed / 1e9:.1f} GB of memory, "
            f"but {free / 1e9:.1f} GB are free" + (f": {option('islands', 1)} takes less" if actors else "")
        )


def require_preset_fits(problem: Problem, settings: Settings) -> None:
    if settings.preset == "paper" and (rules := problem.further_rules):
        raise InputError(
            f"{option('preset', 'paper')} is for one depot and one kind of vehicle, "
            f"but this problem has {', '.join(rules)}"
        )
    if settings.preset == "paper" and len(problem.ids) > MAX_MATRIX_STOPS:
        raise InputError(
            f"{option('preset', 'paper')} needs a matrix of all legs, so it takes at most "
            f"{MAX_MATRIX_STOPS - 1:,} customers, not {problem.customers:,}"
        )


def prepare_run(problem: Problem, settings: Settings) -> PreparedRun:
    require_preset_fits(problem, settings := settings.with_objective(problem.default_objective))
    if lacks_move_cost(problem):
        problem = problem.amended(move_cost=move_cost_by_first_plan(problem, settings))
    path = path_for(problem, settings)
    data = path.build_data(with_ties_ranked(problem), settings)
    bound = path.fleet_bound(problem, data)
    available = min(problem.vehicles or problem.customers, problem.customers)
    if bound.vehicles > available:
        raise NoPlanError(
            f"no plan exists (proved): it takes at least {bound.vehicles} vehicles, since {bound.reason}, "
            f"but there are only {available}. {option('allow_unserved', True)} plans for as much as can be served",
            proved=True,
        )
    enough = 0 if settings.objective == "vehicles" else available
    return PreparedRun(data, Goal(enough, bound.vehicles, available, data.tolerated_loss), problem.day.move_cost)
