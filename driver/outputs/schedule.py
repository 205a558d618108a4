"""When each vehicle is where, and what it carries."""

import math
from dataclasses import dataclass
from typing import Any

from vrptw_islands.islands.model.checker import TIME_TOLERANCE, Routes, Visit, drive
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.table import Table

COLUMNS = ("vehicle", "order", "id", "arrival", "wait", "start", "departure", "load")
FURTHER_COLUMNS = ("ready", "due", "leg")


@dataclass(frozen=True)
class Call:
    """Times are infinite after a closed leg."""

    stop: int
    arrival: float
    start: float
    departure: float
    load: float  # on board when the vehicle leaves
    leg: float = 0.0  # the distance from the stop before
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

    @property
    def leaves(self) -> float:
        return self.calls[0].departure

    @property
    def is_back(self) -> float:
        return self.calls[-1].arrival


def trips_of(problem: Problem, routes: Routes) -> list[Trip]:
    return [_trip(problem, number, list(route)) for number, route in enumerate(routes, 1) if len(route)]


def _trip(problem: Problem, vehicle: int, route: list[int]) -> Trip:
    visits = drive(problem, route)
    if delay := _delay(problem, visits):
        visits = drive(problem, route, delay)
    calls, load, leaves = [], 0.0, float(problem.ready[0]) + delay
    for visit in reversed(visits):
        is_late = bool(visit.arrival > problem.due[visit.stop] + TIME_TOLERANCE)
        calls.append(Call(visit.stop, visit.arrival, visit.start, visit.departure, load, visit.leg, is_late))
        load += float(problem.demand[visit.stop])
    calls.append(Call(0, leaves, leaves, leaves, load))
    return Trip(vehicle, calls[::-1], math.fsum(visit.leg for visit in visits))


def _delay(problem: Problem, visits: list[Visit]) -> float:
    """Of the departure. Waiting absorbs it, and no stop may become late, or later than it is."""
    waited, slack = 0.0, math.inf
    for visit in visits:
        if math.isinf(visit.arrival):
            break
        waited += visit.start - visit.arrival
        slack = min(slack, waited + max(0.0, float(problem.due[visit.stop]) - visit.start))
        if problem.depart == "early":  # where the depot never closes, nobody leaves at midnight to wait for hours
            return waited if problem.clock_times and problem.ready[0] == 0 else 0.0
    return min(waited, slack)


def needless_wait(problem: Problem, routes: Routes) -> float:
    """What all vehicles would save by leaving late."""
    now, late = (
        math.fsum(trip.wait for trip in trips_of(each, routes)) for each in (problem, problem.departing("late"))
    )
    return now - late


def schedule_table(problem: Problem, trips: list[Trip], full: bool = False) -> Table:
    return Table(row for trip in trips for row in (full_rows if full else schedule_rows)(problem, trip))


def detail_columns(problem: Problem) -> dict[str, tuple[str, ...]]:
    """The user's other columns, under names that the schedule does not have."""
    taken, columns = {*COLUMNS, *FURTHER_COLUMNS}, {}
    for name, cells in problem.details.items():
        while name.lower() in taken:
            name += " (yours)"
        taken.add(name.lower())
        columns[name] = cells
    return columns


def full_rows(problem: Problem, trip: Trip) -> list[dict[str, Any]]:
    """With the windows, the legs and the user's other columns."""
    rows, details = schedule_rows(problem, trip), detail_columns(problem)
    for row, call in zip(rows, trip.calls, strict=True):
        ready, due = float(problem.ready[call.stop]), float(problem.due[call.stop])
        row["ready"], row["due"] = _time(problem, ready) if ready or due < math.inf else None, _time(problem, due)
        row["leg"] = round(call.leg, 3 if problem.distance_unit else 6) if math.isfinite(call.leg) else None
        row |= {name: cells[call.stop] for name, cells in details.items()}
    return rows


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
