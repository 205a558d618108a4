"""A study's directory: what its runs have in common, and a file for each run that has ended."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, ClassVar

from filelock import FileLock, Timeout
from pydantic import BaseModel

from vrptw_islands.driver.outputs.files import DRAFTS, require_writable, unwritable, write_atomically
from vrptw_islands.driver.runs.store.bundles import Stored, parse, reading
from vrptw_islands.driver.study.grid import VARIED, Grid, NamedProblem, Trial, fingerprint
from vrptw_islands.driver.study.outcome import STUDY_FORMAT, Outcome
from vrptw_islands.driver.study.records import Record
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.model.classes import classify
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.settings import Settings, merge

_ELSEWHERE = "Its runs could not be compared with new ones. Choose another --run-dir"


class InstanceFacts(BaseModel):
    fingerprint: str
    vehicles: int | None
    customers: int
    kind: str  # its class

    @classmethod
    def of(cls, named: NamedProblem) -> "InstanceFacts":
        problem = named.problem
        return cls(
            fingerprint=fingerprint(problem),
            vehicles=problem.vehicles,
            customers=problem.customers,
            kind=classify(problem).name,
        )


class StudySpec(Stored):
    """`study.json`."""

    newest_format: ClassVar[int] = STUDY_FORMAT
    format_version: int = STUDY_FORMAT

    settings: dict[str, Any]  # all but those that the grid varies
    initial: Routes | None = None
    instances: dict[str, InstanceFacts] = {}
    records: dict[str, Record] = {}


class StudyFolder:
    def __init__(self, path: Path) -> None:
        self.path, self.table, self.report = path, path / "runs.csv", path / "report.html"
        self._spec, self._runs, self._records = path / "study.json", path / "runs", path / "records"

    @property
    def has_study(self) -> bool:
        return self._spec.exists()

    @contextmanager
    def claimed(self) -> Iterator[None]:
        lock = FileLock(self.path / "study.lock", blocking=False)
        ours = (self.table, self.report, self._runs, self._records)
        if not self.has_study and (taken := next((path for path in ours if path.exists()), None)):
            raise InputError(f"{taken}: a study would overwrite this. Move it away, or choose another --run-dir")
        if (self.path / "run.json").exists():
            raise InputError(f"{self.path}: this holds a run of `solve`. Choose another --run-dir")
        self._make(self.path)
        require_writable(self._spec)
        try:
            lock.acquire()
        except Timeout:
            raise InputError(f"{self.path}: this is in use by a study that is going on") from None
        try:
            for draft in (*self.path.glob(DRAFTS), *self._runs.glob(DRAFTS)):  # of a study that was killed
                with suppress(OSError):
                    draft.unlink()
            yield
        finally:
            lock.release()

    def spec(self) -> StudySpec:
        with reading(self._spec, "Restore it from a copy, or choose another --run-dir"):
            spec = parse(StudySpec, self._spec.read_bytes())
            Settings.of(spec.settings)
            return spec

    def spec_for(self, grid: Grid, problems: Sequence[NamedProblem]) -> StudySpec:
        """The stored one with any new instances, or a new one. Settings that the user leaves out stay as stored."""
        if self.has_study:
            spec = self.spec()
            before, after = _shared(spec.settings), _shared(merge(spec.settings, grid.choices))
            if change := next(_changes(before, after), None):
                raise InputError(f"{self.path}: this study has {change}. {_ELSEWHERE}")
            if grid.initial not in (None, spec.initial):
                raise InputError(f"{self.path}: this study did not start from this plan. {_ELSEWHERE}")
        else:
            spec = StudySpec(
                settings=_shared({**grid.choices, "objective": grid.objective(problems)}), initial=grid.initial
            )
        for named in problems:
            facts = InstanceFacts.of(named)
            known = spec.instances.setdefault(named.name, facts)
            if (known.fingerprint, known.vehicles) != (facts.fingerprint, facts.vehicles):
                raise InputError(f"{self.path}: this study has another problem called {named.name}. {_ELSEWHERE}")
        if spec.initial is not None and len(spec.instances) > 1:
            raise InputError("--initial is a plan for one instance, so a study that has one takes no other instance")
        return spec

    def outcomes(self, spec: StudySpec) -> dict[Trial, Outcome]:
        found = {}
        for path in sorted(self._runs.glob("[!.]*.json")):
            with reading(path, "Delete it, and the run is made again"):
                outcome = parse(Outcome, path.read_bytes())
                if outcome.trial.instance not in spec.instances:
                    raise ValueError("it belongs to another study")
            found[outcome.trial] = outcome
        return found

    def store_spec(self, spec: StudySpec) -> None:
        write_atomically(self._spec, spec.model_dump_json(indent=1) + "\n")

    def store(self, outcome: Outcome) -> None:
        instance, *rest = outcome.trial
        self._make(self._runs)
        name = "-".join(map(str, (_file_name(instance), *rest)))
        write_atomically(self._runs / f"{name}.json", outcome.model_dump_json() + "\n")

    def store_record_plan(self, outcome: Outcome, text: str) -> Path:
        """It is written once, since the user fills in its authors."""
        name = f"{_file_name(outcome.trial.instance)}.{outcome.vehicles}_{outcome.value:.2f}.txt"
        if not (path := self._records / name).exists():
            self._make(self._records)
            write_atomically(path, text)
        return path

    def _make(self, folder: Path) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except FileExistsError:
            raise InputError(f"{folder}: this is a file, and a study needs a directory") from None
        except OSError as error:
            raise unwritable(folder, error) from None


def _shared(choices: Mapping[str, Any]) -> dict[str, Any]:
    return Settings.of(choices).model_dump(exclude=set(VARIED))


def _changes(before: Mapping[str, Any], after: Mapping[str, Any], section: str = "") -> Iterator[str]:
    for key, old in before.items():
        if isinstance(old, Mapping):
            yield from _changes(old, after[key], f"{key}.")
        elif old != after[key]:
            yield f"{section}{key} {'unset' if old is None else old}, not {after[key]}"


def _file_name(instance: str) -> str:
    """Different for different names, also where the file system ignores case."""
    if re.fullmatch(r"[a-z0-9_]{1,80}", instance):
        return instance
    plain = re.sub(r"[^A-Za-z0-9_]", "_", instance)[:80]
    return f"{plain}~{hashlib.sha256(instance.encode()).hexdigest()[:8]}"
