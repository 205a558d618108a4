"""Tell how far a study is, and how long the rest will take."""

import math
import time
from collections.abc import Callable

from vrptw_islands.driver.study.outcome import Outcome

_SHORTEST_SILENCE, _SILENCE_SHARE = 30.0, 0.05


class StudyProgress:
    def __init__(
        self,
        say: Callable[[str], None],
        done: int,
        total: int,
        at_once: int,
        time_limit: float | None,
        now: Callable[[], float] = time.monotonic,
    ) -> None:
        self._say, self._at_once, self._time_limit, self._now = say, at_once, time_limit, now
        self._done, self._total, self._timed = done, total, 0
        self._began = self._last_line = self._last_end = now()
        self._tell(f"going on with {total - done}, {min(at_once, total - done)} at a time")

    def ended(self, outcome: Outcome) -> None:
        self._done += 1
        if outcome.error is None:  # a failure may take no time at all
            self._timed, self._last_end = self._timed + 1, self._now()
        found = f"{outcome.vehicles} vehicles, {'distance' if outcome.cost is None else 'cost'} {outcome.value:.2f}"
        self._tell(f"{outcome.trial}: {found if outcome.error is None else f'failed: {outcome.error}'}")

    def wait(self) -> None:
        if self._now() - self._last_line >= max(_SHORTEST_SILENCE, _SILENCE_SHARE * (self._now() - self._began)):
            self._tell("searching")

    def _seconds_left(self) -> float | None:
        rounds_so_far = math.ceil(self._timed / self._at_once)
        a_round = (self._last_end - self._began) / rounds_so_far if rounds_so_far else self._time_limit
        if a_round is None:
            return None
        rounds = math.ceil((self._total - self._done) / self._at_once)
        return max(0.0, rounds * a_round - min(a_round, self._now() - self._last_end))

    def _tell(self, news: str) -> None:
        self._last_line, left = self._now(), self._seconds_left()
        rest = "" if left is None or self._done == self._total else f", about {_span(left)} left"
        self._say(f"{self._last_line - self._began:6.1f} s  {self._done} of {self._total} runs{rest}  {news}")


def _span(seconds: float) -> str:
    if seconds < 100:
        return f"{math.ceil(seconds)} s"
    return f"{seconds / 60:.0f} min" if seconds < 100 * 60 else f"{seconds / 3600:,.1f} h"
