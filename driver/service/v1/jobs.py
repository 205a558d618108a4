"""What workers do for our own API."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from vrptw_islands.driver.inputs.instances import read_added
from vrptw_islands.driver.outputs.json_numbers import finite_or_none
from vrptw_islands.driver.outputs.plan import Plan, Result
from vrptw_islands.driver.outputs.problem_json import problem_as_json
from vrptw_islands.driver.outputs.view.viewer import view_of
from vrptw_islands.driver.outputs.writers import render
from vrptw_islands.driver.replanning.comparison import Comparison
from vrptw_islands.driver.replanning.held_plans import held, options_of
from vrptw_islands.driver.replanning.moves import Beside, moved
from vrptw_islands.driver.replanning.replanner import Events, Replanner
from vrptw_islands.driver.runs.advice import advised
from vrptw_islands.driver.runs.initial import stops_of
from vrptw_islands.driver.runs.request import new_request, resumed_request
from vrptw_islands.driver.runs.run import WORTH_RAY_SECONDS
from vrptw_islands.driver.runs.store.directory import RunDirectory
from vrptw_islands.driver.runs.store.problems import PROBLEM_FILE
from vrptw_islands.driver.service.v1.kept import PLAN_FILE, KeptPlan, KeptProblem, keep_plan, with_reasons_of
from vrptw_islands.driver.service.v1.schemas import Figures, MoveInfo, NewMove, NewReplan, Pins, Routes
from vrptw_islands.driver.service.worker import Worker
from vrptw_islands.islands.checking.sentences import sentences
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import spelled_as
from vrptw_islands.islands.model.values.labels import storable_id
from vrptw_islands.islands.settings import Settings

_MOST_FAULTS = 100

Facts = dict[str, Any]  # some fields of a `PlanInfo` or a `ProblemInfo`


def _facts_of(plan: Plan, worker: Worker) -> Facts:
    distance, cost = finite_or_none(plan.distance), finite_or_none(plan.cost)
    figures = Figures(
        vehicles=plan.vehicles, distance=distance, cost=cost, unserved=len(plan.absent), verdict=plan.verdict
    )
    facts = {"figures": figures, "faults": sentences(plan.problem, plan.broken_rules[:_MOST_FAULTS])}
    facts["warnings"] = [*plan.notes, *worker.warnings]
    if isinstance(plan, Result):
        return facts | {"status": "stopped" if plan.interrupted else "done", "elapsed": plan.elapsed}
    return facts | {"status": "done"}


def _settings_within(worker: Worker, settings: Settings) -> Settings:
    """Of the server's limits. A search that is worth it takes as many islands as there are workers."""
    limit = min(settings.time_limit or math.inf, worker.options.limits.seconds)
    islands = settings.islands or (worker.most_islands if limit >= WORTH_RAY_SECONDS else 1)
    return settings.model_copy(update={"time_limit": limit, "islands": min(islands, worker.most_islands)})


@dataclass(frozen=True)
class SolveJob:
    """It goes on with the run that the folder has, as after the loss of a worker."""

    plan: KeptPlan
    choices: Mapping[str, Any]
    initial: KeptPlan | Routes | None = None
    is_resumption: bool = False

    def run(self, worker: Worker) -> Facts:
        folder = self.plan.folder
        with self.plan.problem.among_its_files():
            problem = self.plan.problem.open(worker)
            initial = self.initial.open(worker) if isinstance(self.initial, KeptPlan) else self.initial
            stops = None if initial is None else stops_of(initial, problem, worker.warn)
        if RunDirectory(folder).has_run:
            opening = resumed_request(folder, self.choices if self.is_resumption else {}, None)
        else:
            (folder / PROBLEM_FILE).unlink(missing_ok=True)
            opening = new_request(problem, Settings.of(self.choices), folder, None)
        with opening as request, spelled_as(self.plan.problem.spelling):
            settings = _settings_within(worker, _with_likely_islands(request.settings, request.problem))
            result = worker.search(replace(request, settings=settings, initial=stops))
            return _facts_of(result, worker)


def _with_likely_islands(settings: Settings, problem: Problem) -> Settings:
    is_brief = advised(settings, problem, lambda _: None).likely_seconds < WORTH_RAY_SECONDS
    return settings.model_copy(update={"islands": 1}) if is_brief and settings.islands is None else settings


