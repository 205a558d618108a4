"""A problem as a file that holds all of it, whatever it was read from."""

import hashlib
import math
from dataclasses import fields
from datetime import date
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from pydantic import BaseModel, Field, NonNegativeInt

from vrptw_islands.driver.runs.store.bundles import (
    DAY_FORMAT,
    RUN_FORMAT,
    TASK_FORMAT,
    Stored,
    read_bundle,
    write_bundle,
)
from vrptw_islands.driver.runs.store.day_rules import DayFacts, day_arrays, day_facts, day_keywords, with_day_facts
from vrptw_islands.islands.model.needs import NEEDS_BY_STOP
from vrptw_islands.islands.model.notes import Level, Note
from vrptw_islands.islands.model.problem import Depart, Objective, Problem, Rounding, StopId
from vrptw_islands.islands.model.roads import Roads
from vrptw_islands.islands.model.values.labels import storable_id
from vrptw_islands.islands.model.vehicle import Vehicle

PROBLEM_FILE = "problem.npz"
_ARRAYS = ("coordinates", "demand", "ready", "due", "service", "distances", "durations")
_ECHOED = ("vroom_request", "given_routes")
_KEYWORDS = {"name", "ids", "capacity", "vehicles", "rounding", "is_geographic", "speed", "depart", "details"}
_NO_RULES = ("driver", "details")  # of a vehicle


class _RuleFacts(BaseModel):
    """Stops are named by their numbers. The arrays of the needs and of the profiles lie beside it."""

    fleet: list[dict[str, Any]]
    depots: list[NonNegativeInt]
    loads: list[str]
    windows: dict[NonNegativeInt, list[tuple[float, float | None]]]
    skills: dict[NonNegativeInt, list[str]]
    profiles: list[str]
    objective: Objective | None
    shipments: list[tuple[NonNegativeInt, NonNegativeInt]] = Field([])
    day: DayFacts | None = None
    task_types: list[str] = Field([])


class _ProblemFacts(Stored):
    newest_format: ClassVar[int] = TASK_FORMAT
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
    rules: _RuleFacts | None = None  # not in format 1
    vroom_request: str | None = None
    given_routes: list[list[NonNegativeInt]] | None = None
    first_day: date | None = None
    load_units: tuple[str, ...] = ()
    headers: tuple[str, ...] = ()
    shown: tuple[str, ...] | None = None
    notes: list[tuple[str, Level]] = Field([])


def write_problem(path: Path, problem: Problem, compress: bool = False) -> None:
    rules = _rule_facts(problem)
    facts = _ProblemFacts(
        format_version=_oldest_format_for(problem, rules),
        name=problem.name,
        ids=list(map(storable_id, problem.ids)),
        capacity=problem.capacity if math.isfinite(problem.capacity) else None,
        vehicles=problem.vehicles and int(problem.vehicles),
        **{
            name: getattr(problem, name)
            for name in ("rounding", "is_geographic", "speed", "clock_times", "depart", "roads", *_ECHOED)
        },
        details={name: list(cells) for name, cells in problem.details.items()},
        units=(problem.distance_unit, problem.time_unit),
        rules=rules,
        headers=problem.source.headers,
        shown=problem.source.shown,
        first_day=problem.units.first_day,
        load_units=problem.units.load_units,
        notes=[(note.text.encode(errors="replace").decode(), note.level) for note in problem.source.notes],
    )
    arrays = {name: array for name in _ARRAYS if (array := getattr(problem, name)) is not None}
    arrays["due"] = problem.true_due
    if problem.durations is problem.distances:
        arrays.pop("durations", None)
    write_bundle(path, facts, arrays | _rule_arrays(problem), compress)


def _oldest_format_for(problem: Problem, rules: _RuleFacts) -> int:
    if rules.task_types or any(each.type or each.task_cost or each.break_loads for each in problem.fleet.vehicles):
        return TASK_FORMAT
    return RUN_FORMAT if rules.day is None else DAY_FORMAT


def rules_digest(problem: Problem) -> bytes:
    """Studies store it, so a rule that is added later must count only where it is used."""
    facts = _rule_facts(problem)
    facts.fleet = [{name: value for name, value in each.items() if name not in _NO_RULES} for each in facts.fleet]
    if not problem.fleet.is_listed:
        facts.fleet[0].pop("count", None)
    arrays = (np.ascontiguousarray(array, "<f8").tobytes() for array in _rule_arrays(problem).values())
    return hashlib.sha256(b"".join([facts.model_dump_json(exclude_defaults=True).encode(), *arrays])).digest()


