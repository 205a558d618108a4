"""The functions that programs call."""

from os import PathLike
from pathlib import Path
from typing import Any

from driver.formats.config import read_settings
from driver.formats.instances import read_instance
from driver.formats.options import ReadOptions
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
    problem: Problem, *, config: str | PathLike[str] | None = None, progress: bool = False, **settings: Any
) -> Result:
    """Search for the best plan. Ctrl-C returns the best so far, with `interrupted` set.

    The keywords are settings, and override those of the TOML file `config`: `time_limit`, `generations`,
    `islands`, `scheme`, `interval`, `preset`, `objective`, `seed`, and sections such as `population={"size": 30}`.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a Problem, not a {type(problem).__name__}: read a file with read(path)")
    chosen = read_settings(None if config is None else Path(config), settings)
    display = Display(chosen, quiet=not progress)
    run = Run(problem, chosen, display.say)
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
