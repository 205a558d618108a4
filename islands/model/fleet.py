"""The vehicles of a problem, with every default filled in, and with those that are alike as one kind."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

from vrptw_islands.islands.model.errors import InputError, VehicleError
from vrptw_islands.islands.model.geometry import Floats
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.values.labels import StopId, storable_id
from vrptw_islands.islands.model.vehicle import OPEN_END, Vehicle, require_whole_break, skill_set
from vrptw_islands.islands.model.vehicle_names import highest_number, text_of

MAX_KINDS = 2000
# A route that leaves this long after its break's window has opened does not span it.
_BREAK_MARGIN = 1.0

Window = tuple[float, float]
Ends = tuple[int | None, int | None]  # a vehicle's start and end, as numbers of stops


class Break(NamedTuple):
    length: float
    windows: tuple[Window, ...]  # in which it may begin


@dataclass(frozen=True)
class Visit:
    """Times are infinite after a closed leg."""

    stop: int | None  # None at an open end
    leg: float  # the distance from the stop before
    arrival: float
    start: float
    departure: float
    is_late: bool = False
    breaks: tuple[Window, ...] = ()  # from when to when, on the way here


class Home(NamedTuple):
    stop: int
    closes: float


@dataclass(frozen=True)
class Kind:
    start: int | None  # a stop's number
    end: int | None
    ready: float
    leave_by: float  # when its start closes
    due: float
    capacity: tuple[float, ...]  # for each load
    max_duration: float = math.inf
    max_distance: float = math.inf
    max_stops: float = math.inf
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    time_cost: float = 0.0
    speed: float | None = None
    profile: str | None = None
    skills: frozenset[str] = frozenset()
    breaks: tuple[Break, ...] = ()
    may_skip_break: bool = False  # on a short route that does not span its window
    reload: float | None = None  # how long that takes
    max_driving: float = math.inf
    driving_cost: float = 0.0
    speed_factor: float = 1.0
    break_after: float | None = None  # as given. `Problem.break_after` knows the default
    end_opens: float = -math.inf  # if that is after its shift has begun
    rest_length: float = 0.0  # of a break by the hour, which falls wherever the next two call for one
    most_work: float = math.inf  # between two breaks
    most_driving: float = math.inf
    overtime_after: float = math.inf
    overtime_cost: float = 0.0
    task_type: int = 0  # its column of the further times that stops take
    task_cost: float = 0.0
    break_loads: tuple[tuple[float, ...], ...] = ()  # by break and load, the most on board. Empty if any may be
    # The next four are for the rest of a day that has begun, whose start is wherever the vehicle is.
    home: Home | None = None  # where it reloads, if not at its start
    rested_for: float = 0.0  # from its departure to the end of its last break
    driven: float = 0.0  # since that break
    begun: "Begun | None" = None  # in the problem of the whole day
    answers_to: frozenset[str] = frozenset()  # those of its names that any order is pinned to, or prefers

    @property
    def skips_from(self) -> float:
        """A route that leaves then, or later, does not span its break's window."""
        return self.breaks[0].windows[0][0] + _BREAK_MARGIN if self.may_skip_break else math.inf

    @property
    def reload_stop(self) -> int | None:
        return self.start if self.home is None else self.home.stop

    @property
    def reload_by(self) -> float:
        return self.leave_by if self.home is None else self.home.closes

    @property
    def has_breaks(self) -> bool:
        return bool(self.breaks or self.rest_length)

    @property
    def longest_break(self) -> float:
        return max([self.rest_length, *(each.length for each in self.breaks)])

    @property
    def has_costs(self) -> bool:
        further = (self.fixed_cost, self.time_cost, self.driving_cost, self.overtime_cost, self.task_cost)
        return self.distance_cost != 1 or any(further)


@dataclass(frozen=True, eq=False)
class Begun:
    """The part of a vehicle's day that can no longer change. It ends at the *anchor*, from which it goes on."""

    route: tuple[int, ...]  # an anchor that is its end is not in it
    visits: tuple[Visit, ...]  # from its start to the anchor
    aboard: Floats  # by visit and load
    driving: float
    rest: Kind | None  # its rules from the anchor on, unless it can go no further
    is_under_way: bool  # then it has goods, and `rest` starts as the day did. Otherwise it is at a depot
    lacks_break: bool = False

    @property
    def anchor(self) -> Visit:
        return self.visits[-1]


