"""Keep a run's directory and its output files up to date while it searches."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from driver.formats.files import is_stream, write_atomically
from driver.formats.outputs import render
from driver.result import Result
from driver.store.directory import RunDirectory
from driver.store.migrations import MigrationLog
from driver.store.populations import PopulationFiles
from driver.store.record import RunRecord
from islands.archive import Archive
from islands.errors import InputError
from islands.individual import Goal, successors_of
from islands.messages import Migration, Snapshot
from islands.settings import Settings
from islands.terrain import Terrain

_NEWS_SECONDS, _QUIET_SECONDS = 1.0, 10.0
_TIME_SHARE = 0.02  # of a core, at most


class Keeper:
    """A file that cannot be written is reported once and tried again later: the search goes on."""

    def __init__(
        self,
        warn: Callable[[str], None],
        directory: RunDirectory | None = None,
        past: RunRecord | None = None,
        outs: Sequence[Path] = (),
    ) -> None:
        self._warn, self.directory, self.past = warn, directory, past
        self._outs = [path for path in outs if not is_stream(path)]
        self._digest = past.problem_digest if past else ""
        self._files: PopulationFiles | None = None
        self._log = MigrationLog(directory.migrations) if directory else None
        self._failures: dict[object, InputError] = {}
        self._last_write, self._pause = -_QUIET_SECONDS, 0.0

    @property
    def failure(self) -> InputError | None:
        """Why the run directory is out of date, if it is."""
        return next((error for what, error in self._failures.items() if what not in self._outs), None)

    def begin(self, draft: Result) -> None:
        """Unlike later writes, this fails the run, which has nothing to lose yet."""
        if self.directory is not None:
            self._digest = self._digest or self.directory.store_problem(draft.problem)
            if self.past is None:
                self.directory.store_record(RunRecord.of(draft, self._digest, draft.elapsed))
            self.directory.make_folders()

    def restore(self, terrain: Terrain, goal: Goal, settings: Settings) -> Archive:
        if self.directory is None:
            return Archive()
        self._files = PopulationFiles(self._digest, terrain, goal, settings)
        archive = Archive(snapshots=self.directory.load_snapshots(self._files))
        if self.past is not None and self.past.routes:
            archive.note(goal.judge(terrain, successors_of(terrain, self.past.routes)))
        for snapshot in archive.snapshots.values():
            archive.note(snapshot.best)
        return archive

    def is_due(self, has_news: bool) -> bool:
        if self.directory is None and not (self._outs and has_news):
            return False
        return time.monotonic() - self._last_write >= max(self._pause, _NEWS_SECONDS if has_news else _QUIET_SECONDS)

    def keep(self, make: Callable[[], tuple[Result, bool]], seconds_spent: float, with_outs: bool = True) -> None:
        """`make` gives the result so far, and whether the checker has passed it."""
        began, (result, is_checked) = time.monotonic(), make()
        paths = list(self._outs) if with_outs else []
        if self.directory is not None and self._log is not None:
            paths.append(self.directory.best_plan)
            with self._attempt("record"):
                self.directory.store_record(RunRecord.of(result, self._digest, seconds_spent))
                self._log.flush()
        for path in paths if is_checked else []:
            with self._attempt(path):
                write_atomically(path, render(result, path))
        self._last_write = time.monotonic()
        self._pause = min((self._last_write - began) / _TIME_SHARE, _QUIET_SECONDS)

    def keep_snapshot(self, snapshot: Snapshot) -> None:
        if self.directory is not None and self._files is not None:
            with self._attempt(snapshot.status.island):
                self.directory.store_snapshot(self._files, snapshot)

    def keep_migrations(self, elapsed: float, migrations: Iterable[Migration]) -> None:
        if self._log is not None:
            self._log.add(elapsed, migrations)

    @contextmanager
    def _attempt(self, what: object) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if not self._failures:
                self._warn(f"{error}. The search goes on, and the file is tried again.")
            self._failures[what] = error
        else:
            self._failures.pop(what, None)
