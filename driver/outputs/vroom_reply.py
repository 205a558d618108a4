"""A plan as VROOM's reply. A problem from another kind of file has the numbers of its stops and vehicles as ids."""

import json
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import polyline

from vrptw_islands.driver.inputs.vroom.request import Request
from vrptw_islands.driver.outputs.plan_data import PlanData, ResultData
from vrptw_islands.driver.outputs.route_lines import joined, route_lines
from vrptw_islands.driver.outputs.schedule import collected, unloaded
from vrptw_islands.islands.checking.checker import check_route
from vrptw_islands.islands.checking.sentences import sentences
from vrptw_islands.islands.checking.timing.timetable import setup_at
from vrptw_islands.islands.model.fleet import Visit
from vrptw_islands.islands.model.problem import Problem

_SUMS = ("setup", "service", "duration", "waiting_time", "priority")
_ECHOED = {"id", "description", "location", "location_index"}

Fields = dict[str, Any]


def as_vroom(plan: PlanData) -> str:
    problem, writer = plan.problem, _Writer(plan.problem)
    routes = [writer.route(vehicle, route) for vehicle, route in enumerate(plan.stops) if route]
    if problem.roads is not None and (lines := route_lines(problem, plan.stops)).follow_streets:
        for route, legs in zip(routes, lines.legs.values(), strict=True):
            route["geometry"] = polyline.encode(joined(legs)[:, ::-1].tolist())
    summary: Fields = {
        "cost": sum(route["cost"] for route in routes),
        "routes": len(routes),
        "unassigned": len(plan.left_out),
    }
    summary |= writer.amounts([stop for route in plan.stops for stop in route])
    summary |= {key: sum(route[key] for route in routes) for key in (*_SUMS, *["distance"] * writer.has_distances)}
    solving = round(1000 * plan.elapsed) if isinstance(plan, ResultData) else 0
    summary |= {"violations": [], "computing_times": {"loading": 0, "solving": solving, "routing": 0}}
    unassigned = [writer.task(stop) | {"reason": reason} for stop, reason in plan.left_out.items()]
    reply: Fields = {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}
    if plan.notes:
        reply["notes"] = plan.notes
    return json.dumps(reply, ensure_ascii=False) + "\n"


def _whole(value: float) -> int:
    """Halves always round up, so that rounding keeps the order and the gaps of whole seconds."""
    return math.floor(value + 0.5) if math.isfinite(value) else 0


