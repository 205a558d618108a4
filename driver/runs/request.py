"""What a run is asked to do: a new problem, or a stored run to go on with."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vrptw_islands.driver.runs.preparation import PreparedRun
from vrptw_islands.driver.runs.store.directory import RunDirectory
from vrptw_islands.driver.runs.store.record import RunRecord
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.cooperation.archive import Archive
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.settings import Settings


@dataclass(frozen=True)
class WarmStart:
    """What an archipelago hands from one run to the next, in memory."""

    prepared: PreparedRun
    archive: Archive


@dataclass(frozen=True)
class RunRequest:
    problem: Problem
    settings: Settings
    address: str | None = None  # of a running Ray
    directory: RunDirectory | None = None
    past: RunRecord | None = None
    outs: Sequence[Path] = ()  # rewritten as the best plan improves
    initial: Routes | None = None
    warm_start: WarmStart | None = None
    cpus: int | None = None  # its part of a Ray that a study shares out
    is_verbose: bool = False
    mends_quietly: bool = False  # where `initial` is not the user's own, and is known to lack stops


@contextmanager
def new_request(
    problem: Problem, settings: Settings, run_dir: Path | None, address: str | None
) -> Iterator[RunRequest]:
    """The run directory is claimed for as long as the block lasts."""
    directory = None if run_dir is None else RunDirectory(run_dir).claim_new()
    try:
        yield RunRequest(problem, settings, address, directory)
    finally:
        if directory is not None:
            directory.release()


@contextmanager
def resumed_request(run_dir: Path, choices: Mapping[str, Any], address: str | None) -> Iterator[RunRequest]:
    directory = RunDirectory(run_dir).claim_stored()
    try:
        problem, past = directory.load()
        yield RunRequest(problem, past.settings_to_go_on(choices), address, directory, past)
    finally:
        directory.release()