@dataclass(frozen=True, eq=False)
class Fleet:
    """Vehicles have numbers from 0, in the order of the user's list. Route k of a plan is that of vehicle k."""

    vehicles: tuple[Vehicle, ...]  # as the user has listed them
    kinds: tuple[Kind, ...]
    names: list[StopId]  # by number
    kind_numbers: list[int]
    entries: list[int]  # by number, the place in `vehicles`
    size: int | None  # the most that a plan may use
    capacity: float  # the largest, for the first load
    given_names: Mapping[int, StopId] = field(default_factory=dict)  # by number, from a plan that has its own

    @classmethod
    def of(
        cls,
        vehicles: Sequence[Vehicle],
        kinds: Sequence[Kind],
        customers: int,
        limit: int | None,
        asked_for: Collection[str] = (),
    ) -> Self:
        """`kinds` has one for each entry of `vehicles`. Vehicles differ if orders have `asked_for` some by name."""
        names, entries = _names_and_entries(vehicles, most=max(1, customers, highest_number(asked_for)))
        own, places = _kinds_by_name(vehicles, kinds, names, entries, asked_for)
        number_of = {kind: number for number, kind in enumerate(dict.fromkeys(own))}
        numbers = [number_of[kind] for kind in own]
        if len(number_of) > MAX_KINDS:
            raise InputError(f"there are {len(number_of):,} different vehicles, and the limit is {MAX_KINDS:,}")
        if not number_of:
            raise VehicleError(0, "the fleet has no vehicle, since each has a count of 0, or is not available")
        counts = [vehicle.count for vehicle in vehicles]
        total = None if None in counts else sum(filter(None, counts))
        return cls(
            vehicles=tuple(vehicles),
            kinds=tuple(number_of),
            names=names,
            kind_numbers=[numbers[place] for place in places],
            entries=entries,
            size=min((int(each) for each in (limit, total) if each), default=None),
            capacity=max(kind.capacity[0] for kind in number_of),
        )

    @property
    def is_listed(self) -> bool:
        return len(self.vehicles) > 1 or self.vehicles[0].id is not None or len(self.kinds) > 1

    @cached_property
    def numbers(self) -> list[list[int]]:
        """Of each kind's vehicles."""
        numbers: list[list[int]] = [[] for _ in self.kinds]
        for vehicle, kind in enumerate(self.kind_numbers):
            numbers[kind].append(vehicle)
        return numbers

    def kind_number(self, vehicle: int) -> int:
        """A route beyond the last vehicle is judged as that one's."""
        return self.kind_numbers[min(vehicle, len(self.kind_numbers) - 1)]

    def kind(self, vehicle: int) -> Kind:
        return self.kinds[self.kind_number(vehicle)]

    def name(self, vehicle: int) -> StopId:
        if vehicle in self.given_names:
            return self.given_names[vehicle]
        return storable_id(self.names[vehicle]) if self.is_listed and vehicle < len(self.names) else vehicle + 1

    def entry(self, vehicle: int) -> Vehicle:
        """What the user has said of it."""
        is_known = vehicle < len(self.entries) and vehicle not in self.given_names
        return self.vehicles[self.entries[vehicle]] if is_known else Vehicle()

    def title(self, kind: int) -> str:
        """What the user calls a kind."""
        vehicle = self.numbers[kind][0]
        name = str(storable_id(self.names[vehicle]))
        stem = name if name in self.kinds[kind].answers_to else name.removesuffix("-1")
        if not self.is_listed:
            return "a vehicle"
        return stem if any(each.id == stem for each in self.vehicles) else f"vehicle {name}" if name.isdigit() else name


def _names_and_entries(vehicles: Sequence[Vehicle], most: int) -> tuple[list[StopId], list[int]]:
    """Each single vehicle's name, and its place in the user's list. No plan can use more than `most` of an entry."""
    names: list[StopId] = []
    entries, seen = [], set()
    for entry, vehicle in enumerate(vehicles):
        for copy in range(most if vehicle.count is None else min(vehicle.count, most)):
            name = vehicle.id
            if name is None:
                name = len(names) + 1
            elif vehicle.count != 1:
                name = f"{name}-{copy + 1}"
            if str(name) in seen:
                raise VehicleError(entry, f"the vehicle's id {name} is used twice")
            seen.add(str(name))
            names.append(name)
            entries.append(entry)
    return names, entries


def _kinds_by_name(
    vehicles: Sequence[Vehicle],
    kinds: Sequence[Kind],
    names: Sequence[StopId],
    entries: Sequence[int],
    asked_for: Collection[str],
) -> tuple[list[Kind], list[int]]:
    """One for each entry and each set of names that it answers to, and each single vehicle's place among those."""
    spelled = {name.casefold(): name for name in asked_for}

    def answers(name: StopId, entry: int) -> frozenset[str]:
        own = (
            text_of(each).casefold() for each in (name, vehicles[entry].id, vehicles[entry].driver) if each is not None
        )
        return frozenset(spelled[each] for each in own if each in spelled)

    nothing: frozenset[str] = frozenset()
    keys = [(entry, answers(name, entry) if spelled else nothing) for name, entry in zip(names, entries, strict=True)]
    place_of = {key: place for place, key in enumerate(dict.fromkeys(keys))}
    return [replace(kinds[entry], answers_to=own) for entry, own in place_of], [place_of[key] for key in keys]


