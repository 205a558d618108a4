"""The island and the coordinator as Ray actors. Nothing else in this package knows Ray."""

import asyncio
import time
from contextlib import suppress
from typing import Any

import ray
from ray.exceptions import RayError

from islands.coordinator import Coordinator
from islands.individual import Goal, Individual
from islands.island import Island
from islands.messages import Overview, Reply, Report
from islands.settings import Settings
from islands.terrain import Terrain
from islands.voyage import Voyage
from islands.warmup import load_kernels

MIGRANT_PATIENCE_SECONDS = 30.0


class CoordinatorActor:
    def __init__(self, settings: Settings, islands: int) -> None:
        self._coordinator = Coordinator(settings, islands)
        self._changed = asyncio.Condition()

    async def exchange(self, report: Report) -> Reply:
        async with self._changed:
            self._coordinator.post(report)
            self._changed.notify_all()
            reply = await self._changed.wait_for(lambda: self._coordinator.collect(report.status.island))
            assert reply is not None
            return reply

    async def stop(self) -> None:
        async with self._changed:
            self._coordinator.stop()
            self._changed.notify_all()

    async def overview(self) -> Overview:
        return self._coordinator.overview()


class IslandActor:
    def __init__(self, number: int, terrain: Terrain, has_company: bool) -> None:
        self._number, self._terrain, self._has_company = number, terrain, has_company

    def prepare(self) -> None:
        load_kernels()

    def run(self, settings: Settings, goal: Goal, coordinator: Any, elapsed: float, start: Individual | None) -> None:
        island = Island(self._number, self._terrain, settings, goal, elapsed, start, self._has_company)
        Voyage(island, RayLink(coordinator)).run()


class RayLink:
    """Migrants go through the object store. The coordinator sees only references to them."""

    def __init__(self, coordinator: Any) -> None:
        self._coordinator = coordinator
        self._answer: Any = None
        self._expected: dict[Any, float] = {}

    def send(self, report: Report) -> None:
        self._answer = self._coordinator.exchange.remote(report).future()

    def reply(self, wait: bool) -> Reply | None:
        reply: Reply | None = self._answer.result() if wait or self._answer.done() else None
        return reply

    def publish(self, emigrant: Individual) -> Any:
        return ray.put(emigrant)

    def fetch(self, references: list[Any], wait: bool) -> list[Individual]:
        now = time.monotonic()
        self._expected |= dict.fromkeys(references, now + MIGRANT_PATIENCE_SECONDS)
        if not self._expected:
            return []
        timeout = MIGRANT_PATIENCE_SECONDS if wait else 0
        ready, _ = ray.wait(list(self._expected), num_returns=len(self._expected), timeout=timeout)
        arrived = []
        for reference, deadline in list(self._expected.items()):
            if reference in ready:
                with suppress(RayError):
                    arrived.append(ray.get(reference, timeout=1.0))
            if reference in ready or deadline < now:
                del self._expected[reference]
        return arrived
