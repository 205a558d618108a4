"""Save an archipelago as a run directory, and load one."""

from collections.abc import Callable
from pathlib import Path
from typing import Self

from vrptw_islands.driver.outputs.writers import save
from vrptw_islands.driver.runs.checkpointer import stored_archive
from vrptw_islands.driver.runs.initial import stored_plan
from vrptw_islands.driver.runs.preparation import PreparedRun
from vrptw_islands.driver.runs.store.directory import RunDirectory
from vrptw_islands.driver.runs.store.record import RunRecord
from vrptw_islands.driver.runs.store.snapshot_files import population_files
from vrptw_islands.islands.cooperation.archive import Archive
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.settings import Settings


class SavedRuns:
    """It writes over a directory only if the archipelago was saved to it or loaded from it."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._digests: dict[Path, str] = {}

    @classmethod
    def of_run(cls, path: Path) -> tuple[Self, RunRecord]:
        problem, record = RunDirectory(path).load()
        saved_runs = cls(problem)
        saved_runs._digests[path.resolve()] = record.problem_digest
        return saved_runs, record

    def restore(
        self, path: Path, record: RunRecord, prepared: PreparedRun, settings: Settings, warn: Callable[[str], None]
    ) -> Archive:
        files = population_files(record.problem_digest, prepared.data, prepared.goal, settings)
        best = stored_plan(record.routes, self.problem, prepared, settings, warn)
        return stored_archive(RunDirectory(path), files, best)

    def write(self, path: Path, record: RunRecord, archive: Archive, prepared: PreparedRun, settings: Settings) -> None:
        directory, digest = RunDirectory(path), self._digests.get(path.resolve())
        is_ours = digest is not None and directory.has_run and directory.load()[1].problem_digest == digest
        directory.claim_stored() if is_ours else directory.claim_new()
        try:
            if digest is None or not is_ours:
                digest = self._digests[path.resolve()] = directory.store_problem(self.problem)
            directory.store_record(record.model_copy(update={"problem_digest": digest}))
            directory.make_folders()
            files = population_files(digest, prepared.data, prepared.goal, settings)
            for snapshot in list(archive.snapshots.values()):
                directory.store_snapshot(files, snapshot)
            if archive.best is not None and prepared.goal.accepts(archive.best):
                save(record.result(self.problem), directory.best_plan)
        finally:
            directory.release()
