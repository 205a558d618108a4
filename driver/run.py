"""One run, from a problem to a checked result."""

import os
import threading
import time
from contextlib import nullcontext
from typing import Protocol

import psutil

from driver.cluster.attach import attached_ray
from driver.crews import run_here, run_on_ray
from driver.ledger import Ledger, Progress
from driver.local_ray import ray_is_running
from driver.mission import Mission
from driver.order import Order
from driver.result import Result
from driver.store.keeper import Keeper
from islands.bounds import fleet_bound, require_servable
from islands.errors import InputError, NoPlanError
from islands.individual import Goal
from islands.problem import Problem
from islands.terrain import Terrain, build_terrain
from islands.warmup import load_kernels

# Below this, starting Ray costs more than the other cores bring.
WORTH_RAY_SECONDS = 12.0
_ISLAND_BYTES = 200 << 20


class Voice(Protocol):
    def say(self, message: str) -> None: ...

    def warn(self, message: str) -> None: ...


class Run:
    """Searches on a thread of its own, so that Ctrl-C never lands in the middle of the search or of Ray."""

    def __init__(self, order: Order, voice: Voice, elapsed: float = 0.0) -> None:
        self.problem, self.settings, self._address, self._voice = order.problem, order.settings, order.address, voice
        self._origin = time.monotonic() - elapsed
        self._stop, self._ended = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._error: BaseException | None = None
        self.keeper = Keeper(voice.warn, order.directory, order.past, order.outs)
        self._ledger = Ledger(self.problem, self.settings, self.keeper, self.elapsed)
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
        return self._ledger.progress()

    @property
    def error(self) -> BaseException | None:
        return self._error

    def result(self) -> Result:
        """The best plan so far."""
        if self._error is not None and (self._ledger.archive.best is None or not self._is_searching):
            raise self._error
        return self._ledger.result(interrupted=self._stop.is_set())

    def _work(self) -> None:
        try:
            if self.problem.customers:
                self._search()
            else:
                self.keeper.begin(self.result())
        except BaseException as error:
            self._error = error
        finally:
            self._conclude()

    def _conclude(self) -> None:
        try:
            if self._is_searching and not self._ended.is_set():
                self._ledger.conclude(interrupted=self._stop.is_set() or self._error is not None)
        except Exception as error:
            self._error = self._error or error
        finally:
            self._ended.set()

    def _search(self) -> None:
        problem, settings, address = self.problem, self.settings, self._address
        on_ray = address is not None or self._needs_ray()
        # A cluster's islands may be anywhere.
        _require_memory(problem, 1 if address else (settings.islands or _cpus()) if on_ray else 0)
        require_servable(problem)
        with nullcontext() if address is None else attached_ray(address):
            self._load_kernels()
            terrain = build_terrain(problem, settings.neighbours.count, settings.neighbours.window_aware)
            goal = self._goal(terrain)
            if self._stop.is_set():  # the run directory may be another run's by now
                return
            self._ledger.open(terrain, goal)
            mission = Mission(terrain, settings, goal, self._ledger, self.elapsed, self._voice.warn, self._stop)
            self._is_searching = True
            if on_ray:
                run_on_ray(mission, self._conclude)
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
        if load_kernels(lambda: self._voice.say("Compiling the kernels. This happens once, and takes up to a minute.")):
            self._origin += time.monotonic() - began
            self._voice.say(f"Compiled in {time.monotonic() - began:.0f} s, which the time limit does not count.")

    def _goal(self, terrain: Terrain) -> Goal:
        problem = self.problem
        bound = fleet_bound(problem, terrain)
        available = min(problem.vehicles or problem.customers, problem.customers)
        if bound.vehicles > available:
            raise NoPlanError(
                f"no plan exists (proved): it takes at least {bound.vehicles} vehicles, since {bound.reason}, "
                f"but there are only {available}",
                proved=True,
            )
        return Goal(available if self.settings.objective == "distance" else 0, bound.vehicles, available)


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
