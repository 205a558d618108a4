"""When a vehicle is where on its route, by plain arithmetic. This shares nothing with the kernels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from vrptw_islands.islands.checking.labels import Call, Label, Labelling
from vrptw_islands.islands.model.fleet import Kind, Window
from vrptw_islands.islands.model.problem import Problem


@dataclass(frozen=True)
class Visit:
    """Times are infinite after a closed leg."""

    stop: int | None  # None at an open end
    leg: float  # the distance from the stop before
    arrival: float
    start: float
    departure: float
    is_late: bool = False
    breaks: tuple[Window, ...] = ()  # from when to when, on the way here


@dataclass(frozen=True)
class Timetable:
    visits: list[Visit]  # with the start and the end
    duration: float  # with the departure put off as far as helps, however `visits` has it
    driving: float
    lacks_break: bool = False

    @property
    def leaves(self) -> float:
        return self.visits[0].departure

    @property
    def ends(self) -> float:
        return self.visits[-1].start


def timetable(problem: Problem, route: Sequence[int], kind: Kind) -> Timetable:
    """A depot within the route is a reload."""
    day = Labelling(_calls(problem, route, kind), kind, problem.time_tolerance)
    if labels := day.on_time():
        return _best(problem, day, labels)
    unrested = day.without_breaks()
    if kind.breaks and (labels := unrested.on_time()):
        return replace(_best(problem, unrested, labels), lacks_break=True)
    return _best(problem, unrested, unrested.however_late())


def _best(problem: Problem, day: Labelling, labels: list[Label]) -> Timetable:
    kind, shortest = day.kind, min(label.duration for label in labels)
    longest = shortest if kind.time_cost else max(shortest, kind.max_duration)
    allowed = [label for label in labels if not label.duration > longest + day.tolerance]
    if not all(label.evades for label in allowed):
        allowed = [label for label in allowed if not label.evades]
    if problem.depart == "late":
        least = min(label.duration for label in allowed)
        allowed = [label for label in allowed if not label.duration > least + day.tolerance]
    label = min(allowed, key=lambda label: label.floor)
    visits = _visits(day, label, _departure(problem, day, label))
    return Timetable(visits, shortest, math.fsum(call.leg_time for call in day.calls))


def _departure(problem: Problem, day: Labelling, label: Label) -> float:
    if not math.isfinite(label.floor):
        return label.leave_from
    if problem.depart == "late":
        leaves = label.floor - label.busy
    else:
        leaves = label.floor - day.kind.max_duration
        if problem.clock_times and day.kind.ready == 0:  # where the depot never closes, nobody leaves at midnight
            _, (first_opening, _) = label.choices[0]
            leaves = max(leaves, first_opening - day.calls[1].leg_time)
    return max(label.leave_from, min(label.leave_by, leaves))


def setup_at(problem: Problem, before: int | None, stop: int) -> float:
    places = problem.needs.places
    return 0.0 if before is not None and places[before] == places[stop] else float(problem.needs.setup[stop])


def _calls(problem: Problem, route: Sequence[int], kind: Kind) -> list[Call]:
    stops = [kind.start, *route, kind.end]
    origins, targets = np.array([(origin or 0, target or 0) for origin, target in pairwise(stops)]).T
    is_driven = [None not in leg for leg in pairwise(stops)]
    lengths = [0.0, *np.where(is_driven, problem.distance(origins, targets, kind), 0.0).tolist()]
    times = [0.0, *np.where(is_driven, problem.duration(origins, targets, kind), 0.0).tolist()]
    hours, depots = ((kind.ready, kind.leave_by),), problem.depots
    calls = [Call(kind.end, lengths[-1], times[-1], ((kind.end_opens, kind.due),), 0.0)]
    release = -math.inf
    for index, stop in reversed(list(enumerate(route, 1))):
        if stop in depots:
            service = kind.reload or 0.0
            calls.append(Call(stop, lengths[index], times[index], hours, service, release - service))
            release = -math.inf
        else:
            service = float(problem.service[stop]) + setup_at(problem, stops[index - 1], stop)
            calls.append(Call(stop, lengths[index], times[index], problem.windows_of(stop), service))
            release = max(release, float(problem.needs.release[stop]))
    calls.append(Call(kind.start, 0.0, 0.0, hours, 0.0, release))
    return calls[::-1]


def _visits(day: Labelling, label: Label, clock: float) -> list[Visit]:
    start = day.calls[0]
    visits = [Visit(start.stop, 0.0, clock, clock, clock, clock > start.windows[-1][1] + day.tolerance)]
    lengths = (each.length for each in day.kind.breaks)
    for call, (rests, window) in zip(day.calls[1:], label.choices, strict=True):
        arrival, breaks = clock + call.leg_time, []
        for opens, closes in rests:
            # A single break is put off until the arrival if it can be, so that it splits no leg.
            begins = max(clock, opens, min(arrival, closes) if len(rests) == 1 else opens)
            length = next(lengths)
            clock = begins + length
            arrival = max(arrival, begins) + length
            breaks.append((begins, clock))
        served = max(arrival, window[0], call.loaded)
        clock = served + call.service
        is_late = served > call.windows[-1][1] + day.tolerance
        visits.append(Visit(call.stop, call.leg, arrival, served, clock, is_late, tuple(breaks)))
    return visits
