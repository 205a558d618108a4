"""A problem as a file that holds all of it, whatever it was read from."""

import hashlib
import math
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from vrptw_islands.driver.runs.store.bundles import RUN_FORMAT, Stored, read_bundle, write_bundle
from vrptw_islands.islands.model.labels import storable_id
from vrptw_islands.islands.model.problem import Depart, Problem, Rounding, StopId
from vrptw_islands.islands.model.roads import Roads

PROBLEM_FILE = "problem.npz"
_ARRAYS = ("coordinates", "demand", "ready", "due", "service", "distances", "durations")


class _ProblemFacts(Stored):
    name: str
    ids: list[StopId]
    capacity: float | None
    vehicles: int | None
    rounding: Rounding
    is_geographic: bool = False
    speed: float | None = None
    clock_times: bool = False
    depart: Depart = "early"
    details: dict[str, list[str]] = Field({})
    units: tuple[str, str] | None = None  # of distance and of time
    roads: Roads | None = None


def write_problem(path: Path, problem: Problem, compress: bool = False) -> None:
    facts = _ProblemFacts(
        format_version=RUN_FORMAT,
        name=problem.name,
        ids=list(map(storable_id, problem.ids)),
        capacity=problem.capacity if math.isfinite(problem.capacity) else None,
        vehicles=problem.vehicles and int(problem.vehicles),
        **{
            name: getattr(problem, name)
            for name in ("rounding", "is_geographic", "speed", "clock_times", "depart", "roads")
        },
        details={name: list(cells) for name, cells in problem.details.items()},
        units=(problem.distance_unit, problem.time_unit),
    )
    arrays = {name: array for name in _ARRAYS if (array := getattr(problem, name)) is not None}
    if problem.durations is problem.distances:
        arrays.pop("durations", None)
    write_bundle(path, facts, arrays, compress)


def read_problem(path: Path) -> Problem:
    facts, arrays = read_bundle(path, _ProblemFacts)
    fields: dict[str, Any] = facts.model_dump(exclude={"format_version", "units", "roads"})
    fields["capacity"] = facts.capacity or math.inf
    fields |= {name: arrays[name] for name in _ARRAYS if name in arrays}
    if fields.pop("is_geographic"):
        fields["lat_lon"] = np.fliplr(fields.pop("coordinates"))
    problem = Problem(**fields)
    problem.distance_unit, problem.time_unit = facts.units or (problem.distance_unit, problem.time_unit)
    problem.roads = facts.roads
    return problem


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