@dataclass(frozen=True)
class CheckJob:
    plan: KeptPlan
    routes: Routes

    def run(self, worker: Worker) -> Facts:
        with self.plan.problem.among_its_files():
            found = held(self.plan.problem.open(worker), self.routes)
        keep_plan(self.plan.folder, plan := found.scored)
        worker.warnings = [text for note in found.given.notes if (text := str(note)) not in plan.notes]
        return _facts_of(plan, worker)


@dataclass(frozen=True)
class MoveJob:
    old: KeptPlan
    asked: NewMove
    folder: Path | None  # for the result, if it is to be kept

    def run(self, worker: Worker) -> tuple[MoveInfo, Facts]:
        with self.old.problem.among_its_files():
            old = self.old.held(worker)
            plan = moved(old.scored, self.asked.stop, self.asked.to, before := old.timed, self._beside())
        changes: Any = [row | {"id": storable_id(row["id"])} for row in plan.changes or ()]
        info = MoveInfo(answer=plan.answer, faults=plan.faults[:_MOST_FAULTS], changes=changes)
        if self.folder is None:
            return info, {}
        keep_plan(self.folder, with_reasons_of(self.old.open(worker), plan), before)
        step = f"Moved {self.asked.stop} to {self.asked.to}: {plan.answer}"
        return info, _facts_of(plan, worker) | {"step": step}

    def _beside(self) -> Beside | None:
        before, after = self.asked.before, self.asked.after
        if before is not None and after is not None:
            raise InputError("give either before or after, and not both")
        if before is not None:
            return Beside(before, is_behind=False)
        return None if after is None else Beside(after, is_behind=True)


@dataclass(frozen=True)
class ReplanJob:
    old: KeptPlan
    asked: NewReplan
    pins: Pins
    folder: Path | None  # None only finds out whether the events fit

    def run(self, worker: Worker) -> Facts:
        asked = self.asked
        with self.old.problem.among_its_files():
            problem = self.old.problem.open(worker)
            added = [read_added(asked.add, options_of(problem))] if asked.add else []
            old = held(problem, self.old.open(worker), more=added) if added else self.old.held(worker)
            events = Events(
                now=asked.now,
                late=asked.late,
                broken=asked.broken,
                cancel=asked.cancel,
                added=added,
                pinned=self.pins.stops,
                pinned_routes=self.pins.routes,
                move_cost=asked.move_cost,
            )
            replanner = Replanner(old, events, asked.choices())
        if self.folder is None:
            return {}
        request = replanner.request(None, worker.say)
        if request is not None:
            request = replace(request, settings=_settings_within(worker, request.settings))
        plan = replanner.whole_day(None if request is None else worker.search(request))
        assert plan.replanning is not None
        keep_plan(self.folder, plan, plan.replanning.steps[-1].plan)
        return _facts_of(plan, worker)


@dataclass(frozen=True)
class CompareJob:
    first: KeptPlan
    second: KeptPlan

    def run(self, worker: Worker) -> str:
        with self.first.problem.among_its_files():
            first = self.first.held(worker)
            second = held(self.first.problem.open(worker), self.second.open(worker))
        return Comparison.of(first, second).as_json()


@dataclass(frozen=True)
class OutputJob:
    plan: KeptPlan
    suffix: str

    def run(self, worker: Worker) -> bytes:
        if self.suffix == "json" and (self.plan.folder / PLAN_FILE).exists():
            return (self.plan.folder / PLAN_FILE).read_bytes()
        with self.plan.problem.among_its_files():
            return render(self.plan.open(worker), Path(f"plan.{self.suffix}"))


@dataclass(frozen=True)
class ViewJob:
    plan: KeptPlan
    is_active: bool

    def run(self, worker: Worker) -> str:
        with self.plan.problem.among_its_files():
            if not self.is_active:
                self.plan.prepare_for_moves(worker)
            return view_of(self.plan.open(worker)).model_dump_json()


@dataclass(frozen=True)
class FormJob:
    problem: KeptProblem

    def run(self, worker: Worker) -> str:
        return problem_as_json(self.problem.open(worker))
