"""The two route models, behind the one interface through which the search reaches routes."""

from collections.abc import Callable
from typing import NamedTuple

from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.annealing_state import AnnealingState
from vrptw_islands.islands.search.attempt import Attempt
from vrptw_islands.islands.search.classic import attempts, construction, mending, merging
from vrptw_islands.islands.search.classic.annealing_state import ClassicState
from vrptw_islands.islands.search.classic.crossover import EdgeAssembly
from vrptw_islands.islands.search.classic.data import classic_data
from vrptw_islands.islands.search.context import PlanSearch, SearchContext
from vrptw_islands.islands.search.crossover import Crossover
from vrptw_islands.islands.search.data import SearchData
from vrptw_islands.islands.search.general import attempts as general_attempts
from vrptw_islands.islands.search.general import construction as general_construction
from vrptw_islands.islands.search.general import merging as general_merging
from vrptw_islands.islands.search.general.annealing_state import GeneralState
from vrptw_islands.islands.search.general.crossover import Exchange
from vrptw_islands.islands.search.general.data import GeneralData, general_data
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.settings import Settings


class RouteModel(NamedTuple):
    """Scoring is the data's own: see `SearchData.measure`."""

    first_plan: Callable[[SearchContext, float], PlanSearch]
    mend: Callable[[SearchContext, Problem, Routes], tuple[Individual | None, int]]
    attempts: Callable[[SearchContext], list[Attempt]]
    annealing_state: Callable[[SearchContext], AnnealingState]
    crossover: Callable[[SearchContext], Crossover]
    merge: Callable[[SearchContext, Individual, Individual], Individual]


CLASSIC = RouteModel(
    construction.first_plan, mending.mend, attempts.attempts, ClassicState, EdgeAssembly, merging.merge
)
GENERAL = RouteModel(
    general_construction.first_plan,
    general_construction.mend,
    general_attempts.attempts,
    GeneralState,
    Exchange,
    general_merging.merge,
)


def build_search_data(problem: Problem, settings: Settings) -> SearchData:
    return (general_data if problem.is_general else classic_data)(problem, settings)


def model_of(data: SearchData) -> RouteModel:
    return GENERAL if isinstance(data, GeneralData) else CLASSIC