class _Writer:
    def __init__(self, problem: Problem) -> None:
        source = json.loads(problem.vroom_request or "{}")
        self._problem, self._request = problem, Request.model_validate(source["request"]) if source else None
        self._tasks = self._request.tasks() if self._request else []
        self.has_distances: bool = source.get("has_distances", True)
        self._seconds, self._metres = 60 if problem.time_unit else 1, 1000 if problem.distance_unit else 1
        self._has_loads = bool(self._request.vehicles[0].capacity) if self._request else problem.capacity < math.inf

    def task(self, stop: int) -> Fields:
        problem = self._problem
        if self._request and stop >= len(problem.depots):
            kind, _, task = self._tasks[stop - len(problem.depots)]
            return {"type": kind, **task.model_dump(include=_ECHOED, exclude_none=True)}
        kind = (
            "job" if stop not in problem.needs.partners else "pickup" if stop in problem.needs.pickups else "delivery"
        )
        return {"type": kind, "id": stop, **self._own_place(stop)}

    def _own_place(self, stop: int) -> Fields:
        problem, place = self._problem, {"description": str(self._problem.ids[stop]), "location_index": stop}
        return place | (
            {"location": problem.coordinates[stop].tolist()}
            if problem.coordinates is not None and problem.is_geographic
            else {}
        )

    def amounts(self, stops: list[int]) -> Fields:
        delivery, pickup = (_numbers(amount(self._problem, stops).sum(axis=0)) for amount in (unloaded, collected))
        return {"delivery": delivery, "amount": delivery, "pickup": pickup} if self._has_loads else {}

    def route(self, vehicle: int, route: list[int]) -> Fields:
        problem, verdict = self._problem, check_route(self._problem, route, vehicle)
        given = self._request.vehicles[vehicle] if self._request else None
        steps = list(self._steps(vehicle, route, verdict.timetable.visits, verdict.aboard))
        fields: Fields = {
            "vehicle": given.id if given else vehicle + 1,
            "cost": _whole(verdict.cost),
            **self.amounts(route),
        }
        fields |= {key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")}
        fields |= {key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]}
        fields |= {"priority": int(problem.needs.priority[route].sum()), "steps": steps}
        description = given.description if given else str(problem.fleet.name(vehicle))
        return (
            fields
            | {"violations": [{"cause": fault} for fault in sentences(problem, verdict.violations)]}
            | ({"description": description} if description else {})
        )

    def _steps(self, vehicle: int, route: list[int], visits: list[Visit], aboard: Any) -> Iterator[Fields]:
        problem, kind = self._problem, self._problem.fleet.kind(vehicle)
        rests = iter(self._request.vehicles[vehicle].breaks if self._request else ())
        driven = distance = 0.0

        def step(head: Fields, arrival: float, begins: float, setup: float, service: float, load: Any) -> Fields:
            arrival, begins, setup, service, duration = (
                _whole(self._seconds * time) for time in (arrival, begins, setup, service, driven)
            )
            times = {
                "setup": setup,
                "service": service,
                "waiting_time": begins - arrival,
                "arrival": arrival,
                "duration": duration,
            }
            further = {"load": _numbers(load)} if self._has_loads else {}
            further |= {"distance": _whole(self._metres * distance)} if self.has_distances else {}  # type: ignore[dict-item]
            return head | times | further | {"violations": []}

        yield step(
            self._end(vehicle, "start", visits[0].stop, route[0]), visits[0].start, visits[0].start, 0, 0, aboard[0]
        )
        for index, (before, visit) in enumerate(pairwise(visits), 1):
            leg = (
                0.0
                if before.stop is None or visit.stop is None
                else float(problem.duration(before.stop, visit.stop, kind))
            )
            clock, left, distance_after = before.departure, leg, distance + visit.leg
            for number, (begins, ends) in enumerate(visit.breaks, 1):
                part, given = min(left, begins - clock), next(rests, None)
                driven, left, distance = driven + part, left - part, distance + visit.leg * part / (leg or 1.0)
                head = given.model_dump(include={"id", "description"}, exclude_none=True) if given else {"id": number}
                yield step({"type": "break", **head}, clock + part, begins, 0, ends - begins, aboard[index - 1])
                clock = ends
            driven, distance = driven + left, distance_after
            if visit.stop is None or index == len(visits) - 1:
                yield step(
                    self._end(vehicle, "end", visit.stop, route[-1]),
                    visit.arrival,
                    visit.start,
                    0,
                    0,
                    aboard[index - 1],
                )
            else:
                head, setup = self.task(visit.stop), setup_at(problem, before.stop, visit.stop)
                head |= {"type": "reload"} if visit.stop in problem.depots else {"job": head["id"]}
                yield step(
                    head, visit.arrival, visit.start, setup, visit.departure - visit.start - setup, aboard[index]
                )

    def _end(self, vehicle: int, end: str, stop: int | None, beside: int) -> Fields:
        """An open one is at the task beside it."""
        if stop is None:
            place = self.task(beside)
        elif self._request is None:
            place = self._own_place(stop)
        else:
            given = self._request.vehicles[vehicle]
            place = {"location": getattr(given, end), "location_index": getattr(given, f"{end}_index")}
        return {"type": end} | {key: place[key] for key in ("location", "location_index") if place.get(key) is not None}


def _numbers(amounts: Any) -> list[float]:
    return [int(amount) if amount.is_integer() else amount for amount in np.round(amounts, 9).tolist()]
