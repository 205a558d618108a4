"""A route as VROOM sees it: a step for its start, each task, each break and its end."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, pairwise
from typing import Literal

from vrptw_islands.islands.model.fleet import Kind, Visit, Window
from vrptw_islands.islands.model.problem import Problem


@dataclass(frozen=True)
class Step:
    """In the problem's own units."""

    role: Literal["start", "stop", "break", "end"]
    number: int | None  # of its stop, or of its break among the vehicle's. None at an open end
    visits: int  # of the route's, up to this step. It has the load with which the last of them was left
    windows: tuple[Window, ...] = ()  # in which it should begin
    setup: float = 0.0
    service: float = 0.0
    distance: float = 0.0  # since the start
    arrival: float = 0.0
    begins: float = 0.0


def steps_of(problem: Problem, kind: Kind, visits: Sequence[Visit]) -> Iterator[Step]:
    start, distance, break_numbers = visits[0], 0.0, count()
    yield Step("start", start.stop, 0, ((kind.ready, kind.leave_by),), arrival=start.start, begins=start.start)
    for index, (before, visit) in enumerate(pairwise(visits), 1):
        leg_time = leg_between(problem, kind, before.stop, visit.stop)[1]
        clock, driven = before.departure, 0.0
        for begins, ends in visit.breaks:
            part, number = min(leg_time - driven, begins - clock), next(break_numbers)
            driven += part
            windows = kind.breaks[number].windows if number < len(kind.breaks) and not kind.rest_length else ()
            so_far = distance + visit.leg * driven / (leg_time or 1.0)
            yield Step("break", number, index - 1, windows, 0.0, ends - begins, so_far, clock + part, begins)
            clock = ends
        distance += visit.leg
        if visit.stop is None or index == len(visits) - 1:
            hours = ((kind.end_opens, kind.due),)
            yield Step("end", visit.stop, index - 1, hours, 0.0, 0.0, distance, visit.arrival, visit.start)
        else:
            setup = 0.0 if visit.stop in problem.depots else problem.task_times(kind, before.stop, visit.stop)[0]
            service, windows = visit.departure - visit.start - setup, problem.true_windows_of(visit.stop)
            yield Step("stop", visit.stop, index, windows, setup, service, distance, visit.arrival, visit.start)


def leg_between(problem: Problem, kind: Kind, origin: int | None, target: int | None) -> tuple[float, float]:
    """Its length and its time. There is none at an open end."""
    if origin is None or target is None:
        return 0.0, 0.0
    return float(problem.distance(origin, target, kind)), float(problem.duration(origin, target, kind))
