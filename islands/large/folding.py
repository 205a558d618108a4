"""Cut very long classic routes down to one area: each stretch outside it is folded into a piece that stays whole."""

from dataclasses import dataclass, field
from itertools import pairwise
from random import Random

import numpy as np

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.large.routes import RouteSet
from vrptw_islands.islands.model.problem import Problem

_SHORTEST_STRETCH = 3


@dataclass(frozen=True)
class Folding:
    """A stretch is known by its first stop."""

    stretches: dict[int, IntArray] = field(default_factory=dict)

    def folded(self, routes: RouteSet, keeps_lasts: bool) -> RouteSet:
        """With only the first stop of each stretch, and perhaps its last."""
        if not self.stretches:
            return routes
        hidden = [stretch[1 : len(stretch) - keeps_lasts] for stretch in self.stretches.values()]
        is_kept = ~np.isin(routes.stops, np.concatenate(hidden))
        return RouteSet(routes.stops[is_kept], routes.sums(is_kept.astype(float)).astype(np.int32), routes.kinds)

    def unfolded(self, routes: RouteSet) -> RouteSet:
        """A stretch whose last stop comes first is driven backwards."""
        if not self.stretches:
            return routes
        from_either_end = self.stretches | {int(each[-1]): each[::-1] for each in self.stretches.values()}
        whole = []
        for route in routes.apart():
            stops: list[int] = []
            for stop in route.tolist():
                if stops[-1:] != [stop]:  # else it is the far end of the stretch just added
                    stops += from_either_end[stop].tolist() if stop in from_either_end else [stop]
            whole.append(stops)
        return RouteSet.of(whole, routes.kinds.tolist())

    def with_pieces(self, part: Problem, stops: IntArray, problem: Problem) -> Problem:
        """`part` has these `stops` of the `problem`. Each that begins a stretch stands for all of it."""
        exits = stops.copy()
        columns = {name: getattr(part, name).copy() for name in ("demand", "ready", "due", "service")}
        for number in np.flatnonzero(np.isin(stops, list(self.stretches))).tolist():
            stretch = self.stretches[int(stops[number])]
            exits[number], columns["demand"][number] = stretch[-1], problem.demand[stretch].sum()
            columns["ready"][number], columns["due"][number], columns["service"][number] = _times(problem, stretch)
        distances, durations = (legs(exits[:, None], stops) for legs in (problem.distance, problem.duration))
        for legs in (distances, durations):
            np.fill_diagonal(legs, 0.0)
        unload = columns["demand"][:, None]
        return part.amended(distances=distances, durations=durations, speed=None, unload=unload, **columns)


def fold_around_a_stop(problem: Problem, routes: RouteSet, size: int, random: Random) -> Folding:
    """So that about `size` stops stay free."""
    from_centre = problem.distance(routes.stops[random.randrange(len(routes.stops))], routes.stops)
    is_outside = np.ones(len(routes.stops), bool)
    is_outside[np.argpartition(from_centre, size)[:size]] = False
    borders = np.union1d(routes.starts, np.flatnonzero(np.diff(is_outside)) + 1).tolist()
    stretches = (routes.stops[a:b] for a, b in pairwise([*borders, len(is_outside)]) if is_outside[a])
    return Folding({int(stretch[0]): stretch for stretch in stretches if len(stretch) >= _SHORTEST_STRETCH})


def _times(problem: Problem, stretch: IntArray) -> tuple[float, float, float]:
    """The window and the service time of one stop that acts as this feasible stretch does."""
    steps = problem.service[stretch[:-1]] + problem.duration(stretch[:-1], stretch[1:])
    since_start = np.concatenate([[0.0], np.cumsum(steps)])
    without_waiting = float((problem.ready[stretch] - since_start).max())
    latest = float((problem.due[stretch] - since_start).min())
    ready = min(without_waiting, latest)
    return ready, latest, without_waiting - ready + float(since_start[-1] + problem.service[stretch[-1]])
