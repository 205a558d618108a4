"""The problem in the user's own terms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from islands.errors import InputError

Rounding = Literal["exact", "dimacs", "round"]
StopId = int | str
Floats = NDArray[np.float64]

MAX_STOPS = 20_001  # 20,000 customers and the depot


class StopError(InputError):
    """One stop's data is wrong. Readers use `index` to name its line."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


@dataclass(init=False, eq=False, repr=False)
class Problem:
    """A depot (stop 0), its customers, and vehicles of one capacity.

    Legs come from `distances` and `durations`, where one alone serves as both, or else from the
    straight lines between `coordinates`, under `rounding`. An infinite entry closes a leg.
    """

    name: str
    ids: tuple[StopId, ...]
    coordinates: Floats | None
    demand: Floats
    ready: Floats
    due: Floats
    service: Floats
    capacity: float
    vehicles: int | None
    distances: Floats | None
    durations: Floats | None
    rounding: Rounding

    def __init__(
        self,
        *,
        coordinates: ArrayLike | None = None,
        demand: ArrayLike = 0.0,
        ready: ArrayLike = 0.0,
        due: ArrayLike = math.inf,
        service: ArrayLike = 0.0,
        capacity: float | None = None,
        vehicles: int | None = None,
        distances: ArrayLike | None = None,
        durations: ArrayLike | None = None,
        rounding: Rounding = "exact",
        ids: Sequence[StopId] | None = None,
        name: str = "problem",
    ) -> None:
        size = _size(next((given for given in (distances, durations, coordinates) if given is not None), None))
        self.name, self.rounding, self.vehicles = name, rounding, vehicles
        self.ids = tuple(range(size)) if ids is None else tuple(np.asarray(ids, dtype=object).tolist())
        self.coordinates = None if coordinates is None else _array("coordinates", coordinates, (size, 2))
        self.demand, self.service = _per_customer("demand", demand, size), _per_customer("service", service, size)
        self.ready, self.due = _array("ready", ready, (size,)), _array("due", due, (size,))
        self.capacity = math.inf if capacity is None else float(_array("capacity", capacity, ()))
        self.distances = None if distances is None else _array("distances", distances, (size, size))
        self.durations = None if durations is None else _array("durations", durations, (size, size))
        if self.distances is None or self.durations is None or distances is durations:
            self.distances = self.durations = self.durations if self.distances is None else self.distances
        self._check_fleet(capacity_given=capacity is not None)
        self._check_stops(size)
        self._check_matrices()

    @property
    def customers(self) -> int:
        return len(self.ids) - 1

    @property
    def is_metric(self) -> bool:
        """Whether a detour is certain never to be quicker than the direct leg."""
        return self.durations is None and self.rounding == "exact"

    def show_time(self, time: float) -> str:
        return f"{time:.10g}"

    def __repr__(self) -> str:
        return f"Problem({self.name!r}, {self.customers} customers, capacity {self.capacity:g})"

    def distance(self, origins: Any, targets: Any) -> Floats:
        """The legs' lengths. Stop numbers broadcast as in NumPy."""
        return self._legs(self.distances, origins, targets)

    def duration(self, origins: Any, targets: Any) -> Floats:
        return self._legs(self.durations, origins, targets)

    def _legs(self, matrix: Floats | None, origins: Any, targets: Any) -> Floats:
        if matrix is not None:
            return np.where(np.equal(origins, targets), 0.0, matrix[origins, targets])
        assert self.coordinates is not None
        x, y = self.coordinates.T
        return round_lengths(straight_lines(x, y, origins, targets), self.rounding)

    def _check_fleet(self, capacity_given: bool) -> None:
        if self.rounding not in get_args(Rounding):
            raise InputError(f"rounding must be exact, dimacs or round, not {self.rounding!r}")
        if not capacity_given and self.demand.any():
            raise InputError("there are demands but no capacity: give one with --capacity")
        if not self.capacity > 0:
            raise InputError(f"the capacity must be above 0, not {self.capacity:g}")
        if self.vehicles is not None and not (isinstance(self.vehicles, int | np.integer) and self.vehicles >= 1):
            raise InputError(f"vehicles must be a whole number of at least 1, not {self.vehicles!r}")

    def _check_stops(self, size: int) -> None:
        if len(self.ids) != size:
            raise InputError(f"there are {len(self.ids)} ids for {size} stops")
        seen: set[StopId] = set()
        for index, stop in enumerate(self.ids):
            if stop in seen:
                raise StopError(index, f"the id {stop} is used twice")
            seen.add(stop)
        for field, values in (("demand", self.demand), ("service time", self.service)):
            self._require(np.isfinite(values) & (values >= 0), f"the {field} must be 0 or more, not {{:g}}", values)
        self._require(np.isfinite(self.ready), "the ready time must be a finite number, not {:g}", self.ready)
        self._require(self.due >= self.ready, "the window opens at {:g} but closes at {:g}", self.ready, self.due)
        if self.coordinates is not None:
            x, y = self.coordinates.T
            self._require((abs(self.coordinates) < 1e14).all(axis=1), "({:g}, {:g}) is not a usable position", x, y)

    def _require(self, holds: Any, message: str, *columns: Floats) -> None:
        if not holds.all():
            index = int(np.argmin(holds))
            cause = message.format(*(column[index] for column in columns))
            raise StopError(index, f"stop {self.ids[index]}: {cause}")

    def _check_matrices(self) -> None:
        for field, matrix in (("distance", self.distances), ("duration", self.durations)):
            if matrix is not None and not (matrix >= 0).all():
                origin, target = np.argwhere(~(matrix >= 0))[0]
                leg = f"from {self.ids[origin]} to {self.ids[target]}"
                raise InputError(f"the {field} {leg} must be 0 or more, not {matrix[origin, target]:g}")


def straight_lines(x: Floats, y: Floats, origins: Any, targets: Any) -> Floats:
    lengths: Floats = np.sqrt(np.square(x[origins] - x[targets]) + np.square(y[origins] - y[targets]))
    return lengths


def round_lengths(lengths: Floats, rounding: Rounding) -> Floats:
    if rounding == "dimacs":
        return np.floor(10 * lengths) / 10
    # Halves round up, as in TSPLIB; NumPy would round them to even.
    return np.floor(lengths + 0.5) if rounding == "round" else lengths


def check_size(stops: int) -> None:
    if stops > MAX_STOPS:
        raise InputError(
            f"{stops:,} stops are too many: the limit is {MAX_STOPS - 1:,} and the depot, "
            f"since the matrix of all legs would take {8 * stops**2 / 1e9:,.1f} GB"
        )


def _size(per_stop: Any) -> int:
    if not hasattr(per_stop, "__len__") or len(per_stop) == 0:
        raise InputError("a problem needs coordinates or a matrix, with the depot as its first row")
    check_size(len(per_stop))
    return len(per_stop)


def _array(field: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{field} must be numbers: {error}") from None
    if array.ndim == 0 and len(shape) == 1:
        array = np.full(shape, array)
    if array.shape != shape:
        raise InputError(f"{field} must have the shape {shape}, not {array.shape}")
    array.flags.writeable = False
    return array


def _per_customer(field: str, values: ArrayLike, size: int) -> Floats:
    """The depot takes no load and no service time, whatever its row says."""
    array = _array(field, values, (size,)).copy()
    array[0] = 0.0
    array.flags.writeable = False
    return array
