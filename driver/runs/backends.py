"""Where the islands run: in this process, or as actors on Ray."""

import os
import sys
import threading
import time
from collections.abc import Callable
from itertools import chain, zip_longest

from vrptw_islands.driver.cluster.island_inputs import POLL_SECONDS, IslandInputs
from vrptw_islands.driver.cluster.local_ray import local_ray
from vrptw_islands.islands.cooperation.coordinator import Coordinator
from vrptw_islands.islands.cooperation.links import DirectLink
from vrptw_islands.islands.island import Island
from vrptw_islands.islands.island_loop import IslandLoop
from vrptw_islands.islands.settings import Settings


def fits_one_process(settings: Settings, cpus: int | None) -> bool:
    """The islands of a repeatable run find the same plans when they take turns."""
    return settings.islands == 1 or (settings.is_repeatable and cpus == 1)


def run_here(inputs: IslandInputs, islands: int, until: threading.Event | None = None) -> None:
    """Run islands to their end, a slice each in turn. With `until` they stand in for actors, and keep no snapshot."""
    settings, state = inputs.settings, inputs.state
    coordinator, archive = Coordinator(settings, islands), state.archive.for_islands(islands)
    inputs.start_clock()
    loops = []
    for number in range(islands):
        origin = archive.origin(number, settings)
        island = Island(number, inputs.data, settings, inputs.goal, inputs.elapsed(), origin, islands > 1)
        loops.append(IslandLoop(island, DirectLink(coordinator, number), islands).slices())
    last_look = 0.0
    for snapshot in chain.from_iterable(zip_longest(*loops)):
        if snapshot is not None and until is None:
            state.take(snapshot)
        if inputs.stop.is_set() or (until is not None and until.is_set()):
            coordinator.stop()
        if time.monotonic() - last_look >= POLL_SECONDS:
            last_look = time.monotonic()
            state.observe(coordinator.overview())
            for plan in inputs.new_plans():
                coordinator.give(plan)
    state.observe(coordinator.overview())


def run_on_ray(inputs: IslandInputs, ended: Callable[[], None], with_head_start: bool) -> None:
    """`ended` is called as soon as the search is over, before the second or two that Ray takes to stop."""
    head_start = _HeadStart(inputs, is_wanted=with_head_start and not inputs.settings.is_repeatable)
    try:
        with local_ray(inputs.data.shared_bytes):
            # Ray is imported only now, under the settings that it was started with.
            from vrptw_islands.driver.cluster.sharing import shared_ray
            from vrptw_islands.driver.cluster.supervisor import Supervisor

            with shared_ray(inputs.settings) as is_alone:
                Supervisor(inputs, head_start.end, reserves_cpus=is_alone).run()
            ended()
    finally:
        head_start.end()


class _HeadStart:
    """Ray takes seconds to start, so one island searches here meanwhile. Not in a repeatable run: timing would show."""

    def __init__(self, inputs: IslandInputs, is_wanted: bool) -> None:
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._search, args=(inputs,), daemon=True)
        if is_wanted:
            self._thread.start()

    def _search(self, inputs: IslandInputs) -> None:
        if sys.platform == "linux":  # where priority is per thread: use only the time that Ray leaves idle
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 19)
        run_here(inputs, 1, until=self._over)

    def end(self) -> None:
        self._over.set()
        if self._thread.is_alive():
            self._thread.join()
