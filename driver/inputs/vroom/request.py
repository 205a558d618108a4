"""The keys of a request. VROOM ignores any other, and so do we, with a note."""

import math
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from vrptw_islands.driver.inputs.text import excerpt
from vrptw_islands.islands.model.notes import Note

FOREVER = 2**32 - 1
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
Coordinate = Annotated[float, BeforeValidator(_no_text), Field(gt=-1e13, lt=1e13)]
Location = Annotated[tuple[Coordinate, Coordinate], BeforeValidator(_without_height)]
Priority = Annotated[int, BeforeValidator(_no_text), Field(ge=0, le=100)]


ALWAYS: Any = Field(default_factory=lambda: [(0, FOREVER)])


class _Keys(BaseModel):
    model_config = ConfigDict(extra="allow", allow_inf_nan=False, defer_build=True)


class Task(_Keys):
    id: Id
    description: str | None = None
    location: Location | None = None
    location_index: Amount | None = None
    setup: Amount = 0
    service: Amount = 0
    setup_per_type: dict[str, Amount] | None = None
    service_per_type: dict[str, Amount] | None = None
    time_windows: Windows = ALWAYS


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
    time_windows: Windows = ALWAYS
    service: Amount = 0
    description: str | None = None
    max_load: list[Amount] | None = None


class Costs(_Keys):
    fixed: Amount = 0
    per_hour: Amount = 3600
    per_km: Amount = 0
    per_task_hour: Amount = 0


class Step(_Keys):
    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    id: Id | None = None
    service_at: Amount | None = None
    service_after: Amount | None = None
    service_before: Amount | None = None

    @property
    def hard_times(self) -> tuple[int, int]:
        """Between which it must begin, in plan mode."""
        lows, highs = (0, self.service_at, self.service_after), (FOREVER, self.service_at, self.service_before)
        return max(each for each in lows if each is not None), min(each for each in highs if each is not None)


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


def _is_truthy(value: Any) -> bool:
    """As in JavaScript."""
    return isinstance(value, list | dict) or bool(value)


def _only_number(value: Any) -> float | None:
    return float(min(max(value, 0), FOREVER)) if type(value) in (int, float) and value == value else None


class Options(BaseModel):
    """Of vroom-express, which ignores what it cannot use."""

    geometry: Annotated[bool, BeforeValidator(_is_truthy)] = Field(default=False, alias="g")
    plan_mode: Annotated[bool, BeforeValidator(_is_truthy)] = Field(default=False, alias="c")
    limit: Annotated[float | None, BeforeValidator(_only_number)] = Field(default=None, alias="l")
    threads: Annotated[float | None, BeforeValidator(_only_number)] = Field(default=None, alias="t")
    exploration: Annotated[float | None, BeforeValidator(_only_number)] = Field(default=None, alias="x")


class Request(_Keys):
    vehicles: Annotated[list[Vehicle], Field(min_length=1)]
    jobs: list[Job] = Field([])
    shipments: list[Shipment] = Field([])
    options: Annotated[Options, BeforeValidator(lambda given: given if isinstance(given, dict) else {})] = Field(
        default_factory=Options
    )
    matrices: Annotated[dict[str, dict[str, Any]], Field(exclude=True)] = Field({})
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


def open_ended(window: tuple[int, int]) -> tuple[int, float]:
    return window[0], math.inf if window[1] == FOREVER else window[1]


def drop_other_keys(path: Path, request: Request) -> list[Note]:
    harmless: dict[str, str] = {}
    unknown: dict[str, str] = {}
    for where, keys in _objects(request, ""):
        others = keys.model_extra or {}
        for key in others:
            is_harmless = key in _NO_RULES or isinstance(keys, Step)
            (harmless if is_harmless else unknown).setdefault(key, excerpt(where + key))
        others.clear()
    for name, matrices in request.matrices.items():
        for key in matrices.keys() - {"durations", "distances", "costs"}:
            unknown.setdefault(key, excerpt(f"matrices.{name}.{key}"))
            del matrices[key]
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
