"""What a run has found so far, as the driver knows it."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from queue import SimpleQueue

from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.outputs.plan_data import Improvement
from vrptw_islands.driver.runs.checkpointer import Checkpointer
from vrptw_islands.driver.runs.preparation import PreparedRun
from vrptw_islands.driver.runs.staying_put import on_their_vehicles
from vrptw_islands.driver.runs.ties import without_ties
from vrptw_islands.driver.runs.verification import EarlierPlans, RejectedPlanError, checked
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.cooperation.archive import Archive
from vrptw_islands.islands.cooperation.messages import Overview, Snapshot, Status
from vrptw_islands.islands.model.errors import NoPlanError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.data import SolverData
from vrptw_islands.islands.search.individual import Individual, routes_of
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.settings import Settings
from vrptw_islands.schemes.base import Score

_SEARCHING = (Stage.FLEET, Stage.POPULATION, Stage.MEMETIC, Stage.PARTS)
_UNTHINNED_STEPS, _STEP_GROWTH = 100, 1.08  # an island's history stays some hundred steps long


@dataclass(frozen=True)
class Progress:
    elapsed: float
    stage: Stage
    vehicles: int | None
    distance: float | None
    generations: int
    cost: float | None = None  # where that is the objective
    leaves_some_out: bool = False


class RunState:
    """With a run directory, a plan is shown only once it is stored: what the user has seen is never lost."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        checkpointer: Checkpointer,
        elapsed: Callable[[], float],
        converged: Callable[[], None],
        warn: Callable[[str], None],
    ) -> None:
        """`converged` is called once the run's patience is used up."""
        self._converged, self._last_gain = converged, 0.0
        self._problem, self._settings, self._checkpointer, self._elapsed = problem, settings, checkpointer, elapsed
        self._data: SolverData | None = None
        self._fleet_bound = 0
        self.archive = Archive()
        self._earlier = EarlierPlans(warn)
        self.statuses: list[Status] = []
        self._stage = Stage.STARTING
        self._kept: Individual | None = None
        self.earlier_routes: Routes = []  # whose vehicles the routes are to keep
        self._balanced: dict[Individual, list[list[int]]] = {}  # the routes that take the best plan's place
        self._lock = threading.Lock()  # the head start has a thread of its own
        self.better_plans: SimpleQueue[Result] | None = None  # drafts, for whoever wants to see each
        self._past = past = checkpointer.past
        self._history = list(past.history) if past else []
        self._island_histories = {key: list(steps) for key, steps in past.island_histories.items()} if past else {}

    def open(self, prepared: PreparedRun, archive: Archive | None = None, stored: Individual | None = None) -> None:
        """From an archive in memory, or else from the run directory and its `stored` best plan."""
        self._data, self._fleet_bound = prepared.data, prepared.goal.fewest_possible
        self._checkpointer.begin(self.draft(interrupted=True))
        self.archive = archive or self._checkpointer.restore(prepared, self._settings, stored)
        self._kept = self.archive.best
        self._earlier.add(stored)
        self._earlier.add(self.archive.best)
        if archive is not None:
            self.statuses = [archive.status(island) for island in range(self._settings.islands or 1)]

    def welcome(self, plan: Individual) -> None:
        with self._lock:
            self._note(plan)
            self.archive.welcome(plan)

    def observe(self, overview: Overview) -> None:
        with self._lock:
            self.statuses = overview.statuses
            stages = [status.stage for status in self.statuses if status.stage in _SEARCHING]
            self._stage = min(stages, key=_SEARCHING.index, default=self._stage)
            self._note(overview.best)
            for status in self.statuses:
                self._note_island(status)
            self._checkpointer.keep_migrations(self._total_elapsed, overview.migrations)
            if self._checkpointer.is_due(has_news=self.archive.best is not self._kept):
                self._checkpointer.keep(lambda: self._checked_draft(interrupted=True), self._elapsed())
                self._kept = self.archive.best
            self._check_patience()

    def _check_patience(self) -> None:
        """The fleet stage has a patience of its own."""
        if self._stage in (Stage.STARTING, Stage.FLEET):
            self._last_gain = self._elapsed()
        elif self._elapsed() - self._last_gain >= (self._settings.patience or math.inf):
            self._converged()

    def take(self, snapshot: Snapshot) -> None:
        with self._lock:
            self.archive.snapshots[snapshot.status.island] = snapshot
            self._note(snapshot.best)
            self._checkpointer.keep_snapshot(snapshot)

    def balance(self, even_out: Callable[[Routes], list[list[int]] | None]) -> bool:
        """Unless the best plan will not do anyway. Returns False if `even_out` gives up."""
        try:
            best, result = self.archive.best, checked(self.draft(interrupted=True))
        except NoPlanError:
            return True
        self._stage = Stage.BALANCING
        if best is not None and (routes := even_out(result.stops)) is not None:
            self._balanced = {best: routes}
        return bool(self._balanced)

    def conclude(self, interrupted: bool) -> None:
        with self._lock:
            if self._checkpointer.directory is not None:
                self._checkpointer.keep(lambda: self._checked_draft(interrupted), self._elapsed(), with_outs=False)
            self._kept = self.archive.best

    def progress(self) -> Progress:
        best = self.archive.best if self._checkpointer.directory is None else self._kept
        return Progress(
            elapsed=self._elapsed(),
            stage=self._stage,
            vehicles=best.vehicles if best else None,
            distance=best.distance if best else None,
            generations=max((status.generations for status in self.statuses), default=0),
            cost=self._cost(best.score) if best else None,
            leaves_some_out=bool(best and best.loss),
        )

    def _cost(self, score: Score) -> float | None:
        if self._settings.objective != "cost":
            return None
        return without_ties(self._problem, score[1])

    def result(self, interrupted: bool) -> Result:
        best = self.archive.best
        try:
            result = checked(self._draft_of(best, interrupted))
        except RejectedPlanError as rejection:
            return self._earlier.fall_back(lambda plan: self._draft_of(plan, interrupted), rejection)
        self._earlier.last_passed = best
        return result

    @property
    def _total_elapsed(self) -> float:
        return self._elapsed() + (self._past.elapsed if self._past else 0.0)

    def _note(self, plan: Individual | None) -> None:
        if plan is not None and self.archive.note(plan):
            self._earlier.add(plan)
            self._last_gain = self._elapsed()
            elapsed = round(self._total_elapsed, 2)
            self._history.append(Improvement(elapsed, plan.vehicles, plan.distance, self._cost(plan.score)))
            if (drafts := self.better_plans) is not None:
                drafts.put(self.draft(interrupted=True))

    def _note_island(self, status: Status) -> None:
        if status.score is None or status.vehicles is None:
            return
        steps = self._island_histories.setdefault(status.island, [])
        distance = status.score[1] if status.distance is None else status.distance
        step = Improvement(round(self._total_elapsed, 2), status.vehicles, distance, self._cost(status.score))
        if steps and replace(steps[-1], elapsed=step.elapsed) == step:
            return
        if len(steps) > _UNTHINNED_STEPS and step.elapsed < _STEP_GROWTH * steps[-2].elapsed:
            steps.pop()
        steps.append(step)

    def draft(self, interrupted: bool) -> Result:
        """The result so far, which no checker has seen."""
        return self._draft_of(self.archive.best, interrupted)

    def _draft_of(self, best: Individual | None, interrupted: bool) -> Result:
        past, routes = self._past, routes_of(self._data, best) if self._data and best else []
        balanced = self._balanced.get(best) if best and self._balanced else None
        return Result(
            problem=self._problem,
            settings=self._settings,
            stops=on_their_vehicles(self._problem, routes if balanced is None else balanced, self.earlier_routes),
            unbalanced_stops=None if balanced is None else routes,
            distance=best.distance if best else 0.0,
            elapsed=self._total_elapsed,
            statuses=self.statuses,
            history=list(self._history),
            fleet_bound=self._fleet_bound,
            interrupted=interrupted,
            earlier_generations=past.generations if past else 0,
            earlier_migrations=past.migrations if past else 0,
            island_histories={island: list(steps) for island, steps in sorted(self._island_histories.items())},
        )

    def _checked_draft(self, interrupted: bool) -> tuple[Result, bool]:
        try:
            return self.result(interrupted), True
        except RejectedPlanError:  # stored, it would make the directory count as damaged
            return self._draft_of(None, interrupted), False
        except NoPlanError:
            return self.draft(interrupted), False
