"""The keys of a request. Any other is refused, since it may be a rule."""

import json
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from vrptw_islands.driver.inputs.text import Line, excerpt
from vrptw_islands.islands.model.errors import InputError

FOREVER = 2**32 - 1
_NOT_MODELLED = ("setup_per_type", "service_per_type", "max_load", "service_at", "service_after", "service_before")


def _no_text(value: Any) -> Any:
    if isinstance(value, str | bool):
        raise ValueError("it must be a number")
    return value


def _window(window: tuple[int, int]) -> tuple[int, int]:
    if window[0] > window[1]:
        raise ValueError("the window closes before it opens")
    return window


def _windows(windows: list[tuple[int, int]]) -> list[tuple[int, int]]:
    if any(first[1] >= second[0] for first, second in pairwise(sorted(windows))):
        raise ValueError("the windows overlap")
    return sorted(windows)


Id = Annotated[int, BeforeValidator(_no_text), Field(ge=0, lt=2**64)]
Amount = Annotated[int, BeforeValidator(_no_text), Field(ge=0, lt=10**13)]
Window = Annotated[tuple[Amount, Amount], AfterValidator(_window)]
Windows = Annotated[list[Window], Field(min_length=1), AfterValidator(_windows)]
Location = tuple[Annotated[float, Field(ge=-360, le=360)], Annotated[float, Field(ge=-90, le=90)]]
Priority = Annotated[int, BeforeValidator(_no_text), Field(ge=0, le=100)]


class _Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Task(_Keys):
    id: Id
    description: str | None = None
    location: Location | None = None
    location_index: Amount | None = None
    setup: Amount = 0
    service: Amount = 0
    time_windows: Windows = Field([(0, FOREVER)])


class Job(Task):
    delivery: list[Amount] | None = None
    pickup: list[Amount] | None = None
    amount: list[Amount] | None = None
    skills: list[Id] = Field([])
    priority: Priority = 0


class Shipment(_Keys):
    pickup: Task
    delivery: Task
    amount: list[Amount] | None = None
    skills: list[Id] = Field([])
    priority: Priority = 0


class Break(_Keys):
    id: Id
    time_windows: Windows = Field([(0, FOREVER)])
    service: Amount = 0
    description: str | None = None


class Costs(_Keys):
    fixed: Amount = 0
    per_hour: Amount = 3600
    per_km: Amount = 0
    per_task_hour: Amount = 0


class Step(_Keys):
    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    id: Id | None = None


class Vehicle(_Keys):
    id: Id
    profile: str = "car"
    description: str | None = None
    type: str | None = None
    start: Location | None = None
    start_index: Amount | None = None
    end: Location | None = None
    end_index: Amount | None = None
    capacity: list[Amount] = Field([])
    skills: list[Id] = Field([])
    time_window: Window = (0, FOREVER)
    breaks: Annotated[
        list[Break], AfterValidator(lambda breaks: sorted(breaks, key=lambda each: each.time_windows[0]))
    ] = Field([])
    speed_factor: Annotated[float, Field(gt=0.001, le=5)] = 1.0
    max_tasks: Amount | None = None
    max_travel_time: Amount | None = None
    max_distance: Amount | None = None
    costs: Costs = Costs()
    steps: list[Step] = Field([])


class Options(_Keys):
    """Of vroom-express. Geometry is given wherever there are roads."""

    g: bool = False


class Request(_Keys):
    vehicles: Annotated[list[Vehicle], Field(min_length=1)]
    jobs: list[Job] = Field([])
    shipments: list[Shipment] = Field([])
    options: Options | None = None
    matrices: Annotated[dict[str, dict[Literal["durations", "distances", "costs"], Any]], Field(exclude=True)] = Field(
        {}
    )
    matrix: Annotated[Any, Field(exclude=True)] = None

    def tasks(self) -> list[tuple[str, str, Task]]:
        """Each with its type and its path, in the order of the problem's customers."""
        jobs = [("job", f"jobs[{index}]", job) for index, job in enumerate(self.jobs)]
        ends = [
            (end, f"shipments[{index}].{end}", getattr(each, end))
            for index, each in enumerate(self.shipments)
            for end in ("pickup", "delivery")
        ]
        return [*jobs, *ends]


def at(path: Path, where: str) -> Line:
    """A JSON path in place of a line."""
    return Line(f"{path}: {where}", 0)


def parse_request(path: Path, text: str) -> Request:
    try:
        return Request.model_validate(json.loads(text, object_pairs_hook=_no_repeats))
    except json.JSONDecodeError as error:
        raise Line(path, error.lineno).error(f"this is not JSON: {error.msg}, at column {error.colno}") from None
    except ValidationError as error:
        fault = error.errors()[0]
        where = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in fault["loc"]).lstrip(".")
        cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "it must")
        if fault["type"] == "extra_forbidden":
            cause = (
                "this key is not modelled"
                if fault["loc"][-1] in _NOT_MODELLED
                else "this key is unknown, and may be a rule"
            )
        elif fault["type"] == "missing":
            cause = "it is missing"
        else:
            cause += f", not {excerpt(json.dumps(fault['input']))}" if cause.startswith("it must") else ""
        raise at(path, where or "the request").error(cause) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this cannot be read as JSON: {error}") from None


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(
            f"the key {excerpt(next(key for key in keys if keys.count(key) > 1))} stands twice in one object"
        )
    return found
