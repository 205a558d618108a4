"""A plan as VROOM's reply. A problem from another kind of file has the numbers of its stops and vehicles as ids."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import polyline

from vrptw_islands.driver.inputs.vroom.fleet import HOUR, KM
from vrptw_islands.driver.inputs.vroom.request import Request
from vrptw_islands.driver.outputs.plan_data import PlanData, ResultData
from vrptw_islands.driver.outputs.route_lines import RouteLines, joined, route_lines
from vrptw_islands.driver.outputs.schedule import collected, unloaded
from vrptw_islands.driver.outputs.vroom.steps import Step, steps_of
from vrptw_islands.driver.outputs.vroom.violations import Cause, causes_at, other_causes, summed
from vrptw_islands.islands.checking.cargo import loads_aboard
from vrptw_islands.islands.checking.checker import check_route
from vrptw_islands.islands.model.problem import Problem

_SUMS = ("cost", "setup", "service", "duration", "waiting_time", "priority")
_ECHOED = ("id", "description", "location", "location_index")
_ROUNDING = 1e-4  # of a second

Fields = dict[str, Any]


def as_vroom(plan: PlanData) -> str:
    problem, writer = plan.problem, ReplyWriter(plan.problem)
    reply = writer.reply(plan, writer.checked_routes(plan))
    if problem.roads is not None and (lines := route_lines(problem, plan.stops)).follow_streets:
        add_geometry(reply, lines)
    return json.dumps(reply, ensure_ascii=False) + "\n"


def add_geometry(reply: Fields, lines: RouteLines) -> None:
    for route, legs in zip(reply["routes"], lines.legs.values(), strict=True):
        route["geometry"] = polyline.encode(joined(legs)[:, ::-1].tolist())


class ReplyWriter:
    def __init__(self, problem: Problem, request: Request | None = None) -> None:
        """`request` spares reading the problem's own again. It must have only the vehicles that are in use."""
        source = json.loads(problem.vroom_request or "{}")
        self._problem = problem
        self._request = request or (Request.model_validate(source["request"]) if source else None)
        self._tasks = self._request.tasks() if self._request else []
        self.has_distances: bool = source.get("has_distances", True)
        self._seconds, self._metres = 60 if problem.time_unit else 1, 1000 if problem.distance_unit else 1
        self._has_loads = bool(self._request.vehicles[0].capacity) if self._request else problem.capacity < math.inf

    def reply(self, plan: PlanData, routes: list[Fields]) -> Fields:
        summary: Fields = {"routes": len(routes), "unassigned": len(plan.left_out)}
        summary |= self._amounts([stop for route in plan.stops for stop in route])
        summary |= {key: sum(route[key] for route in routes) for key in (*_SUMS, *["distance"] * self.has_distances)}
        causes = [cause for route in routes for cause in route["violations"]]
        causes += other_causes(self._problem, (each for each in plan.broken_rules if each.vehicle is None))
        solving = round(1000 * plan.elapsed) if isinstance(plan, ResultData) else 0
        summary |= {"violations": summed(causes), "computing_times": {"loading": 0, "solving": solving, "routing": 0}}
        unassigned = [self._task(stop) | {"reason": reason} for stop, reason in plan.left_out.items()]
        reply: Fields = {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}
        return reply | ({"notes": plan.notes} if plan.notes else {})

    def checked_routes(self, plan: PlanData) -> list[Fields]:
        """With the checker's times."""
        problem, found = self._problem, []
        for vehicle, route in enumerate(plan.stops):
            if route:
                verdict = check_route(problem, route, vehicle)
                steps = list(steps_of(problem, problem.fleet.kind(vehicle), verdict.timetable.visits))
                causes = other_causes(problem, verdict.violations) if verdict.violations else None
                found.append(self.route(vehicle, route, steps, causes, verdict.cost))
        return found

    def route(
        self, vehicle: int, route: Sequence[int], steps: list[Step], causes: list[Cause] | None, cost: float = 0.0
    ) -> Fields:
        """`causes` are those that no step shows, or None if it breaks no rule. A request has its own `cost`."""
        problem, given = self._problem, self._request.vehicles[vehicle] if self._request else None
        rows, aboard = list(self._rows(vehicle, route, steps)), loads_aboard(problem, route)
        for row, load in zip(rows, _numbers(aboard[[step.visits for step in steps]]), strict=True):
            row |= {"load": load} if self._has_loads else {}
        if causes is not None:
            kind, driven = problem.fleet.kind(vehicle), [row["duration"] / self._seconds for row in rows]
            kind = replace(kind, max_stops=0) if given and given.is_parked else kind
            for row, own in zip(rows, causes_at(problem, kind, steps, aboard, driven, self._whole), strict=True):
                row["violations"] = own
        fields: Fields = {"vehicle": given.id if given else vehicle + 1, **self._amounts(route)}
        fields |= {key: sum(row[key] for row in rows) for key in ("setup", "service", "waiting_time")}
        fields |= {key: rows[-1][key] for key in ("duration", "distance") if key in rows[-1]}
        fields |= {"cost": self._cost(vehicle, route, rows, steps[-1].distance) if given else _nearest(cost)}
        fields |= {"priority": int(problem.needs.priority[list(route)].sum()), "steps": rows}
        fields |= {"violations": summed([*(cause for row in rows for cause in row["violations"]), *(causes or ())])}
        description = given.description if given else str(problem.fleet.name(vehicle))
        return fields | ({"description": description} if description else {})

    def _whole(self, time: float) -> int:
        """VROOM rounds its times down."""
        seconds = self._seconds * time
        return _nearest(seconds - 0.5 + _ROUNDING if self._request else seconds)

    def _rows(self, vehicle: int, route: Sequence[int], steps: list[Step]) -> Iterator[Fields]:
        """The time of driving is what the whole seconds leave of it, so that they add up."""
        duration, free = 0, self._whole(steps[0].arrival)
        for step in steps:
            arrival, begins = self._whole(step.arrival), self._whole(step.begins)
            setup, ends = self._whole(step.setup), self._whole(step.begins + step.setup + step.service)
            duration, free = duration + max(0, arrival - free), ends
            times = {"setup": setup, "service": max(0, ends - begins - setup), "waiting_time": begins - arrival}
            times |= {"arrival": arrival, "duration": duration}
            times |= {"distance": _nearest(self._metres * step.distance)} if self.has_distances else {}
            yield self._head(vehicle, route, step) | times | {"violations": []}

    def _cost(self, vehicle: int, route: Sequence[int], rows: list[Fields], distance: float) -> int:
        """As VROOM works it out, from the whole seconds."""
        assert self._request is not None
        problem, costs = self._problem, self._request.vehicles[vehicle].costs
        kind = problem.fleet.kind(vehicle)
        travel = (costs.per_hour * rows[-1]["duration"]) / HOUR + costs.per_km * distance / KM
        if problem.travel.has_cost_matrix(kind):
            legs = [leg for leg in pairwise([kind.start, *route, kind.end]) if None not in leg]
            travel = sum(float(problem.travel.paid_length(*leg, kind)) for leg in legs)
        at_work = sum(row["setup"] + row["service"] for row in rows)
        return int(costs.fixed + _nearest(travel) + costs.per_task_hour * at_work // HOUR)

    def _head(self, vehicle: int, route: Sequence[int], step: Step) -> Fields:
        number = step.number or 0
        if step.role == "stop":
            head = self._task(number)
            return head | ({"type": "reload"} if number in self._problem.depots else {"job": head["id"]})
        if step.role != "break":
            return {"type": step.role} | self._end(vehicle, route, step)
        if self._request is None:
            return {"type": "break", "id": number + 1}
        return {"type": "break"} | _echoed(self._request.vehicles[vehicle].breaks[number])

    def _end(self, vehicle: int, route: Sequence[int], step: Step) -> Fields:
        """An open one is at the task beside it, or else at the vehicle's other end."""
        if step.number is None and route:
            place = self._task(route[0 if step.role == "start" else -1])
        elif self._request is None:
            place = self._own_place(step.number or 0)
        else:
            given = self._request.vehicles[vehicle]
            end = step.role if step.number is not None else "end" if step.role == "start" else "start"
            place = {"location": getattr(given, end), "location_index": getattr(given, f"{end}_index")}
        return {key: place[key] for key in ("location", "location_index") if place.get(key) is not None}

    def _task(self, stop: int) -> Fields:
        problem, needs = self._problem, self._problem.needs
        if self._request and stop >= len(problem.depots):
            kind, _, task = self._tasks[stop - len(problem.depots)]
            return {"type": kind, **_echoed(task)}
        kind = "job" if stop not in needs.partners else "pickup" if stop in needs.pickups else "delivery"
        return {"type": kind, "id": stop, **self._own_place(stop)}

    def _own_place(self, stop: int) -> Fields:
        problem, place = self._problem, {"description": str(self._problem.ids[stop]), "location_index": stop}
        if problem.coordinates is None or not problem.is_geographic:
            return place
        return place | {"location": problem.coordinates[stop].tolist()}

    def _amounts(self, stops: Sequence[int]) -> Fields:
        if not self._has_loads:
            return {}
        sums = [amount(self._problem, list(stops)).sum(axis=0) for amount in (unloaded, collected)]
        delivery, pickup = _numbers(np.array(sums))
        return {"delivery": delivery, "amount": delivery, "pickup": pickup}


def _echoed(given: object) -> Fields:
    return {key: value for key in _ECHOED if (value := vars(given).get(key)) is not None}


def _nearest(value: float) -> int:
    """Halves always round up, so that rounding keeps the order and the gaps of whole seconds."""
    return math.floor(value + 0.5) if math.isfinite(value) else 0


def _numbers(rows: Any) -> list[list[float]]:
    return [[int(amount) if amount.is_integer() else amount for amount in row] for row in np.round(rows, 9).tolist()]
