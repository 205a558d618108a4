"""Islands that take turns in this process, without Ray."""

import threading
import time
from collections.abc import Iterator
from itertools import chain, zip_longest

from vrptw_islands.driver.cluster.island_inputs import POLL_SECONDS, IslandInputs
from vrptw_islands.islands.cooperation.coordinator import Coordinator
from vrptw_islands.islands.cooperation.links import DirectLink
from vrptw_islands.islands.cooperation.messages import Snapshot
from vrptw_islands.islands.island import Island
from vrptw_islands.islands.island_loop import IslandLoop


def snapshots_here(inputs: IslandInputs, islands: int, until: threading.Event | None = None) -> Iterator[Snapshot]:
    """Run islands to their end, a slice each in turn."""
    settings, state = inputs.settings, inputs.state
    coordinator, archive = Coordinator(settings, islands), state.archive.for_islands(islands)
    inputs.start_clock()
    loops = []
    for number in range(islands):
        origin = archive.origin(number, settings)
        island = Island(number, inputs.data, settings, inputs.goal, inputs.elapsed(), origin, islands)
        loops.append(IslandLoop(island, DirectLink(coordinator, number), islands).slices())
    last_look = 0.0
    for snapshot in chain.from_iterable(zip_longest(*loops)):
        if snapshot is not None:
            yield snapshot
        if inputs.stop.is_set() or (until is not None and until.is_set()):
            coordinator.stop()
        if time.monotonic() - last_look >= POLL_SECONDS:
            last_look = time.monotonic()
            state.observe(coordinator.overview())
            for plan in inputs.new_plans():
                coordinator.give(plan)
    state.observe(coordinator.overview())
