"""What a route costs, term by term."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import fsum, isfinite
from typing import NamedTuple

import numpy as np

from vrptw_islands.islands.checking.timing.visits import Timetable
from vrptw_islands.islands.model.fleet import Kind, Visit
from vrptw_islands.islands.model.problem import Problem


class Costs(NamedTuple):
    fixed: float = 0.0
    distance: float = 0.0
    time: float = 0.0  # for the day, its driving and its tasks
    overtime: float = 0.0
    lateness: float = 0.0  # against the true windows
    prizes: float = 0.0  # that are missed

    @property
    def total(self) -> float:
        return fsum(self)


def added_up(costs: Iterable[Costs]) -> Costs:
    return Costs(*map(fsum, zip(*costs, strict=True)))


def route_costs(problem: Problem, route: Sequence[int], kind: Kind, day: Timetable) -> Costs:
    legs = np.array([leg for leg in pairwise([kind.start, *route, kind.end]) if None not in leg], int).reshape(-1, 2)
    length = fsum(problem.travel.paid_length(legs[:, 0], legs[:, 1], kind))
    wages = _paid(problem.time_cost(kind), day.duration)
    wages += _paid(kind.driving_cost / problem.units.times_a_wage, day.driving)
    if kind.task_cost:
        tasks = [each for each in pairwise([kind.start, *route]) if each[1] not in problem.depots]
        at_work = fsum(sum(problem.task_times(kind, before, stop or 0)) for before, stop in tasks)
        wages += kind.task_cost / problem.units.times_a_wage * at_work
    late = [(visit.stop, time_late(problem, visit)) for visit in day.visits if problem.day.allows_lateness]
    unpaid = problem.day.past.last_resorts
    return Costs(
        fixed=kind.fixed_cost,
        distance=kind.distance_cost * length if isfinite(length + day.driving) else float("inf"),
        time=wages,
        overtime=_paid(problem.overtime_cost(kind), overtime_of(kind, day)),
        lateness=fsum(
            _paid(problem.day.late_cost[stop], time) for stop, time in late if stop is not None and stop not in unpaid
        ),
    )


def overtime_of(kind: Kind, day: Timetable) -> float:
    return day.duration - kind.overtime_after if day.duration > kind.overtime_after else 0.0


def time_late(problem: Problem, visit: Visit) -> float:
    """By which a customer's service begins after its last true window has closed."""
    if visit.stop is None or visit.stop in problem.depots:
        return 0.0
    closes = float(problem.true_due[visit.stop])
    return visit.start - closes if visit.start > closes + problem.time_tolerance else 0.0


def moves_on(problem: Problem, route: Iterable[int], kind: Kind) -> int:
    """The stops that prefer other vehicles."""
    return sum(problem.day.is_moved(stop, kind) for stop in route) if problem.day.preferences else 0


def planned_extras(problem: Problem, route: Iterable[int], kind: Kind, day: Timetable) -> float:
    """What the search counts under every objective: lateness against the windows as planned, and moves."""
    return day.lateness + (problem.day.move_cost or 0.0) * moves_on(problem, route, kind)


def _paid(rate: float, amount: float) -> float:
    """Nothing at a rate of 0, even after a closed leg."""
    return float(rate * amount) if rate else 0.0
