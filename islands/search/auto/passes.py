"""A pass builds plans and breeds them. It is the whole run, unless the run may end early."""

import math

from vrptw_islands.islands.search.auto.renewal import has_small_parts
from vrptw_islands.islands.search.auto.tunables import PASSES
from vrptw_islands.islands.search.strategy import Strategy


class Pass:
    def __init__(self, strategy: Strategy) -> None:
        self._strategy = strategy
        self.seconds = strategy.total_seconds
        self._seconds_after = 0.0  # that the run has left when this pass is over

    def begin(self) -> None:
        settings, seconds = self._strategy.context.settings, math.inf
        if settings.patience and settings.time_limit:
            seconds = PASSES.share_of_patience * settings.patience
        self.seconds = min(seconds, self._strategy.total_seconds)
        self._seconds_after = max(0.0, self._strategy.seconds_left - seconds)

    @property
    def seconds_left(self) -> float:
        return self._strategy.seconds_left - self._seconds_after

    @property
    def is_over(self) -> bool:
        """The last one never is."""
        return self._seconds_after > 0 and self.seconds_left <= 0

    @property
    def ends_with_parts(self) -> bool:
        """Time can be set aside for them only where time is the limit."""
        context = self._strategy.context
        return not context.settings.is_repeatable and has_small_parts(context, self._strategy.best)
