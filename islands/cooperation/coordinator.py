"""The master: it keeps the best plan, spreads smaller fleets, and lets the scheme route migrants."""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from vrptw_islands.islands.cooperation.messages import Migration, Overview, Reply, Report, Status
from vrptw_islands.islands.cooperation.pace import Pace
from vrptw_islands.islands.cooperation.teams import Teams
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.settings import Settings
from vrptw_islands.schemes import Master, Offer, Vitals

SLOW_SECONDS = 15.0  # an island that is silent for this long is left out of the ring
_LONGEST_HOLD = 0.5  # then the island asks again, which lets its team go on without a lost member
_GONE = (Stage.DONE, Stage.LOST)


class Coordinator:
    """Islands `post` a report and `collect` the reply. All that it knows, they or the driver can tell a successor.

    In a repeatable run replies wait until every searching island has posted, and reports are taken
    in the islands' order, so that timing decides nothing.
    """

    def __init__(
        self,
        settings: Settings,
        islands: int,
        known: Overview | None = None,
        now: Callable[[], float] = time.monotonic,
    ) -> None:
        self._scheme, self._now = settings.new_scheme(), now
        self._in_lockstep = settings.is_repeatable
        self._statuses = {island: Status(island) for island in range(islands)}
        self._statuses |= {status.island: status for status in known.statuses} if known else {}
        self._master = Master(
            seed=settings.seed,
            population=1,
            pool_share=settings.cooperation.pool_share,
            best_count=settings.cooperation.best_count,
            interval=settings.interval,
        )
        self._best, self._teams = known.best if known else None, Teams(Pace.of(islands).round)
        self._stopping = False
        self._last_heard = {island: now() for island in self._expected if self._statuses[island].score is not None}
        self._greeted: set[int] = set()
        self._waiting: dict[int, Report] = {}
        self._replies: dict[int, Reply] = {}
        self._held_since: dict[int, float] = {}
        self._delivered: dict[int, set[bytes]] = defaultdict(set)
        self._migrations: list[Migration] = []
        self._added_plans: dict[int, list[Individual]] = defaultdict(list)

    def post(self, report: Report) -> None:
        self._waiting[report.status.island] = report
        self._answer_if_due()

    def collect(self, island: int) -> Reply | None:
        """A reply is held for a while if the island only waits for its team's next round, which saves it a call."""
        if island in self._held_since:
            task = self._teams.assignment(island)
            if task is None and not self._stopping and self._now() - self._held_since[island] < _LONGEST_HOLD:
                return None
            del self._held_since[island]
            return replace(self._replies.pop(island), assignment=task, stop=self._stopping)
        return self._replies.pop(island, None)

    def stop(self) -> None:
        self._stopping, self._in_lockstep = True, False
        self._answer_if_due()

    def give(self, plan: Individual) -> None:
        """The user's own plan, for every island."""
        for island in self._expected:
            self._added_plans[island].append(plan)

    def retire(self, status: Status) -> None:
        """The driver's word that an island is done or lost, so that nobody waits for it."""
        island, master = status.island, self._master
        if report := self._waiting.pop(island, None):
            self._take_in(report)
            self._replies[island] = Reply(stop=True)
        self._statuses[island] = status
        self._last_heard.pop(island, None)
        master.vitals.pop(island, None)
        if status.stage == Stage.LOST:  # and its emigrants with it
            master.latest.pop(island, None)
            master.pool = [offer for offer in master.pool if offer.island != island]
            self._delivered.pop(island, None)
            self._teams.leave(island)
        self._answer_if_due()

    def overview(self) -> Overview:
        migrations, self._migrations = self._migrations, []
        return Overview(list(self._statuses.values()), self._best, migrations, self._silences())

    @property
    def _expected(self) -> list[int]:
        return [island for island, status in self._statuses.items() if status.stage not in _GONE]

    def _silences(self) -> dict[int, float]:
        now = self._now()
        silences = ((island, now - heard) for island, heard in self._last_heard.items() if island not in self._waiting)
        return {island: seconds for island, seconds in silences if seconds >= SLOW_SECONDS}

    def _answer_if_due(self) -> None:
        if self._in_lockstep and not self._waiting.keys() >= set(self._expected):
            return
        reports = [self._waiting.pop(island) for island in sorted(self._waiting)]
        for report in reports:
            self._take_in(report)
        if any(report.turn is not None for report in reports):
            self._master.islands = sorted(self._last_heard.keys() - self._silences().keys())
        for report in reports:
            island = report.status.island
            reply = self._replies[island] = self._reply_to(report)
            self._held_since.pop(island, None)
            if report.part is not None and reply.assignment is None and not (reply.has_no_team or self._in_lockstep):
                self._held_since[island] = self._now()

    def _take_in(self, report: Report) -> None:
        status, master = report.status, self._master
        self._statuses[status.island], self._last_heard[status.island] = status, self._now()
        if status.stage == Stage.DONE:
            del self._last_heard[status.island]
        if status.stage == Stage.MEMETIC:
            master.vitals[status.island] = Vitals(status.diversity, status.generations, status.progress)
        else:
            master.vitals.pop(status.island, None)
        master.population = max(1, *(status.population for status in self._statuses.values()))
        if report.best is not None and (self._best is None or report.best.score < self._best.score):
            self._best = report.best
        if report.emigrant is not None:
            master.accept(report.emigrant)

    def _reply_to(self, report: Report) -> Reply:
        best, status, part = self._best, report.status, report.part
        if best is None or status.stage == Stage.DONE:
            return Reply(stop=self._stopping)
        is_first = status.island not in self._greeted
        self._greeted.add(status.island)
        has_no_team = part is not None and not self._teams.can_place(status.island, part)
        return Reply(
            best_score=best.score,
            smaller_fleet=best if status.score is None or best.score[0] < status.score[0] else None,
            course=None if report.turn is None else self._scheme.steer(self._master, status.island),
            immigrants=self._immigrants(report),
            stop=self._stopping,
            assignment=self._teams.exchange(status.island, part) if part and not has_no_team else None,
            wants_emigrant=is_first and report.emigrant is None,
            has_no_team=has_no_team,
            added_plans=self._added_plans.pop(status.island, []),
        )

    def _immigrants(self, report: Report) -> list[Offer]:
        if report.turn is None:
            return []
        island = report.status.island
        chosen = self._scheme.select(self._master, island, report.turn)
        known = self._delivered[island]
        fresh = [offer for offer in chosen if offer.island != island and offer.fingerprint not in known]
        # Only what is still on offer is remembered, so that a long run's memory stays flat.
        on_offer = {offer.fingerprint for offer in (*self._master.latest.values(), *self._master.pool)}
        self._delivered[island] = (known & on_offer) | {offer.fingerprint for offer in fresh}
        self._migrations += [Migration(offer.island, island, offer.score) for offer in fresh]
        return fresh
