"""The two route models, behind the one interface through which the search reaches routes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.checking.bounds import FleetBound, fleet_bound, general_fleet_bound
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.checking.violations import Rule
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.annealing_state import AnnealingState
from vrptw_islands.islands.search.attempt import Attempt
from vrptw_islands.islands.search.classic import attempts, construction, mending, merging, tuning
from vrptw_islands.islands.search.classic.annealing_state import ClassicState
from vrptw_islands.islands.search.classic.crossover import EdgeAssembly
from vrptw_islands.islands.search.classic.data import classic_bytes, classic_data
from vrptw_islands.islands.search.context import PlanSearch, SearchContext
from vrptw_islands.islands.search.crossover import Crossover
from vrptw_islands.islands.search.data import SearchData, site_order
from vrptw_islands.islands.search.general import attempts as general_attempts
from vrptw_islands.islands.search.general import construction as general_construction
from vrptw_islands.islands.search.general import merging as general_merging
from vrptw_islands.islands.search.general import tuning as general_tuning
from vrptw_islands.islands.search.general.annealing_state import GeneralState
from vrptw_islands.islands.search.general.crossover import Exchange
from vrptw_islands.islands.search.general.data import GeneralData, general_bytes, general_data
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.tuning import ModelTuning
from vrptw_islands.islands.settings import Settings


class RouteModel(NamedTuple):
    """Scoring is the data's own: see `SearchData.measure`."""

    kernels_name: str  # as the user is told
    tuning: ModelTuning
    carried_rules: frozenset[Rule]  # a plan that breaks only these needs no mending, since the search will see to them
    data_bytes: Callable[[Problem, Settings], int]  # about, before it is built
    build_data: Callable[[Problem, Settings, NDArray[np.intp]], SearchData]  # with the stop of each site
    fleet_bound: Callable[[Problem, SearchData], FleetBound]
    first_plan: Callable[[SearchContext, float], PlanSearch]
    mend: Callable[[SearchContext, Problem, Routes], tuple[Individual | None, int]]
    attempts: Callable[[SearchContext], list[Attempt]]
    annealing_state: Callable[[SearchContext], AnnealingState]
    crossover: Callable[[SearchContext], Crossover]
    merge: Callable[[SearchContext, Individual, Individual], Individual]


CLASSIC = RouteModel(
    kernels_name="the kernels",
    tuning=tuning.TUNING,
    carried_rules=frozenset({Rule.FLEET_SIZE}),
    data_bytes=classic_bytes,
    build_data=classic_data,
    fleet_bound=lambda problem, data: fleet_bound(problem, data.net),
    first_plan=construction.first_plan,
    mend=mending.mend,
    attempts=attempts.attempts,
    annealing_state=ClassicState,
    crossover=EdgeAssembly,
    merge=merging.merge,
)
GENERAL = RouteModel(
    kernels_name="the kernels for fleets",
    tuning=general_tuning.TUNING,
    carried_rules=frozenset(),
    data_bytes=general_bytes,
    build_data=general_data,
    fleet_bound=lambda problem, _: general_fleet_bound(problem),
    first_plan=general_construction.first_plan,
    mend=general_construction.mend,
    attempts=general_attempts.attempts,
    annealing_state=GeneralState,
    crossover=Exchange,
    merge=general_merging.merge,
)
MODELS = (CLASSIC, GENERAL)


def model_for(problem: Problem) -> RouteModel:
    return GENERAL if problem.is_general else CLASSIC


def build_search_data(problem: Problem, settings: Settings) -> SearchData:
    return model_for(problem).build_data(problem, settings, site_order(problem))


def model_of(data: SearchData) -> RouteModel:
    return GENERAL if isinstance(data, GeneralData) else CLASSIC
