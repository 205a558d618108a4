"""When each vehicle is where, and what it carries."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from datetime import timedelta
from itertools import accumulate
from typing import Any, Literal

import numpy as np

from vrptw_islands.islands.checking.checker import Routes, check_route
from vrptw_islands.islands.checking.costs import overtime_of, time_late
from vrptw_islands.islands.model.fleet import Window
from vrptw_islands.islands.model.problem import Floats, Problem, StopId
from vrptw_islands.islands.model.table import Table
from vrptw_islands.islands.model.units import DAY, MOST_DAYS

COLUMNS = ("vehicle", "order", "id", "arrival", "wait", "start", "departure", "load")
FURTHER_COLUMNS = ("ready", "due", "leg")

Activity = Literal["start", "stop", "pickup", "delivery", "reload", "end", "collect", "pass"]


@dataclass(frozen=True)
class Call:
    """Times are infinite after a closed leg."""

    order: int  # its number on every sheet and map. The start is 0
    stop: int
    activity: Activity
    arrival: float
    start: float
    departure: float
    loads: tuple[float, ...]  # on board when the vehicle leaves
    leg: float  # the distance from the stop before
    is_late: bool
    breaks: tuple[Window, ...]  # on the way here
    late_by: float  # after its true window, where that is allowed

    @property
    def is_depot(self) -> bool:
        return self.activity in ("start", "reload", "end")

    @property
    def load(self) -> float:
        return self.loads[0]

    @property
    def wait(self) -> float:
        return self.start - self.arrival if self.start > self.arrival else 0.0


@dataclass(frozen=True)
class Trip:
    """One vehicle's day."""

    vehicle: int  # its number, from 1
    name: StopId
    calls: list[Call]  # with the start and the end, unless those are open
    distance: float
    cost: float
    loads: tuple[float, ...]  # all that it delivers
    leaves: float
    is_back: float
    breaks: tuple[Window, ...]
    fullest: float | None  # the largest share of any capacity that it ever carries, if it has one
    driver: str | None
    overtime: float

    @property
    def duration(self) -> float:
        return self.is_back - self.leaves

    @property
    def customers(self) -> list[Call]:
        return [call for call in self.calls if call.activity in ("stop", "pickup", "delivery")]

    @property
    def load(self) -> float:
        return self.loads[0]

    @property
    def wait(self) -> float:
        return math.fsum(call.wait for call in self.calls)


def trips_of(problem: Problem, routes: Routes) -> list[Trip]:
    return [_trip(problem, vehicle, list(route)) for vehicle, route in enumerate(routes) if len(route)]


def first_routes(routes: Routes, most_stops: int) -> Routes:
    """As many as have at most so many stops between them."""
    return routes[: bisect_right(list(accumulate(map(len, routes))), most_stops)]


def _activity(problem: Problem, stop: int) -> Activity:
    past = problem.day.past
    if stop in past.hidden:
        return "collect" if stop in past.collections else "pass"
    if problem.needs.partners.get(stop) in past.collections:
        return "stop"
    if stop in problem.needs.partners:
        return "pickup" if stop in problem.needs.pickups else "delivery"
    return "reload" if stop in problem.depots else "stop"


def _trip(problem: Problem, vehicle: int, route: list[int]) -> Trip:
    verdict = check_route(problem, route, vehicle)
    visits = verdict.timetable.visits
    activities: list[Activity] = ["start", *(_activity(problem, stop) for stop in route), "end"]
    calls = [
        Call(
            order,
            visit.stop,
            activity,
            visit.arrival,
            visit.start,
            visit.departure,
            tuple(loads),
            visit.leg,
            visit.is_late,
            visit.breaks,
            time_late(problem, visit) if problem.day.max_late[visit.stop] else 0.0,
        )
        for order, (visit, activity, loads) in enumerate(zip(visits, activities, verdict.aboard.tolist(), strict=True))
        if visit.stop is not None
    ]
    peaks = zip(verdict.aboard.max(axis=0).tolist(), problem.fleet.kind(vehicle).capacity, strict=True)
    return Trip(
        vehicle=vehicle + 1,
        name=problem.fleet.name(vehicle),
        calls=calls,
        distance=verdict.distance,
        cost=verdict.cost,
        loads=tuple(unloaded(problem, route).sum(axis=0).tolist()),
        leaves=verdict.timetable.leaves,
        is_back=verdict.timetable.ends,
        breaks=tuple(rest for visit in visits for rest in visit.breaks),
        fullest=max((peak / capacity for peak, capacity in peaks if 0 < capacity < math.inf), default=None),
        driver=problem.fleet.entry(vehicle).driver,
        overtime=overtime_of(problem.fleet.kind(vehicle), verdict.timetable),
    )


def unloaded(problem: Problem, stops: Any) -> Floats:
    """By load: what comes from the depot, and a shipment at its delivery."""
    amounts: Floats = problem.needs.unload[stops] - np.minimum(problem.needs.collect[stops], 0.0)
    return amounts


