"""Make a feasible plan out of a partial or a broken one, and change little."""

import math
from collections.abc import Sequence

from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.checking.timing.timetable import timetable
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.classic.construction import first_plan
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.data import LOAD_SLACK, time_slack
from vrptw_islands.islands.search.individual import Individual

_UNTANGLING_SECONDS = 1.0


def feasible_part(problem: Problem, routes: Routes) -> list[list[int]]:
    """The routes without reloads or repeated visits, and without the visits that break a rule."""
    served = set(problem.depots)
    kept = []
    for route in routes:
        kept.append(_feasible_route(problem, [stop for stop in dict.fromkeys(route) if stop not in served]))
        served.update(kept[-1])
    return [route for route in kept if route]


def _feasible_route(problem: Problem, stops: Sequence[int]) -> list[int]:
    route: list[int] = []
    clock, load = float(problem.ready[0]), 0.0
    for stop in stops:
        here = route[-1] if route else 0
        arrival = clock + float(problem.duration(here, stop))
        is_open = math.isfinite(arrival + float(problem.distance(here, stop)))
        fits = load + problem.demand[stop] <= problem.capacity + LOAD_SLACK
        if is_open and fits and arrival <= problem.due[stop] + time_slack(problem):
            route.append(stop)
            clock, load = max(arrival, problem.ready[stop]) + problem.service[stop], load + problem.demand[stop]
    while route:
        home = timetable(problem.departing("late"), route, problem.fleet.kind(0)).visits[-1]
        if math.isfinite(home.leg + home.arrival) and home.arrival <= problem.due[0] + time_slack(problem):
            break
        route.pop()
    return route


def mend(context: SearchContext, problem: Problem, routes: Routes) -> tuple[Individual | None, int]:
    """And how many customers kept their places."""
    kept = feasible_part(problem, routes)
    for _ in first_plan(context, _UNTANGLING_SECONDS, context.data.successors_of(kept)):
        pass
    return context.best, sum(map(len, kept))
