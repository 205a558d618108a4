"""The master: it keeps the best plan, spreads smaller fleets, and lets the scheme route migrants."""

from collections import defaultdict

from islands.individual import Individual
from islands.messages import Overview, Reply, Report, Stage, Status
from islands.settings import Settings
from islands.teams import Teams
from schemes import SCHEMES, Master, Offer


class Coordinator:
    """Islands `post` a report and `collect` the reply.

    In a repeatable run replies wait until every searching island has posted, and reports are taken
    in the islands' order, so that timing decides nothing.
    """

    def __init__(self, settings: Settings, islands: int, best: Individual | None = None) -> None:
        self._scheme = SCHEMES[settings.scheme]()
        self._in_lockstep = settings.is_repeatable
        self._statuses = {island: Status(island) for island in range(islands)}
        self._master = Master(
            seed=settings.seed,
            population=1,
            islands=list(range(islands)),
            pool_share=settings.cooperation.pool_share,
            best_count=settings.cooperation.best_count,
        )
        self._best, self._teams = best, Teams()
        self._stopping = False
        self._waiting: dict[int, Report] = {}
        self._replies: dict[int, Reply] = {}
        self._delivered: dict[int, set[bytes]] = defaultdict(set)

    def post(self, report: Report) -> None:
        self._waiting[report.status.island] = report
        if not self._in_lockstep or self._waiting.keys() >= set(self._master.islands):
            self._answer()

    def collect(self, island: int) -> Reply | None:
        return self._replies.pop(island, None)

    def stop(self) -> None:
        self._stopping, self._in_lockstep = True, False
        self._answer()

    def overview(self) -> Overview:
        return Overview(list(self._statuses.values()), self._best)

    def _answer(self) -> None:
        reports = [self._waiting.pop(island) for island in sorted(self._waiting)]
        for report in reports:
            self._take_in(report)
        for report in reports:
            self._replies[report.status.island] = self._reply_to(report)

    def _take_in(self, report: Report) -> None:
        status, master = report.status, self._master
        self._statuses[status.island] = status
        master.population = max(1, *(status.population for status in self._statuses.values()))
        master.islands = [island for island, status in self._statuses.items() if status.stage != Stage.DONE]
        if report.best is not None and (self._best is None or report.best.score < self._best.score):
            self._best = report.best
        if report.emigrant is not None:
            master.accept(report.emigrant)

    def _reply_to(self, report: Report) -> Reply:
        best, status = self._best, report.status
        if best is None or status.stage == Stage.DONE:
            return Reply(stop=self._stopping)
        is_smaller = status.score is None or best.score[0] < status.score[0]
        assignment = self._teams.exchange(status.island, report.piece) if report.piece else None
        return Reply(best.score, best if is_smaller else None, self._immigrants(report), self._stopping, assignment)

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
        return fresh
