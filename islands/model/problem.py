"""The problem in the user's own terms: a front for the frozen parts that it is made of."""

import copy
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, Generic, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vrptw_islands.islands.model.building import Parts, build_parts
from vrptw_islands.islands.model.errors import StopError as StopError
from vrptw_islands.islands.model.fleet import Kind, Window
from vrptw_islands.islands.model.further_rules import OPTIONAL_STOPS, name_further_rules
from vrptw_islands.islands.model.geometry import Floats as Floats
from vrptw_islands.islands.model.geometry import Rounding as Rounding
from vrptw_islands.islands.model.notes import Level, Note
from vrptw_islands.islands.model.roads import Roads
from vrptw_islands.islands.model.source import Objective as Objective
from vrptw_islands.islands.model.table import Table, Tabular
from vrptw_islands.islands.model.values.arguments import Depart as Depart
from vrptw_islands.islands.model.values.arguments import checked_depart
from vrptw_islands.islands.model.values.labels import StopId as StopId
from vrptw_islands.islands.model.vehicle import Vehicle

_USUAL_BREAK_AFTER = 360.0  # minutes

Value = TypeVar("Value")


class _From(Generic[Value]):
    """An attribute that is a field of one part. Programs may set it, which replaces that part."""

    def __init__(self, part: str, field: str = "") -> None:
        self._part, self._field = part, field

    def __set_name__(self, owner: type, name: str) -> None:
        self._field = self._field or name

    def __get__(self, problem: object, owner: type | None = None) -> Value:
        value: Any = self if problem is None else getattr(getattr(problem, self._part), self._field)
        return value  # type: ignore[no-any-return]

    def __set__(self, problem: object, value: Value) -> None:
        setattr(problem, self._part, replace(getattr(problem, self._part), **{self._field: value}))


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
    `open_routes`, `max_duration`, `max_distance`, `max_stops`, `reload` and `break_after` hold for every vehicle that
    does not say.
    `profiles` has matrices for each name that a vehicle's `profile` may be: distances, durations, and perhaps costs,
    which then stand for the distances under `distance_cost`.
    `demand`, `pickup` and `capacity` may each map the names of several loads to their values.
    `windows` has a list of (ready, due) for each stop, and `skills` what it needs. `release` is when its goods can
    leave the depot. `priority` and `prize` count only with `allow_unserved`, which may also be given for each stop.
    `shipments` are pairs of ids: one vehicle carries the demand of those stops from the first to the second.
    `setup` is a time before the service, which is saved where the stop before has the same number in `places`.
    """

    ids = _From[tuple[StopId, ...]]("stops")
    depots = _From[tuple[int, ...]]("stops")
    demand = _From[Floats]("stops")
    ready = _From[Floats]("stops")
    due = _From[Floats]("stops")
    service = _From[Floats]("stops")
    details = _From[dict[str, tuple[str, ...]]]("stops")
    capacity = _From[float]("fleet")
    vehicles = _From[int | None]("fleet", "size")
    coordinates = _From[Floats | None]("travel")
    is_geographic = _From[bool]("travel")
    distances = _From[Floats | None]("travel")
    durations = _From[Floats | None]("travel")
    profiles = _From[dict[str, tuple[Floats, ...]]]("travel")
    rounding = _From[Rounding]("travel")
    speed = _From[float | None]("travel")
    roads = _From[Roads | None]("travel")
    clock_times = _From[bool]("units")
    distance_unit = _From[str]("units")
    time_unit = _From[str]("units")
    time_tolerance = _From[float]("units")
    name = _From[str]("source")
    set_objective = _From[Objective | None]("source")
    vroom_request = _From[str | None]("source")
    given_routes = _From[list[list[int]] | None]("source")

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
        break_after: Any = None,
    ) -> None:
        keywords = {name: value for name, value in locals().items() if name != "self"}
        self.stops, self.needs, self.fleet, self.travel, self.units, self.source = build_parts(keywords)
        self.further_rules = self._name_further_rules()
        # That stops may be left out must not move the departures, since `solve` can still allow it.
        has_fleet_rules = any(rule != OPTIONAL_STOPS for rule in self.further_rules)
        self.depart = checked_depart(depart or ("late" if has_fleet_rules else "early"))

    def amended(self, **changes: Any) -> Self:
        """A copy, with other values for some fields of its parts. They are not checked."""
        other = copy.copy(self)
        for name in Parts._fields:
            part = getattr(self, name)
            if own := {each.name: changes.pop(each.name) for each in fields(part) if each.name in changes}:
                setattr(other, name, replace(part, **own))
        if changes:
            raise TypeError(f"no part of a problem has the field {next(iter(changes))}")
        return other

    def noting(self, notes: Iterable[Note]) -> Self:
        return self.amended(notes=(*self.source.notes, *notes))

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
        other = self.amended(is_optional=np.isin(np.arange(len(self.ids)), self.depots, invert=True))
        other.further_rules = other._name_further_rules()
        return other

    def _name_further_rules(self) -> list[str]:
        return name_further_rules(self.needs, self.fleet.kinds, len(self.depots), (self.ready[0], self.due[0]))

    @property
    def notes(self) -> tuple[str, ...]:
        """On how its files were read."""
        return tuple(map(str, self.source.notes))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the notes that say what was assumed, or is not used."""
        return tuple(str(note) for note in self.source.notes if note.is_warning)

    @property
    def doubts(self) -> tuple[str, ...]:
        """Those of the notes that could explain why there is no plan."""
        return tuple(str(note) for note in self.source.notes if note.level is Level.DOUBT)

    @property
    def customers(self) -> int:
        return len(self.ids) - len(self.depots)

    @property
    def customer_stops(self) -> NDArray[np.intp]:
        return np.delete(np.arange(len(self.ids)), list(self.depots))

    @property
    def is_general(self) -> bool:
        """Whether it needs the general route model."""
        return bool(self.further_rules)

    @property
    def default_objective(self) -> Objective:
        has_costs = any(kind.has_costs for kind in self.fleet.kinds) or self.needs.has_prize.any()
        return self.set_objective or ("cost" if has_costs else "vehicles")

    @property
    def is_priced(self) -> bool:
        """Whether a plan's cost can differ from its distance."""
        pays = any(kind.has_costs or self.travel.has_cost_matrix(kind) for kind in self.fleet.kinds)
        return pays or bool(self.needs.has_prize.any())

    @property
    def is_metric(self) -> bool:
        """Whether a detour is certain never to be quicker than the direct leg."""
        return self.durations is None and self.rounding == "exact"

    @property
    def time_is_distance(self) -> bool:
        return self.durations is self.distances and self.speed is None

    def distance(self, origins: Any, targets: Any, kind: Kind | None = None) -> Floats:
        """The legs' lengths. Stop numbers broadcast as in NumPy."""
        return self.travel.distance(origins, targets, kind)

    def duration(self, origins: Any, targets: Any, kind: Kind | None = None) -> Floats:
        return self.travel.duration(origins, targets, kind)

    def leg_cost(self, origins: Any, targets: Any, kind: Kind) -> Floats:
        lengths, times = self.travel.paid_length(origins, targets, kind), self.duration(origins, targets, kind)
        with np.errstate(invalid="ignore"):
            costs = kind.distance_cost * lengths + kind.driving_cost / self.units.times_a_wage * times
        return np.where(np.isnan(costs), np.inf, costs)

    def time_cost(self, kind: Kind) -> float:
        """For a unit of time."""
        return kind.time_cost / self.units.times_a_wage

    def break_after(self, kind: Kind) -> float:
        """The longest day that may go without its break."""
        if kind.break_after is not None:
            return kind.break_after
        if not (kind.may_skip_break and self.time_unit):
            return math.inf
        opens, closes = kind.breaks[0].windows[0]
        return _USUAL_BREAK_AFTER if kind.ready <= opens and closes <= kind.due else math.inf

    def path(self, route: Sequence[int], vehicle: int) -> list[int]:
        """A route with its start and its end. At an open end, the stop there stands twice."""
        kind = self.fleet.kind(vehicle)
        return [route[0] if kind.start is None else kind.start, *route, route[-1] if kind.end is None else kind.end]

    def windows_of(self, stop: int) -> tuple[Window, ...]:
        return self.needs.windows.get(stop) or ((float(self.ready[stop]), float(self.due[stop])),)

    def show_time(self, time: float) -> str:
        return self.units.show_time(time)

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
