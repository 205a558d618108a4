"""The keys of a request. VROOM ignores any other, and so do we, with a note."""

import json
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from vrptw_islands.driver.inputs.text import Line, excerpt
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.notes import Note

FOREVER = 2**32 - 1
_NOT_MODELLED = ("setup_per_type", "service_per_type", "max_load", "service_at", "service_after", "service_before")
# What VROOM's own tools write, and what a reply leaves in the steps that are copied from it.
_NO_RULES = ("meta", "metadata", "startDescription", "endDescription", "description", "name", "comment")
_MOST_NAMED = 10


def _no_text(value: Any) -> Any:
    if isinstance(value, str | bool):
        raise ValueError("it must be a number")
    return value


def _without_height(location: Any) -> Any:
    return location[:2] if isinstance(location, list) and len(location) == 3 else location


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
Location = Annotated[
    tuple[Annotated[float, Field(ge=-360, le=360)], Annotated[float, Field(ge=-90, le=90)]],
    BeforeValidator(_without_height),
]
Priority = Annotated[int, BeforeValidator(_no_text), Field(ge=0, le=100)]


class _Keys(BaseModel):
    model_config = ConfigDict(extra="allow", allow_inf_nan=False)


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
    profile: Annotated[str, AfterValidator(lambda name: name or "car")] = "car"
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

    @property
    def is_parked(self) -> bool:
        return self.max_tasks == 0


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
        if fault["type"] == "missing":
            cause = "it is missing"
        else:
            cause += f", not {excerpt(json.dumps(fault['input']))}" if cause.startswith("it must") else ""
        raise at(path, where or "the request").error(cause) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this cannot be read as JSON: {error}") from None


def drop_other_keys(path: Path, request: Request) -> list[Note]:
    """Those of VROOM's own rules that we lack are refused."""
    harmless: dict[str, str] = {}
    unknown: dict[str, str] = {}
    for where, keys in _objects(request, ""):
        others = keys.model_extra or {}
        for key in others:
            if key in _NOT_MODELLED:
                raise at(path, where + key).error("this key is not modelled")
            is_harmless = key in _NO_RULES or isinstance(keys, Step)
            (harmless if is_harmless else unknown).setdefault(key, excerpt(where + key))
        others.clear()
    notes = []
    if harmless:
        notes.append(Note(f"These keys are no rules, and are ignored: {', '.join(map(excerpt, harmless))}."))
    if unknown:
        named = ", ".join(list(unknown.values())[:_MOST_NAMED]) + (" and others" if len(unknown) > _MOST_NAMED else "")
        notes.append(Note.warning(f"these keys are unknown, and are NOT USED, as in VROOM: {named}."))
    return notes


def _objects(keys: _Keys, where: str) -> Iterator[tuple[str, _Keys]]:
    yield where, keys
    for name in type(keys).model_fields:
        value = getattr(keys, name)
        if isinstance(value, _Keys):
            yield from _objects(value, f"{where}{name}.")
        for index, each in enumerate(value if isinstance(value, list) else ()):
            if isinstance(each, _Keys):
                yield from _objects(each, f"{where}{name}[{index}].")


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(
            f"the key {excerpt(next(key for key in keys if keys.count(key) > 1))} stands twice in one object"
        )
    return found