def _rule_facts(problem: Problem) -> _RuleFacts:
    needs, fleet = problem.needs, []
    for vehicle in problem.fleet.vehicles:
        given = {each.name: value for each in fields(vehicle) if (value := getattr(vehicle, each.name)) != each.default}
        fleet.append(given | {name: storable_id(given[name]) for name in ("id", "start", "end") if name in given})
    return _RuleFacts(
        fleet=fleet,
        depots=list(problem.depots),
        loads=list(needs.loads),
        windows={
            stop: [(ready, due if math.isfinite(due) else None) for ready, due in problem.true_windows_of(stop)]
            for stop in needs.windows
        },
        skills={stop: sorted(skills) for stop, skills in enumerate(needs.skills) if skills},
        profiles=list(problem.profiles),
        objective=problem.set_objective,
        shipments=list(needs.shipments),
        day=day_facts(problem),
        task_types=list(needs.task_types),
    )


def _rule_arrays(problem: Problem) -> dict[str, Any]:
    arrays = {name: getattr(problem.needs, name) for name in NEEDS_BY_STOP} | day_arrays(problem)
    return arrays | {f"profile_{index}": np.stack(pair) for index, pair in enumerate(problem.profiles.values())}


def _rule_fields(rules: _RuleFacts, ids: list[StopId], arrays: dict[str, Any]) -> dict[str, Any]:
    try:
        return {
            "capacity": None,
            "fleet": [Vehicle(**vehicle) for vehicle in rules.fleet],
            "depots": [ids[stop] for stop in rules.depots],
            "demand": dict(zip(rules.loads, arrays["unload"].T, strict=True)),
            "pickup": dict(zip(rules.loads, abs(arrays["collect"]).T, strict=True)),
            "windows": [rules.windows.get(stop) for stop in range(len(ids))],
            "skills": [rules.skills.get(stop) for stop in range(len(ids))],
            "profiles": {name: tuple(arrays[f"profile_{index}"]) for index, name in enumerate(rules.profiles)},
            "shipments": [(ids[pickup], ids[delivery]) for pickup, delivery in rules.shipments],
            "allow_unserved": arrays["is_optional"],
            **{f"{name}_per_type": _per_type(rules.task_types, arrays, name) for name in ("service", "setup")},
            **({} if rules.day is None else day_keywords(rules.day, len(ids), arrays)),
            **{name: arrays[name] for name in ("release", "priority", "prize", "setup", "places") if name in arrays},
        }
    except (TypeError, IndexError) as error:
        raise ValueError(f"its fleet does not fit: {error}") from None


def _per_type(types: list[str], arrays: dict[str, Any], name: str) -> dict[str, Any] | None:
    return dict(zip(types, arrays[name] + arrays[f"further_{name}"].T, strict=True)) if types else None


def read_problem(path: Path) -> Problem:
    facts, arrays = read_bundle(path, _ProblemFacts)
    given: dict[str, Any] = facts.model_dump(include=_KEYWORDS)
    given["capacity"] = facts.capacity or math.inf
    given |= {name: arrays[name] for name in _ARRAYS if name in arrays}
    if given.pop("is_geographic"):
        given["lat_lon"] = np.fliplr(given.pop("coordinates"))
    problem = Problem(**given | ({} if facts.rules is None else _rule_fields(facts.rules, facts.ids, arrays)))
    if facts.rules is not None and facts.rules.day is not None:
        problem = with_day_facts(problem, facts.rules.day)
    distance_unit, time_unit = facts.units or (problem.distance_unit, "min" if facts.clock_times else problem.time_unit)
    return problem.amended(
        set_objective=facts.rules.objective if facts.rules else None,
        clock_times=facts.clock_times,
        distance_unit=distance_unit,
        time_unit=time_unit,
        roads=facts.roads,
        vroom_request=facts.vroom_request,
        given_routes=facts.given_routes,
        headers=facts.headers,
        shown=facts.shown,
        first_day=facts.first_day,
        load_units=facts.load_units if len(facts.load_units) == len(problem.needs.loads) else (),
        notes=tuple(Note(text, level) for text, level in facts.notes),
    )


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
