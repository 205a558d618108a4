"""When to begin each event of a route whose windows may be missed, as a small mixed-integer programme.

In this order, it minimises earliness plus lateness, the route's span, and the sum of the times at which events begin.
Last, it drives as much of a leg as it can before a break.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import dok_array

from vrptw_islands.islands.model.fleet import Window

_SLACK = 1e-4  # by which a later goal may spoil an earlier one
_MOST_SECONDS = 5.0  # for one goal. The best times until then are taken
_DECIMALS = 2

Terms = Mapping[int, float]  # a factor for each of some variables


class Event(NamedTuple):
    windows: tuple[Window, ...]
    hard_times: tuple[float, float]
    length: float
    leg_time: float | None  # since the last event that has one. A break has none, and may split that leg


class Timed(NamedTuple):
    driving: float  # since the event before
    begins: float


class _Programme:
    def __init__(self) -> None:
        self._variables: list[tuple[float, float, bool]] = []
        self._rows: list[tuple[Terms, float, float]] = []

    def variable(self, least: float = 0.0, most: float = math.inf, is_whole: bool = False) -> int:
        self._variables.append((least, most, is_whole))
        return len(self._variables) - 1

    def require(self, terms: Terms, least: float = -math.inf, most: float = math.inf) -> None:
        self._rows.append((terms, least, most))

    def minimise(self, goal: Terms) -> NDArray[np.float64] | None:
        """From then on, that least value must be kept."""
        factors, matrix = np.zeros(len(self._variables)), dok_array((len(self._rows), len(self._variables)))
        factors[list(goal)] = list(goal.values())
        for number, (terms, _, _) in enumerate(self._rows):
            for variable, factor in terms.items():
                matrix[number, variable] = factor
        least, most, is_whole = zip(*self._variables, strict=True)
        rows = LinearConstraint(matrix, [row[1] for row in self._rows], [row[2] for row in self._rows])
        options = {"mip_rel_gap": 0.0, "time_limit": _MOST_SECONDS}
        found = milp(factors, integrality=is_whole, bounds=Bounds(least, most), constraints=rows, options=options)
        if found.x is None:
            return None
        self.require(goal, most=found.fun + _SLACK)
        return np.asarray(found.x)


def soft_times(events: Sequence[Event]) -> list[Timed] | None:
    """None if the hard times cannot be kept. The first event is the start, and the last the end."""
    origin, horizon = _horizon(events)
    programme = _Programme()
    begins = [
        programme.variable(low - origin, min(high, horizon) - origin)
        for low, high in (each.hard_times for each in events)
    ]
    drives, misses = ([programme.variable() for _ in events] for _ in range(2))
    programme.require({drives[0]: 1}, most=0.0)
    put_off: dict[int, int] = {}
    leg: list[int] = []
    for index, event in enumerate(events):
        windows = [(opens - origin, min(closes, horizon) - origin) for opens, closes in event.windows]
        _count_miss(programme, begins[index], misses[index], windows)
        if index:
            programme.require({begins[index]: 1, begins[index - 1]: -1, drives[index]: -1}, events[index - 1].length)
            put_off[drives[index]] = len(leg)
            leg.append(drives[index])
        if index and event.leg_time is not None:
            programme.require(dict.fromkeys(leg, 1), event.leg_time, event.leg_time)
            leg = []
    goals = [dict.fromkeys(misses, 1), {begins[-1]: 1, begins[0]: -1}, dict.fromkeys(begins[1:-1] or begins, 1)]
    values = None
    for goal in goals + [put_off] * any(put_off.values()):
        if (better := programme.minimise(goal)) is None:
            break
        values = better.round(_DECIMALS)
    if values is None:
        return None
    return [Timed(values[drive], origin + values[time]) for drive, time in zip(drives, begins, strict=True)]


def _horizon(events: Sequence[Event]) -> tuple[float, float]:
    """A time from which to count, since Unix times would cost precision, and one by which all is over."""
    opening = [time for each in events for time in (each.hard_times[0], *(opens for opens, _ in each.windows))]
    busy = sum(each.length + (each.leg_time or 0.0) for each in events)
    return min(filter(None, opening), default=0.0), max(opening) + busy + 1.0


def _count_miss(programme: _Programme, begins: int, miss: int, windows: Sequence[Window]) -> None:
    """By how much it begins outside the window that is chosen."""
    chosen = {programme.variable(0.0, 1.0, is_whole=len(windows) > 1): window for window in windows}
    programme.require(dict.fromkeys(chosen, 1), 1.0, 1.0)
    programme.require({begins: 1, miss: 1} | {choice: -opens for choice, (opens, _) in chosen.items()}, least=0.0)
    programme.require({begins: 1, miss: -1} | {choice: -closes for choice, (_, closes) in chosen.items()}, most=0.0)
