"""Keep every island of a run alive on Ray. The driver waits for none of them, and holds all that matters by value."""

import math
from dataclasses import dataclass, replace
from typing import Any, Protocol

import ray
from ray.exceptions import GetTimeoutError, RayError

from vrptw_islands.driver.cluster.island_inputs import POLL_SECONDS, IslandInputs
from vrptw_islands.driver.cluster.notices import Notices
from vrptw_islands.driver.cluster.placement import cpus_at_most, cpus_free, cpus_now, require_room_on_nodes, share_of
from vrptw_islands.driver.cluster.sharing import for_actors
from vrptw_islands.driver.cluster.watch import MOST_FAILURES, STUCK_SECONDS, CoordinatorWatch
from vrptw_islands.islands.actors import IslandActor, cause_of, failed_to_start, is_fault
from vrptw_islands.islands.cooperation.messages import Snapshot
from vrptw_islands.islands.model.errors import ClusterError
from vrptw_islands.islands.search.stage import Stage

_FINAL_REPORT_SECONDS = 5.0  # after the limit or a stop
_PLACEMENT_SECONDS = 2.0
_FETCH_SECONDS = 10.0
_WAIT_SHARE, _LONGEST_WAIT = 0.25, 120.0


class StandIn(Protocol):
    """What searches until the first actor does."""

    def is_too_late(self) -> bool: ...

    def hand_over(self) -> dict[int, Snapshot] | None: ...


@dataclass
class _IslandHandle:
    """An island's actor, and what the driver awaits from it: that it is prepared, and then its snapshots."""

    actor: Any
    share: float
    awaited: Any  # None between the two
    failures: int
    is_replacement: bool
    is_running: bool = False


