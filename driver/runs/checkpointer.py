"""Keep a run's directory and its output files up to date while it searches."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from vrptw_islands.driver.outputs.files import is_stream, write_atomically
from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.outputs.writers import is_slow, render
from vrptw_islands.driver.runs.preparation import PreparedRun
from vrptw_islands.driver.runs.store.directory import RunDirectory
from vrptw_islands.driver.runs.store.migrant_log import MigrationLog
from vrptw_islands.driver.runs.store.record import RunRecord
from vrptw_islands.driver.runs.store.snapshot_files import SnapshotFiles, population_files
from vrptw_islands.islands.cooperation.archive import Archive
from vrptw_islands.islands.cooperation.messages import Migration, Snapshot
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.settings import Settings

_NEWS_SECONDS, _QUIET_SECONDS = 1.0, 10.0
# Of a core: at most the first, unless that would leave a plan unstored for long, and then at most the second.
_TIME_SHARE, _LARGEST_TIME_SHARE = 0.02, 0.1
_FIRST_PICTURE_SECONDS = 30.0  # drawing takes about a second


class Checkpointer:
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
        self._files: SnapshotFiles | None = None
        self._log = MigrationLog(directory.migrations) if directory else None
        self._failures: dict[object, InputError] = {}
        self._last_write, self._pause = -_QUIET_SECONDS, 0.0
        self._next_pictures, self._drawn = time.monotonic() + _FIRST_PICTURE_SECONDS, 0.0
        self._has_stale_pictures = False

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

    def restore(self, prepared: PreparedRun, settings: Settings, best: Individual | None) -> Archive:
        if self.directory is None:
            return Archive()
        self._files = population_files(self._digest, prepared.data, prepared.goal, settings)
        return stored_archive(self.directory, self._files, best)

    def is_due(self, has_news: bool) -> bool:
        has_news = has_news or (self._has_stale_pictures and time.monotonic() >= self._next_pictures)
        if self.directory is None and not (self._outs and has_news):
            return False
        return time.monotonic() - self._last_write >= max(self._pause, _NEWS_SECONDS if has_news else _QUIET_SECONDS)

    def keep(self, make: Callable[[], tuple[Result, bool]], seconds_spent: float, with_outs: bool = True) -> None:
        """`make` gives the result so far, and whether the checker has passed it."""
        began, (result, is_checked) = time.monotonic(), make()
        paths = [path for path in self._outs if with_outs and not is_slow(path, result.problem)]
        if self.directory is not None and self._log is not None:
            paths.append(self.directory.best_plan)
            with self._attempt("record"):
                self.directory.store_record(RunRecord.of(result, self._digest, seconds_spent))
                self._log.flush()
        self._write(result, paths if is_checked else [])
        self._last_write = time.monotonic()
        seconds = self._last_write - began
        self._pause = max(min(seconds / _TIME_SHARE, _QUIET_SECONDS), seconds / _LARGEST_TIME_SHARE)
        if with_outs and is_checked:
            self._draw(result)

    def _draw(self, result: Result) -> None:
        began, pictures = time.monotonic(), [path for path in self._outs if is_slow(path, result.problem)]
        self._has_stale_pictures = bool(pictures) and result.distance != self._drawn
        if self._has_stale_pictures and began >= self._next_pictures:
            self._write(result, pictures)
            self._has_stale_pictures, self._drawn = False, result.distance
            self._next_pictures = began + (time.monotonic() - began) / _TIME_SHARE

    def _write(self, result: Result, paths: Iterable[Path]) -> None:
        for path in paths:
            with self._attempt(path):
                write_atomically(path, render(result, path))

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


def stored_archive(directory: RunDirectory, files: SnapshotFiles, best: Individual | None) -> Archive:
    archive = Archive(best, directory.load_snapshots(files))
    for snapshot in archive.snapshots.values():
        archive.note(snapshot.best)
    return archive
