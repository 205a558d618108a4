"""Keep every island of a run alive on Ray. The driver waits for none of them, and holds all that matters by value."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import ray
from ray.exceptions import GetTimeoutError, RayError

from driver.cluster.island_inputs import POLL_SECONDS, Mission
from driver.cluster.notices import Notices
from driver.cluster.placement import cpus_at_most, cpus_free, cpus_now, share_of
from driver.cluster.watch import MOST_FAILURES, STUCK_SECONDS, CoordinatorWatch
from islands.actors import IslandActor, is_fault
from islands.cooperation.messages import Stage
from islands.model.errors import ClusterError

_LAST_WORD_SECONDS = 5.0  # after the limit or a stop
_PLACEMENT_SECONDS = 2.0
_FETCH_SECONDS = 10.0
_MUSTER_SHARE, _LONGEST_MUSTER = 0.25, 120.0


@dataclass
class _Berth:
    """An island's actor, and what the driver awaits from it: that it is prepared, and then its snapshots."""

    actor: Any
    share: float
    awaited: Any  # None between the two
    failures: int
    is_replacement: bool
    is_running: bool = False


class Supervisor:
    def __init__(self, mission: Mission, end_head_start: Callable[[], None], reserves_cpus: bool) -> None:
        self._mission, self._end_head_start = mission, end_head_start
        self._count = mission.settings.islands or max(1, cpus_now())
        unclaimed = cpus_free() if reserves_cpus else 0  # or two runs would wait for each other's
        self._share = share_of(unclaimed if mission.cpus is None else mission.cpus, self._count)
        self._watch = CoordinatorWatch(mission, self._count)
        self._notices = Notices(mission.warn, mission.elapsed)
        self._data = ray.put(mission.ground.data)
        self._island_class: Any = ray.remote(IslandActor)
        self._berths: dict[int, _Berth] = {}
        self._finished: list[_Berth] = []  # alive until the end, since their emigrants would die with them
        archive = mission.ledger.archive
        archive.snapshots = archive.for_islands(self._count).snapshots
        self._at_start = archive.for_islands(self._count)
        self._has_begun = False
        self._deadline = self._last_placement = math.inf

    def run(self) -> None:
        try:
            for island in range(self._count):
                self._launch(island, self._share)
            self._last_placement = self._mission.elapsed()
            while self._berths:
                self._hear_islands()
                self._start_the_prepared()
                self._hear_coordinator()
                self._mind_the_time()
                self._mind_the_cpus()
            self._end_head_start()
            if self._has_begun:
                self._mission.ledger.observe(self._watch.look(patience=1.0))
        finally:
            for berth in (*self._berths.values(), *self._finished):
                ray.kill(berth.actor)
            self._watch.close()

    def _launch(self, island: int, share: float, failures: int = 0) -> None:
        mission = self._mission
        options = self._island_class.options(num_cpus=share, max_concurrency=2, scheduling_strategy="SPREAD")
        actor = options.remote(self._data, mission.settings, mission.ground.goal, self._count)
        self._berths[island] = _Berth(actor, share, actor.prepare.remote(), failures, is_replacement=failures > 0)

    def _hear_islands(self) -> None:
        island_of = {berth.awaited: island for island, berth in self._berths.items() if berth.awaited is not None}
        if not island_of or not ray.wait(list(island_of), timeout=POLL_SECONDS)[0]:
            return
        for ready in ray.wait(list(island_of), num_returns=len(island_of), timeout=0)[0]:
            try:
                self._hear(island_of[ready])
            except RayError as error:
                if not is_fault(error):
                    raise
                self._lose(island_of[ready], "stopped answering" if isinstance(error, GetTimeoutError) else "was lost")

    def _hear(self, island: int) -> None:
        berth, ledger = self._berths[island], self._mission.ledger
        if not berth.is_running:
            ray.get(berth.awaited)
            berth.awaited = None
        elif (reference := next(berth.awaited, None)) is not None:
            ledger.take(ray.get(reference, timeout=_FETCH_SECONDS))
            berth.failures = 0
        else:
            self._finished.append(self._berths.pop(island))
            self._watch.retire(replace(ledger.archive.snapshots[island].status, stage=Stage.DONE))

    def _start_the_prepared(self) -> None:
        """Islands that share CPUs start together, or the first would take the time that the others need to load.

        So do a study's, since its runs are compared.
        """
        prepared = [island for island, berth in self._berths.items() if berth.awaited is None]
        muster = min(_MUSTER_SHARE * (self._mission.settings.time_limit or math.inf), _LONGEST_MUSTER)
        start_together = self._share < 1 or self._mission.cpus is not None
        is_early = start_together and not self._has_begun and self._mission.elapsed() < muster
        for island in [] if is_early and len(prepared) < len(self._berths) else prepared:
            self._start(island, self._berths[island])

    def _start(self, island: int, berth: _Berth) -> None:
        mission, watch = self._mission, self._watch
        self._end_head_start()
        mission.start_clock()
        # In a repeatable run it must not matter which island is ready first.
        is_fixed = mission.settings.is_repeatable and not berth.is_replacement
        origin = (self._at_start if is_fixed else mission.ledger.archive).origin(island, mission.settings)
        berth.awaited = berth.actor.run.remote(origin, watch.actor, watch.incarnation, mission.elapsed())
        berth.is_running = self._has_begun = True
        if berth.is_replacement:
            self._notices.back(island, has_snapshot=origin.random_state is not None)

    def _lose(self, island: int, what_happened: str) -> None:
        berth = self._berths.pop(island)
        ray.kill(berth.actor)
        self._watch.retire(replace(self._watch.status(island), stage=Stage.LOST))
        if self._deadline < math.inf:
            self._mission.warn(f"Island {island} {what_happened} at the end of the run.")
        elif berth.failures + 1 < MOST_FAILURES:
            self._mission.warn(f"Island {island} {what_happened}. The others go on while it is started again.")
            self._launch(island, berth.share, berth.failures + 1)
        elif self._berths or self._finished:
            self._mission.warn(f"Island {island} failed {MOST_FAILURES} times in a row. The others go on without it.")
        else:
            raise ClusterError(
                f"every island failed {MOST_FAILURES} times in a row. "
                "Check that each node has enough memory, and this version of vrptw-islands"
            )

    def _hear_coordinator(self) -> None:
        watch, incarnation = self._watch, self._watch.incarnation
        overview = watch.look(POLL_SECONDS if self._has_begun else 0)
        if watch.incarnation != incarnation:
            for berth in self._berths.values():
                if berth.is_running:
                    berth.actor.redirect.remote(watch.actor, watch.incarnation)
        if self._has_begun:
            self._mission.ledger.observe(overview)
        for plan in self._mission.new_plans():
            watch.actor.give.remote(plan)
        self._notices.read(overview)
        for island, seconds in overview.silences.items():
            if seconds > STUCK_SECONDS and island in self._berths and self._berths[island].is_running:
                self._lose(island, "stopped answering")

    def _mind_the_time(self) -> None:
        mission, now = self._mission, self._mission.elapsed()
        if mission.stop.is_set():
            self._watch.stop()
        if mission.stop.is_set() or now > (mission.settings.time_limit or math.inf):
            self._deadline = min(self._deadline, now + _LAST_WORD_SECONDS)
            self._dismiss([island for island, berth in self._berths.items() if not berth.is_running])
        # A run that has no plan yet waits for its first slices, unless the user has stopped it.
        if now > self._deadline and (mission.ledger.archive.best is not None or mission.stop.is_set()):
            self._notices.missed_the_end(list(self._berths))
            self._dismiss(list(self._berths))

    def _mind_the_cpus(self) -> None:
        """Islands wait for CPUs that can still come. For those that cannot, they share what there is."""
        if self._mission.elapsed() - self._last_placement < _PLACEMENT_SECONDS:
            return
        self._last_placement = self._mission.elapsed()
        unready = [island for island, berth in self._berths.items() if not berth.is_running and berth.share]
        asked = sum(berth.share for berth in (*self._berths.values(), *self._finished))
        if not unready or round(asked, 3) <= cpus_now():
            self._notices.waiting_for_cpus(0)
        elif round(asked, 3) > cpus_at_most():
            for island in unready[-math.ceil((asked - cpus_at_most()) / self._share) :]:
                berth = self._berths[island]
                ray.kill(berth.actor)
                self._launch(island, 0.0, berth.failures)
        elif self._finished and len(unready) == len(self._berths):
            self._dismiss(unready)
        else:
            self._notices.waiting_for_cpus(min(len(unready), math.ceil((asked - cpus_now()) / self._share)))

    def _dismiss(self, islands: list[int]) -> None:
        for island in islands:
            ray.kill(self._berths.pop(island).actor)
            self._watch.retire(replace(self._watch.status(island), stage=Stage.DONE))
