"""The problem in the user's own terms."""

import copy
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike

from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.geometry import Floats as Floats
from vrptw_islands.islands.model.geometry import Rounding as Rounding
from vrptw_islands.islands.model.geometry import great_circles, round_lengths, straight_lines
from vrptw_islands.islands.model.labels import StopId as StopId
from vrptw_islands.islands.model.labels import matrix_by_labels, python_ids, rows_by_labels
from vrptw_islands.islands.model.minutes import holds_times_of_day, in_minutes
from vrptw_islands.islands.model.roads import Roads
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.table import Table, Tabular

MAX_STOPS = 20_001  # 20,000 customers and the depot
_CLOSED_FROM = 2.0**53  # adding a leg to such a number changes nothing, so it is a sentinel
_LARGEST = 1e14

Depart = Literal["early", "late"]


class StopError(InputError):
    """One stop's data is wrong. Readers use `index` to name its line."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


@dataclass(init=False, eq=False, repr=False)
class Problem(Tabular):
    """A depot (stop 0), its customers, and vehicles of one capacity.

    Legs come from `distances` and `durations`, where one alone serves as both, or else from the
    straight lines between `coordinates`, under `rounding`. An infinite entry closes a leg.
    A DataFrame or a Series that is labelled with the `ids` is matched by its labels.

    `lat_lon` takes the place of `coordinates`, in degrees: legs are then great circles, in km. With `speed`, in km/h,
    distances are km and times are minutes. With `clock_times`, times are minutes after midnight, and shown as 08:30.
    A time may also be a `time` or a `timedelta`, which count in minutes. `None` leaves a window's end open.

    `depart` is "late" if vehicles are to leave as late as shortens their day, and not when the depot opens.
    `details` are further columns, such as addresses, which schedules carry along as text.
    """

    name: str
    ids: tuple[StopId, ...]
    coordinates: Floats | None  # longitude and latitude, if `is_geographic`
    is_geographic: bool
    demand: Floats
    ready: Floats
    due: Floats
    service: Floats
    capacity: float
    vehicles: int | None
    distances: Floats | None
    durations: Floats | None
    rounding: Rounding
    speed: float | None
    clock_times: bool
    depart: Depart
    details: dict[str, tuple[str, ...]]
    distance_unit: str  # km, if that is known
    time_unit: str  # min, if that is known
    roads: Roads | None
    notes: tuple[str, ...]  # on how its files were read
    doubts: tuple[str, ...]  # those of the notes that could explain why there is no plan

    def __init__(
        self,
        *,
        coordinates: ArrayLike | None = None,
        demand: ArrayLike = 0.0,
        ready: Any = 0.0,
        due: Any = math.inf,
        service: Any = 0.0,
        capacity: float | None = None,
        vehicles: int | None = None,
        distances: ArrayLike | None = None,
        durations: ArrayLike | None = None,
        rounding: Rounding = "exact",
        ids: Sequence[StopId] | None = None,
        name: str = "problem",
        lat_lon: ArrayLike | None = None,
        speed: float | None = None,
        clock_times: bool = False,
        depart: Depart = "early",
        details: Mapping[str, Iterable[object]] | None = None,
    ) -> None:
        own_ids, is_one_matrix = None if ids is None else python_ids(ids), durations is distances
        distances = matrix_by_labels(distances, own_ids)
        durations = distances if is_one_matrix else matrix_by_labels(durations, own_ids)
        coordinates, lat_lon, demand, ready, due, service = (
            rows_by_labels(values, own_ids, getattr(ids, "index", None))
            for values in (coordinates, lat_lon, demand, ready, due, service)
        )
        clock_times = clock_times or holds_times_of_day(ready) or holds_times_of_day(due)
        ready, due, service = in_minutes(ready, 0.0), in_minutes(due, math.inf), in_minutes(service, 0.0)
        travel = (given for given in (distances, durations, coordinates, lat_lon) if given is not None)
        size = _size(next(travel, None))
        if lat_lon is not None:
            if coordinates is not None:
                raise InputError("give either coordinates or lat_lon, and not both")
            coordinates = _array("lat_lon", lat_lon, (size, 2))[:, ::-1]
        self.is_geographic, self.clock_times, self.notes = lat_lon is not None, bool(clock_times), ()
        self.speed = None if speed is None else float(_array("speed", speed, ()))
        self.name, self.rounding, self.vehicles = name, rounding, vehicles
        self.ids = tuple(range(size)) if own_ids is None else own_ids
        self.coordinates = None if coordinates is None else _array("coordinates", coordinates, (size, 2))
        self.demand, self.service = _per_customer("demand", demand, size), _per_customer("service", service, size)
        self.ready, self.due = _array("ready", ready, (size,)), _array("due", due, (size,))
        self.capacity = math.inf if capacity is None else float(_array("capacity", capacity, ()))
        self.distances = None if distances is None else _matrix("distances", distances, size)
        has_own_durations = durations is not None and not is_one_matrix
        self.durations = _matrix("durations", durations, size) if has_own_durations else self.distances
        self.distances = self.durations if self.distances is None else self.distances
        self.depart, self.details = _checked_depart(depart), _details(details or {}, size)
        self.distance_unit, self.roads, self.doubts = "" if speed is None else "km", None, ()
        self.time_unit = "min" if speed is not None or self.clock_times else ""
        self._check_fleet(capacity_given=capacity is not None)
        self._check_stops(size)
        self._check_matrices()
        self._check_speed(durations_given=durations is not None)

    @property
    def customers(self) -> int:
        return len(self.ids) - 1

    @property
    def is_metric(self) -> bool:
        """Whether a detour is certain never to be quicker than the direct leg."""
        return self.durations is None and self.rounding == "exact"

    @property
    def time_is_distance(self) -> bool:
        return self.durations is self.distances and self.speed is None

    def departing(self, depart: Depart | None) -> Self:
        """The same problem, with another rule for when vehicles leave."""
        if depart is None:
            return self
        other = copy.copy(self)
        other.depart = _checked_depart(depart)
        return other

    def show_time(self, time: float) -> str:
        if not (self.clock_times and 0 <= time < _LARGEST):
            return f"{time:.10g}"
        minutes, seconds = divmod(round(60 * time), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")

    def __repr__(self) -> str:
        return f"Problem({self.name!r}, {self.customers} customers, capacity {self.capacity:g})"

    def _heading(self) -> str:
        return "\n".join([repr(self), *self.notes])

    def _table(self) -> Table:
        columns: dict[str, Any] = {"id": self.ids}
        if self.coordinates is not None:
            x, y = self.coordinates.T
            columns |= {"lat": y, "lon": x} if self.is_geographic else {"x": x, "y": y}
        columns |= {"demand": self.demand, "service": self.service}
        columns |= {"ready": map(self.show_time, self.ready), "due": map(self.show_time, self.due)}
        return Table(dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))

    def distance(self, origins: Any, targets: Any) -> Floats:
        """The legs' lengths. Stop numbers broadcast as in NumPy."""
        return self._legs(self.distances, origins, targets)

    def duration(self, origins: Any, targets: Any) -> Floats:
        legs = self._legs(self.durations, origins, targets)
        return legs if self.speed is None else legs * (60 / self.speed)

    def _legs(self, matrix: Floats | None, origins: Any, targets: Any) -> Floats:
        if matrix is not None:
            return np.where(np.equal(origins, targets), 0.0, matrix[origins, targets])
        assert self.coordinates is not None
        x, y = self.coordinates.T
        measure = great_circles if self.is_geographic else straight_lines
        return round_lengths(measure(x, y, origins, targets), self.rounding)

    def _check_speed(self, durations_given: bool) -> None:
        if self.speed is None:
            if self.durations is None and (self.is_geographic or self.clock_times):
                matrix = f"{option('roads')}, " * self.is_geographic + f"or a matrix in {option('durations')}"
                cause = "degrees" if self.is_geographic else "clock times"
                raise InputError(f"with {cause}, travel times need {option('speed')} in km/h, {matrix}")
        elif durations_given:
            raise InputError("give either a speed or durations, and not both")
        elif not 1e-6 < self.speed < _LARGEST:
            raise InputError(f"the speed must be a number of km/h above 0, not {self.speed:g}")

    def _check_fleet(self, capacity_given: bool) -> None:
        if self.rounding not in get_args(Rounding):
            raise InputError(f"rounding must be exact, dimacs or round, not {self.rounding!r}")
        if not capacity_given and self.demand.any():
            raise InputError(f"there are demands but no capacity: give one with {option('capacity')}")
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
        if not (is_open := self.due >= self.ready).all():
            index = int(np.argmin(is_open))
            cause = f"the window opens at {self.show_time(self.ready[index])} but closes at "
            cause += self.show_time(self.due[index]) + ". After midnight, count on: 25:30" * self.clock_times
            raise StopError(index, f"stop {self.ids[index]}: {cause}")
        if self.coordinates is None:
            return
        x, y = self.coordinates.T
        if self.is_geographic:
            self._require(abs(y) <= 90, "the latitude {:.10g} is beyond 90 degrees. Are lat and lon swapped?", y)
            self._require(abs(x) <= 360, "the longitude {:.10g} is not in degrees", x)
        self._require((abs(self.coordinates) < _LARGEST).all(axis=1), "({:g}, {:g}) is not a usable position", x, y)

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


