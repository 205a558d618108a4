"""Make a feasible plan out of a partial or a broken one, and change little."""

import math
from collections.abc import Sequence

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.model.checker import Routes, drive
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.clock import WorkClock
from vrptw_islands.islands.search.construction import first_plan
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.data import LOAD_SLACK, TIME_SLACK, SearchData
from vrptw_islands.islands.search.individual import Goal, Individual
from vrptw_islands.islands.settings import Settings

_UNTANGLING_SECONDS = 1.0


def feasible_part(problem: Problem, routes: Routes) -> list[list[int]]:
    """The routes without repeated visits, and without those that break a rule."""
    served: set[int] = set()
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
        if is_open and fits and arrival <= problem.due[stop] + TIME_SLACK:
            route.append(stop)
            clock, load = max(arrival, problem.ready[stop]) + problem.service[stop], load + problem.demand[stop]
    while route:
        home = drive(problem, route)[-1]
        if math.isfinite(home.leg + home.arrival) and home.arrival <= problem.due[0] + TIME_SLACK:
            break
        route.pop()
    return route


def complete(partial: IntArray, data: SearchData, goal: Goal, settings: Settings) -> Individual | None:
    context = SearchContext(data, settings, goal, WorkClock(), 0)
    for _ in first_plan(context, _UNTANGLING_SECONDS, partial):
        pass
    return context.best
