"""Islands that take turns in this process, without Ray."""

import math
import threading
import time
from collections.abc import Iterator
from itertools import chain, zip_longest

from vrptw_islands.driver.cluster.island_inputs import POLL_SECONDS, IslandInputs
from vrptw_islands.islands.cooperation.links import DirectLink
from vrptw_islands.islands.cooperation.messages import Snapshot
from vrptw_islands.islands.cooperation.pace import SHARE_OF_PATIENCE
from vrptw_islands.islands.paths import island_clock, path_of


def snapshots_here(inputs: IslandInputs, islands: int, until: threading.Event | None = None) -> Iterator[Snapshot]:
    """Run islands to their end, a slice each in turn."""
    settings, state = inputs.settings, inputs.state
    brief, path = inputs.brief(islands), path_of(inputs.data)
    coordinator, archive = path.coordinator(brief, settings), state.archive.for_islands(islands)
    inputs.start_clock()
    loops = []
    for number in range(islands):
        origin, clock = archive.origin(number, settings), island_clock(settings, inputs.elapsed())
        loops.append(path.island_slices(brief, settings, origin, DirectLink(coordinator, number), clock))
    last_look, pause = 0.0, min(POLL_SECONDS, SHARE_OF_PATIENCE * (settings.patience or math.inf))
    for snapshot in chain.from_iterable(zip_longest(*loops)):
        if snapshot is not None:
            yield snapshot
        if inputs.stop.is_set() or (until is not None and until.is_set()):
            coordinator.stop()
        if time.monotonic() - last_look >= pause:
            last_look = time.monotonic()
            state.observe(coordinator.overview())
            for plan in inputs.new_plans():
                coordinator.give(plan)
    state.observe(coordinator.overview())
