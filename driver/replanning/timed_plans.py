"""A plan with the time of each call: as the plan has it written, or else as the checker works it out."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

from vrptw_islands.driver.inputs.plans.given import Written, stop_numbers
from vrptw_islands.driver.inputs.plans.record import TimedCall, TimedPlan
from vrptw_islands.driver.replanning.times import time_in
from vrptw_islands.islands.checking.checker import Routes, check_route
from vrptw_islands.islands.checking.timing.timetable import timetable
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.fleet import Home, Kind, Visit
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.values.labels import storable_id

_DONE = ("done", "delivered", "completed", "complete", "served")
_OPEN = ("open", "pending", "not done")
_ROUNDING = 1.0  # a workbook has whole minutes


def timed_plan(problem: Problem, routes: Routes, written: Mapping[int, Written] | None = None) -> TimedPlan:
    used = ((vehicle, route) for vehicle, route in enumerate(routes) if len(route))
    return {name_of(problem, vehicle): _calls(problem, route, vehicle, written or {}) for vehicle, route in used}


def name_of(problem: Problem, vehicle: int) -> str:
    return str(problem.fleet.name(vehicle))


def vehicles_by_name(problem: Problem) -> dict[str, int]:
    return {name_of(problem, vehicle): vehicle for vehicle in range(len(problem.fleet.names))}


def id_of(problem: Problem, stop: int) -> str:
    return str(storable_id(problem.ids[stop]))


def routes_of(problem: Problem, plan: TimedPlan) -> list[list[int]]:
    """By vehicle."""
    vehicles, number_of, past = vehicles_by_name(problem), stop_numbers(problem), problem.day.past
    if strangers := [call.id for calls in plan.values() for call in calls if call.id and call.id not in number_of]:
        raise InputError(f"the plan is for other orders: it visits {strangers[0]!r}, who is not a customer")
    if strangers := [name for name in plan if name not in vehicles]:
        raise InputError(f"the plan is for another fleet: there is no vehicle {strangers[0]!r}")
    routes: list[list[int]] = [[] for _ in range(1 + max((vehicles[name] for name in plan), default=-1))]
    for name, calls in plan.items():
        begun = problem.fleet.kind(vehicles[name]).begun
        route = routes[vehicles[name]] = [] if begun is None else list(begun.route)
        for call in calls[1 + len(route) : -1]:
            stop = number_of[str(call.id)]
            route.append(problem.needs.partners.get(stop, stop) if call.role == "collect" else stop)
    if any(stop in past.cancelled for route in routes for stop in route):
        raise InputError("the plan visits an order that was cancelled")
    return routes


def _calls(problem: Problem, route: Sequence[int], vehicle: int, written: Mapping[int, Written]) -> list[TimedCall]:
    past, visits = problem.day.past, _visits(problem, route, vehicle, written.get(route[0], Written()))
    if not math.isfinite(visits[-1].start):
        raise InputError(f"the route of vehicle {name_of(problem, vehicle)} has a closed leg, and so has no times")
    begun, calls, delay = problem.fleet.kind(vehicle).begun, [], 0.0
    for index, visit in enumerate(visits):
        stop, own = visit.stop, written.get(visit.stop or 0, Written())
        if begun is None or index >= len(begun.visits) - 1:
            visit, delay = _as_written(problem, visit, own, delay)
        role: Literal["stop", "collect", "pass"] = "pass" if stop in past.passes else "stop"
        if stop is not None and stop in past.collections:
            role, stop = "collect", problem.needs.partners.get(stop, stop)
        times = {name: getattr(visit, name) for name in ("arrival", "start", "departure", "breaks")}
        calls.append(
            TimedCall(id=None if stop is None else id_of(problem, stop), role=role, status=_status(own), **times)
        )
    return calls


def _visits(problem: Problem, route: Sequence[int], vehicle: int, first: Written) -> list[Visit]:
    """From the departure that the plan has written, whichever rule for that gave it."""
    kind = problem.fleet.kind(vehicle)
    leaves, arrival = time_in(first.leaves, problem), time_in(first.arrival, problem)
    day = check_route(problem, route, vehicle).timetable
    if leaves is None and arrival is not None:
        leaves = arrival - (day.visits[1].arrival - day.leaves)
    if leaves is None or kind.begun is not None:
        return day.visits
    other = timetable(problem.departing("late" if problem.depart == "early" else "early"), route, kind)
    closest = min(day, other, key=lambda each: abs(each.leaves - leaves))
    if abs(closest.leaves - leaves) <= _rounding(problem):
        return closest.visits
    return timetable(problem, route, replace(kind, ready=leaves, leave_by=leaves, home=_home(kind))).visits


def _home(kind: Kind) -> Home | None:
    return None if kind.start is None else Home(kind.start, kind.leave_by)


def _as_written(problem: Problem, visit: Visit, written: Written, delay: float) -> tuple[Visit, float]:
    """And by how much that is later. A stop with no written time keeps the delay of the one before, less its wait."""
    arrival, start = time_in(written.arrival, problem), time_in(written.start, problem)
    if start is None:
        arrival = visit.arrival + delay if arrival is None else arrival
        start = max(arrival, visit.start) if visit.start > visit.arrival else arrival
    if abs(start - visit.start) <= _rounding(problem):
        return visit, 0.0
    delay = start - visit.start
    arrival = min(start, visit.arrival + delay if arrival is None else arrival)
    return replace(visit, arrival=arrival, start=start, departure=visit.departure + delay), delay


def _rounding(problem: Problem) -> float:
    return _ROUNDING if problem.clock_times else 0.01


def _status(written: Written) -> Literal["done", "open"] | None:
    text = "" if written.status is None else str(written.status).strip().casefold()
    if text and text not in (*_DONE, *_OPEN):
        raise InputError(f"{written.place} has the status {written.status!r}. Write done or open, or leave it blank")
    return "done" if text in _DONE else "open" if text else None
