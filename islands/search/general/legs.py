"""The general kernels' one table of legs: a square for each matrix of the problem, whatever vehicles pay for it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.search.data import fill_matrix, longest_legs


class Square(NamedTuple):
    profile: str | None
    holds: Literal["distances", "durations", "costs"]


class Pricing(NamedTuple):
    """For one kind, a leg costs `rate` * (`priced` + `blend` * `times`), and takes `slowness` * `times`."""

    priced: Square
    times: Square
    lengths: Square
    slowness: float
    rate: float
    blend: float = 0.0

    @property
    def is_by_length(self) -> bool:
        return self.priced == self.lengths and not self.blend


def pricing_of(problem: Problem, kind: Kind, counts_cost: bool) -> Pricing:
    lengths = Square(kind.profile, "distances")
    if kind.speed is not None or (kind.profile is None and problem.durations is problem.distances):
        times, slowness = lengths, 60 / (kind.speed or problem.speed or 60) / kind.speed_factor
    else:
        times, slowness = Square(kind.profile, "durations"), 1 / kind.speed_factor
    slowness *= problem.travel.traffic.least_factor
    if not counts_cost:
        return Pricing(lengths, times, lengths, slowness, rate=1.0)
    priced = Square(kind.profile, "costs") if problem.travel.has_cost_matrix(kind) else lengths
    time_rate = kind.driving_cost / problem.units.times_a_wage * slowness
    if not time_rate:
        return Pricing(priced, times, lengths, slowness, kind.distance_cost)
    if priced == times or not kind.distance_cost:
        return Pricing(times, times, lengths, slowness, kind.distance_cost + time_rate)
    return Pricing(priced, times, lengths, slowness, kind.distance_cost, time_rate / kind.distance_cost)


def squares_for(pricings: Sequence[Pricing]) -> list[Square]:
    """The first kind's priced one comes first, where the code that both route models share looks for lengths."""
    return list(dict.fromkeys(square for each in pricings for square in (each.priced, each.times, each.lengths)))


class Legs:
    """Each square has a last row and a last column of zeros, for an open end."""

    def __init__(self, problem: Problem, places: NDArray[np.intp], pricings: Sequence[Pricing]) -> None:
        self._pricings, self._width = pricings, len(places) + 1
        self.squares = squares_for(pricings)
        self._times = list(dict.fromkeys(each.times for each in pricings))
        self.table = np.zeros((self._width * len(self.squares), self._width))
        travel = problem.travel
        measures = {"distances": travel.distance, "durations": travel.duration, "costs": travel.paid_length}
        for square in self.squares:
            plain = replace(problem.fleet.kinds[0], profile=square.profile, speed=None, speed_factor=1.0)
            fill_matrix(self[square][:-1, :-1], partial(measures[square.holds], kind=plain), places)

    def offset(self, square: Square) -> int:
        return self._width * self.squares.index(square)

    def __getitem__(self, square: Square) -> Floats:
        return self.table[self.offset(square) :][: self._width]

    def longest_drive(self) -> float:
        """No route has more, before its slowness."""
        return float(sum(longest_legs(self[square]).sum() for square in self._times))

    def close(self, too_long: float) -> None:
        """Make closed legs finite. `too_long` is more time than any route has."""
        if np.isfinite(self.table.max()):
            return
        for times, other in dict.fromkeys(
            (each.times, other) for each in self._pricings for other in (each.priced, each.lengths)
        ):
            _close_like(self[times], self[other])
            if other not in self._times:
                _close_like(self[other], self[times])
        too_far = 2 * max(1.0, longest_legs(self.table).max())
        for square in self.squares:
            for row in self[square]:
                row[np.isinf(row)] = too_long if square in self._times else too_far


def _close_like(square: Floats, model: Floats) -> None:
    for row, model_row in zip(square, model, strict=True):
        row[np.isinf(model_row)] = np.inf
