"""The keys of a problem in JSON. docs/problem_json.md describes them."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, StrictInt, StrictStr

from vrptw_islands.islands.model.day.rules import Balance
from vrptw_islands.islands.model.problem import Depart, Objective, Rounding

PROBLEM_FORMAT = 1

Id = StrictInt | StrictStr
Number = Annotated[float, Field(strict=True)]
Time = Number | Annotated[str, Field(pattern=r"^[0-9]{1,4}:[0-5][0-9](:[0-5][0-9])?$")]
Window = tuple[Time | None, Time | None]
Loads = Number | dict[str, Number]
Matrix = list[list[Number | None]]


class _Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)


class StopForm(_Keys):
    """A depot or a customer. Each key but the first six is a keyword of `Problem`."""

    id: Id
    x: Number | None = None
    y: Number | None = None
    lat: Number | None = None
    lon: Number | None = None
    is_depot: bool = False
    demand: Loads | None = None
    pickup: Loads | None = None
    windows: list[Window] | None = None
    service: Time | None = None
    setup: Time | None = None
    place: Id | None = Field(default=None, description="Stops with one value share a set-up.")
    service_per_type: dict[str, Time] | None = None
    setup_per_type: dict[str, Time] | None = None
    skills: list[Id] | None = None
    release: Time | None = None
    priority: StrictInt = 0
    prize: Number | None = None
    allow_unserved: bool = False
    late_cost: Number | None = None
    max_late: Time | None = None
    pin: list[Id] | None = None
    prefer: list[Id] | None = None
    position: Literal["first", "last"] | None = None
    together: Id | None = None
    details: dict[str, str] | None = None


class VehicleForm(_Keys):
    """Each key is a field of `Vehicle`."""

    id: Id | None = None
    count: StrictInt | Literal["any"] = 1
    capacity: Loads | None = None
    start: Id | None = None
    end: Id | None = None
    ready: Time | None = None
    due: Time | None = None
    max_duration: Time | None = None
    max_distance: Number | None = None
    max_stops: StrictInt | None = None
    max_driving: Time | None = None
    fixed_cost: Number | None = None
    distance_cost: Number | None = None
    time_cost: Number | None = None
    driving_cost: Number | None = None
    task_cost: Number | None = None
    overtime_after: Time | None = None
    overtime_cost: Number | None = None
    speed: Number | None = None
    speed_factor: Number | None = None
    profile: str | None = None
    type: str | None = None
    skills: list[Id] | None = None
    reload: Annotated[bool, Field(strict=True)] | Time | None = None
    break_length: Time | None = None
    break_window: tuple[Time, Time] | None = None
    break_after: Time | None = None
    break_after_driving: Time | None = None
    breaks: list[tuple[Time, list[Window]]] | None = None
    break_loads: list[Loads | None] | None = None
    driver: str | None = None
    details: dict[str, str] | None = None


class ProfileForm(_Keys):
    distances: Matrix
    durations: Matrix
    costs: Matrix | None = None


class ProblemForm(_Keys):
    """The first stop is a depot. In a matrix, null closes a leg."""

    format_version: Literal[1]
    name: str | None = None
    stops: Annotated[list[StopForm], Field(min_length=1)]
    fleet: list[VehicleForm] | None = None
    capacity: Loads | None = None
    max_vehicles: StrictInt | None = None
    shipments: list[tuple[Id, Id]] | None = None
    distances: Matrix | None = None
    durations: Matrix | None = None
    profiles: dict[str, ProfileForm] | None = None
    rounding: Rounding | None = None
    speed: Number | None = None
    clock_times: bool = False
    distance_unit: Literal["km"] | None = None
    time_unit: Literal["min"] | None = None
    depart: Depart | None = None
    objective: Objective | None = None
    move_cost: Number | None = None
    split: bool = False
    margin: Time | None = None
    traffic: list[tuple[Time, Time, Number]] | None = None
    balance: Balance | None = None
    balance_slack: Number | None = None

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "format_version": 1,
                    "capacity": 10,
                    "stops": [{"id": "Yard", "x": 0, "y": 0}, {"id": "Mill", "x": 3, "y": 4, "demand": 2}],
                }
            ]
        }
    )
