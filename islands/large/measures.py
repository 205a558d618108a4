"""What routes of a large plan measure, from the problem itself and with no matrix."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from vrptw_islands.islands.checking.costs import planned_extras, route_costs
from vrptw_islands.islands.checking.timing.timetable import timetable
from vrptw_islands.islands.large.routes import UNSERVED, RouteSet
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Floats, Problem


def distances_of(problem: Problem, routes: RouteSet) -> Floats:
    return _by_kind(problem, routes, lambda kind, own: _sum_of_legs(partial(problem.distance, kind=kind), kind, own))


def costs_of(problem: Problem, routes: RouteSet, counts_cost: bool) -> Floats:
    """What the search lowers, with the prizes that are missed."""
    costs = (
        _by_kind(problem, routes, partial(_vehicle_costs, problem)) if counts_cost else distances_of(problem, routes)
    )
    if problem.day.allows_lateness or problem.day.preferences:
        costs += _by_kind(problem, routes, partial(_extras, problem))
    return costs + missed_prizes(problem, routes)


def missed_prizes(problem: Problem, routes: RouteSet) -> Floats:
    prizes = np.nan_to_num(problem.needs.prize[routes.stops]) * problem.needs.is_optional[routes.stops]
    return np.where(routes.kinds == UNSERVED, routes.sums(prizes), 0.0)


def _vehicle_costs(problem: Problem, kind: Kind, routes: RouteSet) -> Floats:
    if not (kind.time_cost or kind.overtime_cost or (kind.driving_cost and problem.travel.traffic)):
        return kind.fixed_cost + _sum_of_legs(partial(problem.leg_cost, kind=kind), kind, routes)
    days = ((route, timetable(problem, route, kind)) for route in map(np.ndarray.tolist, routes.apart()))
    return np.array([route_costs(problem, route, kind, day)._replace(lateness=0.0).total for route, day in days])


def _extras(problem: Problem, kind: Kind, routes: RouteSet) -> Floats:
    days = ((route, timetable(problem, route, kind)) for route in map(np.ndarray.tolist, routes.apart()))
    return np.array([planned_extras(problem, route, kind, day) for route, day in days])


def _by_kind(problem: Problem, routes: RouteSet, measure: Callable[[Kind, RouteSet], Floats]) -> Floats:
    values = np.zeros(len(routes))
    for kind in np.unique(routes.kinds[routes.kinds != UNSERVED]).tolist():
        values[routes.kinds == kind] = measure(problem.fleet.kinds[kind], routes.chosen(routes.kinds == kind))
    return values


def _sum_of_legs(legs: Callable[[Any, Any], Floats], kind: Kind, routes: RouteSet) -> Floats:
    firsts = routes.starts
    lasts = firsts + routes.sizes - 1
    onward = legs(routes.stops, np.roll(routes.stops, -1))
    onward[lasts] = 0.0 if kind.end is None else legs(routes.stops[lasts], kind.end)
    return routes.sums(onward) + (0.0 if kind.start is None else legs(kind.start, routes.stops[firsts]))
