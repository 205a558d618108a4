"""What islands need in order to run, wherever they do, and whom they report to."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

from driver.ledger import Ledger
from islands.individual import Goal
from islands.settings import Settings
from islands.terrain import Terrain

POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Mission:
    terrain: Terrain
    settings: Settings
    goal: Goal
    ledger: Ledger
    elapsed: Callable[[], float]
    warn: Callable[[str], None]
    stop: threading.Event
