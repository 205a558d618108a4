"""The functions that programs call."""

from os import PathLike
from pathlib import Path
from typing import Any

from driver.formats.config import read_choices, read_settings
from driver.formats.instances import read_instance
from driver.formats.options import ReadOptions
from driver.order import Order, new_order, resumed_order
from driver.progress import Display
from driver.result import Result
from driver.run import Run
from islands.errors import InputError
from islands.problem import Problem, Rounding

_REFRESH_SECONDS = 0.2


def read(
    path: str | PathLike[str],
    *,
    capacity: float | None = None,
    vehicles: int | None = None,
    rounding: Rounding | None = None,
) -> Problem:
    """Read a Solomon or VRPLIB file. The keywords override what the file says."""
    return read_instance(Path(path), ReadOptions(capacity, vehicles, rounding))


def solve(
    problem: Problem,
    *,
    config: str | PathLike[str] | None = None,
    progress: bool = False,
    run_dir: str | PathLike[str] | None = None,
    address: str | None = None,
    **settings: Any,
) -> Result:
    """Search for the best plan. Ctrl-C returns the best so far, with `interrupted` set.

    `run_dir` keeps the run for `resume`, and `address` is that of a running Ray to use.
    The other keywords are settings, and override those of the TOML file `config`: `time_limit`, `generations`,
    `islands`, `scheme`, `interval`, `preset`, `objective`, `seed`, and sections such as `population={"size": 30}`.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a Problem, not a {type(problem).__name__}: read a file with read(path)")
    with new_order(problem, read_settings(_path(config), settings), _path(run_dir), address) as order:
        return _carry_out(order, progress)


def resume(
    run_dir: str | PathLike[str],
    *,
    config: str | PathLike[str] | None = None,
    progress: bool = False,
    address: str | None = None,
    **settings: Any,
) -> Result:
    """Go on with the run that `solve` kept in `run_dir`. Keywords change its settings, and limits count from now."""
    with resumed_order(Path(run_dir), read_choices(_path(config), settings), address) as order:
        return _carry_out(order, progress)


def _path(given: str | PathLike[str] | None) -> Path | None:
    return None if given is None else Path(given)


def _carry_out(order: Order, progress: bool) -> Result:
    display = Display(order.settings, quiet=not progress)
    run = Run(order, display)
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
