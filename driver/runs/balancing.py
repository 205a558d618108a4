"""Under `balance`, the islands get most of a run's time, and the rest goes to evening out their best plan."""

import threading

from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.large.balancing import Balancing
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.paths import island_clock
from vrptw_islands.islands.settings import Settings

_SHARE = 0.3  # of the time limit
# In seconds. Without a time limit they are nominal.
_LEAST, _MOST_A_CUSTOMER, _UNLIMITED_A_CUSTOMER = 0.3, 0.1, 0.02


def for_islands(problem: Problem, settings: Settings) -> Settings:
    if problem.day.balance is None or settings.time_limit is None:
        return settings
    kept_back = min(_SHARE * settings.time_limit, max(_LEAST, _MOST_A_CUSTOMER * problem.customers))
    return settings.model_copy(update={"time_limit": settings.time_limit - kept_back})


def balanced(
    problem: Problem, settings: Settings, routes: Routes, elapsed: float, stop: threading.Event
) -> list[list[int]] | None:
    """None if it is stopped."""
    assert problem.day.balance is not None
    if settings.time_limit is None:
        seconds = _UNLIMITED_A_CUSTOMER * problem.customers
    else:
        seconds = min(settings.time_limit - elapsed, elapsed, _MOST_A_CUSTOMER * problem.customers)
    balancing = Balancing(problem, problem.day.balance, settings, island_clock(settings, 0.0))
    work = balancing.of(routes, max(seconds, _LEAST))
    try:
        while not stop.is_set():
            next(work)
    except StopIteration as end:
        return list(end.value)
    return None
