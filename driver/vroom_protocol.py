"""Answer a request as VROOM does, for the server and for `islands vroom`."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.cluster.machine import own_cpus
from vrptw_islands.driver.inputs.json_files import at, parse_json, validated
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.vroom.reader import problem_of
from vrptw_islands.driver.inputs.vroom.request import Options, Request
from vrptw_islands.driver.outputs.plan import Result, ScoredPlan
from vrptw_islands.driver.outputs.route_lines import lines_along
from vrptw_islands.driver.outputs.vroom.reply import Fields, ReplyWriter, add_geometry
from vrptw_islands.driver.runs.effort import seconds_for
from vrptw_islands.driver.runs.request import RunRequest
from vrptw_islands.driver.runs.run import WORTH_RAY_SECONDS
from vrptw_islands.islands.model.errors import InputError, RoutingError, TooLargeError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.settings import Settings

INTERNAL, BAD_INPUT, ROUTING, TOO_LARGE = 1, 2, 3, 4
_SEED, _THREADS = 1, 4
_SHORTEST_LIMIT = 0.001
_REPLY_SECONDS, _REPLY_SECONDS_A_TASK = 0.002, 1.5e-4  # to check the plan and write it, which a limit covers too

Search = Callable[[RunRequest, float], Result]  # with the seconds that are gone


def error_reply(error: Exception) -> Fields:
    codes = {TooLargeError: TOO_LARGE, RoutingError: ROUTING, InputError: BAD_INPUT}
    code = next((code for kind, code in codes.items() if isinstance(error, kind)), INTERNAL)
    return {"code": code, "error": str(error)}


@dataclass(frozen=True)
class Call:
    """A request that has been parsed."""

    path: Path  # what messages call it
    request: Request
    began: float = field(default_factory=time.monotonic)
    most_seconds: float = math.inf
    most_islands: int = field(default_factory=own_cpus)

    @classmethod
    def of(cls, path: Path, text: str | bytes, flags: Options | None = None) -> "Call":
        """The command's `flags` take the place of the request's own options."""
        began, request = time.monotonic(), validated(path, Request, parse_json(path, text))
        return cls(path, request if flags is None else request.model_copy(update={"options": flags}), began)

    @property
    def tasks(self) -> int:
        return len(self.request.jobs) + 2 * len(self.request.shipments)

    @property
    def seconds(self) -> float:
        """That it will take, about."""
        options = self.request.options
        if options.limit is None or options.plan_mode:
            return min(seconds_for(self.tasks, options.exploration), self.most_seconds)
        return options.limit

    def answer(self, options: ReadOptions, search: Search, has_own_roads: bool = False) -> Fields:
        request = self._readable()
        problem = problem_of(self.path, request, options, has_own_roads)
        _require_ways(problem)
        loaded = time.monotonic()
        is_searched = not request.options.plan_mode
        in_use = [each for each in request.vehicles if not (is_searched and each.is_parked)]
        writer = ReplyWriter(problem, request.model_copy(update={"vehicles": in_use}))
        if is_searched:
            plan = search(RunRequest(problem, self._settings(loaded)), loaded - self.began)
            reply, stops = writer.reply(plan, writer.checked_routes(plan)), dict(enumerate(plan.stops))
            stops = {vehicle: route for vehicle, route in stops.items() if route}
        else:
            reply, stops = _in_plan_mode(problem, request, writer)
        solved = time.monotonic()
        if request.options.geometry and problem.is_geographic:
            add_geometry(reply, _lines(problem, stops))
        moments = np.diff([self.began, loaded, solved, time.monotonic()]) * 1000
        reply["summary"]["computing_times"] = dict(
            zip(("loading", "solving", "routing"), map(round, moments), strict=True)
        )
        return reply

    def _readable(self) -> Request:
        """Where every vehicle is parked, the answer is that of plan mode with no steps."""
        request = self.request
        for number, vehicle in enumerate(request.vehicles):
            begins, ends = vehicle.time_window
            for each in vehicle.breaks:
                if each.time_windows[0][0] > ends or each.time_windows[-1][1] < begins:
                    raise at(self.path, f"vehicles[{number}].breaks").error(f"break {each.id} lies outside the shift")
        if request.options.plan_mode or not all(each.is_parked for each in request.vehicles):
            return request
        vehicles = [each.model_copy(update={"steps": []}) for each in request.vehicles]
        options = request.options.model_copy(update={"plan_mode": True})
        return request.model_copy(update={"vehicles": vehicles, "options": options})

    def _settings(self, loaded: float) -> Settings:
        options = self.request.options
        if options.limit is None:
            limit = loaded - self.began + self.seconds
        else:
            limit = max(_SHORTEST_LIMIT, options.limit - _REPLY_SECONDS - _REPLY_SECONDS_A_TASK * self.tasks)
        choices: dict[str, Any] = {"time_limit": limit, "seed": _SEED, "islands": 1}
        if self.seconds >= WORTH_RAY_SECONDS:
            choices["islands"] = max(1, min(math.floor(options.threads or _THREADS), self.most_islands))
        if options.limit is not None:  # which is only the most that it may take
            choices["patience"] = _patience(self.tasks, limit)
        return Settings.of({name: value for name, value in choices.items() if value is not None})


def _patience(tasks: int, limit: float) -> float | None:
    seconds = 20 * seconds_for(tasks)
    return seconds if 3 * seconds < limit else None


def _in_plan_mode(problem: Problem, request: Request, writer: ReplyWriter) -> tuple[Fields, dict[int, list[int]]]:
    """And the stops of each vehicle that has steps."""
    from vrptw_islands.driver.outputs.vroom.plan_mode import planned_steps  # SciPy's solvers are slow to import

    given, routes = problem.given_routes or [[] for _ in request.vehicles], []
    stops = {number: given[number] for number, vehicle in enumerate(request.vehicles) if vehicle.steps}
    for number, route in stops.items():
        vehicle = request.vehicles[number]
        steps = planned_steps(problem, problem.fleet.kind(number), route, vehicle)
        lacks_break = {step.number for step in steps if step.role == "break"} != {*range(len(vehicle.breaks))}
        routes.append(writer.route(number, route, steps, [{"cause": "missing_break"}] * lacks_break))
    return writer.reply(_Listed(problem, given, 0.0), routes), stops


class _Listed(ScoredPlan):
    """Its times are not the checker's, so nothing is remarked on those."""

    @property
    def notes(self) -> list[str]:
        return list(self.problem.warnings)


def _require_ways(problem: Problem) -> None:
    if problem.roads is None:
        return
    for legs in (problem.durations, *(own[1] for own in problem.profiles.values())):
        if legs is not None and (closed := np.isinf(legs)).any():
            stop = int((closed.sum(axis=0) + closed.sum(axis=1)).argmax())
            raise RoutingError(f"no street leads to or from {problem.ids[stop]}")


def _lines(problem: Problem, stops: dict[int, list[int]]) -> Any:
    try:
        return lines_along(problem, stops, follow_streets=problem.roads is not None)
    except InputError as error:
        raise RoutingError(str(error)) from None