def collected(problem: Problem, stops: Any) -> Floats:
    amounts: Floats = np.maximum(problem.needs.collect[stops], 0.0)
    return amounts


def needless_wait(problem: Problem, routes: Routes) -> float:
    """What all vehicles would save by leaving late."""
    now, late = (
        math.fsum(trip.wait for trip in trips_of(each, routes)) for each in (problem, problem.departing("late"))
    )
    return now - late


def schedule_table(problem: Problem, trips: list[Trip], full: bool = False) -> Table:
    return Table(row for trip in trips for row in (full_rows if full else schedule_rows)(problem, trip))


def names_activities(problem: Problem) -> bool:
    """Without further rules, a schedule is the depot, the stops and the depot again, and has never had that column."""
    return bool(problem.further_rules)


def fleet_columns(problem: Problem) -> list[str]:
    """Those that only some rules need."""
    columns = ["activity"] if names_activities(problem) else []
    if len(problem.needs.loads) > 1:
        columns += [f"load {name}" for name in problem.needs.loads]
    if any(kind.has_breaks for kind in problem.fleet.kinds):
        columns += ["break start", "break end"]
    if any(kind.rest_length for kind in problem.fleet.kinds):
        columns.append("breaks")
    if problem.day.allows_lateness:
        columns.append("late")
    if problem.day.past.now is not None:
        columns.append("status")
    return columns


def date_columns(problem: Problem) -> list[str]:
    """The times count on past midnight, for programs, so people get the date beside them."""
    return [] if problem.units.first_day is None else ["date"]


def detail_columns(problem: Problem) -> dict[str, tuple[str, ...]]:
    """The user's other columns, under names that the schedule does not have."""
    taken, columns = (
        {"status", *COLUMNS, *FURTHER_COLUMNS, *map(str.lower, fleet_columns(problem)), *date_columns(problem)},
        {},
    )
    for name, cells in problem.details.items():
        while name.lower() in taken:
            name += " (yours)"
        taken.add(name.lower())
        columns[name] = cells
    return columns


def status_of(problem: Problem, call: Call) -> str | None:
    """Never open, which would still hold when the plan is read again later in the day."""
    return "done" if call.stop in problem.day.past.done else None


def window_used(problem: Problem, call: Call) -> Window:
    windows = problem.true_windows_of(call.stop)
    return next((window for window in windows if call.start <= window[1] + problem.time_tolerance), windows[-1])


def full_rows(problem: Problem, trip: Trip) -> list[dict[str, Any]]:
    """With the windows, the legs and the user's other columns."""
    rows, details = schedule_rows(problem, trip), detail_columns(problem)
    for row, call in zip(rows, trip.calls, strict=True):
        ready, due = window_used(problem, call)
        row["ready"], row["due"] = (
            shown_time(problem, ready) if ready or due < math.inf else None,
            shown_time(problem, due),
        )
        row["leg"] = round(call.leg, 3 if problem.distance_unit else 6) if math.isfinite(call.leg) else None
        if (first_day := problem.units.first_day) is not None:
            row["date"] = str(first_day + timedelta(minutes=call.start)) if abs(call.start) < MOST_DAYS * DAY else None
        row |= {name: cells[call.stop] for name, cells in details.items()}
    return rows


def schedule_rows(problem: Problem, trip: Trip) -> list[dict[str, Any]]:
    further = fleet_columns(problem)
    return [
        {
            "vehicle": trip.name,
            "order": call.order,
            "id": problem.ids[call.stop],
            "arrival": shown_time(problem, call.arrival),
            "wait": round(call.wait, 2 if problem.clock_times else 6),
            "start": shown_time(problem, call.start),
            "departure": shown_time(problem, call.departure),
            "load": float(f"{call.load:.12g}"),
            **(_further_cells(problem, call, further) if further else {}),
        }
        for call in trip.calls
    ]


def _further_cells(problem: Problem, call: Call, columns: list[str]) -> dict[str, Any]:
    """A leg may have several breaks."""
    rests = [(shown_time(problem, begins), shown_time(problem, ends)) for begins, ends in call.breaks]
    cells = {
        "activity": call.activity,
        **{f"load {name}": float(f"{load:.12g}") for name, load in zip(problem.needs.loads, call.loads, strict=True)},
        "break start": rests[0][0] if rests else None,
        "break end": rests[-1][1] if rests else None,
        "breaks": ", ".join(f"{begins}-{ends}" for begins, ends in rests) or None,
        "status": status_of(problem, call),
        "late": round(call.late_by, 2 if problem.clock_times else 6) if 0 < call.late_by < math.inf else None,
    }
    return {name: cells[name] for name in columns}


def shown_time(problem: Problem, time: float) -> float | str | None:
    if not math.isfinite(time):
        return None
    if not problem.clock_times:
        return round(time, 6)
    shown = problem.show_time(time)
    return shown + ":00" * (shown.count(":") == 1)