def depots_of(vehicles: Sequence[Vehicle], ids: Sequence[StopId]) -> list[Ends]:
    if all(vehicle.start is None and vehicle.end is None for vehicle in vehicles):
        return [(0, 0)] * len(vehicles)
    number_of = {str(storable_id(stop)): number for number, stop in enumerate(ids)}
    folded = Counter(name.casefold() for name in number_of)
    number_of |= {name.casefold(): number for name, number in number_of.items() if folded[name.casefold()] == 1}

    def find(entry: int, end: str, default: int | None) -> int | None:
        if (given := getattr(vehicles[entry], end)) is None:
            return default
        for name in (str(storable_id(given)), str(given).casefold()):
            if name in number_of:
                return number_of[name]
        if str(given).casefold() == OPEN_END:
            return None
        raise VehicleError(entry, f"the {end} {given!r} is the id of no stop or depot, and is not {OPEN_END!r}")

    return [(start := find(entry, "start", 0), find(entry, "end", start)) for entry in range(len(vehicles))]


def kind_of(
    vehicle: Vehicle,
    depots: Ends,
    ready: Floats,
    due: Floats,
    loads: Sequence[str],
    profiles: Collection[str],
) -> Kind:
    """`ready` and `due` are the stops'. A depot's hours hold beside the shift."""
    start, end = depots
    opens = [time for time in (vehicle.ready, None if start is None else ready[start]) if time is not None]
    closes = min(math.inf if vehicle.due is None else vehicle.due, math.inf if end is None else due[end])
    if vehicle.reload and start is None:
        raise InputError("a vehicle that has no start has nowhere to reload")
    if vehicle.profile is not None and vehicle.profile not in profiles:
        raise InputError(
            f"there are no travel times for the profile {vehicle.profile!r}. "
            f"With {option('roads')}, it is car, truck, bicycle or foot"
        )
    require_whole_break(vehicle)
    window = vehicle.break_window if vehicle.break_length else None
    most_work = vehicle.break_after if vehicle.break_length and window is None else None
    if vehicle.overtime_cost and vehicle.overtime_after is None:
        raise InputError("there is an overtime_cost, but no overtime_after to say when overtime begins")
    begins = float(max(opens, default=min(0.0, ready.min())))
    return Kind(
        start=start,
        end=end,
        ready=begins,
        end_opens=float(ready[end]) if end is not None and ready[end] > begins else -math.inf,
        leave_by=float(min(closes, math.inf if start is None else due[start])),
        due=float(closes),
        capacity=_by_load(vehicle.capacity, loads),
        max_duration=vehicle.max_duration or math.inf,
        max_distance=vehicle.max_distance or math.inf,
        max_stops=vehicle.max_stops or math.inf,
        **{name: getattr(vehicle, name) for name in ("fixed_cost", "distance_cost", "time_cost", "speed", "profile")},
        skills=skill_set(vehicle.skills),
        max_driving=vehicle.max_driving or math.inf,
        driving_cost=vehicle.driving_cost,
        speed_factor=vehicle.speed_factor,
        breaks=tuple(Break(*each) for each in vehicle.breaks)
        if window is None
        else (Break(vehicle.break_length, (window,)),),
        may_skip_break=window is not None,
        break_after=vehicle.break_after,
        reload=None if not vehicle.reload else 0.0 if vehicle.reload is True else vehicle.reload,
        rest_length=vehicle.break_length if most_work or vehicle.break_after_driving else 0.0,
        most_work=most_work or math.inf,
        most_driving=vehicle.break_after_driving or math.inf,
        overtime_after=math.inf if vehicle.overtime_after is None else vehicle.overtime_after,
        overtime_cost=vehicle.overtime_cost,
        task_cost=vehicle.task_cost,
        break_loads=tuple(_by_load(limit, loads) for limit in vehicle.break_loads),
    )


def _by_load(capacity: float | Mapping[str, float] | None, loads: Sequence[str]) -> tuple[float, ...]:
    if capacity is None:
        return (math.inf,) * len(loads)
    if isinstance(capacity, int | float):
        if len(loads) > 1:
            raise InputError(f"there is one capacity, but the loads are {' and '.join(loads)}. Give one for each")
        return (capacity,)
    limits = {name.casefold(): limit for name, limit in capacity.items()}
    if strangers := [name for name in capacity if name.casefold() not in map(str.casefold, loads)]:
        raise InputError(f"there is a capacity for {strangers[0]!r}, but the loads are {', '.join(loads)}")
    return tuple(limits.get(name.casefold(), math.inf) for name in loads)
