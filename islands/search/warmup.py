"""Compile the kernels once per machine, and load them from the cache ever after."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from functools import cache, partial
from pathlib import Path

import numpy as np
from filelock import FileLock

from vrptw_islands.islands.kernels.cache import (
    CACHE_VARIABLE,
    KernelCache,
    NotCachedError,
    cache_folders,
    cache_root,
    loading_only,
)
from vrptw_islands.islands.kernels.general.crossover import exchange_arcs, exchange_routes, new_scratch
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.clock import WorkClock
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Goal
from vrptw_islands.islands.search.population import Population
from vrptw_islands.islands.search.route_models import CLASSIC, GENERAL, RouteModel, build_search_data
from vrptw_islands.islands.settings import Settings

_lock = threading.Lock()


def load_kernels(
    say: Callable[[str], None] = lambda _: None, warn: Callable[[str], None] | None = None, model: RouteModel = CLASSIC
) -> bool:
    """Those of one route model. Returns whether any had to be compiled."""
    return load_by_calling(partial(_call_every_kernel, model), model.kernels_name, say, warn)


def load_by_calling(
    call_kernels: Callable[[], None], name: str, say: Callable[[str], None], warn: Callable[[str], None] | None
) -> bool:
    with _lock:
        with suppress(NotCachedError), loading_only():
            call_kernels()
            return False
        say(f"Compiling {name}. This happens once, and takes a minute or two.")
        with _one_compiler_a_machine(), _existing_folder():
            call_kernels()
    if (error := KernelCache.failure) is not None:
        (warn or say)(
            f"The compiled kernels cannot be stored in {cache_root()}: {error.strerror}. Every process must compile "
            f"them again, until there is room, or {CACHE_VARIABLE} names another folder."
        )
    return True


def _one_compiler_a_machine() -> AbstractContextManager[object]:
    for folder in cache_folders():
        with suppress(OSError):
            return FileLock(folder / "lock").acquire()
    return nullcontext()


@contextmanager
def _existing_folder() -> Iterator[None]:
    """Numba asks for the current folder as it compiles, and fails if that has been deleted."""
    with ExitStack() as stack:
        try:
            Path.cwd()
        except FileNotFoundError:
            deleted = os.open(os.curdir, os.O_RDONLY)
            stack.callback(os.close, deleted)
            stack.callback(os.fchdir, deleted)
            os.chdir(Path(__file__).parent)
        yield


@cache
def _call_every_kernel(model: RouteModel) -> None:
    """Through the code that a run uses, so that they are compiled for the very same types."""
    is_general = model is GENERAL
    problem = Problem(
        coordinates=np.arange(10).reshape(5, 2) ** 2 % 7, demand=1, capacity=4, shipments=[(1, 2)] * is_general
    )
    data = build_search_data(problem, settings := Settings.of({"seed": 0, "neighbours": {"count": 3}}))
    context = SearchContext(data, settings, Goal(0, 1, 4), WorkClock(), 0)
    for _ in model.first_plan(context, 0.0):
        pass
    apart = context.judge(data.successors_of([[1, 2], [3], [4]]))
    for attempt in model.attempts(context):
        attempt.begin(apart)
        attempt.advance()
    if is_general:
        exchange_arcs(data.net, apart.successors, apart.successors, new_scratch(5), 1, 1)
        exchange_routes(data.net, apart.successors, apart.successors, new_scratch(5), 1, 1, context.rng)
    else:
        population = Population(context)
        population.cross(population.mutant(apart, moves=3), apart)
