"""Make a problem of a request. Depots come first, then the jobs, and then each shipment's two stops."""

import json
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.declarations import Format
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.text import blaming
from vrptw_islands.driver.inputs.vroom import request as keys
from vrptw_islands.driver.inputs.vroom.request import FOREVER, Request, at, drop_other_keys, parse_request
from vrptw_islands.driver.inputs.vroom.travel import Spot, Travel, has_matrices, read_travel
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats, Problem, StopId
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.values.arguments import check_matrix_size
from vrptw_islands.islands.model.vehicle import OPEN_END, Vehicle

_HOUR, _KM = 3600, 1000
_NO_LEG = 0.001  # for a limit of 0, which a `Vehicle` takes for a mistake. Legs are whole numbers


def is_json(text: str) -> bool:
    return text[:1000].lstrip().startswith("{")


def read_vroom(path: Path, text: str, options: ReadOptions) -> Problem:
    if refused := options.refused_by(Format.VROOM):
        raise InputError(
            f"{path}: {option(refused[0])} does not go with VROOM's JSON, which has its own rules and legs"
        )
    request = parse_request(path, text)
    notes = drop_other_keys(path, request)
    if not (tasks := request.tasks()):
        raise at(path, "jobs").error("there are no jobs and no shipments")
    _require_unique_ids(path, request)
    if not (in_use := [vehicle for vehicle in request.vehicles if not vehicle.is_parked]):
        raise at(path, "vehicles").error("each has max_tasks 0, so none can serve anything")
    depots, ends = _depots(path, request)
    spots = [*depots, *(Spot(task.location_index, task.location, at(path, where)) for _, where, task in tasks)]
    with blaming(path, []):
        check_matrix_size(len(spots))
    travel, first = read_travel(path, request, spots, options, notes), len(depots)
    ids = [
        *(f"place {number if spot.row is None else spot.row}" for number, spot in enumerate(depots)),
        *_task_ids(tasks),
    ]
    orders: list[Any] = [*request.jobs, *(shipment for shipment in request.shipments for _ in range(2))]

    def by_stop(values: Iterable[Any], at_depots: Any = 0) -> list[Any]:
        return [*[at_depots] * first, *values]

    lines = [at(path, f"vehicles[{number}]") for number in range(len(request.vehicles))]
    fleet = [_vehicle(path, number, each, ends[number], ids, travel) for number, each in enumerate(request.vehicles)]
    legs, places = next(iter(travel.profiles.values())), [_place(spot, request) for spot in spots]
    number_of = {place: number for number, place in enumerate(places)}
    descriptions = by_stop((task.description for _, _, task in tasks), None)
    with blaming(path, [spot.line for spot in spots], lines):
        problem = Problem(
            name=path.name.partition(".")[0] or "request",
            ids=ids,
            lat_lon=[spot.location[::-1] for spot in spots if spot.location]
            if all(spot.location for spot in spots)
            else None,
            distances=legs[0],
            durations=legs[1],
            profiles={name: own for name, own in travel.profiles.items() if own is not legs or own[2:]},
            fleet=fleet,
            depots=ids[:first],
            vehicles=options.vehicles,
            depart=options.depart or "late",
            demand=_loads(path, request, first, "demand"),
            pickup=_loads(path, request, first, "pickup"),
            service=by_stop(task.service for _, _, task in tasks),
            setup=by_stop(task.setup for _, _, task in tasks),
            places=[number_of[place] for place in places],
            windows=by_stop((list(map(_window, task.time_windows)) for _, _, task in tasks), None),
            skills=by_stop((order.skills for order in orders), None),
            priority=by_stop(order.priority for order in orders),
            shipments=list(zip(*[iter(ids[first + len(request.jobs) :])] * 2, strict=True)),
            allow_unserved=True,
            details={"description": descriptions} if any(descriptions) else None,
        )
    if request.options and request.options.g and not travel.roads:
        notes.append(Note.warning(f"options.g asks for geometry, which needs {option('roads')}."))
    echoed = request.model_copy(update={"vehicles": in_use})  # a reply finds its vehicles by their numbers
    echo = {"request": echoed.model_dump(exclude_defaults=True), "has_distances": travel.has_distances}
    return problem.amended(
        notes=(*notes, Note("Times are seconds, and distances metres.")),
        roads=travel.roads,
        set_objective="cost",
        vroom_request=json.dumps(echo),
        given_routes=_steps(path, request, first),
    )


def _require_unique_ids(path: Path, request: Request) -> None:
    named = [(kind, where, task.id) for kind, where, task in request.tasks()]
    for number, vehicle in enumerate(request.vehicles):
        where = f"vehicles[{number}]"
        named += [
            ("vehicle", where, vehicle.id),
            *((f"break of {where}", f"{where}.breaks", each.id) for each in vehicle.breaks),
        ]
    seen = set()
    for kind, where, own in named:
        if (kind, own) in seen:
            raise at(path, where).error(f"another {kind} has the id {own} too")
        seen.add((kind, own))


