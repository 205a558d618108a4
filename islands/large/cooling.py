"""The one schedule on which a large plan cools. Each part takes its routes a step down it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from vrptw_islands.islands.large.pacing import Pacing
from vrptw_islands.islands.large.tunables import Temperatures

_SHARE_OF_PATIENCE = 0.9  # a hot plan is no new best, so it must have cooled before the patience ends the run
_REHEATED = 0.5


class Span(NamedTuple):
    """A stretch of the schedule, which runs from 0, the hottest, to 1."""

    first: float
    last: float

    def temperature(self, temperatures: Temperatures, progress: float) -> float:
        """When that share of a part's time is over."""
        cooled = self.first + progress * (self.last - self.first)
        quenched = max(0.0, 1 - (1 - progress) / temperatures.quench_share)
        return float(
            temperatures.hot * (temperatures.cold / temperatures.hot) ** cooled * temperatures.quench**quenched
        )


@dataclass(frozen=True)
class Cooling:
    pacing: Pacing
    cooled_from: float = 0.0  # above 0 for a plan that has been searched before, which the full heat would undo

    def progress(self, now: float, sweeps: float) -> float:
        """The share of the run that is over."""
        settings = self.pacing.settings
        return min(1.0, max(now / (settings.time_limit or math.inf), sweeps / (settings.generations or math.inf)))

    def span(self, now: float, sweeps: float) -> Span:
        """For a part that begins now: up to where the schedule will be when its routes next have a turn."""
        passes = self._passes
        done = self.progress(now, sweeps) * passes
        number = min(math.floor(done), passes - 1)
        origin = max(self.cooled_from, _REHEATED) if number else self.cooled_from
        step = passes / self.pacing.expected_sweeps
        first = max(0.0, min(done - number, 1 - step))
        return Span(origin + (1 - origin) * first, origin + (1 - origin) * min(1.0, first + step))

    @property
    def _passes(self) -> int:
        """Through the schedule."""
        limit, patience = self.pacing.settings.time_limit, self.pacing.settings.patience
        return math.ceil(limit / (_SHARE_OF_PATIENCE * patience)) if limit and patience and patience < limit else 1
