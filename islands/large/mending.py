"""Make a feasible large plan out of a partial or a broken one, and change little."""

from random import Random

from vrptw_islands.islands.checking.checker import Routes, check_plan
from vrptw_islands.islands.large.areas import AreaPlanner
from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.dense_part import DensePart
from vrptw_islands.islands.large.messages import Part
from vrptw_islands.islands.large.routes import UNSERVED, RouteSet, read_genes
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.classic.mending import feasible_part
from vrptw_islands.islands.search.clock import WorkClock
from vrptw_islands.islands.search.context import finished
from vrptw_islands.islands.search.individual import Goal, Individual
from vrptw_islands.islands.settings import Settings


def mend(data: LargeData, settings: Settings, goal: Goal, routes: Routes) -> tuple[Individual | None, int]:
    """And how many customers kept their places. The others get routes of their own, which the search then merges."""
    problem = data.problem
    routes = _each_once(problem, routes)
    for vehicle in {each.vehicle for each in check_plan(problem, routes).violations if each.vehicle is not None}:
        routes[vehicle] = _feasible_rest(data, settings, routes[vehicle], vehicle)
    kept = read_genes(problem, data.successors_of(routes))
    planning = AreaPlanner(data, settings, goal.available, WorkClock(), Random(settings.seed)).completed(kept)
    completed = finished(planning)
    plan = None if completed is None else goal.judge(data, data.genes_of(completed))
    return plan, problem.customers - len(kept.unserved)


def _each_once(problem: Problem, routes: Routes) -> list[list[int]]:
    """Without repeated visits, shipments and groups that are parted, and vehicles that there are not."""
    seen: set[int] = set()
    kept = list[list[int]]()
    for route in routes[: len(problem.fleet.names)] if problem.is_general else routes:
        fresh = set(route) - seen
        wanted = {stop for stop in fresh if fresh.issuperset(problem.bundle_of(stop))}.difference(problem.depots)
        kept.append([])
        for stop in route:
            if stop in problem.depots or (stop in wanted and stop not in seen):
                kept[-1].append(stop)
                seen.add(stop)
    return kept


def _feasible_rest(data: LargeData, settings: Settings, route: list[int], vehicle: int) -> list[int]:
    problem = data.problem
    if not problem.is_general:
        return next(iter(feasible_part(problem, [route])), [])
    kind = problem.fleet.kind_number(vehicle)
    start = problem.fleet.kinds[kind].reload_stop
    route = [(start or 0) if stop in problem.depots else stop for stop in route]
    if set(route) <= set(problem.depots):
        return []
    dense = DensePart(data, Part(RouteSet.of([route], [kind]), {}, 0), settings, WorkClock(), 0)
    rest = dense.routes_of(dense.start())  # the kernels drop what breaks a rule
    return list(rest.chosen(rest.kinds != UNSERVED).stops.tolist())
