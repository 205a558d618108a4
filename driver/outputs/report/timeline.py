"""Where things go on the report's timeline."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from vrptw_islands.driver.outputs.schedule import Trip
from vrptw_islands.driver.outputs.wording import short_time
from vrptw_islands.islands.model.problem import Problem

_CLOCK_STEPS = (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)  # minutes
_MOST_TICKS = 12


class TimeAxis:
    """From the first departure to the last return, in percent of the timeline's width."""

    def __init__(self, problem: Problem, trips: Sequence[Trip]) -> None:
        times = [call.departure for trip in trips for call in trip.calls if math.isfinite(call.departure)]
        self._problem, self._first = problem, min(times, default=0.0)
        self._span = max(times, default=0.0) - self._first or 1.0

    def at(self, time: float) -> float:
        return round(min(max(100 * (time - self._first) / self._span, 0.0), 100.0), 2)

    def bar(self, begin: float, end: float) -> str:
        """As CSS."""
        return f"left:{self.at(begin):g}%;width:{round(self.at(end) - self.at(begin), 2):g}%"

    def load_outline(self, trip: Trip, load: int) -> tuple[str, float]:
        """An SVG path in a box of 100 by 1, and the load that fills its height."""
        capacity, peak = (
            self._problem.fleet.kind(trip.vehicle - 1).capacity[load],
            max(call.loads[load] for call in trip.calls),
        )
        full = max(peak, capacity if math.isfinite(capacity) else 0.0) or 1.0
        steps = "".join(f"H{self.at(call.departure):g}V{1 - call.loads[load] / full:.3f}" for call in trip.calls)
        return f"M{self.at(trip.leaves):g},1{steps}V1z", full

    def ticks(self) -> list[tuple[float, str]]:
        last = self._first + self._span
        step = next((step for step in _CLOCK_STEPS if self._span <= _MOST_TICKS * step), None)
        if self._problem.clock_times and step:
            times = step * np.arange(math.ceil(self._first / step), last // step + 1)
        else:
            times = np.asarray(MaxNLocator(_MOST_TICKS - 2, steps=[1, 2, 5, 10]).tick_values(self._first, last))
        return [(self.at(time), self._tick(time)) for time in times if self._first <= time <= last]

    def _tick(self, time: float) -> str:
        return short_time(self._problem, time) if self._problem.clock_times else self._problem.show_time(time)
