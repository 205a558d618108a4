"""The problem in the user's own terms."""

import copy
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vrptw_islands.islands.model.errors import InputError, VehicleError
from vrptw_islands.islands.model.errors import StopError as StopError
from vrptw_islands.islands.model.fleet import Fleet, Kind, Window, depots_of, kind_of
from vrptw_islands.islands.model.further_rules import name_further_rules
from vrptw_islands.islands.model.geometry import Floats as Floats
from vrptw_islands.islands.model.geometry import Rounding as Rounding
from vrptw_islands.islands.model.geometry import great_circles, round_lengths, straight_lines
from vrptw_islands.islands.model.needs import Needs, is_by_name, tidy_windows
from vrptw_islands.islands.model.roads import Roads
from vrptw_islands.islands.model.shipments import pairs_of, with_shipments
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.table import Table, Tabular
from vrptw_islands.islands.model.values.arguments import MAX_STOPS as MAX_STOPS
from vrptw_islands.islands.model.values.arguments import Depart as Depart
from vrptw_islands.islands.model.values.arguments import check_size as check_size
from vrptw_islands.islands.model.values.arguments import (
    checked_depart,
    checked_ids,
    checked_limit,
    count_stops,
    details_as_text,
)
from vrptw_islands.islands.model.values.arrays import (
    LARGEST,
    as_array,
    as_matrix,
    per_customer,
    require,
    require_amounts,
)
from vrptw_islands.islands.model.values.labels import StopId as StopId
from vrptw_islands.islands.model.values.labels import matrix_by_labels, python_ids, rows_by_labels
from vrptw_islands.islands.model.values.minutes import holds_times_of_day, in_minutes
from vrptw_islands.islands.model.vehicle import Vehicle, with_defaults

Objective = Literal["vehicles", "distance", "cost"]


