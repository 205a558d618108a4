"""Ray takes seconds to start, or much longer on a busy machine, so one island searches in the driver meanwhile."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace

from vrptw_islands.driver.cluster.island_inputs import IslandInputs
from vrptw_islands.driver.runs.in_process import snapshots_here
from vrptw_islands.islands.cooperation.messages import Snapshot, Status

# Shares of the time limit. Islands that begin after the second would lose more in the handover than they gain.
_LATE, _TOO_LATE = 0.5, 0.75


class HeadStart:
    """Its island goes on as an actor, or else is the whole run. Then `ended` is called, whatever Ray is doing."""

    def __init__(self, inputs: IslandInputs, ended: Callable[[], None], is_wanted: bool) -> None:
        self._inputs, self._ended, self.is_wanted = inputs, ended, is_wanted
        self._limit = inputs.settings.time_limit or math.inf
        self._lock, self._handed_over = threading.Lock(), threading.Event()
        self._is_whole_run = False
        self._last: Future[Snapshot] = Future()
        self._island = inputs.state.archive.best_island
        self._thread = threading.Thread(target=self._search, daemon=True)
        if is_wanted:
            self._thread.start()

    def is_too_late(self) -> bool:
        """For actors to begin."""
        inputs = self._inputs
        if inputs.stop.is_set() or (self.is_wanted and inputs.elapsed() > _TOO_LATE * self._limit):
            self.go_on_alone(None if inputs.stop.is_set() else f"Ray's islands are not ready after {self._so_far}")
        return self._is_whole_run

    def go_on_alone(self, reason: str | None) -> None:
        with self._lock:
            if not self._is_whole_run and not self._handed_over.is_set():
                self._is_whole_run = True
                if reason is not None:
                    self._inputs.warn(f"{reason}, so one island makes the whole run.")

    def hand_over(self) -> dict[int, Snapshot] | None:
        """End the search here, and give what its island is to go on from. None if it is too late."""
        with self._lock:
            if self._is_whole_run:
                return None
            self._handed_over.set()
        if not self.is_wanted:
            return {}
        if self._inputs.elapsed() > _LATE * self._limit:
            self._inputs.warn(f"Ray's islands were ready only after {self._so_far}. One has searched meanwhile.")
        last = self._last.result()
        return {self._island: replace(last, status=Status(self._island, last.status.stage))}

    def finish(self) -> None:
        """Wait for an island that is the whole run, and end any other."""
        if not self._is_whole_run:
            self._handed_over.set()
        if self.is_wanted:
            self._thread.join()
            if self._is_whole_run:
                self._keep(self._last.result())

    @property
    def _so_far(self) -> str:
        return f"{self._inputs.elapsed():.0f} of the {self._limit:g} s"

    def _search(self) -> None:
        try:
            for last in snapshots_here(self._inputs, 1, until=self._handed_over):
                if self._is_whole_run:
                    self._keep(last)
            if self.is_too_late():
                self._keep(last)
                self._ended()
        except BaseException as error:
            self.go_on_alone(None)
            self._last.set_exception(error)
        else:
            self._last.set_result(last)

    def _keep(self, snapshot: Snapshot) -> None:
        self._inputs.state.take(replace(snapshot, status=replace(snapshot.status, island=self._island)))
