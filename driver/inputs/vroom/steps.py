"""The routes that a request's vehicles have in their `steps`."""

from pathlib import Path

from vrptw_islands.driver.inputs.json_files import at
from vrptw_islands.driver.inputs.vroom.request import FOREVER, Request, Vehicle
from vrptw_islands.islands.model.notes import Note

TASK_TYPES = ("job", "pickup", "delivery")


def stops_by_task(request: Request, first: int) -> dict[tuple[str, int | None], int]:
    """`first` is the number of the first stop that is no depot."""
    return {(kind, task.id): stop for stop, (kind, _, task) in enumerate(request.tasks(), first)}


def given_routes(path: Path, request: Request, first: int, notes: list[Note]) -> list[list[int]] | None:
    stop_of, is_plan_mode, routes = stops_by_task(request, first), request.options.plan_mode, []
    listed: set[tuple[str, int | None]] = set()
    for number, vehicle in enumerate(request.vehicles):
        for index, step in enumerate(vehicle.steps):
            line, task = at(path, f"vehicles[{number}].steps[{index}]"), (step.type, step.id)
            if step.type in TASK_TYPES and task not in stop_of:
                raise line.error(f"there is no {step.type} {step.id}")
            if is_plan_mode and (fault := _fault_of(vehicle, index, is_repeated=task in listed)):
                raise line.error(fault)
            listed.add(task)
        if is_plan_mode or not vehicle.is_parked:
            routes.append([stop_of[step.type, step.id] for step in vehicle.steps if step.type in TASK_TYPES])
    if not is_plan_mode and any(step.hard_times != (0, FOREVER) for each in request.vehicles for step in each.steps):
        notes.append(Note.warning("service_at, service_after and service_before are NOT USED outside plan mode."))
    return routes if any(routes) else None


def _fault_of(vehicle: Vehicle, index: int, is_repeated: bool) -> str | None:
    step = vehicle.steps[index]
    if step.type in TASK_TYPES and is_repeated:
        return f"{step.type} {step.id} is listed twice"
    if step.type == "break" and all(each.id != step.id for each in vehicle.breaks):
        return f"the vehicle has no break {step.id}"
    if (step.type == "start" and index) or (step.type == "end" and vehicle.steps[index + 1 :]):
        return f"the {step.type} must be the {'first' if step.type == 'start' else 'last'} step"
    earliest, latest = step.hard_times
    return "its service_at, service_after and service_before contradict each other" if earliest > latest else None
