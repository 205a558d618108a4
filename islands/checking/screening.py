"""Drive all routes of a problem with no further rules at once, so that only the doubtful ones need a timetable each."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.model.problem import Floats, Problem


class Screened(NamedTuple):
    is_sound: NDArray[np.bool_]  # by route: it is certain to break no rule
    legs: Floats  # of the routes that are sound


def screen(problem: Problem, routes: Sequence[Sequence[int]], load_tolerance: float) -> Screened:
    """No route may be empty."""
    sizes = np.fromiter(map(len, routes), np.intp, len(routes)) + 1
    targets = np.fromiter(chain.from_iterable((*route, 0) for route in routes), np.intp, sizes.sum())
    origins, starts = np.roll(targets, 1), np.cumsum(sizes) - sizes
    legs, times = problem.distance(origins, targets), problem.duration(origins, targets)
    is_sound = np.add.reduceat(problem.demand[targets], starts) <= problem.capacity + load_tolerance
    is_sound &= np.add.reduceat(targets == 0, starts, dtype=np.intp) == 1
    is_sound &= np.isfinite(np.add.reduceat(legs + times, starts))
    if np.isfinite(problem.due).any():
        is_sound &= _are_on_time(problem, targets, times, starts, sizes)
    return Screened(is_sound, legs[np.repeat(is_sound, sizes)])


def _are_on_time(
    problem: Problem, targets: NDArray[np.intp], times: Floats, starts: NDArray[np.intp], sizes: NDArray[np.intp]
) -> NDArray[np.bool_]:
    """Every route's first leg, then every second leg, and so on."""
    is_on_time, clocks = np.ones(len(sizes), bool), np.full(len(sizes), problem.ready[0])
    under_way = np.arange(len(sizes))
    for position in range(sizes.max()):
        under_way = under_way[sizes[under_way] > position]
        visits = starts[under_way] + position
        stops = targets[visits]
        begins = np.maximum(clocks[under_way] + times[visits], problem.ready[stops])
        is_on_time[under_way] &= begins <= problem.due[stops] + problem.time_tolerance / 2
        clocks[under_way] = begins + problem.service[stops]
    return is_on_time
