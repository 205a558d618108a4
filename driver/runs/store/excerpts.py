"""A run cut down to its best plan, small enough to be sent to where its roads are."""

import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np

from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.runs.store.bundles import parse
from vrptw_islands.driver.runs.store.problems import PROBLEM_FILE, read_problem, write_problem
from vrptw_islands.driver.runs.store.record import RunRecord
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.model.problem import Floats, Problem


def excerpt_of(problem: Problem, record: RunRecord) -> tuple[bytes, bytes]:
    """All legs that the plan does not use are closed, which compresses to almost nothing."""
    legs = [
        leg for vehicle, route in enumerate(record.routes) if route for leg in pairwise(problem.path(route, vehicle))
    ]
    cells = tuple(np.array(legs, int).reshape(-1, 2).T)

    def only_used(matrix: Floats) -> Floats:
        used = np.full_like(matrix, np.inf)
        used[cells] = matrix[cells]
        return used

    if not check_plan(problem, record.routes).unserved:  # whose reasons need the other legs
        problem = problem.amended(
            distances=None if problem.distances is None else only_used(problem.distances),
            durations=None if problem.durations is None else only_used(problem.durations),
            profiles={name: tuple(map(only_used, own)) for name, own in problem.profiles.items()},
        )
    with tempfile.TemporaryDirectory() as folder:
        write_problem(path := Path(folder, PROBLEM_FILE), problem, compress=True)
        return path.read_bytes(), record.model_dump_json().encode()


def result_in(excerpt: tuple[bytes, bytes]) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, PROBLEM_FILE)).write_bytes(excerpt[0])
        return parse(RunRecord, excerpt[1]).result(read_problem(path))
