"""A run cut down to its best plan, small enough to be sent to where its roads are."""

import copy
import tempfile
from pathlib import Path

import numpy as np

from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.runs.store.bundles import parse
from vrptw_islands.driver.runs.store.problems import PROBLEM_FILE, read_problem, write_problem
from vrptw_islands.driver.runs.store.record import RunRecord
from vrptw_islands.islands.model.problem import Problem


def excerpt_of(problem: Problem, record: RunRecord) -> tuple[bytes, bytes]:
    """All legs that the plan does not use are closed, which compresses to almost nothing."""
    tour, small = [0, *(stop for route in record.routes for stop in (*route, 0))], copy.copy(problem)
    for name in ("distances", "durations"):
        if (matrix := getattr(problem, name)) is not None:
            used = np.full_like(matrix, np.inf)
            used[tour[:-1], tour[1:]] = matrix[tour[:-1], tour[1:]]
            setattr(small, name, used)
    with tempfile.TemporaryDirectory() as folder:
        write_problem(path := Path(folder, PROBLEM_FILE), small, compress=True)
        return path.read_bytes(), record.model_dump_json().encode()


def result_in(excerpt: tuple[bytes, bytes]) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, PROBLEM_FILE)).write_bytes(excerpt[0])
        return parse(RunRecord, excerpt[1]).result(read_problem(path))
