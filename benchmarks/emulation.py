"""Run any number of islands on one core, each on its own CPU clock, as if each had a core of its own.

The islands, the coordinator and the schemes are the real ones. Only Ray is replaced, by the delays and costs below.
"""

import heapq
import pickle
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from random import Random
from typing import Any

import vrptw_islands as vi
from vrptw_islands.driver.cluster.island_inputs import POLL_SECONDS
from vrptw_islands.driver.runs.advice import advised
from vrptw_islands.driver.runs.preparation import prepare_run
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.cooperation.messages import Reply, Report, Snapshot, Status
from vrptw_islands.islands.paths import Brief, path_for, path_of
from vrptw_islands.islands.search.clock import Clock
from vrptw_islands.islands.search.individual import Individual, routes_of
from vrptw_islands.islands.settings import Settings

# In seconds. A call and a fetch wait for the network; the costs are CPU time that Ray takes from the search.
MESSAGE_DELAY, FETCH_DELAYS = 0.002, (0.010, 0.035)
CALL_COST, PUT_COST, FETCH_COST = 0.0005, 0.0005, 0.0003
COORDINATOR_COST, REFERENCE_COST = 0.001, 0.0003  # for each report, and for each reference that it passes on
_WAIT_STEP = 0.001


class CpuClock(Clock):
    """It runs only while its island does."""

    def __init__(self) -> None:
        super().__init__()
        self._spent, self._since = 0.0, float("inf")

    def now(self) -> float:
        return self._spent + max(0.0, time.thread_time() - self._since)

    def rest(self, seconds: float) -> None:
        self._spent += seconds

    @contextmanager
    def running(self) -> Iterator[None]:
        self._since = time.thread_time()
        yield
        self._spent, self._since = self.now(), float("inf")


@dataclass
class Outcome:
    vehicles: int = 0
    distance: float = 0.0
    history: list[tuple[float, int, float]] = field(default_factory=list)  # seconds, vehicles, distance
    coordinator_load: float = 0.0  # the share of its core


class EmulatedCoordinator:
    """It serves one report at a time, in the order of their arrival, so islands queue for it when it is overloaded."""

    def __init__(self, brief: Brief, settings: Settings) -> None:
        self._free_at = self.busy_seconds = 0.0
        self._real = path_of(brief.data).coordinator(brief, settings, publish=self._publish, now=lambda: self._free_at)
        self._arrivals: list[tuple[float, int, Report]] = []
        self._unanswered: list[int] = []
        self._last_overview = 0.0
        self.replies: dict[int, tuple[float, Reply]] = {}
        self.bests: list[tuple[float, Individual]] = []

    def receive(self, at: float, report: Report) -> None:
        heapq.heappush(self._arrivals, (at, report.status.island, report))

    def serve_until(self, now: float) -> None:
        while self._arrivals and self._arrivals[0][0] <= now:
            at, island, report = heapq.heappop(self._arrivals)
            self._free_at, began = max(self._free_at, at), time.thread_time()
            self._real.post(report)
            self._unanswered.append(island)
            self._work(time.thread_time() - began + COORDINATOR_COST)
            self._answer()
            self._note(at, report.best)
            if at >= self._last_overview + POLL_SECONDS:
                self.look(at)
        if now > self._free_at + POLL_SECONDS:  # as when the driver asks for an overview
            self._free_at = now
            self._answer()

    def look(self, at: float) -> None:
        """As the driver does."""
        self._last_overview = at
        self._note(at, self._real.overview().best)

    def _note(self, at: float, plan: Individual | None) -> None:
        if plan is not None and (not self.bests or plan.score < self.bests[-1][1].score):
            self.bests.append((at, plan))

    def _publish(self, part: Any) -> bytes:
        self._work(PUT_COST)
        return pickle.dumps(part)

    def _answer(self) -> None:
        for island in list(self._unanswered):
            if (reply := self._real.collect(island)) is not None:
                self._unanswered.remove(island)
                self._work(REFERENCE_COST * len(reply.immigrants))
                self.replies[island] = self._free_at + MESSAGE_DELAY, reply

    def _work(self, seconds: float) -> None:
        self._free_at, self.busy_seconds = self._free_at + seconds, self.busy_seconds + seconds


class EmulatedLink:
    lost_migrants = 0

    def __init__(self, coordinator: EmulatedCoordinator, island: int, clock: CpuClock) -> None:
        self._coordinator, self._island, self._clock, self._random = coordinator, island, clock, Random(island)
        self._on_the_way: list[tuple[float, bytes]] = []

    def send(self, report: Report) -> None:
        self._clock.rest(CALL_COST)
        self._coordinator.receive(self._clock.now() + MESSAGE_DELAY, report)

    def reply(self, wait: bool) -> Reply | None:
        replies = self._coordinator.replies
        if self._island in replies and replies[self._island][0] <= self._clock.now():
            return replies.pop(self._island)[1]
        self._clock.rest(_WAIT_STEP * wait)
        return None

    def publish(self, emigrant: Any) -> bytes:
        self._clock.rest(PUT_COST)
        return pickle.dumps(emigrant)

    def fetch(self, references: list[bytes], wait: bool) -> list[Any]:
        if not references and not self._on_the_way:
            return []
        now = self._clock.now()
        self._on_the_way += [(now + self._random.uniform(*FETCH_DELAYS), reference) for reference in references]
        arrived = [pickle.loads(reference) for at, reference in self._on_the_way if at <= now]
        self._on_the_way = [(at, reference) for at, reference in self._on_the_way if at > now]
        self._clock.rest(FETCH_COST * len(arrived))
        return arrived

    def fetch_part(self, reference: bytes) -> Any:
        self._clock.rest(self._random.uniform(*FETCH_DELAYS) + FETCH_COST)
        return pickle.loads(reference)


def emulate(problem: vi.Problem, **choices: Any) -> Outcome:
    """Keywords are settings, with `islands` and `time_limit` among them. The island that is furthest behind runs."""
    settings = advised(Settings.of(choices), problem, lambda _: None)
    path = path_for(problem, settings)
    path.load_kernels()
    prepared = prepare_run(problem, settings)
    brief = Brief(prepared.data, prepared.goal, settings.islands or 1)
    coordinator, waiting = EmulatedCoordinator(brief, settings), []
    for number in range(brief.islands):
        clock, origin = CpuClock(), Snapshot(Status(number), None)
        slices = path.island_slices(brief, settings, origin, EmulatedLink(coordinator, number, clock), clock)
        waiting.append((0.0, number, clock, slices))
    while waiting:
        now, number, clock, slices = heapq.heappop(waiting)
        coordinator.serve_until(now + MESSAGE_DELAY)  # nothing that is sent from now on can arrive before that
        with clock.running():
            is_alive = any(clock.now() >= now + _WAIT_STEP for _ in slices)
        if is_alive:
            heapq.heappush(waiting, (clock.now(), number, clock, slices))
    coordinator.look(now)
    verdict = check_plan(problem, routes_of(prepared.data, coordinator.bests[-1][1]))
    if verdict.violations:
        raise RuntimeError(verdict.violations[0])
    history = [(round(at, 2), plan.vehicles, plan.distance) for at, plan in coordinator.bests]
    return Outcome(verdict.vehicles, verdict.distance, history, coordinator.busy_seconds / (settings.time_limit or 1))
