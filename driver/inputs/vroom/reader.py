"""Make a problem of a request. Depots come first, then the jobs, and then each shipment's two stops."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.declarations import Format
from vrptw_islands.driver.inputs.json_files import at, validated
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.text import blaming
from vrptw_islands.driver.inputs.vroom import request as keys
from vrptw_islands.driver.inputs.vroom.fleet import fleet_of, load_name
from vrptw_islands.driver.inputs.vroom.request import Request, drop_other_keys, open_ended
from vrptw_islands.driver.inputs.vroom.steps import given_routes
from vrptw_islands.driver.inputs.vroom.travel import Spot, TravelReader, has_matrices
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats, Problem, StopId
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.values.arguments import check_matrix_size
from vrptw_islands.islands.model.vehicle import Vehicle


def read_vroom(path: Path, content: Any, options: ReadOptions) -> Problem:
    if refused := options.refused_by(Format.VROOM):
        raise InputError(
            f"{path}: {option(refused[0])} does not go with VROOM's JSON, which has its own rules and legs"
        )
    request = validated(path, Request, content)
    if all(vehicle.is_parked for vehicle in request.vehicles):
        raise at(path, "vehicles").error("each has max_tasks 0, so none can serve anything")
    if request.options.plan_mode:
        raise at(path, "options.c").error("plan mode searches nothing. `islands vroom -c` and `islands serve` have it")
    return problem_of(path, request, options)


def problem_of(path: Path, request: Request, options: ReadOptions, has_own_roads: bool = True) -> Problem:
    """A server's roads and speed are not the request's own, and need no warning where they go unused."""
    notes = drop_other_keys(path, request)
    if not (tasks := request.tasks()):
        raise at(path, "jobs").error("there are no jobs and no shipments")
    _require_unique_ids(path, request)
    depots, ends = _depots(path, request)
    spots = [*depots, *(Spot(task.location_index, task.location, at(path, where)) for _, where, task in tasks)]
    with blaming(path, []):
        options.check_size(len(spots))
        check_matrix_size(len(spots))
    reader, first = TravelReader(path, request, spots, options, notes), len(depots)
    travel = reader.read()
    for name in reader.idle_options if has_own_roads else ():
        notes.append(Note.warning(f"{option(name)} is not used, since the file has matrices."))
    ids = [
        *(f"place {number if spot.row is None else spot.row}" for number, spot in enumerate(depots)),
        *_task_ids(tasks),
    ]
    orders: list[Any] = [*request.jobs, *(shipment for shipment in request.shipments for _ in range(2))]

    def by_stop(values: Iterable[Any], at_depots: Any = 0) -> list[Any]:
        return [*[at_depots] * first, *values]

    lines = [at(path, f"vehicles[{number}]") for number in range(len(request.vehicles))]
    fleet, routes = fleet_of(path, request, ends, ids, travel), given_routes(path, request, first, notes)
    legs, places = next(iter(travel.profiles.values())), [_place(spot, request) for spot in spots]
    number_of = {place: number for number, place in enumerate(places)}
    descriptions = by_stop((task.description for _, _, task in tasks), None)
    with blaming(path, [spot.line for spot in spots], lines):
        problem = Problem(
            name=path.name.partition(".")[0] or "request",
            ids=ids,
            **_positions(spots),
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
            service_per_type=_per_type(fleet, tasks, first, "service"),
            setup_per_type=_per_type(fleet, tasks, first, "setup"),
            places=[number_of[place] for place in places],
            windows=by_stop((list(map(open_ended, task.time_windows)) for _, _, task in tasks), None),
            skills=by_stop((order.skills for order in orders), None),
            priority=by_stop(order.priority for order in orders),
            shipments=list(zip(*[iter(ids[first + len(request.jobs) :])] * 2, strict=True)),
            allow_unserved=True,
            details={"description": descriptions} if any(descriptions) else None,
        )
    in_use = [each for each, vehicle in zip(request.vehicles, fleet, strict=True) if vehicle.count]
    echoed = request.model_copy(update={"vehicles": in_use})  # a reply finds its vehicles by their numbers
    echo = {"request": echoed.model_dump(exclude_defaults=True, by_alias=True), "has_distances": travel.has_distances}
    return problem.amended(
        notes=(*notes, Note("Times are seconds, and distances metres.")),
        roads=travel.roads,
        set_objective="cost",
        vroom_request=json.dumps(echo),
        given_routes=routes,
    )


def _require_unique_ids(path: Path, request: Request) -> None:
    named = [(kind, where, task.id) for kind, where, task in request.tasks()]
    for number, vehicle in enumerate(request.vehicles):
        where = f"vehicles[{number}]"
        named += [(f"break of {where}", f"{where}.breaks", each.id) for each in vehicle.breaks]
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


def _positions(spots: list[Spot]) -> dict[str, Any]:
    """Beside matrices, they need not be degrees."""
    if all(spot.is_in_degrees for spot in spots):
        return {"lat_lon": [(spot.location or ())[::-1] for spot in spots]}
    return {"coordinates": [spot.location for spot in spots]} if all(spot.location for spot in spots) else {}


def _per_type(
    fleet: list[Vehicle], tasks: Sequence[tuple[str, str, keys.Task]], first: int, key: str
) -> dict[str, list[int]] | None:
    def time_for(task: keys.Task, name: str) -> int:
        return int((getattr(task, f"{key}_per_type") or {}).get(name, getattr(task, key)))

    names = filter(None, dict.fromkeys(vehicle.type for vehicle in fleet))
    return {name: [0] * first + [time_for(task, name) for _, _, task in tasks] for name in names} or None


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
    limits: list[tuple[str, list[int] | None]] = []
    for index, vehicle in enumerate(request.vehicles):
        limits.append((f"vehicles[{index}].capacity", vehicle.capacity))
        limits += [(f"vehicles[{index}].breaks: a max_load", each.max_load) for each in vehicle.breaks]
    for where, amounts in [*given, *limits]:
        if amounts is not None and len(amounts) != width:
            raise at(path, where).error(f"it has {len(amounts)} values, but the first vehicle's capacity has {width}")
    table = np.array([[0] * width] * first + [amounts or [0] * width for _, amounts in given], np.float64)
    return {load_name(index): column for index, column in enumerate(table.T)}
