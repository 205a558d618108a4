"""Compile the kernels once per machine, and load them from the cache ever after."""

from collections.abc import Callable
from functools import cache

import numpy as np
from filelock import FileLock

from vrptw_islands.islands.kernels.cache import cache_folder
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.clock import WorkClock
from vrptw_islands.islands.search.construction import first_plan
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.data import build_search_data
from vrptw_islands.islands.search.fleet import AbsenceAttempt, EjectionAttempt
from vrptw_islands.islands.search.individual import Goal
from vrptw_islands.islands.search.population import Population
from vrptw_islands.islands.settings import Settings


def load_kernels(announce: Callable[[], None] = lambda: None) -> bool:
    """Returns whether they had to be compiled, in which case `announce` was called first."""
    folder = cache_folder()
    done = folder / "compiled"
    if done.exists():
        _call_every_kernel()
        return False
    announce()
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / "lock"):
        _call_every_kernel()
        done.touch()
    return True


@cache
def _call_every_kernel() -> None:
    """Through the code that a run uses, so that they are compiled for the very same types."""
    problem = Problem(coordinates=np.arange(10).reshape(5, 2) ** 2 % 7, demand=1, capacity=4)
    data, clock = build_search_data(problem, neighbours=3, window_aware=True), WorkClock()
    context = SearchContext(data, Settings.of({"seed": 0}), Goal(0, 1, 4), clock, 0)
    for _ in first_plan(context, until=0.0):
        pass
    apart = context.judge(np.zeros(context.sites, np.int32))
    population = Population(context)
    population.cross(population.mutant(apart, moves=3), apart)
    for attempt in (EjectionAttempt(context), AbsenceAttempt(context)):
        attempt.begin(apart)
        attempt.advance()
