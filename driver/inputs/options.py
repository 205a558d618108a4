"""What a user can say about a problem besides its file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from vrptw_islands.driver.inputs.cells.numbers import DecimalMark
from vrptw_islands.driver.inputs.fields import FLEET_FIELDS, OF_THE_FLEET, ORDER_FIELDS
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Depart, Rounding, StopId
from vrptw_islands.islands.model.roads import Profile
from vrptw_islands.islands.model.spelling import option

WindowUnit = Literal["min", "s", "h", "hhmm", "unix"]


@dataclass(frozen=True)
class ReadOptions:
    """Each of these overrides what the file says."""

    capacity: float | Mapping[str, float] | None = None
    vehicles: int | None = None
    rounding: Rounding | None = None
    speed: float | None = None
    depot: StopId | None = None
    distances: Any = None  # a path, or an array in the order of the file's stops
    durations: Any = None
    encoding: str | None = None
    decimal: DecimalMark | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # an empty header takes no column
    window_unit: WindowUnit | None = None
    depot_at: Any = None  # two numbers, or a text with a comma between them
    depots: Any = None  # a table, like the orders
    roads: str | None = None
    profile: Profile | None = None
    depart: Depart | None = None
    fleet: Any = None  # a table, or a list of Vehicle
    open_routes: bool = False
    max_duration: Any = None  # a number, a timedelta, or a text such as 8h
    max_distance: float | None = None
    max_stops: int | None = None
    reload: Any = False
    allow_unserved: bool = False
    say: Callable[[str], None] = lambda _: None  # of work that takes long

    def __post_init__(self) -> None:
        for name, allowed in (("decimal", DecimalMark), ("window_unit", WindowUnit), ("profile", Profile)):
            if (value := getattr(self, name)) not in (None, *get_args(allowed)):
                raise InputError(f"{name} must be one of {', '.join(map(repr, get_args(allowed)))}, not {value!r}")
        known = (*ORDER_FIELDS, *FLEET_FIELDS, *(OF_THE_FLEET + name for name in FLEET_FIELDS))
        if unknown := [name for name in self.columns if name not in known]:
            raise InputError(
                f"there is no field {unknown[0]!r} to choose a column for, only {', '.join(ORDER_FIELDS)}, "
                f"and {OF_THE_FLEET}FIELD for a column of the fleet"
            )
        if self.columns.get("window") and (self.columns.get("ready") or self.columns.get("due")):
            raise InputError("choose a column for the window, or columns for ready and due, and not both")
        if self.profile is not None and self.roads is None:
            raise InputError(f"{option('profile')} says who uses the streets, and goes with {option('roads')}")
        for one, others in (("depot_at", ("depots", "depot")), ("roads", ("distances", "durations"))):
            for other in others:
                if getattr(self, one) is not None and getattr(self, other) is not None:
                    raise InputError(f"give either {option(one)} or {option(other)}, and not both")

    @property
    def stop_columns(self) -> dict[str, str]:
        return {name: header for name, header in self.columns.items() if name in ORDER_FIELDS}

    @property
    def fleet_columns(self) -> dict[str, str]:
        return {
            name.removeprefix(OF_THE_FLEET): header for name, header in self.columns.items() if name not in ORDER_FIELDS
        }

    @property
    def limits_loads(self) -> bool:
        return self.capacity is not None or self.fleet is not None