def _place(spot: Spot, request: Request) -> object:
    return spot.row if has_matrices(request) else spot.location


def _depots(path: Path, request: Request) -> tuple[list[Spot], list[list[int | None]]]:
    """And each vehicle's start and end among them."""
    spots: dict[object, Spot] = {}
    ends = []
    for number, vehicle in enumerate(request.vehicles):
        own = [
            Spot(getattr(vehicle, f"{end}_index"), getattr(vehicle, end), at(path, f"vehicles[{number}].{end}"))
            for end in ("start", "end")
        ]
        given = [None if spot[:2] == (None, None) else spots.setdefault(_place(spot, request), spot) for spot in own]
        if given == [None, None]:
            raise at(path, f"vehicles[{number}]").error("it needs a start or an end")
        ends.append([None if spot is None else list(spots.values()).index(spot) for spot in given])
    return list(spots.values()), ends


def _task_ids(tasks: Sequence[tuple[str, str, keys.Task]]) -> list[StopId]:
    """Jobs, pickups and deliveries may share numbers. Then each says what it is."""
    numbers: list[StopId] = [task.id for _, _, task in tasks]
    return numbers if len(set(numbers)) == len(numbers) else [f"{kind} {task.id}" for kind, _, task in tasks]


def _window(window: tuple[int, int]) -> tuple[int, float]:
    return window[0], math.inf if window[1] == FOREVER else window[1]


def _loads(path: Path, request: Request, first: int, field: str) -> dict[str, Floats]:
    width = len(request.vehicles[0].capacity)
    given: list[tuple[str, list[int] | None]] = []
    for index, job in enumerate(request.jobs):
        key = "pickup" if field == "pickup" else "amount" if job.delivery is None and job.pickup is None else "delivery"
        given.append((f"jobs[{index}].{key}", getattr(job, key)))
    given += [
        (f"shipments[{index}].amount", each.amount if field == "demand" else None)
        for index, each in enumerate(request.shipments)
        for _ in range(2)
    ]
    for where, amounts in [
        *given,
        *((f"vehicles[{index}].capacity", each.capacity) for index, each in enumerate(request.vehicles)),
    ]:
        if amounts is not None and len(amounts) != width:
            raise at(path, where).error(f"it has {len(amounts)} values, but the first vehicle's capacity has {width}")
    table = np.array([[0] * width] * first + [amounts or [0] * width for _, amounts in given], np.float64)
    return {load_name(index): column for index, column in enumerate(table.T)}


def load_name(index: int) -> str:
    return f"amount {index + 1}"


def _vehicle(
    path: Path, number: int, given: keys.Vehicle, ends: list[int | None], ids: list[Any], travel: Travel
) -> Vehicle:
    name, costs, (ready, due) = travel.names[given.profile], given.costs, _window(given.time_window)
    has_costs, is_first = len(travel.profiles[name]) > 2, name == next(iter(travel.profiles))
    if costs.per_task_hour:
        raise at(path, f"vehicles[{number}].costs.per_task_hour").error("this key is not modelled")
    if has_costs and costs.per_hour != _HOUR:
        raise at(path, f"vehicles[{number}].costs.per_hour").error(
            f"it does not go with matrices.{given.profile}.costs"
        )
    try:
        return Vehicle(
            given.id,
            count=0 if given.is_parked else 1,
            capacity={load_name(index): limit for index, limit in enumerate(given.capacity)},
            start=OPEN_END if ends[0] is None else ids[ends[0]],
            end=OPEN_END if ends[1] is None else ids[ends[1]],
            ready=ready,
            due=due,
            max_distance=_limit(given.max_distance),
            max_stops=given.max_tasks or None,
            max_driving=_limit(given.max_travel_time),
            fixed_cost=costs.fixed,
            distance_cost=1.0 if has_costs else costs.per_km / _KM,
            driving_cost=0.0 if has_costs else costs.per_hour / _HOUR,
            speed_factor=100 / round(100 / given.speed_factor),
            profile=None if is_first and not has_costs else name,
            skills=given.skills,
            breaks=[(each.service, map(_window, each.time_windows)) for each in given.breaks],
        )
    except InputError as error:
        raise at(path, f"vehicles[{number}]").error(str(error)) from None


def _limit(limit: int | None) -> float | None:
    return _NO_LEG if limit == 0 else limit


def _steps(path: Path, request: Request, first: int) -> list[list[int]] | None:
    stop_of: dict[tuple[str, int | None], int] = {
        (kind, task.id): stop for stop, (kind, _, task) in enumerate(request.tasks(), first)
    }
    routes = []
    for number, vehicle in enumerate(request.vehicles):
        visits = [
            (index, step) for index, step in enumerate(vehicle.steps) if step.type in ("job", "pickup", "delivery")
        ]
        for index, step in visits:
            if (step.type, step.id) not in stop_of:
                raise at(path, f"vehicles[{number}].steps[{index}]").error(f"there is no {step.type} {step.id}")
        if not vehicle.is_parked:
            routes.append([stop_of[step.type, step.id] for _, step in visits])
    return routes if any(routes) else None
