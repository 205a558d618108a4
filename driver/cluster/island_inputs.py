"""What islands need in order to run, wherever they do, and whom they report to."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from queue import SimpleQueue

from driver.runs.preparation import PreparedRun
from driver.runs.state import RunState
from islands.search.individual import Individual
from islands.settings import Settings

POLL_SECONDS = 0.2


@dataclass(frozen=True)
class IslandInputs:
    prepared: PreparedRun
    settings: Settings
    state: RunState
    elapsed: Callable[[], float]
    start_clock: Callable[[], None]  # unless it runs already
    warn: Callable[[str], None]
    stop: threading.Event
    added_plans: SimpleQueue[Individual]
    cpus: int | None = None  # unless it may take all that are free

    def new_plans(self) -> Iterator[Individual]:
        while not self.added_plans.empty():
            yield self.added_plans.get()
