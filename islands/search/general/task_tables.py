"""The general kernels' tables for times by the type of vehicle, paid tasks, and loads during breaks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.general.network import TASK
from vrptw_islands.islands.kernels.jit import Records, records
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.search.data import LOAD_SLACK


def describe_tasks(row: Any, problem: Problem, kind: Kind, sites: int) -> None:
    row["task_cost"] = kind.task_cost / problem.units.times_a_wage
    row["task_offset"] = kind.task_type * sites
    row["limits_break_loads"] = bool(kind.break_loads)


def further_times(problem: Problem, order: NDArray[np.intp]) -> Records:
    needs = problem.needs
    table = records(len(needs.task_types) * len(order), TASK)
    table["service"], table["setup"] = needs.further_service[order].T.ravel(), needs.further_setup[order].T.ravel()
    return table


def most_further_time(problem: Problem) -> float:
    """On any route."""
    return float((problem.needs.further_service + problem.needs.further_setup).sum(axis=0).max(initial=0.0))


def break_loads(fleet: Sequence[Kind], kinds: Records, rows: int, units: Floats) -> Floats:
    table = np.zeros((rows * any(kind.break_loads for kind in fleet), len(units)))
    for kind, first in zip(fleet, kinds["first_break"], strict=True):
        for row, limits in enumerate(kind.break_loads, first):
            table[row] = (np.array(limits) + LOAD_SLACK) / units
    return table