class Supervisor:
    def __init__(self, inputs: IslandInputs, stand_in: StandIn, reserves_cpus: bool) -> None:
        self._inputs, self._stand_in = inputs, stand_in
        self._count = inputs.settings.islands or max(1, cpus_now())
        require_room_on_nodes(self._count)
        unclaimed = cpus_free(self._count) if reserves_cpus else 0  # or two runs would wait for each other's
        self._share = share_of(unclaimed if inputs.cpus is None else inputs.cpus, self._count)
        self._brief = ray.put(inputs.brief(self._count))
        self._watch = CoordinatorWatch(inputs, self._count, self._brief)
        self._notices = Notices(inputs.warn, inputs.elapsed)
        self._island_class: Any = ray.remote(IslandActor)
        self._handles: dict[int, _IslandHandle] = {}
        self._finished: list[_IslandHandle] = []  # alive until the end, since their emigrants would die with them
        archive = inputs.state.archive
        archive.snapshots = archive.for_islands(self._count).snapshots
        self._at_start = archive.for_islands(self._count)
        self._has_begun = False
        self._handed_over: dict[int, Snapshot] = {}
        self._deadline = self._last_placement = math.inf

    def run(self) -> bool:
        """Whether any actor began to search."""
        try:
            for island in range(self._count):
                self._launch(island, self._share)
            self._last_placement = self._inputs.elapsed()
            while self._handles and not self._stand_in.is_too_late():
                self._poll_islands()
                self._start_ready_islands()
                self._poll_coordinator()
                self._enforce_limit()
                self._check_placement()
            if self._has_begun:
                self._inputs.state.observe(self._watch.look(patience=1.0))
            return self._has_begun
        finally:
            for handle in (*self._handles.values(), *self._finished):
                ray.kill(handle.actor)
            self._watch.close()

    def _launch(self, island: int, share: float, failures: int = 0) -> None:
        inputs = self._inputs
        options = self._island_class.options(num_cpus=share, max_concurrency=2, scheduling_strategy="SPREAD")
        actor = options.remote(self._brief, for_actors(inputs.settings))
        self._handles[island] = _IslandHandle(
            actor, share, actor.prepare.remote(), failures, is_replacement=failures > 0
        )

    def _poll_islands(self) -> None:
        island_of = {handle.awaited: island for island, handle in self._handles.items() if handle.awaited is not None}
        if not island_of or not ray.wait(list(island_of), timeout=POLL_SECONDS)[0]:
            return
        for ready in ray.wait(list(island_of), num_returns=len(island_of), timeout=0)[0]:
            try:
                self._receive_from(island_of[ready])
            except RayError as error:
                self._handle_error(island_of[ready], error)

    def _handle_error(self, island: int, error: RayError) -> None:
        if failed_to_start(error) or not (is_fault(error) or self._handles[island].is_running):
            self._give_up(island, f"cannot start: {cause_of(error)}")
        elif is_fault(error):
            self._lose(
                island, "stopped answering" if isinstance(error, GetTimeoutError) else "was lost", cause_of(error)
            )
        else:
            raise error

    def _receive_from(self, island: int) -> None:
        handle, state = self._handles[island], self._inputs.state
        if not handle.is_running:
            ray.get(handle.awaited)
            handle.awaited = None
        elif (reference := next(handle.awaited, None)) is not None:
            state.take(ray.get(reference, timeout=_FETCH_SECONDS))
            handle.failures = 0
        else:
            self._finished.append(self._handles.pop(island))
            self._watch.retire(replace(state.archive.snapshots[island].status, stage=Stage.DONE))

    def _start_ready_islands(self) -> None:
        """Islands that share CPUs start together, or the first would take the time that the others need to load.

        So do a study's, since its runs are compared.
        """
        ready = [island for island, handle in self._handles.items() if handle.awaited is None]
        longest_wait = min(_WAIT_SHARE * (self._inputs.settings.time_limit or math.inf), _LONGEST_WAIT)
        start_together = self._share < 1 or self._inputs.cpus is not None
        is_early = start_together and not self._has_begun and self._inputs.elapsed() < longest_wait
        if not ready or not self._watch.has_answered or (is_early and len(ready) < len(self._handles)):
            return
        if not self._has_begun:
            if (handed_over := self._stand_in.hand_over()) is None:
                return
            self._handed_over = handed_over
        for island in ready:
            self._start(island, self._handles[island])

    def _start(self, island: int, handle: _IslandHandle) -> None:
        inputs, watch = self._inputs, self._watch
        inputs.start_clock()
        # In a repeatable run it must not matter which island is ready first.
        is_fixed = inputs.settings.is_repeatable and not handle.is_replacement
        archive = self._at_start if is_fixed else inputs.state.archive
        origin = self._handed_over.pop(island, None) or archive.origin(island, inputs.settings)
        handle.awaited = handle.actor.run.remote(origin, watch.actor, watch.incarnation, inputs.elapsed())
        handle.is_running = self._has_begun = True
        if handle.is_replacement:
            self._notices.back(island, has_snapshot=origin.random_state is not None)

    def _lose(self, island: int, what_happened: str, cause: str = "it was silent") -> None:
        handle = self._handles[island]
        if self._deadline < math.inf:
            self._drop(island, Stage.LOST)
            self._inputs.warn(f"Island {island} {what_happened} at the end of the run.")
        elif handle.failures + 1 < MOST_FAILURES:
            self._drop(island, Stage.LOST)
            self._inputs.warn(f"Island {island} {what_happened}. The others go on while it is started again.")
            self._launch(island, handle.share, handle.failures + 1)
        else:
            self._give_up(island, f"failed {MOST_FAILURES} times in a row. The last cause: {cause}")

    def _give_up(self, island: int, what_happened: str) -> None:
        self._drop(island, Stage.LOST)
        if not self._handles and not self._finished:
            raise ClusterError(f"no island is left. Island {island} {what_happened}")
        self._inputs.warn(f"Island {island} {what_happened}. The others go on without it.")

    def _poll_coordinator(self) -> None:
        watch, incarnation = self._watch, self._watch.incarnation
        overview = watch.look(POLL_SECONDS if self._has_begun or not watch.has_answered else 0)
        if watch.incarnation != incarnation:
            for handle in self._handles.values():
                if handle.is_running:
                    handle.actor.redirect.remote(watch.actor, watch.incarnation)
        if self._has_begun:
            self._inputs.state.observe(overview)
        for plan in self._inputs.new_plans():
            watch.actor.give.remote(plan)
        self._notices.read(overview)
        for island, seconds in overview.silences.items():
            if seconds > STUCK_SECONDS and island in self._handles and self._handles[island].is_running:
                self._lose(island, "stopped answering")

    def _enforce_limit(self) -> None:
        inputs, now = self._inputs, self._inputs.elapsed()
        if inputs.stop.is_set():
            self._watch.stop()
        if inputs.stop.is_set() or now > (inputs.settings.time_limit or math.inf):
            self._deadline = min(self._deadline, now + _FINAL_REPORT_SECONDS)
            self._dismiss([island for island, handle in self._handles.items() if not handle.is_running])
        # A run that has no plan yet waits for its first slices, unless the user has stopped it.
        if now > self._deadline and (inputs.state.archive.best is not None or inputs.stop.is_set()):
            self._notices.missed_the_end(list(self._handles))
            self._dismiss(list(self._handles))

    def _check_placement(self) -> None:
        """Islands wait for CPUs that can still come. For those that cannot, they share what there is."""
        if self._inputs.elapsed() - self._last_placement < _PLACEMENT_SECONDS:
            return
        self._last_placement = self._inputs.elapsed()
        unready = [island for island, handle in self._handles.items() if not handle.is_running and handle.share]
        asked = sum(handle.share for handle in (*self._handles.values(), *self._finished))
        if not unready or round(asked, 3) <= cpus_now():
            self._notices.waiting_for_cpus(0)
        elif round(asked, 3) > cpus_at_most():
            for island in unready[-math.ceil((asked - cpus_at_most()) / self._share) :]:
                handle = self._handles[island]
                ray.kill(handle.actor)
                self._launch(island, 0.0, handle.failures)
        elif self._finished and len(unready) == len(self._handles):
            self._dismiss(unready)
        else:
            self._notices.waiting_for_cpus(min(len(unready), math.ceil((asked - cpus_now()) / self._share)))

    def _dismiss(self, islands: list[int]) -> None:
        for island in islands:
            self._drop(island, Stage.DONE)

    def _drop(self, island: int, stage: Stage) -> None:
        ray.kill(self._handles.pop(island).actor)
        self._watch.retire(replace(self._watch.status(island), stage=stage))
