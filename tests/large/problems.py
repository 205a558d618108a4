"""Problems for the tests of the search part by part."""

from random import Random

import numpy as np

import vrptw_islands as vi
from vrptw_islands.driver.api import follow
from vrptw_islands.driver.runs.preparation import prepare_run
from vrptw_islands.driver.runs.progress import Display
from vrptw_islands.driver.runs.request import RunRequest
from vrptw_islands.driver.runs.run import Run
from vrptw_islands.islands.large.first_plan import first_plan
from vrptw_islands.islands.search.clock import WorkClock
from vrptw_islands.islands.search.context import finished
from vrptw_islands.islands.settings import Settings


def scattered(customers, seed=0, windows=False, **keywords):
    rng = np.random.default_rng(seed)
    given = {"coordinates": rng.uniform(0, 100, (customers + 1, 2)), "demand": rng.integers(1, 4, customers + 1)}
    if windows:
        ready = np.concatenate([[0], rng.uniform(150, 3000, customers)])
        given |= {"ready": ready, "due": np.concatenate([[5000], ready[1:] + 400]), "service": 1}
    return vi.Problem(**given | {"capacity": 20} | keywords)


def prepared(problem, **choices):
    """Its data, its goal, its settings and a first plan."""
    settings = Settings.of({"seed": 0, "generations": 1, "objective": problem.default_objective} | choices)
    run = prepare_run(problem, settings)
    return run.data, run.goal, settings, finished(first_plan(run.data, settings, run.goal, WorkClock(), Random(0)))


def solve_here(problem, islands=1, **choices):
    """Islands that take turns in this process."""
    settings = Settings.of({"seed": 0, "generations": 4, "islands": islands} | choices)
    display = Display(settings, quiet=True)
    run = Run(RunRequest(problem, settings, cpus=1), display)
    result = follow(run, display)
    run.close()
    assert run.error is None, run.error
    return result
