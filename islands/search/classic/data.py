"""Prepare a problem for the classic kernels. A customer's successor is the next site, and 0 at the end of a route."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.classic.network import Network
from vrptw_islands.islands.kernels.jit import IntArray, records
from vrptw_islands.islands.kernels.neighbours import STOP
from vrptw_islands.islands.kernels.sentinels import DEPOT
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.search.data import (
    LOAD_SLACK,
    Measured,
    SearchData,
    fill_matrix,
    is_symmetric,
    longest_legs,
    rank_surroundings,
    read_only,
    time_slack,
)
from vrptw_islands.islands.settings import Settings


@dataclass(frozen=True)
class ClassicData(SearchData):
    net: Network

    def measure(self, successors: IntArray) -> Measured:
        distance, is_first = self.net.distance, _firsts(successors)
        length = float(distance[np.arange(1, self.sites), successors[1:]].sum() + distance[DEPOT, is_first].sum())
        return Measured(successors, int(np.count_nonzero(is_first)), length, length)

    def routes_of(self, successors: IntArray) -> list[list[int]]:
        """In the order of their first stops."""
        following, stop_of_site, routes = successors.tolist(), self.stop_of_site.tolist(), []
        for site in np.flatnonzero(_firsts(successors)).tolist():
            route = []
            while site != DEPOT:
                route.append(stop_of_site[site])
                site = following[site]
            routes.append(route)
        return sorted(routes)

    def successors_of(self, routes: Sequence[Sequence[int]]) -> IntArray:
        """A customer on no route gets -1."""
        site_of_stop, successors = np.argsort(self.stop_of_site), np.full(self.sites, -1, np.int32)
        for route in routes:
            sites = site_of_stop[[*route, DEPOT]]
            successors[sites[:-1]] = sites[1:]
        return successors

    def is_plan(self, successors: IntArray, is_whole: bool) -> bool:
        followers = successors[1:][successors[1:] > DEPOT]
        if successors[1:].min() < (0 if is_whole else -1) or successors.max() >= self.sites:
            return False
        return len(set(followers)) == len(followers) and not (successors[followers] < 0).any()


def classic_data(problem: Problem, settings: Settings, order: NDArray[np.intp]) -> ClassicData:
    square = len(order), len(order)
    distance = fill_matrix(np.empty(square), problem.distance, order)
    duration = distance if problem.time_is_distance else fill_matrix(np.empty(square), problem.duration, order)
    stops = records(len(order), STOP)
    for field in ("ready", "due", "service", "demand"):
        stops[field] = getattr(problem, field)[order]
    # Open windows close after any route has ended.
    horizon = stops["ready"].max() + stops["service"].sum() + longest_legs(duration).sum() + 1.0
    stops["due"] = np.minimum(stops["due"], horizon)
    _close_legs(distance, duration, 2 * (stops["due"].max() - stops["ready"].min()) + 1.0)
    stops["due"] += time_slack(problem)
    nearest, before, after, spacing, pace = rank_surroundings(distance, duration, stops, settings)
    capacity = min(problem.capacity, float(problem.demand.sum()) + 1.0) + LOAD_SLACK
    round_trips = (distance[0] + distance[:, 0]) @ stops["demand"] / capacity
    customer_cost = spacing + float(round_trips) / problem.customers
    is_even = is_symmetric(distance) and (duration is distance or is_symmetric(duration))
    net = Network(distance, duration, stops, nearest, before, after, capacity, is_even)
    return ClassicData(read_only(net), order, spacing, customer_cost, pace)


def _close_legs(distance: Floats, duration: Floats, too_long: float) -> None:
    """Make closed legs finite. `too_long` is more time than any route has."""
    if np.isfinite(distance.max()) and np.isfinite(duration.max()):
        return
    too_far = 2 * max(1.0, longest_legs(distance).max())
    for lengths, times in zip(distance, duration, strict=True):
        closed = np.isinf(lengths) | np.isinf(times)
        lengths[closed] = too_far
        times[closed] = too_long


def classic_bytes(problem: Problem, settings: Settings) -> int:
    return 8 * len(problem.ids) ** 2 * (1 if problem.time_is_distance else 2)


def _firsts(successors: IntArray) -> np.ndarray:
    is_first = np.ones(len(successors), bool)
    is_first[successors[1:]] = False
    is_first[DEPOT] = False
    return is_first
