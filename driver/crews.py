"""Where the islands run: in this process, or as actors on Ray."""

import os
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from driver.local_ray import local_ray
from islands.coordinator import Coordinator
from islands.individual import Goal, Individual
from islands.island import Island
from islands.messages import Overview
from islands.settings import Settings
from islands.terrain import Terrain
from islands.voyage import DirectLink, Voyage

POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Mission:
    terrain: Terrain
    settings: Settings
    goal: Goal
    elapsed: Callable[[], float]
    observe: Callable[[Overview], None]
    stop: threading.Event


def run_here(mission: Mission, islands: int = 1, until: threading.Event | None = None) -> Individual | None:
    """Take the islands' slices in turn, until they end or `until` is set."""
    coordinator = Coordinator(mission.settings, islands)
    voyages = [
        Voyage(
            Island(number, mission.terrain, mission.settings, mission.goal, mission.elapsed(), None, islands > 1),
            DirectLink(coordinator, number),
        ).slices()
        for number in range(islands)
    ]
    last_look = 0.0
    while voyages := [voyage for voyage in voyages if next(voyage, False) is None]:
        if mission.stop.is_set() or (until is not None and until.is_set()):
            coordinator.stop()
        if time.monotonic() - last_look >= POLL_SECONDS:
            last_look = time.monotonic()
            mission.observe(coordinator.overview())
    mission.observe(coordinator.overview())
    return coordinator.overview().best


def run_on_ray(mission: Mission, ended: Callable[[], None]) -> None:
    """`ended` is called as soon as the search is over, before the second or two that Ray takes to stop."""
    head_start = _HeadStart(mission)
    net = mission.terrain.net
    arrays = {id(field): getattr(field, "nbytes", 0) for field in net}
    try:
        with local_ray(sum(arrays.values())):
            _run_actors(mission, head_start)
            ended()
    finally:
        head_start.end()


class _HeadStart:
    """Ray takes seconds to start, so one island searches here meanwhile. Not in a repeatable run: timing would show."""

    def __init__(self, mission: Mission) -> None:
        self._over = threading.Event()
        self._best: Individual | None = None
        self._thread = threading.Thread(target=self._search, args=(mission,), daemon=True)
        self._thread.start()

    def _search(self, mission: Mission) -> None:
        if sys.platform == "linux":  # where priority is per thread: use only the time that Ray leaves idle
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 19)
        if not mission.settings.is_repeatable:
            self._best = run_here(mission, until=self._over)

    def end(self) -> Individual | None:
        self._over.set()
        self._thread.join()
        return self._best


def _run_actors(mission: Mission, head_start: _HeadStart) -> None:
    import ray

    from islands.actors import CoordinatorActor, IslandActor

    settings, cpus = mission.settings, ray.cluster_resources().get("CPU", 0)
    count = settings.islands or max(1, int(cpus))
    coordinator: Any = ray.remote(num_cpus=0)(CoordinatorActor).remote(settings, count)
    # Actors that ask for more than is free would stay pending for ever, so they share what there is.
    share = min(1.0, int(1000 * ray.available_resources().get("CPU", 0) / count) / 1000)
    island_class, terrain = ray.remote(num_cpus=share)(IslandActor), ray.put(mission.terrain)
    actors: list[Any] = [island_class.remote(number, terrain, count > 1) for number in range(count)]
    try:
        _supervise(mission, head_start, coordinator, actors)
    finally:
        for actor in (*actors, coordinator):
            ray.kill(actor)


def _supervise(mission: Mission, head_start: _HeadStart, coordinator: Any, actors: list[Any]) -> None:
    import ray

    settings = mission.settings
    preparing = {actor.prepare.remote(): actor for actor in actors}
    running: list[Any] = []
    has_begun = False
    while preparing or running:
        for finished in ray.wait([*preparing, *running], timeout=POLL_SECONDS)[0]:
            ray.get(finished)
            if finished in preparing:
                start, has_begun = head_start.end(), True
                actor = preparing.pop(finished)
                running.append(actor.run.remote(settings, mission.goal, coordinator, mission.elapsed(), start))
            else:
                running.remove(finished)
        if mission.stop.is_set():
            coordinator.stop.remote()
        if mission.stop.is_set() or mission.elapsed() > (settings.time_limit or float("inf")):
            preparing.clear()
        if has_begun:
            mission.observe(ray.get(coordinator.overview.remote()))
    head_start.end()
