"""One run, from a problem to a checked result."""

import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

import psutil

from driver.crews import Mission, run_here, run_on_ray
from driver.local_ray import ray_is_running
from driver.result import Improvement, Result
from islands.bounds import FleetBound, fleet_bound, require_servable
from islands.checker import check_plan
from islands.errors import InputError, NoPlanError
from islands.individual import Goal, Individual, routes_of
from islands.messages import Overview, Stage, Status
from islands.problem import Problem
from islands.settings import Settings
from islands.terrain import Terrain, build_terrain
from islands.warmup import load_kernels

# Below this, starting Ray costs more than the other cores bring.
WORTH_RAY_SECONDS = 12.0
_ISLAND_BYTES = 200 << 20


@dataclass(frozen=True)
class Progress:
    elapsed: float
    stage: Stage
    vehicles: int | None
    distance: float | None
    generations: int


class Run:
    """Searches on a thread of its own, so that Ctrl-C never lands in the middle of the search or of Ray."""

    def __init__(self, problem: Problem, settings: Settings, say: Callable[[str], None], elapsed: float = 0.0) -> None:
        self.problem, self.settings, self._say = problem, settings, say
        self._origin = time.monotonic() - elapsed
        self._stop, self._ended = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._error: BaseException | None = None
        self._terrain: Terrain | None = None
        self._bound = FleetBound(0, "there are no customers")
        self._best: Individual | None = None
        self._statuses: list[Status] = []
        self._stage = Stage.STARTING
        self._history: list[Improvement] = []
        self._is_searching = False

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stop.set()
        if not self._is_searching:  # there is nothing to save, and compiling cannot be cut short
            self._ended.set()

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the search is over. Ray may still be stopping: `close` waits for that."""
        return self._ended.wait(timeout)

    def close(self) -> None:
        if self._is_searching:
            self._thread.join()

    def elapsed(self) -> float:
        return time.monotonic() - self._origin

    def progress(self) -> Progress:
        statuses, best = self._statuses, self._best
        return Progress(
            elapsed=self.elapsed(),
            stage=self._stage,
            vehicles=best.vehicles if best else None,
            distance=best.distance if best else None,
            generations=max((status.generations for status in statuses), default=0),
        )

    @property
    def error(self) -> BaseException | None:
        return self._error

    def result(self) -> Result:
        """The best plan so far."""
        best, problem = self._best, self.problem
        if best is None and self._error is not None:
            raise self._error
        if problem.customers and (best is None or best.vehicles > (problem.vehicles or best.vehicles)):
            raise self._not_found()
        routes = routes_of(self._terrain, best) if self._terrain and best else []
        verdict = check_plan(problem, routes)
        if verdict.faults:
            raise RuntimeError(f"the search returned an infeasible plan, which is a bug: {verdict.faults[0]}")
        return Result(
            problem=problem,
            settings=self.settings,
            stops=routes,
            distance=verdict.distance,
            elapsed=self.elapsed(),
            statuses=self._statuses,
            history=list(self._history),
            fleet_bound=self._bound.vehicles,
            interrupted=self._stop.is_set(),
        )

    def _not_found(self) -> NoPlanError:
        if self._best is None:
            return NoPlanError("no feasible plan was found, though it is not proved that none exists")
        return NoPlanError(
            f"no plan with {self.problem.vehicles} vehicles was found, though it is not proved that none exists: "
            f"the smallest fleet found has {self._best.vehicles}. Allow more vehicles, or more time"
        )

    def _work(self) -> None:
        try:
            if self.problem.customers:
                self._search()
        except BaseException as error:
            self._error = error
        finally:
            self._ended.set()

    def _search(self) -> None:
        problem, settings = self.problem, self.settings
        on_ray = self._needs_ray()
        _require_memory(problem, (settings.islands or _cpus()) if on_ray else 0)
        require_servable(problem)
        self._load_kernels()
        self._terrain = build_terrain(problem, settings.neighbours.count, settings.neighbours.window_aware)
        mission = Mission(self._terrain, settings, self._goal(self._terrain), self.elapsed, self._observe, self._stop)
        self._is_searching = True
        if self._stop.is_set():
            return
        if on_ray:
            run_on_ray(mission, self._ended.set)
        else:
            run_here(mission)

    def _needs_ray(self) -> bool:
        settings = self.settings
        if settings.islands is not None:
            return settings.islands > 1
        is_long = settings.time_limit is None or settings.time_limit >= WORTH_RAY_SECONDS
        return is_long and (ray_is_running() or _cpus() > 1)

    def _load_kernels(self) -> None:
        began = time.monotonic()
        if load_kernels(lambda: self._say("Compiling the kernels. This happens once, and takes up to a minute.")):
            self._origin += time.monotonic() - began
            self._say(f"Compiled in {time.monotonic() - began:.0f} s, which the time limit does not count.")

    def _goal(self, terrain: Terrain) -> Goal:
        problem = self.problem
        self._bound = bound = fleet_bound(problem, terrain)
        available = min(problem.vehicles or problem.customers, problem.customers)
        if bound.vehicles > available:
            raise NoPlanError(
                f"no plan exists (proved): it takes at least {bound.vehicles} vehicles, since {bound.reason}, "
                f"but there are only {available}",
                proved=True,
            )
        return Goal(available if self.settings.objective == "distance" else 0, bound.vehicles, available)

    def _observe(self, overview: Overview) -> None:
        self._statuses, best = overview.statuses, overview.best
        stages = [status.stage for status in overview.statuses if status.stage != Stage.STARTING]
        self._stage = min(stages, key=list(Stage).index, default=self._stage)
        if best is not None and (self._best is None or best.score < self._best.score):
            self._best = best
            self._history.append(Improvement(round(self.elapsed(), 2), best.vehicles, best.distance))


def _cpus() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _require_memory(problem: Problem, actors: int) -> None:
    matrices = 1 if problem.durations is problem.distances else 2
    copies = 2 if actors else 1  # the driver's, and the one that a node's islands share
    needed = 8 * (problem.customers + 1) ** 2 * matrices * copies + actors * _ISLAND_BYTES
    if needed > (free := psutil.virtual_memory().available):
        raise InputError(
            f"{problem.customers:,} customers on {max(1, actors)} islands take about {needed / 1e9:.1f} GB of memory, "
            f"but {free / 1e9:.1f} GB are free" + (": --islands 1 takes less" if actors else "")
        )
