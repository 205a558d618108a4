"""A vehicle, or several of one kind, in the user's own terms."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from numbers import Integral
from typing import Any

from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.values.arrays import LARGEST
from vrptw_islands.islands.model.values.labels import StopId, python_ids
from vrptw_islands.islands.model.values.minutes import one_time

OPEN_END = "none"
# Fields that `Problem` takes too, for every vehicle that does not say.
FLEET_DEFAULTS = (
    "capacity",
    "max_duration",
    "max_distance",
    "max_stops",
    "reload",
    "break_after",
    "break_after_driving",
    "break_length",
)
_TIMES = ("ready", "due", "max_duration", "break_length", "overtime_after")
_LIMITS = ("max_duration", "max_distance", "max_driving", "break_after_driving")
_ABOVE_ZERO = (*_LIMITS, "break_after", "speed", "speed_factor")
BREAK_WITHOUT_A_TIME = "a break needs a break_window, in which it may begin, or a break_after or break_after_driving"
_LONGEST_BREAK = 100  # times the work before it
_EVER = LARGEST / 2  # for an infinite `break_after`, which no file can hold, and where None means the default
_AMOUNTS = ("fixed_cost", "distance_cost", "time_cost", "driving_cost", "overtime_cost", "task_cost", "break_length")
MOST_LIMITED_BREAKS = 62


@dataclass(frozen=True)
class Vehicle:
    """`count` vehicles that are alike, or as many as are needed if that is None. None means no limit elsewhere too.

    `capacity` is a number, or one for each load by its name. `start` and `end` are ids of stops, or "none" for a route
    that begins or ends at a customer; they default to the depot and to the start. `ready` and `due` are the shift.
    `time_cost` is for an hour where time is in minutes. `speed` is in km/h. `profile` is one of the problem's.
    A break of `break_length` begins within `break_window`, on every route that spans that window or is longer than
    `break_after`. That is 6 h by default, where time is in minutes and the window lies within the shift.
    With no window, breaks fall anywhere, as often as it takes to keep each stretch of work within `break_after`.
    `break_after_driving` is the most driving between two breaks.
    `overtime_cost` is a further cost for each hour of a route beyond `overtime_after`.
    `reload` is True, or the time that it takes, if the vehicle may come back to its start for more.
    `breaks` are compulsory, in their order, and each is a length with a list of the windows in which it may begin.
    `max_driving` and `driving_cost` are like `max_duration` and `time_cost`, for the time spent driving alone.
    `speed_factor` divides its travel times. `task_cost` is like `time_cost`, for set-up and service alone.
    `type` is a name by which a problem's `service_per_type` and `setup_per_type` know it.
    `break_loads` has an entry like `capacity`, or None, for each of `breaks`: the most on board during that break.
    `driver` is a name for the sheets, and `details` are further texts for them, such as a plate.
    Times may also be a `time` or a `timedelta`.
    """

    id: StopId | None = None
    _: KW_ONLY
    count: int | None = 1
    capacity: float | Mapping[str, float] | None = None
    start: StopId | None = None
    end: StopId | None = None
    ready: Any = None
    due: Any = None
    max_duration: Any = None
    max_distance: float | None = None
    max_stops: int | None = None
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    time_cost: float = 0.0
    speed: float | None = None
    profile: str | None = None
    skills: Iterable[object] = ()
    break_length: Any = None
    break_window: tuple[Any, Any] | None = None
    reload: Any = None
    breaks: Iterable[tuple[Any, Any]] = ()
    max_driving: Any = None
    driving_cost: float = 0.0
    speed_factor: float = 1.0
    break_after: Any = None
    driver: str | None = None
    details: Mapping[str, object] | None = field(default=None, hash=False)
    break_after_driving: Any = None
    overtime_after: Any = None
    overtime_cost: float = 0.0
    type: str | None = None
    task_cost: float = 0.0
    break_loads: Iterable[Any] = field(default=(), hash=False)

    def __post_init__(self) -> None:
        own: dict[str, Any] = {name: _number(name, getattr(self, name)) for name in {*_TIMES, *_ABOVE_ZERO, *_AMOUNTS}}
        own |= {name: _whole(name, getattr(self, name)) for name in ("count", "max_stops")}
        own |= {name: None for name in ("due", "overtime_after", *_LIMITS) if own[name] == math.inf}
        if own["break_after"] == math.inf:
            own["break_after"] = _EVER
        own |= {each.name: each.default for each in fields(self) if "cost" in each.name and own[each.name] is None}
        for name, value in own.items():
            _require_in_range(name, value)
        if None not in (own["ready"], own["due"]) and own["ready"] > own["due"]:
            raise InputError("the shift ends before it begins. After midnight, count on: 25:30")
        labels = dict(zip(("id", "start", "end"), python_ids([self.id, self.start, self.end]), strict=True))
        rest: dict[str, Any] = {"capacity": _capacity(self.capacity), "skills": tuple(sorted(skill_set(self.skills)))}
        rest |= {"reload": _reload(self.reload), "break_window": _break_window(self.break_window)}
        rest |= {"breaks": _breaks(self.breaks), "speed_factor": own["speed_factor"] or 1.0}
        rest |= {"driver": None if self.driver is None else str(self.driver), "details": _details(self.details)}
        rest["type"] = None if self.type is None else str(self.type)
        rest["break_loads"] = _break_loads(self.break_loads, len(rest["breaks"]))
        if rest["breaks"] and rest["break_window"]:
            raise InputError("give either breaks or a break_window, and not both")
        for name, value in {**own, **labels, **rest}.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        given = (each for each in fields(self) if getattr(self, each.name) != each.default or each.name == "id")
        return f"Vehicle({', '.join(f'{each.name}={getattr(self, each.name)!r}' for each in given)})"


def with_defaults(fleet: Iterable[Vehicle] | None, count: int | None, defaults: Mapping[str, Any]) -> list[Vehicle]:
    """Without a fleet, one kind that has them all. A default of None says nothing."""
    given = {name: value for name, value in defaults.items() if value is not None}
    if fleet is None:
        return [Vehicle(count=count, **given)]
    vehicles = [fleet] if isinstance(fleet, Vehicle) else list(fleet) if isinstance(fleet, Iterable) else []
    if not vehicles or not all(isinstance(vehicle, Vehicle) for vehicle in vehicles):
        raise InputError("a fleet is a list of at least one Vehicle. For a table, use read")

    def filled(vehicle: Vehicle) -> Vehicle:
        blanks = {name: value for name, value in given.items() if getattr(vehicle, name) is None}
        if isinstance(vehicle.capacity, Mapping) and isinstance(given.get("capacity"), Mapping):
            blanks["capacity"] = {**given["capacity"], **vehicle.capacity}
        return replace(vehicle, **blanks) if blanks else vehicle

    length = given.pop("break_length", None)
    vehicles = list(map(filled, vehicles))
    if length is None:
        return vehicles
    if not any(map(_says_when_to_rest, vehicles)):
        raise InputError(BREAK_WITHOUT_A_TIME)
    lacks_length = [each.break_length is None and _says_when_to_rest(each) for each in vehicles]
    return [
        replace(each, break_length=length) if lacks else each
        for each, lacks in zip(vehicles, lacks_length, strict=True)
    ]


def _says_when_to_rest(vehicle: Vehicle) -> bool:
    return bool(vehicle.break_window or vehicle.break_after_driving or (vehicle.break_after and not vehicle.breaks))


def require_whole_break(vehicle: Vehicle) -> None:
    """Once the defaults have filled its blanks."""
    length = vehicle.break_length
    if length and vehicle.breaks:
        raise InputError("give either breaks or a break_length, and not both")
    if length and not _says_when_to_rest(vehicle):
        raise InputError(BREAK_WITHOUT_A_TIME)
    if length is None and vehicle.break_window:
        raise InputError("there is a break_window, but the break has no length")
    if not length and vehicle.break_after_driving:
        raise InputError("there is a break_after_driving, but the break has no length")
    for name in ("break_after_driving", *["break_after"] * (not vehicle.break_window)):
        if length and length > _LONGEST_BREAK * (limit := getattr(vehicle, name) or math.inf):
            raise InputError(f"a break of {length:g} is far longer than the {name} of {limit:g}. Are the units right?")


def skill_set(skills: Any) -> frozenset[str]:
    """A text is a list with commas. Upper and lower case are the same."""
    if skills is None or (isinstance(skills, float) and math.isnan(skills)):
        return frozenset()
    names = skills.split(",") if isinstance(skills, str) else skills if isinstance(skills, Iterable) else [skills]
    return frozenset(" ".join(str(name).casefold().split()) for name in names) - {""}


def _number(name: str, value: Any) -> float | None:
    try:
        return None if value is None else one_time(value, math.nan)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number, not {value!r}") from None


def _whole(name: str, value: Any) -> int | None:
    if value is None or isinstance(value, Integral) or (isinstance(value, float) and value.is_integer()):
        return None if value is None else int(value)
    raise InputError(f"{name} must be a whole number, not {value!r}")


def _require_in_range(name: str, value: float | None) -> None:
    if value is None:
        return
    if not abs(value) < LARGEST:
        raise InputError(f"{name} must be a finite number, not {value}")
    if name in (*_ABOVE_ZERO, "max_stops") and value <= 1e-6:
        raise InputError(f"{name} must be above 0, not {value:g}. Leave it blank for no limit")
    if name not in ("ready", "due") and value < 0:
        raise InputError(f"{name} must be 0 or more, not {value:g}")


def _capacity(capacity: Any) -> float | dict[str, float] | None:
    if isinstance(capacity, Mapping):
        return {str(name): limit for name, given in capacity.items() if (limit := _limit(given)) is not None}
    if (limit := _limit(capacity)) == 0:
        raise InputError("the capacity must be above 0, not 0")
    return limit


def _limit(capacity: Any) -> float | None:
    if (limit := _number("capacity", capacity)) is not None and not limit >= 0:
        raise InputError(f"the capacity must be above 0, not {limit:g}")
    return None if limit == math.inf else limit


def _details(details: Any) -> dict[str, str] | None:
    if not isinstance(details, Mapping | None):
        raise InputError(f"a vehicle's details map names to texts, and are not {details!r}")
    return {str(name): str(text) for name, text in (details or {}).items() if text not in (None, "")} or None


def _reload(reload: Any) -> bool | float | None:
    if reload is None or str(reload) in ("True", "False"):
        return None if reload is None else bool(reload)
    _require_in_range("reload", length := _number("reload", reload))
    return length or True


def _break_window(window: Any) -> tuple[float, float] | None:
    if window is None:
        return None
    if isinstance(window, str) or not isinstance(window, Iterable) or len(ends := list(window)) != 2:
        raise InputError(f"break_window must be two times, not {window!r}")
    first, last = (_number("break_window", end) for end in ends)
    if first is None or last is None or not -LARGEST < first <= last < LARGEST:
        raise InputError("the break_window needs both its ends, the earlier one first")
    return first, last


def _breaks(breaks: Any) -> tuple[tuple[float, tuple[tuple[float, float], ...]], ...]:
    try:
        found = [(one_time(length, 0.0), _in_order(windows)) for length, windows in breaks]
    except (TypeError, ValueError):
        raise InputError(f"breaks are each a length and a list of windows, not {breaks!r}") from None
    for length, windows in found:
        _require_in_range("a break's length", length)
        ends = [end for window in windows for end in window]
        if not ends or not abs(ends[0]) < LARGEST or ends != sorted(ends):
            raise InputError("a break needs windows that open before they close, and do not overlap")
    return tuple((length, tuple((first, min(last, LARGEST)) for first, last in windows)) for length, windows in found)


def _break_loads(limits: Any, breaks: int) -> tuple[float | dict[str, float] | None, ...]:
    if not isinstance(limits, Iterable) or len(limits := list(limits)) not in (0, breaks):
        raise InputError(f"break_loads needs an entry for each of the {breaks} breaks")
    found = tuple(_capacity(each) if isinstance(each, Mapping) else _limit(each) for each in limits)
    if all(each is None for each in found):
        return ()
    if breaks > MOST_LIMITED_BREAKS:
        raise InputError(f"with a limit on the load during a break, there may be {MOST_LIMITED_BREAKS} breaks at most")
    return found


def _in_order(windows: Any) -> list[tuple[float, float]]:
    return sorted((one_time(first, 0.0), one_time(last, math.inf)) for first, last in windows)
