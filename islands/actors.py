"""The island and the coordinator as Ray actors. Nothing else in this package knows Ray."""

import asyncio
import pickle
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import ray
from ray.exceptions import RayActorError, RayError, RayTaskError

from vrptw_islands.islands.cooperation.messages import Overview, Reply, Report, Snapshot, Status
from vrptw_islands.islands.large.messages import Part
from vrptw_islands.islands.paths import Brief, island_clock, path_of
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.mates import Migrant
from vrptw_islands.islands.settings import Settings

MIGRANT_PATIENCE_SECONDS = 30.0


def is_fault(error: BaseException) -> bool:
    """Whether a process, a node or an object was lost. What our own code raises is a bug, and is not retried."""
    return isinstance(error, RayError) and not isinstance(error, RayTaskError)


def failed_to_start(error: BaseException) -> bool:
    return isinstance(error, RayActorError) and error.actor_init_failed


def cause_of(error: RayError) -> str:
    """The last line of what Ray tells: an exception after its traceback, or how a process ended."""
    return (str(error).strip().splitlines() or [type(error).__name__])[-1].strip().rstrip(".")


def unpickle_beside(folders: list[str], pickled: bytes) -> Any:
    """The folders come last on the path, so that none of their files hides a package."""
    sys.path += [folder for folder in folders if folder not in sys.path]
    return pickle.loads(pickled)


class CoordinatorActor:
    def __init__(self, brief: Brief, settings: Settings, known: Overview | None = None) -> None:
        self._coordinator = path_of(brief.data).coordinator(brief, settings, known, ray.put)
        self._answers: dict[int, asyncio.Future[Reply]] = {}

    async def exchange(self, report: Report) -> Reply:
        island = report.status.island
        if island in self._answers:  # to an island that was lost
            self._answers[island].set_result(Reply())
        answer = self._answers[island] = asyncio.Future[Reply]()
        self._coordinator.post(report)
        self._answer()
        return await answer

    async def stop(self) -> None:
        self._coordinator.stop()
        self._answer()

    async def give(self, plan: Individual) -> None:
        self._coordinator.give(plan)

    async def retire(self, status: Status) -> None:
        self._coordinator.retire(status)
        self._answer()

    async def overview(self) -> Overview:
        self._answer()  # the driver asks several times a second, so no reply is held for long
        return self._coordinator.overview()

    def _answer(self) -> None:
        for island in list(self._answers):
            if (reply := self._coordinator.collect(island)) is not None:
                self._answers.pop(island).set_result(reply)


class IslandActor:
    """It needs two threads, so that `redirect` gets through while `run` searches."""

    def __init__(self, brief: Brief, settings: Settings) -> None:
        self._brief, self._settings, self._path = brief, settings, path_of(brief.data)
        self._link = RayLink(coordinator=None)

    def prepare(self) -> None:
        self._path.load_kernels()

    def redirect(self, coordinator: Any, incarnation: int) -> None:
        if incarnation > self._link.incarnation:  # calls to two threads may overtake each other
            self._link.coordinator, self._link.incarnation = coordinator, incarnation

    def run(self, origin: Snapshot, coordinator: Any, incarnation: int, elapsed: float) -> Iterator[Snapshot]:
        self.redirect(coordinator, incarnation)
        clock = island_clock(self._settings, elapsed)
        for snapshot in self._path.island_slices(self._brief, self._settings, origin, self._link, clock):
            if snapshot is not None:
                yield snapshot


class RayLink:
    """Migrants and parts go through the object store. The coordinator sees only references to migrants."""

    def __init__(self, coordinator: Any) -> None:
        self.coordinator, self.incarnation = coordinator, 0
        self.lost_migrants = 0
        self._answer: Any = None
        self._expected: dict[Any, float] = {}

    def send(self, report: Report) -> None:
        self._answer = self.coordinator.exchange.remote(report).future()

    def reply(self, wait: bool) -> Reply | None:
        try:
            reply: Reply | None = self._answer.result() if wait or self._answer.done() else None
        except RayError as error:
            if not is_fault(error):
                raise
            return Reply()
        return reply

    def publish(self, emigrant: Migrant) -> Any:
        return ray.put(emigrant)

    def fetch(self, references: list[Any], wait: bool) -> list[Migrant]:
        now = time.monotonic()
        self._expected |= dict.fromkeys(references, now + MIGRANT_PATIENCE_SECONDS)
        if not self._expected:
            return []
        timeout = MIGRANT_PATIENCE_SECONDS if wait else 0
        ready, _ = ray.wait(list(self._expected), num_returns=len(self._expected), timeout=timeout)
        arrived, expected = [], len(self._expected)
        for reference, deadline in list(self._expected.items()):
            if reference in ready:
                with suppress(RayError):
                    arrived.append(ray.get(reference, timeout=1.0))
            if reference in ready or deadline < now:
                del self._expected[reference]
        self.lost_migrants += expected - len(self._expected) - len(arrived)
        return arrived

    def fetch_part(self, reference: Any) -> Part | None:
        try:
            part: Part = ray.get(reference, timeout=MIGRANT_PATIENCE_SECONDS)
        except RayError:
            self.lost_migrants += 1
            return None
        return part
