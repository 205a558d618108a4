"""Run an island to its end: search in slices, and talk to the coordinator between them without waiting."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from vrptw_islands.islands.cooperation.links import Link
from vrptw_islands.islands.cooperation.messages import Report, Snapshot, Status
from vrptw_islands.islands.cooperation.pace import Pace
from vrptw_islands.islands.island import Island
from vrptw_islands.islands.search.mates import Migrant
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.schemes.base import Offer, Score

# A fault loses what an island did since its last snapshot: a twentieth of its time, within these seconds.
_SNAPSHOT_SHARE, _SHORTEST_PAUSE, _LONGEST_PAUSE = 0.05, 1.0, 30.0


class IslandLoop:
    def __init__(
        self, island: Island, link: Link, islands: int = 1, wall_time: Callable[[], float] = time.monotonic
    ) -> None:
        self._wall_time = wall_time
        self._island, self._link, self._pace = island, link, Pace.of(islands, island.settings.patience)
        self._began = self._last_snapshot = wall_time()
        self._in_lockstep = island.settings.is_repeatable
        self._awaiting_reply = False
        self._last_report = self._last_cooperation = -self._pace.report
        self._last_turn = 0
        self._last_emigrant: Migrant | None = None
        self._best_known: Score | None = None
        self._memetic_seconds = self._searching_seconds = 0.0

    def slices(self) -> Iterator[Snapshot | None]:
        """Pause after every slice: now and then with a snapshot, and always with one at the end."""
        for _ in self._search():
            now = self._wall_time()
            pause = min(max(_SHORTEST_PAUSE, _SNAPSHOT_SHARE * (now - self._began)), _LONGEST_PAUSE)
            yield self._snapshot() if now - self._last_snapshot >= pause else None
        yield self._snapshot()

    def _snapshot(self) -> Snapshot:
        snapshot, self._last_snapshot = self._island.snapshot(), self._wall_time()
        return replace(snapshot, status=self._with_own_counts(snapshot.status))

    def _with_own_counts(self, status: Status) -> Status:
        share = self._searching_seconds / self._memetic_seconds if self._memetic_seconds else 1.0
        return replace(status, searching_share=share, lost_migrants=self._link.lost_migrants)

    def _search(self) -> Iterator[None]:
        island = self._island
        while not island.is_done:
            began = self._wall_time()
            island.step()
            searched = self._wall_time()
            is_idle = island.joint_anneal.report is not None  # until its next round is assigned
            if self._awaiting_reply:
                self._take_reply(wait=is_idle)
            if not self._awaiting_reply and not island.is_done:
                self._report_if_due()
            while (self._in_lockstep or is_idle) and self._awaiting_reply and not self._take_reply(wait=True):
                yield
            arrived = self._link.fetch([], wait=False)
            if arrived:
                island.receive(arrived)
            if island.stage == Stage.MEMETIC:
                self._searching_seconds += searched - began
                self._memetic_seconds += self._wall_time() - began
            yield
        # The last report must arrive, since it may carry the best plan of the run.
        for final in (False, True):
            if final:
                self._report()
            while self._awaiting_reply and not self._take_reply(wait=True):
                yield

    def _report_if_due(self) -> None:
        island = self._island
        now, has_ended_round = island.clock.now(), island.joint_anneal.report is not None
        if island.turn <= self._last_turn:
            if has_ended_round or now - self._last_report >= self._pace.report:
                self._report()
        elif self._in_lockstep or now - self._last_cooperation >= self._pause():
            self._cooperate()
        elif self._has_taken_the_lead(now):
            self._report(offer=self._new_offer())
        elif has_ended_round:
            self._cooperate()

    def _pause(self) -> float:
        return self._pace.sharing(self._last_cooperation) if self._island.shares_population else self._pace.cooperation

    def _has_taken_the_lead(self, now: float) -> bool:
        """By adding its gains to the best plan just heard of. A whole pause later, that plan would be out of date."""
        island = self._island
        is_fresh = self._last_report == self._last_cooperation and now - self._last_report < self._pace.follow_up
        if not (is_fresh and island.shares_population and self._best_known is not None):
            return False
        return (emigrant := island.emigrant()) is not None and emigrant.score < self._best_known

    def _cooperate(self) -> None:
        self._last_turn = self._island.turn
        self._report(self._last_turn, self._new_offer())
        self._last_cooperation = self._last_report

    def _new_offer(self) -> Offer | None:
        emigrant = self._island.emigrant()
        if emigrant is None or emigrant == self._last_emigrant:
            return None
        self._last_emigrant = emigrant
        return Offer(self._island.number, emigrant.score, emigrant.fingerprint, self._link.publish(emigrant))

    def _report(self, turn: int | None = None, offer: Offer | None = None) -> None:
        island, best, now = self._island, self._island.best, self._island.clock.now()
        is_news = best is not None and (self._best_known is None or best.score < self._best_known)
        status = self._with_own_counts(island.status())
        self._link.send(Report(status, best if is_news else None, turn, offer, island.joint_anneal.hand_in_report()))
        self._awaiting_reply, self._last_report = True, now

    def _take_reply(self, wait: bool) -> bool:
        reply = self._link.reply(wait)
        if reply is None:
            return False
        self._awaiting_reply, self._best_known = False, reply.best_score
        if reply.wants_emigrant:
            self._last_emigrant = None
        if reply.has_no_team:
            self._island.joint_anneal.found_team_again()
        if reply.smaller_fleet is not None:
            self._island.adopt(reply.smaller_fleet)
        for plan in reply.added_plans:
            self._island.welcome(plan)
        if reply.assignment is not None:
            self._island.joint_anneal.assignment = reply.assignment
        if reply.course is not None:
            self._island.follow(reply.course)
        if arrived := self._link.fetch([offer.reference for offer in reply.immigrants], self._in_lockstep):
            self._island.receive(arrived)
        if reply.stop:
            self._island.stop()
        return True
