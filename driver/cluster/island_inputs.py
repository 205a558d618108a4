"""What islands need in order to run, wherever they do, and whom they report to."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Protocol

from vrptw_islands.islands.cooperation.archive import Archive
from vrptw_islands.islands.cooperation.messages import Overview, Snapshot
from vrptw_islands.islands.paths import Brief
from vrptw_islands.islands.search.data import SolverData
from vrptw_islands.islands.search.individual import Goal, Individual
from vrptw_islands.islands.settings import Settings

POLL_SECONDS = 0.2


class Recipient(Protocol):
    """Of all that the islands find."""

    archive: Archive

    def observe(self, overview: Overview) -> None: ...

    def take(self, snapshot: Snapshot) -> None: ...


@dataclass(frozen=True)
class IslandInputs:
    data: SolverData
    goal: Goal
    settings: Settings
    state: Recipient
    elapsed: Callable[[], float]
    start_clock: Callable[[], None]  # unless it runs already
    warn: Callable[[str], None]
    stop: threading.Event
    added_plans: SimpleQueue[Individual]
    cpus: int | None = None  # unless it may take all that are free
    cooled_from: float = 0.0

    def brief(self, islands: int) -> Brief:
        return Brief(self.data, self.goal, islands, self.cooled_from)

    def new_plans(self) -> Iterator[Individual]:
        while not self.added_plans.empty():
            yield self.added_plans.get()
