"""The master of a large problem: it holds the one plan, and hands out parts of it in place of migrants."""

from collections.abc import Callable
from dataclasses import replace

from vrptw_islands.islands.cooperation.coordinator import Coordinator
from vrptw_islands.islands.cooperation.messages import Overview, Reply, Report, Status
from vrptw_islands.islands.large.hand_out import HandOut
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.settings import Settings

_SHOWING_SHARE = 0.02  # of the time so far, between two plans for the driver: each has to be copied, and checked
_LONGEST_SHOWING_PAUSE = 5.0


class PartCoordinator(Coordinator):
    def __init__(
        self, hand_out: HandOut, settings: Settings, islands: int, known: Overview | None, now: Callable[[], float]
    ) -> None:
        super().__init__(settings, islands, known, now)
        self._hand_out, self._is_repeatable = hand_out, settings.is_repeatable
        self._began = self._next_showing = now()
        self._shown = self._best
        if self._best is not None:
            hand_out.adopt(self._best)

    def give(self, plan: Individual) -> None:
        self._hand_out.adopt(plan)

    def retire(self, status: Status) -> None:
        super().retire(self._with_whole_plan(status))
        self._hand_out.take_back(status.island, None)

    def overview(self) -> Overview:
        """With the best plan only if that is news."""
        best, now = self._hand_out.best, self._now()
        is_news = best is not self._shown and (now >= self._next_showing or not self._expected)
        if is_news:
            self._shown = best
            self._next_showing = now + min(_SHOWING_SHARE * (now - self._began), _LONGEST_SHOWING_PAUSE)
        return replace(super().overview(), best=best if is_news else None)

    def _take_in(self, report: Report) -> None:
        hand_out, status = self._hand_out, report.status
        hand_out.take_back(status.island, report.request.result if report.request else None)
        if report.best is not None:
            hand_out.adopt(report.best)
        self._statuses[status.island], self._last_heard[status.island] = self._with_whole_plan(status), self._now()
        if status.stage == Stage.DONE:
            del self._last_heard[status.island]

    def _reply_to(self, report: Report) -> Reply:
        hand_out = self._hand_out
        if report.request is None or report.status.stage == Stage.DONE:
            hand_out.keep_best()
            return Reply(stop=True, whole_plan=hand_out.best)
        if self._stopping:
            return Reply(stop=True)
        task = hand_out.task_for(report.status.island, report.request, 0.0 if self._is_repeatable else self._now())
        return Reply(best_score=hand_out.best.score if hand_out.best else None, task=task)

    def _with_whole_plan(self, status: Status) -> Status:
        if (best := self._hand_out.best) is None:
            return status
        return replace(status, vehicles=best.vehicles, score=best.score, distance=best.distance)
