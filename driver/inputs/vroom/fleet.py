"""A request's vehicles as ours."""

import math
from collections import Counter
from pathlib import Path
from typing import Any

from vrptw_islands.driver.inputs.json_files import at
from vrptw_islands.driver.inputs.vroom import request as keys
from vrptw_islands.driver.inputs.vroom.request import Request, open_ended
from vrptw_islands.driver.inputs.vroom.travel import Travel
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.vehicle import OPEN_END, Vehicle

HOUR, KM = 3600, 1000
_NO_LEG = 0.001  # for a limit of 0, which a `Vehicle` takes for a mistake. Legs are whole numbers


def load_name(index: int) -> str:
    return f"amount {index + 1}"


def fleet_of(
    path: Path, request: Request, ends: list[list[int | None]], ids: list[Any], travel: Travel
) -> list[Vehicle]:
    """Ids may be repeated, but our names may not. In plan mode, a parked vehicle may still have steps."""
    timed_types = {
        name
        for _, _, task in request.tasks()
        for own in (task.service_per_type, task.setup_per_type)
        for name in own or ()
    }
    fleet, seen = [], Counter[int]()
    for number, given in enumerate(request.vehicles):
        if len(travel.profiles[given.profile]) > 2 and given.costs.per_hour != HOUR:
            raise at(path, f"vehicles[{number}].costs.per_hour").error(
                f"it does not go with matrices.{given.profile}.costs"
            )
        seen[given.id] += 1
        start, end = (OPEN_END if stop is None else ids[stop] for stop in ends[number])
        try:
            vehicle = Vehicle(
                given.id if seen[given.id] == 1 else f"{given.id} ({seen[given.id]})",
                count=0 if given.is_parked and not request.options.plan_mode else 1,
                start=start,
                end=end,
                type=given.type if given.type in timed_types else None,
                **_rules(given),
                **_travel(given, travel),
            )
        except InputError as error:
            raise at(path, f"vehicles[{number}]").error(str(error)) from None
        fleet.append(vehicle)
    return fleet


def _rules(given: keys.Vehicle) -> dict[str, Any]:
    ready, due = open_ended(given.time_window)
    return {
        "capacity": _by_load(given.capacity),
        "ready": ready,
        "due": due,
        "max_distance": _limit(given.max_distance),
        "max_stops": given.max_tasks or None,
        "max_driving": _limit(given.max_travel_time),
        "skills": given.skills,
        "breaks": [(each.service, map(open_ended, each.time_windows)) for each in given.breaks],
        "break_loads": [_by_load(each.max_load) if each.max_load else None for each in given.breaks],
    }


def _travel(given: keys.Vehicle, travel: Travel) -> dict[str, Any]:
    costs, legs = given.costs, travel.profiles[given.profile]
    has_costs, is_first = len(legs) > 2, legs is next(iter(travel.profiles.values()))
    return {
        "fixed_cost": costs.fixed,
        "distance_cost": 1.0 if has_costs else costs.per_km / KM,
        "driving_cost": 0.0 if has_costs else costs.per_hour / HOUR,
        "task_cost": costs.per_task_hour / HOUR,
        "speed_factor": 100 / math.floor(100 / given.speed_factor + 0.5),
        "profile": None if is_first and not has_costs else given.profile,
    }


def _by_load(limits: list[int]) -> dict[str, int]:
    return {load_name(index): limit for index, limit in enumerate(limits)}


def _limit(limit: int | None) -> float | None:
    return _NO_LEG if limit == 0 else limit
