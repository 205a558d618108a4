"""A run directory's files, and the lock that keeps it to one run at a time."""

from contextlib import suppress
from pathlib import Path
from typing import Self

from filelock import FileLock, Timeout

from vrptw_islands.driver.outputs.files import DRAFTS, require_writable, unwritable, write_atomically
from vrptw_islands.driver.runs.store.bundles import parse, reading
from vrptw_islands.driver.runs.store.problems import PROBLEM_FILE, digest_of, read_problem, write_problem
from vrptw_islands.driver.runs.store.record import RunRecord
from vrptw_islands.driver.runs.store.snapshot_files import SnapshotFiles
from vrptw_islands.islands.cooperation.messages import Snapshot
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import option

RUN_FILE = "run.json"
_START_AGAIN = "Restore it from a copy, or start a new run in another directory"


class RunDirectory:
    """Each file is replaced atomically and makes sense alone, so any moment's directory can be resumed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.best_plan, self.migrations = path / "best.sol", path / "migrations"
        self._record, self._problem, self._populations = path / RUN_FILE, path / PROBLEM_FILE, path / "populations"
        self._lock = FileLock(path / "run.lock", blocking=False, thread_local=False)

    @property
    def has_run(self) -> bool:
        return self._record.exists()

    def is_record(self, path: Path) -> bool:
        return path.resolve() == self._record.resolve()

    def claim_new(self) -> Self:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except FileExistsError:
            raise InputError(f"{self.path}: this is a file, and a run needs a directory") from None
        except OSError as error:
            raise unwritable(self.path, error) from None
        self._claim()
        ours = (self._record, self._problem, self.best_plan, self._populations, self.migrations)
        if (taken := next((path for path in ours if path.exists()), None)) is None:
            return self
        self.release()
        if self.has_run:
            raise InputError(f"{self.path}: this holds another run. Go on with `islands resume`, or choose another one")
        raise InputError(f"{taken}: a run would overwrite this. Move it away, or choose another directory")

    def claim_stored(self) -> Self:
        self._require_run()
        self._claim()
        for folder in (self.path, self._populations, self.migrations):
            for draft in folder.glob(DRAFTS):  # of a run that was killed
                with suppress(OSError):
                    draft.unlink()
        return self

    def release(self) -> None:
        self._lock.release(force=True)

    def load(self) -> tuple[Problem, RunRecord]:
        """This needs no claim, so it also reads a run that is going on."""
        self._require_run()
        with reading(self._record, _START_AGAIN):
            record = parse(RunRecord, self._record.read_bytes())
        with reading(self._problem, _START_AGAIN):
            if digest_of(self._problem) != record.problem_digest:
                raise ValueError("it is not the problem that the run began with")
            problem = read_problem(self._problem)
        with reading(self._record, _START_AGAIN):
            record.require_fits(problem)
        return problem, record

    def load_snapshots(self, files: SnapshotFiles) -> dict[int, Snapshot]:
        snapshots = {}
        for island, path in self._population_paths().items():
            with reading(path, "Delete it and resume: that island then starts from the other islands' plans"):
                snapshots[island] = files.read(path, island)
        return snapshots

    def store_problem(self, problem: Problem) -> str:
        """Returns its digest."""
        write_problem(self._problem, problem)
        return digest_of(self._problem)

    def make_folders(self) -> None:
        for folder in (self._populations, self.migrations):
            try:
                folder.mkdir(exist_ok=True)
            except OSError as error:
                raise unwritable(folder, error) from None

    def store_record(self, record: RunRecord) -> None:
        write_atomically(self._record, record.model_dump_json() + "\n")

    def store_snapshot(self, files: SnapshotFiles, snapshot: Snapshot) -> None:
        files.write(self._populations / f"{snapshot.status.island:04}.npz", snapshot)

    def _population_paths(self) -> dict[int, Path]:
        return {int(path.stem): path for path in sorted(self._populations.glob("[0-9]" * 4 + ".npz"))}

    def _require_run(self) -> None:
        if not self.has_run:
            raise InputError(
                f"{self.path}: there is no run here, since it has no run.json. {option('run_dir')} makes one"
            )

    def _claim(self) -> None:
        require_writable(self._record)
        try:
            self._lock.acquire()
        except Timeout:
            raise InputError(f"{self.path}: this is in use by a run that is going on. Stop it, or let it end") from None
        except OSError as error:
            raise unwritable(self.path, error) from None