def check_size(stops: int) -> None:
    if stops > MAX_STOPS:
        raise InputError(
            f"{stops:,} stops are too many: the limit is {MAX_STOPS - 1:,} and the depot, "
            f"since the matrix of all legs would take {8 * stops**2 / 1e9:,.1f} GB"
        )


def _checked_depart(depart: Depart) -> Depart:
    if depart not in get_args(Depart):
        raise InputError(f"depart must be early or late, not {depart!r}")
    return depart


def _details(columns: Mapping[str, Iterable[object]], size: int) -> dict[str, tuple[str, ...]]:
    texts = {str(name): tuple("" if cell is None else str(cell) for cell in cells) for name, cells in columns.items()}
    for name, cells in texts.items():
        if len(cells) != size:
            raise InputError(f"the details under {name!r} have {len(cells)} values, but there are {size} stops")
    return texts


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


def _matrix(field: str, values: Any, size: int) -> Floats:
    matrix = _array(field, values, (size, size))
    matrix.flags.writeable = True
    matrix[matrix >= _CLOSED_FROM] = math.inf
    matrix.flags.writeable = False
    return matrix


def _per_customer(field: str, values: ArrayLike, size: int) -> Floats:
    """The depot takes no load and no service time, whatever its row says."""
    array = _array(field, values, (size,)).copy()
    array[0] = 0.0
    array.flags.writeable = False
    return array
