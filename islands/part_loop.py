"""Run an island of a large problem to its end: ask for a part, improve it, hand it back, and ask again."""

from collections.abc import Generator, Iterator
from random import Random

from vrptw_islands.islands.cooperation.links import Link
from vrptw_islands.islands.cooperation.messages import Reply, Report, Snapshot, Status
from vrptw_islands.islands.large.cooling import Cooling
from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.first_plan import first_plan
from vrptw_islands.islands.large.messages import PartRequest, PartResult, PartTask
from vrptw_islands.islands.large.part_search import PartSearch
from vrptw_islands.islands.search.clock import Clock
from vrptw_islands.islands.search.individual import Goal
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.settings import Settings

_REST_SECONDS = 0.02  # while every part is out, and about to come back
_SNAPSHOT_SECONDS = 30.0  # the coordinator has the plan, so a snapshot only shows that the island works


class PartLoop:
    def __init__(
        self,
        data: LargeData,
        settings: Settings,
        goal: Goal,
        cooling: Cooling,
        origin: Snapshot,
        link: Link,
        clock: Clock,
    ) -> None:
        self._data, self._settings, self._goal, self._cooling = data, settings, goal, cooling
        self._link, self._clock, self._number = link, clock, origin.status.island
        self._random = Random(f"{settings.seed} {self._number} {cooling.cooled_from}")
        self._search = PartSearch(data, settings, clock, self._random)
        self._best = origin.best  # the last whole plan that it has seen
        self._coordinator_lacks_plan = True
        self._stage, self._sweeps, self._parts = Stage.STARTING, 0.0, 0
        self._searching_seconds = self._seconds = 0.0

    def slices(self) -> Iterator[Snapshot | None]:
        """Pause after every slice: now and then with a snapshot, and always with one at the end."""
        if self._best is None:
            self._best = yield from first_plan(self._data, self._settings, self._goal, self._clock, self._random)
            yield self._snapshot()
        last = None if self._best is None else (yield from self._improve_parts())
        reply = yield from self._exchange(Stage.DONE, last)
        self._best = reply.whole_plan or self._best
        yield self._snapshot()

    def _improve_parts(self) -> Generator[Snapshot | None, None, PartResult | None]:
        """Returns the last result, which is yet to be handed in."""
        clock, result = self._clock, None
        began = last_snapshot = clock.now()
        self._stage = Stage.PARTS
        while self._progress < 1:
            reply, result = (yield from self._exchange(self._stage, result)), None
            self._coordinator_lacks_plan = reply.best_score is None and not reply.stop
            if reply.stop:
                break
            if reply.task is None:
                clock.rest(_REST_SECONDS)
                yield None
            else:
                result = yield from self._work_on(reply.task)
            self._seconds = clock.now() - began
            if clock.now() - last_snapshot >= _SNAPSHOT_SECONDS:
                last_snapshot = clock.now()
                yield self._snapshot()
        return result

    def _work_on(self, task: PartTask) -> Generator[None, None, PartResult | None]:
        clock, self._sweeps = self._clock, task.sweeps
        until = min(clock.now() + task.seconds, self._settings.time_limit or clock.now() + task.seconds)
        if self._progress >= 1 or (part := self._link.fetch_part(task.reference)) is None:
            return None
        began = clock.now()
        result = yield from self._search.improve(part, until, self._cooling.span(began, task.sweeps))
        self._parts, self._searching_seconds = self._parts + 1, self._searching_seconds + clock.now() - began
        return result

    def _exchange(self, stage: Stage, result: PartResult | None) -> Generator[None, None, Reply]:
        best = self._best if self._coordinator_lacks_plan else None
        self._link.send(Report(self._status(stage), best, request=PartRequest(self._progress, result)))
        while (reply := self._link.reply(wait=True)) is None:
            yield
        return reply

    @property
    def _progress(self) -> float:
        return self._cooling.progress(self._clock.now(), self._sweeps)

    def _status(self, stage: Stage) -> Status:
        """A generation is a sweep through the plan, and the parts that it has had are its immigrants."""
        best = self._best
        return Status(
            island=self._number,
            stage=stage,
            vehicles=best.vehicles if best else None,
            score=best.score if best else None,
            distance=best.distance if best else None,
            population=int(best is not None),
            generations=int(self._sweeps),
            migrations=self._parts,
            searching_share=self._searching_seconds / self._seconds if self._seconds else 1.0,
            lost_migrants=self._link.lost_migrants,
            progress=self._progress,
        )

    def _snapshot(self) -> Snapshot:
        return Snapshot(self._status(self._stage), self._best, () if self._best is None else (self._best,))