@dataclass(init=False, eq=False, repr=False)
class Problem(Tabular):
    """A depot (stop 0), its customers, and the vehicles that serve them.

    Legs come from `distances` and `durations`, where one alone serves as both, or else from the
    straight lines between `coordinates`, under `rounding`. An infinite entry closes a leg.
    A DataFrame or a Series that is labelled with the `ids` is matched by its labels.

    `lat_lon` takes the place of `coordinates`, in degrees: legs are then great circles, in km. With `speed`, in km/h,
    distances are km and times are minutes. With `clock_times`, times are minutes after midnight, and shown as 08:30.
    A time may also be a `time` or a `timedelta`, which count in minutes. `None` leaves a window's end open.

    `depart` is "late" if vehicles are to leave as late as shortens their day, and not when the depot opens.
    `details` are further columns, such as addresses, which schedules carry along as text.

    `fleet` lists `Vehicle`s. The stops that they start and end at are depots, as are those in `depots`. `capacity`,
    `open_routes`, `max_duration`, `max_distance`, `max_stops` and `reload` hold for every vehicle that does not say.
    `profiles` has matrices for each name that a vehicle's `profile` may be: distances, durations, and perhaps costs,
    which then stand for the distances under `distance_cost`.
    `demand`, `pickup` and `capacity` may each map the names of several loads to their values.
    `windows` has a list of (ready, due) for each stop, and `skills` what it needs. `release` is when its goods can
    leave the depot. `priority` and `prize` count only with `allow_unserved`, which may also be given for each stop.
    `shipments` are pairs of ids: one vehicle carries the demand of those stops from the first to the second.
    `setup` is a time before the service, which is saved where the stop before has the same number in `places`.
    """

    name: str
    ids: tuple[StopId, ...]
    coordinates: Floats | None  # longitude and latitude, if `is_geographic`
    is_geographic: bool
    depots: tuple[int, ...]  # as numbers of stops, with 0 first
    fleet: Fleet
    needs: Needs
    further_rules: list[str]  # beyond one depot, one load, one window a stop and one kind of vehicle
    profiles: dict[str, tuple[Floats, ...]]
    vroom_request: str | None  # what it was read from, without the matrices, for the reply
    given_routes: list[list[int]] | None  # a plan to start from, if its file has one
    set_objective: Objective | None  # by which its benchmark is scored
    demand: Floats  # the first load
    ready: Floats
    due: Floats
    service: Floats
    capacity: float  # the largest, for the first load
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
        demand: ArrayLike | Mapping[str, ArrayLike] = 0.0,
        ready: Any = 0.0,
        due: Any = math.inf,
        service: Any = 0.0,
        capacity: float | Mapping[str, float] | None = None,
        vehicles: int | None = None,
        distances: ArrayLike | None = None,
        durations: ArrayLike | None = None,
        rounding: Rounding = "exact",
        ids: Sequence[StopId] | None = None,
        name: str = "problem",
        lat_lon: ArrayLike | None = None,
        speed: float | None = None,
        clock_times: bool = False,
        depart: Depart | None = None,
        details: Mapping[str, Iterable[object]] | None = None,
        fleet: Iterable[Vehicle] | None = None,
        depots: Iterable[StopId] = (),
        profiles: Mapping[str, tuple[ArrayLike, ...]] | None = None,
        open_routes: bool = False,
        max_duration: Any = None,
        max_distance: float | None = None,
        max_stops: int | None = None,
        reload: Any = False,
        pickup: ArrayLike | Mapping[str, ArrayLike] = 0.0,
        windows: Any = None,
        skills: Iterable[Any] | None = None,
        release: Any = None,
        priority: ArrayLike = 0,
        prize: Any = None,
        allow_unserved: ArrayLike = False,
        shipments: Iterable[tuple[StopId, StopId]] = (),
        setup: Any = 0.0,
        places: ArrayLike | None = None,
    ) -> None:
        own_ids, is_one_matrix = None if ids is None else python_ids(ids), durations is distances
        distances = matrix_by_labels(distances, own_ids)
        durations = distances if is_one_matrix else matrix_by_labels(durations, own_ids)

        def in_order(values: Any) -> Any:
            if is_by_name(values):
                return {name: in_order(each) for name, each in values.items()}
            return rows_by_labels(values, own_ids, getattr(ids, "index", None))

        coordinates, lat_lon, ready, due, service = map(in_order, (coordinates, lat_lon, ready, due, service))
        travel = (given for given in (distances, durations, coordinates, lat_lon) if given is not None)
        size = count_stops(next(travel, None))
        if lat_lon is not None:
            if coordinates is not None:
                raise InputError("give either coordinates or lat_lon, and not both")
            coordinates = as_array("lat_lon", lat_lon, (size, 2))[:, ::-1]
        self.is_geographic, self.notes, self.set_objective = lat_lon is not None, (), None
        self.name, self.rounding, self.ids = name, rounding, checked_ids(own_ids, size)
        self.coordinates = None if coordinates is None else as_array("coordinates", coordinates, (size, 2))
        self.clock_times = bool(clock_times or holds_times_of_day(ready) or holds_times_of_day(due))
        self._set_travel(distances, None if is_one_matrix else durations, profiles or {})

        limits = {"max_duration": max_duration, "max_distance": max_distance, "max_stops": max_stops}
        limits |= {"capacity": capacity, "reload": reload or None, "end": "none" if open_routes else None}
        listed = with_defaults(fleet, checked_limit(vehicles), limits)
        ends = depots_of(listed, self.ids)
        self._set_depots(depots, ends)
        spans = tidy_windows(windows, self.ids)
        self._set_times(ready, due, service, spans)
        needs = {"demand": demand, "pickup": pickup, "skills": skills, "release": release, "priority": priority}
        needs |= {"prize": prize, "allow_unserved": allow_unserved, "setup": setup, "places": places}
        self.needs = Needs.of(self.ids, self.depots, {**in_order(needs), "windows": spans})
        self.needs = with_shipments(self.needs, pairs_of(shipments, self.ids, self.depots), self.ids)
        self.demand = self.needs.unload[:, 0]
        self.demand.flags.writeable = False
        if fleet is None and capacity is None and (self.needs.unload.any() or self.needs.collect.any()):
            raise InputError(f"there are demands but no capacity: give one with {option('capacity')}")
        self._set_fleet(listed, ends, vehicles)

        self._set_speed(speed, durations_given=durations is not None)
        self.further_rules = self._name_further_rules()
        self.depart = checked_depart(depart or ("late" if self.is_general else "early"))
        self.details, self.roads, self.doubts = details_as_text(details or {}, size), None, ()
        self.vroom_request = self.given_routes = None
        self._check_positions()

    @property
    def customers(self) -> int:
        return len(self.ids) - len(self.depots)

    @property
    def customer_stops(self) -> NDArray[np.intp]:
        return np.setdiff1d(np.arange(len(self.ids)), self.depots)

    def _name_further_rules(self) -> list[str]:
        return name_further_rules(self.needs, self.fleet.kinds, len(self.depots), (self.ready[0], self.due[0]))

    @property
    def is_general(self) -> bool:
        """Whether it needs the general route model."""
        return bool(self.further_rules)

    @property
    def default_objective(self) -> Objective:
        has_costs = any(kind.has_costs for kind in self.fleet.kinds) or self.needs.has_prize.any()
        return self.set_objective or ("cost" if has_costs else "vehicles")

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
        other.depart = checked_depart(depart)
        return other

    def allowing_unserved(self, allows: bool = True) -> Self:
        """The same problem, in which any customer may be left out."""
        if not allows:
            return self
        other, is_customer = copy.copy(self), np.isin(np.arange(len(self.ids)), self.depots, invert=True)
        other.needs = replace(self.needs, is_optional=is_customer)
        other.further_rules = other._name_further_rules()
        return other

    def path(self, route: Sequence[int], vehicle: int) -> list[int]:
        """A route with its start and its end. At an open end, the stop there stands twice."""
        kind = self.fleet.kind(vehicle)
        return [route[0] if kind.start is None else kind.start, *route, route[-1] if kind.end is None else kind.end]

    def windows_of(self, stop: int) -> tuple[Window, ...]:
        return self.needs.windows.get(stop) or ((float(self.ready[stop]), float(self.due[stop])),)

    def time_cost(self, kind: Kind) -> float:
        """For a unit of time."""
        return kind.time_cost / self._units_paid

    @property
    def _units_paid(self) -> int:
        return 60 if self.time_unit else 1

    def show_time(self, time: float) -> str:
        if not (self.clock_times and 0 <= time < LARGEST):
            return f"{time:.10g}"
        minutes, seconds = divmod(round(60 * time), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")

    def __repr__(self) -> str:
        fleet = f"{len(self.fleet.kinds)} kinds of vehicle" if self.fleet.kinds[1:] else f"capacity {self.capacity:g}"
        return f"Problem({self.name!r}, {self.customers} customers, {fleet})"

    def _heading(self) -> str:
        return "\n".join([repr(self), *self.notes])

    def _table(self) -> Table:
        columns: dict[str, Any] = {"id": self.ids}
        if self.coordinates is not None:
            x, y = self.coordinates.T
            columns |= {"lat": y, "lon": x} if self.is_geographic else {"x": x, "y": y}
        columns |= {**dict(zip(self.needs.loads, self.needs.unload.T, strict=True)), "service": self.service}
        columns |= {"ready": map(self.show_time, self.ready), "due": map(self.show_time, self.due)}
        return Table(dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))

    def distance(self, origins: Any, targets: Any, kind: Kind | None = None) -> Floats:
        """The legs' lengths. Stop numbers broadcast as in NumPy."""
        own = None if kind is None or kind.profile is None else self.profiles[kind.profile]
        return self._legs(self.distances if own is None else own[0], origins, targets)

    def duration(self, origins: Any, targets: Any, kind: Kind | None = None) -> Floats:
        if kind is not None and kind.speed_factor != 1:
            return self.duration(origins, targets, replace(kind, speed_factor=1.0)) / kind.speed_factor
        if kind is not None and kind.speed is not None:
            return self.distance(origins, targets, kind) * (60 / kind.speed)
        if kind is not None and kind.profile is not None:
            return self._legs(self.profiles[kind.profile][1], origins, targets)
        legs = self._legs(self.durations, origins, targets)
        return legs if self.speed is None else legs * (60 / self.speed)

    def leg_cost(self, origins: Any, targets: Any, kind: Kind) -> Floats:
        own = self.profiles.get(kind.profile or "", ())
        lengths = self._legs(own[2], origins, targets) if own[2:] else self.distance(origins, targets, kind)
        times = self.duration(origins, targets, kind)
        with np.errstate(invalid="ignore"):
            costs = kind.distance_cost * lengths + kind.driving_cost / self._units_paid * times
        return np.where(np.isnan(costs), np.inf, costs)

    def _legs(self, matrix: Floats | None, origins: Any, targets: Any) -> Floats:
        if matrix is not None:
            return np.where(np.equal(origins, targets), 0.0, matrix[origins, targets])
        assert self.coordinates is not None
        x, y = self.coordinates.T
        measure = great_circles if self.is_geographic else straight_lines
        return round_lengths(measure(x, y, origins, targets), self.rounding)

    def _set_travel(self, distances: Any, durations: Any, profiles: Mapping[str, tuple[Any, ...]]) -> None:
        def matrix(field: str, values: Any) -> Floats:
            return as_matrix(field, values, self.ids, len(self.ids))

        if self.rounding not in get_args(Rounding):
            raise InputError(f"rounding must be exact, dimacs or round, not {self.rounding!r}")
        self.distances = None if distances is None else matrix("distances", distances)
        self.durations = self.distances if durations is None else matrix("durations", durations)
        self.distances = self.durations if self.distances is None else self.distances
        if not all(isinstance(pair, tuple | list) and len(pair) in (2, 3) for pair in profiles.values()):
            raise InputError("a profile is two or three matrices: distances, durations and costs")
        self.profiles = {
            name: tuple(map(matrix, ("distances", "durations", "costs"), own)) for name, own in profiles.items()
        }

    def _set_depots(self, named: Iterable[StopId], ends: list[tuple[int | None, int | None]]) -> None:
        named = list(named)
        if strangers := [stop for stop in named if stop not in self.ids]:
            raise InputError(f"the depot {strangers[0]!r} is the id of no stop")
        used = {stop for pair in ends for stop in pair if stop is not None}
        self.depots = tuple(sorted({0, *map(self.ids.index, named), *used}))

    def _set_times(self, ready: Any, due: Any, service: Any, windows: Mapping[int, tuple[Window, ...]]) -> None:
        size = len(self.ids)
        ready = as_array("ready", in_minutes(ready, 0.0), (size,)).copy()
        due = as_array("due", in_minutes(due, math.inf), (size,)).copy()
        for stop, spans in windows.items():
            if stop in self.depots and len(spans) > 1:
                raise StopError(stop, f"the depot {self.ids[stop]} can have only one window")
            ready[stop], due[stop] = spans[0][0], spans[-1][1]
        self.ready, self.due = as_array("ready", ready, (size,)), as_array("due", due, (size,))
        self.service = per_customer("service", in_minutes(service, 0.0), size, self.depots)
        require_amounts(self.ids, "service time", self.service)
        require(self.ids, np.isfinite(self.ready), "the ready time must be a finite number, not {:g}", self.ready)
        if not (is_open := self.due >= self.ready).all():
            index = int(np.argmin(is_open))
            cause = f"the window opens at {self.show_time(self.ready[index])} but closes at "
            cause += self.show_time(self.due[index]) + ". After midnight, count on: 25:30" * self.clock_times
            raise StopError(index, f"stop {self.ids[index]}: {cause}")

    def _set_fleet(self, listed: list[Vehicle], ends: list[tuple[int | None, int | None]], limit: int | None) -> None:
        kinds = []
        for entry, (vehicle, depots) in enumerate(zip(listed, ends, strict=True)):
            try:
                kinds.append(kind_of(vehicle, depots, self.ready, self.due, self.needs.loads, self.profiles))
            except InputError as error:
                raise VehicleError(entry, str(error)) from None
            if kinds[-1].ready > kinds[-1].leave_by:
                raise VehicleError(entry, "the shift is outside the hours of its depot")
        self.fleet = Fleet(listed, kinds, self.customers, limit and int(limit))
        self.capacity, self.vehicles = max(kind.capacity[0] for kind in self.fleet.kinds), self.fleet.size

    def _set_speed(self, speed: float | None, durations_given: bool) -> None:
        self.speed = None if speed is None else float(as_array("speed", speed, ()))
        has_speed = speed is not None or any(kind.speed for kind in self.fleet.kinds)
        self.distance_unit, self.time_unit = "km" * has_speed, "min" * (has_speed or self.clock_times)
        if self.speed is None:
            lacks_times = self.durations is None and not all(kind.speed or kind.profile for kind in self.fleet.kinds)
            if lacks_times and (self.is_geographic or self.clock_times):
                matrix = f"{option('roads')}, " * self.is_geographic + f"or a matrix in {option('durations')}"
                cause = "degrees" if self.is_geographic else "clock times"
                raise InputError(f"with {cause}, travel times need {option('speed')} in km/h, {matrix}")
        elif durations_given:
            raise InputError("give either a speed or durations, and not both")
        elif not 1e-6 < self.speed < LARGEST:
            raise InputError(f"the speed must be a number of km/h above 0, not {self.speed:g}")

    def _check_positions(self) -> None:
        if self.coordinates is None:
            return
        ids, (x, y) = self.ids, self.coordinates.T
        if self.is_geographic:
            require(ids, abs(y) <= 90, "the latitude {:.10g} is beyond 90 degrees. Are lat and lon swapped?", y)
            require(ids, abs(x) <= 360, "the longitude {:.10g} is not in degrees", x)
        require(ids, (abs(self.coordinates) < LARGEST).all(axis=1), "({:g}, {:g}) is not a usable position", x, y)
