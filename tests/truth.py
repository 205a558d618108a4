"""Random problems, and slow, plain answers to compare the solver with."""

import itertools
import math

import numpy as np

from vrptw_islands.islands.kernels.classic.plan import load_plan, new_plan
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.clock import WorkClock
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Goal
from vrptw_islands.islands.search.route_models import build_search_data
from vrptw_islands.islands.settings import Settings


def random_problem(seed, customers=30, asymmetric=False, capacity=40, width=150):
    """Each customer can be served alone. Asymmetric problems are not metric, and take time apart from distance."""
    rng, size = np.random.default_rng(seed), customers + 1
    ready = rng.uniform(0, 300, size)
    due = np.maximum(ready + rng.uniform(10, width, size), 100)
    ready[0], due[0] = 0, 700
    travel = {"coordinates": rng.uniform(0, 60, (size, 2))}
    if asymmetric:
        travel = {"distances": rng.uniform(1, 60, (size, size)), "durations": rng.uniform(1, 60, (size, size))}
    demand, service = rng.integers(1, 11, size), rng.uniform(0, 10, size)
    return Problem(**travel, demand=demand, ready=ready, due=due, service=service, capacity=capacity)


def context_for(problem, seed=0, **values):
    settings = Settings.of({"seed": seed, "generations": 1, **values})
    data = build_search_data(problem, settings)
    enough = problem.customers if settings.objective == "distance" else 0
    return SearchContext(data, settings, Goal(enough, 1, problem.customers), WorkClock(), 0)


def finish(work):
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value


def measure(net, route):
    """Distance, overload and time warp of a route of sites."""
    stops, distance, warp, here = net.stops, 0.0, 0.0, 0
    clock = stops["ready"][0]
    for site in [*route, 0]:
        distance += net.distance[here, site]
        clock = max(clock + net.duration[here, site], stops["ready"][site])
        warp += max(0.0, clock - stops["due"][site])
        clock, here = min(clock, stops["due"][site]) + stops["service"][site], site
    return np.array([distance, max(0.0, sum(stops["demand"][site] for site in route) - net.capacity), warp])


def is_feasible(net, route):
    return not measure(net, route)[1:].any()


def routes_in(plan):
    routes = []
    for route in plan.routes[1 : plan.totals["slots"] + 1]:
        routes.append([])
        node = plan.nodes[route["start"]]["succ"]
        while node != route["end"]:
            routes[-1].append(int(node))
            node = plan.nodes[node]["succ"]
    return routes


def successors(routes, sites):
    following = np.full(sites, -1, np.int32)
    for route in routes:
        following[route] = [*route[1:], 0]
    return following


def loaded(context, routes, slots=0):
    plan = new_plan(context.sites)
    load_plan(context.net, plan, successors(routes, context.sites), slots)
    return plan


def random_routes(rng, customers, count):
    cuts = np.sort(rng.choice(np.arange(1, customers), count - 1, replace=False))
    return [part.tolist() for part in np.split(1 + rng.permutation(customers), cuts)]


def optimum(problem, objective):
    """(vehicles, distance) by trying every order of every subset, or None if there is no plan."""
    stops = np.arange(problem.customers + 1)
    distance, duration = problem.distance(stops[:, None], stops), problem.duration(stops[:, None], stops)

    def length(route):
        clock, here, total = problem.ready[0], 0, 0.0
        for stop in [*route, 0]:
            clock = max(clock + duration[here, stop], problem.ready[stop])
            if clock > problem.due[stop] or math.isinf(clock):
                return math.inf
            clock, total, here = clock + problem.service[stop], total + distance[here, stop], stop
        return total

    subsets = [frozenset(s) for size in stops[1:] for s in itertools.combinations(stops[1:].tolist(), size)]
    shortest = {
        subset: min(map(length, itertools.permutations(subset)))
        for subset in subsets
        if problem.demand[list(subset)].sum() <= problem.capacity
    }
    rank = (lambda plan: plan) if objective == "vehicles" else (lambda plan: plan[1])
    best = {frozenset(): (0, 0.0)}
    for subset in subsets:
        plans = [
            (best[subset - route][0] + 1, best[subset - route][1] + cost)
            for route, cost in shortest.items()
            if route <= subset and cost < math.inf and subset - route in best
        ]
        if plans:
            best[subset] = min(plans, key=rank)
    return best.get(subsets[-1])
