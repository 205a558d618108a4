"""A problem in our own JSON, with every rule."""

from dataclasses import fields
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.problem_json.form import PROBLEM_FORMAT, ProblemForm
from vrptw_islands.driver.outputs.json_numbers import finite_or_none
from vrptw_islands.islands.model.day.rules import POSITION_NAMES
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.needs import ONE_LOAD
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.model.values.labels import storable_id
from vrptw_islands.islands.model.vehicle import Vehicle


def problem_as_json(problem: Problem) -> str:
    if problem.source.first_orders is not None:
        raise InputError("a day that was replanned is stored with its plan. Write its first orders instead")
    day, ids = problem.day, list(map(storable_id, problem.ids))
    content = {
        "format_version": PROBLEM_FORMAT,
        "stops": [{"id": ids[stop]} | _place(problem, stop) | _rules(problem, stop) for stop in range(len(ids))],
        "fleet": list(map(_vehicle, problem.fleet.vehicles)),
        "max_vehicles": problem.vehicles,
        "shipments": [(ids[pickup], ids[delivery]) for pickup, delivery in problem.needs.shipments] or None,
        "distances": _rows(problem.distances),
        "durations": None if problem.durations is problem.distances else _rows(problem.durations),
        "profiles": {
            name: dict(zip(("distances", "durations", "costs"), map(_rows, own), strict=False))
            for name, own in problem.profiles.items()
        }
        or None,
        "objective": problem.set_objective,
        "traffic": list(map(tuple, problem.travel.traffic.periods)) or None,
        "balance_slack": day.balance and day.balance_slack,
        "move_cost": day.move_cost,
        **{name: getattr(day, name) or None for name in ("margin", "balance")},
        **{name: getattr(problem, name) or None for name in ("distance_unit", "time_unit", "speed")},
        **{name: getattr(problem, name) for name in ("name", "rounding", "clock_times", "depart")},
    }
    return ProblemForm.model_validate(content).model_dump_json(exclude_defaults=True) + "\n"


def _place(problem: Problem, stop: int) -> dict[str, Any]:
    found: dict[str, Any] = {"is_depot": stop in problem.depots}
    if problem.coordinates is not None:
        keys = ("lon", "lat") if problem.is_geographic else ("x", "y")
        found |= dict(zip(keys, problem.coordinates[stop].tolist(), strict=True))
    details = {name: cells[stop] for name, cells in problem.details.items() if cells[stop] or not stop}
    return found | {"details": details or None}


def _rules(problem: Problem, stop: int) -> dict[str, Any]:
    needs, day = problem.needs, problem.day
    windows = [(opens, finite_or_none(closes)) for opens, closes in problem.true_windows_of(stop)]
    found = {
        "demand": _loads(problem, needs.unload[stop], names_all=not stop),
        "pickup": _loads(problem, abs(needs.collect[stop])),
        "windows": None if windows == [(0.0, None)] else windows,
        "service": float(problem.service[stop]) or None,
        "setup": float(needs.setup[stop]) or None,
        "place": f"{needs.places[stop]:.15g}" if needs.shares_its_place[stop] else None,
        "skills": sorted(needs.skills[stop]) or None,
        "release": finite_or_none(needs.release[stop]),
        "priority": int(needs.priority[stop]),
        "prize": finite_or_none(needs.prize[stop]),
        "allow_unserved": bool(needs.is_optional[stop]),
        "pin": sorted(day.pins.get(stop, ())) or None,
        "prefer": sorted(day.preferences.get(stop, ())) or None,
        "position": POSITION_NAMES.get(int(day.positions[stop])),
        "together": day.group_names.get(stop),
    }
    if day.max_late[stop] or stop in day.never_late:
        found |= {"late_cost": float(day.late_cost[stop]), "max_late": finite_or_none(day.max_late[stop])}
    for name, further in (("service", needs.further_service), ("setup", needs.further_setup)):
        times = (problem.service if name == "service" else needs.setup)[stop] + further[stop]
        found[f"{name}_per_type"] = dict(zip(needs.task_types, times.tolist(), strict=True)) or None
    return found


def _loads(problem: Problem, amounts: Floats, names_all: bool = False) -> float | dict[str, float] | None:
    """The first stop names all, so that they keep their order."""
    if problem.needs.loads == (ONE_LOAD,):
        return float(amounts[0]) or None
    pairs = zip(problem.needs.loads, amounts.tolist(), strict=True)
    return {name: amount for name, amount in pairs if amount or names_all} or None


def _vehicle(vehicle: Vehicle) -> dict[str, Any]:
    given = {each.name: value for each in fields(vehicle) if (value := getattr(vehicle, each.name)) != each.default}
    given |= {name: storable_id(given[name]) for name in ("id", "start", "end") if name in given}
    return given | {"count": "any" if vehicle.count is None else vehicle.count}


def _rows(matrix: Floats | None) -> Any:
    return None if matrix is None else np.where(np.isinf(matrix), np.array(None), matrix).tolist()
