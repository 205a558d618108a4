"""A problem as islands know it, and what both route models do to prepare one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import IntArray, Records
from vrptw_islands.islands.kernels.neighbours import Neighbours, new_shortlist, rank_neighbours
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.model.units import TOLERANCE
from vrptw_islands.islands.settings import Settings

Net = TypeVar("Net", bound=tuple[Any, ...])

# Well inside what the checker allows, and far above rounding noise.
SLACK = 1e-7
LOAD_SLACK = 5e-10
RUIN_NEIGHBOURS = 100
_SPACING_RANKS = 10
_SAMPLED_CUSTOMERS = 200
_TILE = 256
_BLOCK_CELLS = _TILE**2
_WAIT_WEIGHT, _WARP_WEIGHT = 0.2, 1.0


class Measured(NamedTuple):
    successors: IntArray
    vehicles: int
    distance: float
    cost: float  # what the search lowers
    loss: int = 0  # from the customers who are left out, and have no prize


class Surroundings(NamedTuple):
    nearest: Neighbours
    before: Neighbours
    after: Neighbours
    spacing: float
    pace: float


class SolverData(ABC):
    """All that an island knows of the problem: numbers only, and no name.

    A plan is an array of `successors`, which says what follows each customer. Each kind of data knows how.
    """

    gene_type: ClassVar[str] = "<u2"  # of the successors in an individual

    @property
    @abstractmethod
    def shared_bytes(self) -> int: ...

    @property
    def tolerated_loss(self) -> int:
        """That of a plan which leaves out every customer whom it may."""
        return 0

    @abstractmethod
    def measure(self, successors: IntArray) -> Measured: ...

    @abstractmethod
    def routes_of(self, successors: IntArray) -> list[list[int]]:
        """In the problem's own numbering."""

    @abstractmethod
    def successors_of(self, routes: Sequence[Sequence[int]]) -> IntArray: ...

    @abstractmethod
    def is_plan(self, successors: IntArray, is_whole: bool) -> bool:
        """Whether kernels, which check no bounds, may be given it."""


@dataclass(frozen=True)
class SearchData(SolverData):
    """With every leg in a matrix, for one route model's kernels. Customers are the sites from 1 on."""

    net: Any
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

    @property
    def fleet_effort(self) -> float:
        """A factor on the time and the patience of the fleet stage."""
        return 1.0

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A writable array is another type to Numba, and would be compiled for again.
        self.__dict__.update(state, net=read_only(state["net"]))


def time_slack(problem: Problem) -> float:
    return SLACK * (problem.time_tolerance / TOLERANCE)


def site_order(problem: Problem) -> NDArray[np.intp]:
    """The depot, and then the customers."""
    return np.concatenate([[0], *_nearby_together(problem, problem.customer_stops)])


def rank_surroundings(distance: Floats, duration: Floats, stops: Records, settings: Settings) -> Surroundings:
    """Among the sites that `stops` has."""
    for array in (distance, duration, stops):
        array.flags.writeable = False

    def rank(width: int, outgoing: bool, weight: float) -> Neighbours:
        ranked = np.zeros((len(stops), max(0, min(width, len(stops) - 2))), np.uint16)
        weights = weight * _WAIT_WEIGHT, weight * _WARP_WEIGHT
        rank_neighbours(distance, duration, stops, *weights, outgoing, ranked, new_shortlist(len(stops)))
        return ranked

    section = settings.neighbours
    nearest = rank(min(RUIN_NEIGHBOURS, _SPACING_RANKS * section.count), True, 0.0)
    spacing = typical_leg(distance, nearest)
    pace = spacing / typical_leg(duration, nearest)
    before, after = (rank(section.count, outgoing, pace * section.window_aware) for outgoing in (False, True))
    return Surroundings(nearest, before, after, spacing, pace)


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


def fill_matrix(matrix: NDArray[Any], legs: Callable[[Any, Any], Floats], order: NDArray[Any]) -> Floats:
    rows = max(1, _BLOCK_CELLS // len(order))
    for top in range(0, len(order), rows):
        matrix[top : top + rows] = legs(order[top : top + rows, None], order)
    return matrix


def is_symmetric(matrix: Floats) -> bool:
    """Tile by tile, to stay in the cache."""
    tiles = [slice(top, top + _TILE) for top in range(0, len(matrix), _TILE)]
    return all(np.array_equal(matrix[a, b], matrix[b, a].T) for a, b in combinations_with_replacement(tiles, 2))


def longest_legs(matrix: Floats) -> Floats:
    """Of those that are open, from each place."""
    longest: Floats = matrix.max(axis=1)
    for origin in np.flatnonzero(np.isinf(longest)):
        longest[origin] = np.max(matrix[origin], where=np.isfinite(matrix[origin]), initial=0.0)
    return longest


def typical_leg(matrix: NDArray[Any], nearest: Neighbours) -> float:
    customers = slice(1, len(nearest))
    legs = np.take_along_axis(matrix[customers], nearest[1:, :_SPACING_RANKS].astype(np.intp), axis=1)
    near_leg = 0.0
    if legs.size:
        near_leg = legs.mean() or _leg_between_crowds(matrix[customers, customers])
    return float(near_leg or matrix[0].mean() or 1.0)


def _leg_between_crowds(matrix: NDArray[Any]) -> float:
    """Where all near customers share an address: as if the last of them were at the next one."""
    sample = matrix[:: 1 + len(matrix) // _SAMPLED_CUSTOMERS]
    to_next_address = np.where(sample > 0, sample, np.inf).min(axis=1)
    return float(np.nan_to_num(to_next_address, posinf=0.0).mean()) / _SPACING_RANKS


def read_only(net: Net) -> Net:
    for field in net:
        if isinstance(field, np.ndarray):
            field.flags.writeable = False
    return net
