"""The problem in the user's own terms: a front for the frozen parts that it is made of."""

import copy
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, Generic, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vrptw_islands.islands.model.building import Parts, build_parts
from vrptw_islands.islands.model.day.rules import Balance
from vrptw_islands.islands.model.errors import StopError as StopError
from vrptw_islands.islands.model.fleet import Kind, Window
from vrptw_islands.islands.model.further_rules import OPTIONAL_STOPS, name_day_rules, name_further_rules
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
    `open_routes`, `max_duration`, `max_distance`, `max_stops`, `reload`, `break_length`, `break_after` and
    `break_after_driving` hold for every vehicle that does not say.
    `profiles` has matrices for each name that a vehicle's `profile` may be: distances, durations, and perhaps costs,
    which then stand for the distances under `distance_cost`.
    `demand`, `pickup` and `capacity` may each map the names of several loads to their values.
    `windows` has a list of (ready, due) for each stop, and `skills` what it needs. `release` is when its goods can
    leave the depot. `priority` and `prize` count only with `allow_unserved`, which may also be given for each stop.
    `shipments` are pairs of ids: one vehicle carries the demand of those stops from the first to the second.
    `setup` is a time before the service, which is saved where the stop before has the same number in `places`.
    `service_per_type` and `setup_per_type` map a vehicle's `type` to the times that it takes instead. The attribute
    `service` then has the least of any type.

    The rules of a working day have an entry for each stop, or map ids to entries. With a `late_cost` for each minute,
    or a `max_late`, service may begin after the last window. `pin` lists the only vehicles, rows of the fleet or
    drivers that may serve a stop. `prefer` is the same, but any other may for `move_cost`. `position` is "first" or
    "last". Stops with one value in `together` share a vehicle.
    `split` cuts up an order that fits no vehicle. `margin` closes each window that much sooner, which `due` shows.
    `traffic` lists periods such as "07:00-09:00=1.5", or (from, to, factor), in which legs take longer.
    `balance` evens out the routes' "hours", "stops" or "load", for at most a share `balance_slack` more cost.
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
        break_after_driving: Any = None,
        break_length: Any = None,
        late_cost: Any = None,
        max_late: Any = None,
        pin: Any = None,
        prefer: Any = None,
        move_cost: float | None = None,
        position: Any = None,
        together: Any = None,
        split: bool = False,
        margin: Any = None,
        traffic: Any = None,
        balance: Balance | None = None,
        balance_slack: float | str | None = None,
        service_per_type: Mapping[str, Any] | None = None,
        setup_per_type: Mapping[str, Any] | None = None,
    ) -> None:
        keywords = {name: value for name, value in locals().items() if name != "self"}
        self.stops, self.needs, self.fleet, self.travel, self.units, self.source, self.day = build_parts(keywords)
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
        return other.reclassified()

    def reclassified(self) -> Self:
        """With `further_rules` named again, after its parts were amended."""
        other = copy.copy(self)
        other.further_rules = other._name_further_rules()
        return other

    def _name_further_rules(self) -> list[str]:
        rules = name_further_rules(self.needs, self.fleet.kinds, len(self.depots), (self.ready[0], self.due[0]))
        return rules + name_day_rules(self.day, self.travel.traffic)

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
        return len(self.ids) - len(self.depots) - len(self.day.past.hidden)

    @property
    def customer_stops(self) -> NDArray[np.intp]:
        return np.delete(np.arange(len(self.ids)), [*self.depots, *self.day.past.hidden])

    @property
    def is_general(self) -> bool:
        """Whether it needs the general route model."""
        return bool(self.further_rules)

    @property
    def default_objective(self) -> Objective:
        has_costs = any(kind.has_costs for kind in self.fleet.kinds) or self.needs.has_prize.any()
        return self.set_objective or ("cost" if has_costs or self.day.has_costs else "vehicles")

    @property
    def is_priced(self) -> bool:
        """Whether a plan's cost can differ from its distance."""
        pays = any(kind.has_costs or self.travel.has_cost_matrix(kind) for kind in self.fleet.kinds)
        return pays or bool(self.needs.has_prize.any() or self.day.late_cost.any())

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

    def overtime_cost(self, kind: Kind) -> float:
        """For a unit of time."""
        return kind.overtime_cost / self.units.times_a_wage

    def task_times(self, kind: Kind, before: int | None, stop: int) -> tuple[float, float]:
        """The set-up and the service at a customer."""
        needs = self.needs
        setup, service = float(needs.setup[stop]), float(self.service[stop])
        if needs.task_types:
            setup += float(needs.further_setup[stop, kind.task_type])
            service += float(needs.further_service[stop, kind.task_type])
        is_there = before is not None and needs.places[before] == needs.places[stop]
        return 0.0 if is_there else setup, service

    def is_timed_from_earliest(self, kind: Kind) -> bool:
        """Whether its routes are timed from their earliest departure, and not as the shortest day."""
        return bool(self.day.allows_lateness or self.travel.traffic or kind.rest_length)

    def may_serve(self, kind: Kind, stop: int) -> bool:
        """By the stop's skills and its pin."""
        return self.needs.skills[stop] <= kind.skills and not self.day.is_pinned_elsewhere(stop, kind)

    def bundle_of(self, stop: int) -> tuple[int, ...]:
        """The stops that are served or left out with it, itself included. A lone shipment's pickup is first."""
        needs = self.needs
        if stop in self.day.group_of:
            return self.day.group_of[stop]
        if stop not in needs.partners:
            return (stop,)
        return (stop, needs.partners[stop]) if stop in needs.pickups else (needs.partners[stop], stop)

    def break_after(self, kind: Kind) -> float:
        """The longest day that may go without a break."""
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

    def true_windows_of(self, stop: int) -> tuple[Window, ...]:
        """Without the margin."""
        return (
            self.day.true_windows.get(stop)
            or self.needs.windows.get(stop)
            or ((float(self.ready[stop]), float(self.true_due[stop])),)
        )

    @property
    def true_due(self) -> Floats:
        return self.due if self.day.true_due is None else self.day.true_due

    def allowed_windows_of(self, stop: int) -> tuple[Window, ...]:
        """With the last one open for as long as the stop may be late."""
        windows = self.windows_of(stop)
        if not self.day.allows_lateness:
            return windows
        return (*windows[:-1], (windows[-1][0], windows[-1][1] + float(self.day.max_late[stop])))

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
        columns |= {"ready": map(self.show_time, self.ready), "due": map(self.show_time, self.true_due)}
        return Table(dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
