"""When each vehicle is where, and what it carries."""

import math
from dataclasses import dataclass, replace
from typing import Any

from vrptw_islands.islands.model.checker import TIME_TOLERANCE, Routes, drive
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.table import Table

COLUMNS = ("vehicle", "order", "id", "arrival", "wait", "start", "departure", "load")


@dataclass(frozen=True)
class Call:
    """Times are infinite after a closed leg."""

    stop: int
    arrival: float
    start: float
    departure: float
    load: float  # on board when the vehicle leaves
    is_late: bool = False

    @property
    def wait(self) -> float:
        return self.start - self.arrival if self.start > self.arrival else 0.0


@dataclass(frozen=True)
class Trip:
    vehicle: int
    calls: list[Call]  # the first and the last are at the depot
    distance: float

    @property
    def customers(self) -> list[Call]:
        return self.calls[1:-1]

    @property
    def load(self) -> float:
        return self.calls[0].load

    @property
    def wait(self) -> float:
        return math.fsum(call.wait for call in self.calls)


def trips_of(problem: Problem, routes: Routes) -> list[Trip]:
    return [_trip(problem, number, list(route)) for number, route in enumerate(routes, 1) if len(route)]


def _trip(problem: Problem, vehicle: int, route: list[int]) -> Trip:
    visits, leaves = drive(problem, route), float(problem.ready[0])
    calls, load = [], 0.0
    for visit in reversed(visits):
        is_late = bool(visit.arrival > problem.due[visit.stop] + TIME_TOLERANCE)
        calls.append(Call(visit.stop, visit.arrival, visit.start, visit.departure, load, is_late))
        load += float(problem.demand[visit.stop])
    if problem.clock_times and leaves == 0:  # the depot never closes, and nobody leaves at midnight to wait for hours
        leaves, calls[-1] = calls[-1].wait, replace(calls[-1], arrival=calls[-1].start)
    calls.append(Call(0, leaves, leaves, leaves, load))
    return Trip(vehicle, calls[::-1], math.fsum(visit.leg for visit in visits))


def schedule_table(problem: Problem, trips: list[Trip]) -> Table:
    return Table(row for trip in trips for row in schedule_rows(problem, trip))


def schedule_rows(problem: Problem, trip: Trip) -> list[dict[str, Any]]:
    return [
        {
            "vehicle": trip.vehicle,
            "order": order,
            "id": problem.ids[call.stop],
            "arrival": _time(problem, call.arrival),
            "wait": round(call.wait, 2 if problem.clock_times else 6),
            "start": _time(problem, call.start),
            "departure": _time(problem, call.departure),
            "load": float(f"{call.load:.12g}"),
        }
        for order, call in enumerate(trip.calls)
    ]


def _time(problem: Problem, time: float) -> float | str | None:
    if not math.isfinite(time):
        return None
    if not problem.clock_times:
        return round(time, 6)
    shown = problem.show_time(time)
    return shown + ":00" * (shown.count(":") == 1)
