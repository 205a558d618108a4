"""The functions that programs call."""

import logging
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from vrptw_islands.driver.inputs.config import read_choices, read_settings
from vrptw_islands.driver.inputs.instances import read_frame, read_instance
from vrptw_islands.driver.inputs.options import CAVEAT, DecimalMark, ReadOptions
from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.runs.initial import AnyPlan, stops_of
from vrptw_islands.driver.runs.preparation import require_problem
from vrptw_islands.driver.runs.progress import LOGGER, Display
from vrptw_islands.driver.runs.request import RunRequest, new_request, resumed_request
from vrptw_islands.driver.runs.run import Run
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem, Rounding, StopId

_REFRESH_SECONDS = 0.2


def read(
    path: Any,
    *,
    capacity: float | None = None,
    vehicles: int | None = None,
    rounding: Rounding | None = None,
    speed: float | None = None,
    depot: StopId | None = None,
    distances: Any = None,
    durations: Any = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
) -> Problem:
    """Read a table of orders (CSV, TSV, xlsx or a DataFrame), or a Solomon or VRPLIB file.

    The keywords override what the file says. `distances` and `durations` are each a file, an array or a DataFrame.
    The problem's `notes` say how it was read, and those on something that was assumed are logged as warnings.
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}")
    options = ReadOptions(capacity, vehicles, rounding, speed, depot, distances, durations, encoding, decimal, sheet)
    if isinstance(path, str | PathLike):
        problem = read_instance(Path(path), options)
    elif hasattr(path, "columns"):
        problem = read_frame(path, options)
    else:
        raise InputError(f"read takes a path or a DataFrame, not a {type(path).__name__}. For arrays, use Problem")
    for note in problem.notes:
        LOGGER.log(logging.WARNING if note.startswith(CAVEAT) else logging.INFO, "%s", note)
    return problem


def solve(
    problem: Problem,
    *,
    config: str | PathLike[str] | None = None,
    progress: bool = False,
    initial: AnyPlan | None = None,
    run_dir: str | PathLike[str] | None = None,
    address: str | None = None,
    **settings: Any,
) -> Result:
    """Search for the best plan. Ctrl-C returns the best so far, with `interrupted` set.

    `initial` is a plan to start from: a Result, a file, or routes of ids. If feasible, the result is no worse.
    `run_dir` keeps the run for `resume`, and `address` is that of a running Ray to use.
    The other keywords are settings, and override those of the TOML file `config`: `time_limit`, `generations`,
    `patience`, `islands`, `scheme`, `interval`, `preset`, `objective`, `seed`, and sections such as
    `population={"size": 30}`.
    """
    require_problem(problem, "solve")
    folder = None if run_dir is None else Path(run_dir)
    with new_request(problem, read_settings(config, settings), folder, address) as request:
        return _carry_out(request, initial, progress)


def resume(
    run_dir: str | PathLike[str],
    *,
    config: str | PathLike[str] | None = None,
    progress: bool = False,
    initial: AnyPlan | None = None,
    address: str | None = None,
    **settings: Any,
) -> Result:
    """Go on with the run that `solve` kept in `run_dir`. Keywords change its settings, and limits count from now."""
    with resumed_request(Path(run_dir), read_choices(config, settings), address) as request:
        return _carry_out(request, initial, progress)


def _carry_out(request: RunRequest, initial: AnyPlan | None, progress: bool) -> Result:
    display = Display(request.settings, quiet=not progress)
    if initial is not None:
        request = replace(request, initial=stops_of(initial, request.problem, display.warn))
    run = Run(request, display)
    try:
        result = follow(run, display)
    finally:
        run.close()
    if run.error is not None:
        raise run.error
    return result


def follow(run: Run, display: Display) -> Result:
    """Start a run and show it until it ends. Ctrl-C ends it early, and is raised only if there is no plan yet."""
    interrupted = False
    with display:
        run.start()
        while True:
            try:
                if run.wait(_REFRESH_SECONDS):
                    break
                display.show(run.progress())
            except KeyboardInterrupt:
                run.stop()
                if interrupted:  # a second one does not wait for the islands' last word
                    break
                interrupted = True
    if interrupted and run.progress().vehicles is None:
        raise KeyboardInterrupt
    return run.result()
