"""How a worker opens the problems and the plans that the server keeps."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import chdir, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from pydantic import TypeAdapter

from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.plans.record import TimedPlan
from vrptw_islands.driver.outputs.changes import Changes
from vrptw_islands.driver.outputs.files import write_atomically
from vrptw_islands.driver.outputs.plan import Plan, ScoredPlan
from vrptw_islands.driver.outputs.plan_texts import as_json
from vrptw_islands.driver.replanning.held_plans import HeldPlan, held
from vrptw_islands.driver.runs.store.bundles import reading
from vrptw_islands.driver.runs.store.directory import RUN_FILE, RunDirectory
from vrptw_islands.driver.runs.store.problems import PROBLEM_FILE, read_problem
from vrptw_islands.driver.runs.verification import checked
from vrptw_islands.driver.service.refusals import RefusalError
from vrptw_islands.driver.service.worker import Worker
from vrptw_islands.islands.checking.checker import remember_routes
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import Spelling, spelled_as
from vrptw_islands.islands.model.values.labels import storable_id

FILES = "files"
PLAN_FILE, _BEFORE_FILE = "plan.json", "before.json"
_TIMED_PLAN = TypeAdapter(TimedPlan)


@dataclass(frozen=True)
class KeptProblem:
    folder: Path
    files: Mapping[str, str]  # by role
    choices: Mapping[str, Any]
    spelling: Spelling = "keywords"

    @contextmanager
    def among_its_files(self) -> Iterator[None]:
        """So that messages and outputs name them as the user does, with no folder of the server."""
        with chdir(self.folder / FILES), spelled_as(self.spelling):
            yield

    def read_options(self, worker: Worker, **travel: Any) -> ReadOptions:
        others = {role: Path(name) for role, name in self.files.items() if role != "orders"}
        edits = {"edits": tuple(self.choices.get("edits", ()))}
        return ReadOptions(**{**travel, **self.choices, **others, **edits}, most_stops=worker.options.limits.stops)

    def open(self, worker: Worker) -> Problem:
        return worker.remembered(self.folder, lambda: self._opened(worker))

    def _opened(self, worker: Worker) -> Problem:
        """As it was read then. Its files are read again only if orders are added."""
        with reading(path := self.folder / PROBLEM_FILE, "Send the problem again"):
            problem = read_problem(path)
        travel = {"roads": worker.options.travel.roads} if problem.roads else {"speed": problem.speed}
        return problem.amended(origin=(Path(self.files["orders"]), self.read_options(worker, **travel)))


@dataclass(frozen=True, repr=False)
class _PlanWithReasons(ScoredPlan):
    reasons: Mapping[int | str, str] = field(default_factory=dict)  # by id

    @classmethod
    def around(cls, plan: ScoredPlan, changes: Changes | None, unserved: Iterable[Mapping[str, Any]]) -> Self:
        reasons = {storable_id(row["id"]): row["reason"] for row in unserved}
        return cls(plan.problem, plan.stops, plan.distance, plan.violations, plan.replanning, changes, reasons)

    def reasons_for(self, absent: Sequence[int]) -> dict[int, str]:
        usual = super().reasons_for(absent)
        return {stop: self.reasons.get(storable_id(self.problem.ids[stop]), usual[stop]) for stop in absent}


@dataclass(frozen=True)
class KeptPlan:
    """One that was searched for is a run directory. Any other has its JSON, and the times of the plan before it."""

    problem: KeptProblem
    folder: Path

    def open(self, worker: Worker) -> Plan:
        return worker.remembered((self.folder, self._version()), lambda: self._opened(worker))

    def held(self, worker: Worker) -> HeldPlan:
        return worker.remembered((self.folder, self._version(), HeldPlan), lambda: self._held(worker))

    def prepare_for_moves(self, worker: Worker) -> None:
        """So that the first is priced as quickly as any other."""
        with suppress(InputError):  # a plan with a closed leg has no times, and can still be shown
            found = self.held(worker)
            _ = found.timed, found.scored.cost

    def _held(self, worker: Worker) -> HeldPlan:
        written = self.folder / PLAN_FILE
        found = held(self.problem.open(worker), written if written.exists() else self.open(worker))
        remember_routes(found.problem)
        return found

    def _version(self) -> tuple[int, ...]:
        """Only a search writes a plan more than once."""
        with suppress(OSError):
            written = (self.folder / RUN_FILE).stat()
            return written.st_mtime_ns, written.st_ino, written.st_size
        return ()

    def _opened(self, worker: Worker) -> Plan:
        if (self.folder / PLAN_FILE).exists():
            return self._from_json(worker)
        if (directory := RunDirectory(self.folder)).has_run:
            problem, record = directory.load()
            if record.history or not problem.customers:
                return checked(record.result(problem))
        raise RefusalError(409, "there is no plan yet")

    def _from_json(self, worker: Worker) -> Plan:
        found, before = self.held(worker), self.folder / _BEFORE_FILE
        plan, changes = found.scored, None
        with reading(self.folder / PLAN_FILE, "Delete the plan"):
            if before.exists():
                changes = Changes(plan.problem, _TIMED_PLAN.validate_json(before.read_bytes()), found.timed)
            unserved = json.loads((self.folder / PLAN_FILE).read_bytes())["unserved"]
            return _PlanWithReasons.around(plan, changes, unserved)


def with_reasons_of(old: Plan, plan: ScoredPlan) -> ScoredPlan:
    """Those who are still left out after a move are so for the same reasons."""
    return _PlanWithReasons.around(plan, plan.differences, old.unserved)


def keep_plan(folder: Path, plan: Plan, before: TimedPlan | None = None) -> None:
    if before is not None:
        write_atomically(folder / _BEFORE_FILE, _TIMED_PLAN.dump_json(before))
    write_atomically(folder / PLAN_FILE, as_json(plan))
