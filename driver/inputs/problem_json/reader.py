"""Make a problem of its form in JSON."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.assembly import assemble
from vrptw_islands.driver.inputs.json_files import at, validated
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.problem_json.form import PROBLEM_FORMAT, Matrix, ProblemForm, StopForm, VehicleForm
from vrptw_islands.driver.inputs.text import Line, blaming
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.needs import ONE_LOAD
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.model.values.minutes import Minutes
from vrptw_islands.islands.model.vehicle import Vehicle

_AS_THEY_ARE = ("capacity", "shipments", "rounding", "speed", "depart", "move_cost", "balance", "balance_slack")
_BY_STOP = ("skills", "priority", "prize", "allow_unserved", "late_cost", "pin", "prefer", "position", "together")
_VEHICLE_TEXTS = ("id", "count", "start", "end", "profile", "type", "skills", "driver", "details")


def is_problem_form(content: Any) -> bool:
    return isinstance(content, dict) and "stops" in content and not isinstance(content.get("vehicles"), list)


def read_problem_form(path: Path, content: Any, options: ReadOptions) -> Problem:
    if isinstance(version := content.get("format_version"), int) and version > PROBLEM_FORMAT:
        raise InputError(f"{path}: format version {version} is from a newer release: upgrade to read it")
    form = validated(path, ProblemForm, content)
    lines = [at(path, f"stops[{number}]") for number in range(len(form.stops))]
    fields = {name: getattr(form, name) for name in _AS_THEY_ARE} | _stop_fields(form.stops, lines)
    fields |= {"name": form.name or path.stem, "vehicles": form.max_vehicles, "split": form.split}
    fields |= {"margin": _in_minutes(form.margin), "traffic": _in_minutes(form.traffic)}
    fields["clock_times"] = form.clock_times or _has_clock_times(form)
    if form.fleet is not None:
        fields["fleet"] = [_vehicle(each, at(path, f"fleet[{number}]")) for number, each in enumerate(form.fleet)]
    with blaming(path, []):
        options.check_size(len(lines))
        fields |= {name: _matrix(name, getattr(form, name)) for name in ("distances", "durations")}
        fields["profiles"] = form.profiles and {
            name: tuple(_matrix(kind, rows) for kind, rows in own if rows is not None)
            for name, own in form.profiles.items()
        }
    given = {name: value for name, value in fields.items() if value is not None}
    problem = assemble(path, lines, range(len(lines)), options, **given)
    return problem.amended(
        set_objective=form.objective,
        distance_unit=form.distance_unit or problem.distance_unit,
        time_unit=form.time_unit or problem.time_unit,
    )


def _stop_fields(stops: Sequence[StopForm], lines: Sequence[Line]) -> dict[str, Any]:
    def column(name: str) -> list[Any]:
        return [getattr(stop, name) for stop in stops]

    fields: dict[str, Any] = {name: column(name) for name in _BY_STOP}
    fields |= {name: [_in_minutes(each) for each in column(name)] for name in ("windows", "release", "max_late")}
    for name in ("service", "setup"):
        fields[name] = [_in_minutes(each or 0.0) for each in column(name)]
        fields[f"{name}_per_type"] = _by_key(_in_minutes(column(f"{name}_per_type")), fields[name])
    places = [number if stop.place is None else (stop.place,) for number, stop in enumerate(stops)]
    number_of = {place: number for number, place in reversed(list(enumerate(places)))}
    return fields | {
        "ids": column("id"),
        "depots": [stop.id for stop in stops if stop.is_depot],
        "places": [number_of[place] for place in places],
        "details": _by_key(column("details"), [""] * len(stops)),
        **_loads(column("demand"), column("pickup"), lines),
        **_positions(stops, lines),
    }


def _by_key(mappings: Sequence[dict[str, Any] | None], defaults: Sequence[Any]) -> dict[str, list[Any]] | None:
    """A column for each key that any stop has."""
    keys = dict.fromkeys(key for mapping in mappings for key in mapping or ())
    pairs = list(zip(mappings, defaults, strict=True))
    return {key: [(mapping or {}).get(key, default) for mapping, default in pairs] for key in keys} or None


def _loads(demands: list[Any], pickups: list[Any], lines: Sequence[Line]) -> dict[str, Any]:
    names = list(dict.fromkeys(name for each in (*demands, *pickups) if isinstance(each, dict) for name in each))

    def amount(given: Any, name: str, line: Line) -> float:
        if given and not isinstance(given, dict) and names[1:]:
            raise line.error(f"the loads are {' and '.join(names)}, so an amount must say which of them it is")
        return float(given.get(name, 0.0) if isinstance(given, dict) else given or 0.0)

    return {
        field: {
            name: [amount(each, name, line) for each, line in zip(own, lines, strict=True)]
            for name in names or [ONE_LOAD]
        }
        for field, own in (("demand", demands), ("pickup", pickups))
    }


def _positions(stops: Sequence[StopForm], lines: Sequence[Line]) -> dict[str, Any]:
    found = {}
    for field, keys in (("coordinates", ("x", "y")), ("lat_lon", ("lat", "lon"))):
        pairs = [[getattr(stop, key) for key in keys] for stop in stops]
        if any(pair != [None, None] for pair in pairs):
            if lacking := next((line for line, pair in zip(lines, pairs, strict=True) if None in pair), None):
                raise lacking.error(f"it needs both {keys[0]} and {keys[1]}, as other stops have")
            found[field] = pairs
    return found


def _vehicle(form: VehicleForm, line: Line) -> Vehicle:
    given = {name: value if name in _VEHICLE_TEXTS else _in_minutes(value) for name, value in form if value is not None}
    given["count"] = None if form.count == "any" else form.count
    try:
        return Vehicle(**given)
    except InputError as error:
        raise line.error(str(error)) from None


def _in_minutes(value: Any) -> Any:
    """Each text such as 08:30 within it."""
    if isinstance(value, str):
        return Minutes(sum(int(part) * 60.0 ** (1 - place) for place, part in enumerate(value.split(":"))))
    if isinstance(value, dict):
        return {key: _in_minutes(each) for key, each in value.items()}
    return type(value)(map(_in_minutes, value)) if isinstance(value, list | tuple) else value


def _has_clock_times(form: ProblemForm) -> bool:
    moments = [end for stop in form.stops for window in stop.windows or () for end in window]
    moments += [end for vehicle in form.fleet or () for end in (vehicle.ready, vehicle.due)]
    return any(isinstance(moment, str) for moment in moments)


def _matrix(name: str, rows: Matrix | None) -> Floats | None:
    if rows is None:
        return None
    if any(len(row) != len(rows) for row in rows):
        raise InputError(f"the {name} must be square")
    legs = np.array(rows, np.float64)
    return np.where(np.isnan(legs), math.inf, legs)
