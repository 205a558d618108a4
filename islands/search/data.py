"""Prepare a problem for the kernels: renumber it, make it finite, and rank neighbours."""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import records
from vrptw_islands.islands.kernels.network import STOP, Neighbours, Network, rank_neighbours
from vrptw_islands.islands.model.problem import Floats, Problem

# Well inside what the checker allows, and far above rounding noise.
TIME_SLACK = 1e-7
LOAD_SLACK = 5e-10
RUIN_NEIGHBOURS = 100
_TILE = 256
_BLOCK_CELLS = _TILE**2
_WAIT_WEIGHT, _WARP_WEIGHT = 0.2, 1.0


@dataclass(frozen=True)
class SearchData:
    """All that an island knows of the problem: numbers only, and no name."""

    net: Network
    stop_of_site: NDArray[np.intp]
    spacing: float  # the mean distance to a customer's ten nearest: the unit of temperatures
    customer_cost: float  # about what a customer adds to a good plan: the unit of prices
    pace: float  # distance per unit of time on those legs

    @property
    def sites(self) -> int:
        return len(self.stop_of_site)

    @property
    def shared_bytes(self) -> int:
        return sum({id(field): getattr(field, "nbytes", 0) for field in self.net}.values())

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A writable array is another type to Numba, and would be compiled for again.
        self.__dict__.update(state, net=_read_only(state["net"]))


def build_search_data(problem: Problem, neighbours: int, window_aware: bool) -> SearchData:
    order = np.concatenate([[0], *_nearby_together(problem, np.arange(1, problem.customers + 1))])
    distance = _matrix(problem.distance, order)
    duration = distance if problem.time_is_distance else _matrix(problem.duration, order)
    stops = records(len(order), STOP)
    for field in ("ready", "due", "service", "demand"):
        stops[field] = getattr(problem, field)[order]
    _make_finite(distance, duration, stops)
    stops["due"] += TIME_SLACK
    for array in (distance, duration, stops):
        array.flags.writeable = False

    def rank(width: int, outgoing: bool, weight: float) -> Neighbours:
        ranked = np.zeros((len(order), max(0, min(width, problem.customers - 1))), np.uint16)
        scores = np.full(ranked.shape, np.inf)
        weights = weight * _WAIT_WEIGHT, weight * _WARP_WEIGHT
        rank_neighbours(distance, duration, stops, *weights, outgoing, ranked, scores)
        return ranked

    nearest = rank(RUIN_NEIGHBOURS, True, 0.0)
    spacing = _typical_leg(distance, nearest)
    pace = spacing / _typical_leg(duration, nearest)
    before, after = (rank(neighbours, outgoing, pace if window_aware else 0.0) for outgoing in (False, True))
    capacity = min(problem.capacity, float(problem.demand.sum()) + 1.0) + LOAD_SLACK
    round_trips = (distance[0] + distance[:, 0]) @ stops["demand"] / capacity
    customer_cost = spacing + float(round_trips) / problem.customers
    is_symmetric = _is_symmetric(distance) and (duration is distance or _is_symmetric(duration))
    net = Network(distance, duration, stops, nearest, before, after, capacity, is_symmetric)
    return SearchData(_read_only(net), order, spacing, customer_cost, pace)


def _nearby_together(problem: Problem, stops: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    """Halve again and again between two far stops, so that the legs in use share cache lines."""
    if len(stops) <= 8:
        return [stops]

    def legs_from(stop: int) -> Floats:
        return np.minimum(problem.distance(stop, stops), np.finfo(float).max)

    from_one_end = legs_from(stops[np.argmax(legs_from(stops[0]))])
    from_other_end = legs_from(stops[np.argmax(from_one_end)])
    halves = np.array_split(stops[np.argsort(from_one_end - from_other_end, kind="stable")], 2)
    return [part for half in halves for part in _nearby_together(problem, half)]


def _matrix(legs: Any, order: NDArray[np.intp]) -> Floats:
    matrix = np.empty((len(order), len(order)))
    rows = max(1, _BLOCK_CELLS // len(order))
    for top in range(0, len(order), rows):
        matrix[top : top + rows] = legs(order[top : top + rows, None], order)
    return matrix


def _is_symmetric(matrix: Floats) -> bool:
    """Tile by tile, to stay in the cache."""
    tiles = [slice(top, top + _TILE) for top in range(0, len(matrix), _TILE)]
    return all(np.array_equal(matrix[a, b], matrix[b, a].T) for a, b in combinations_with_replacement(tiles, 2))


def _make_finite(distance: Floats, duration: Floats, stops: Any) -> None:
    """Open windows close after any route has ended, and a closed leg takes longer than that."""
    longest = np.array([np.max(row, where=np.isfinite(row), initial=0.0) for row in duration])
    horizon = stops["ready"].max() + stops["service"].sum() + longest.sum() + 1.0
    stops["due"] = np.minimum(stops["due"], horizon)
    if np.isfinite(distance.max()) and np.isfinite(duration.max()):
        return
    too_long = 2 * (stops["due"].max() - stops["ready"].min()) + 1.0
    too_far = 2 * max(np.max(row, where=np.isfinite(row), initial=1.0) for row in distance)
    for lengths, times in zip(distance, duration, strict=True):
        closed = np.isinf(lengths) | np.isinf(times)
        lengths[closed] = too_far
        times[closed] = too_long


def _typical_leg(matrix: Floats, nearest: Neighbours) -> float:
    legs = np.take_along_axis(matrix[1:], nearest[1:, :10].astype(np.intp), axis=1)
    return float((legs.mean() if legs.size else 0.0) or matrix[0].mean() or 1.0)


def _read_only(net: Network) -> Network:
    for field in net:
        if isinstance(field, np.ndarray):
            field.flags.writeable = False
    return net
