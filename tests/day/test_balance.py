"""Balanced plans against trying every plan."""

import itertools
import math
from functools import cache

import numpy as np
import pytest

import vrptw_islands as vi
from tests.day.truth import random_day_problem
from tests.kernels.test_general import LOAD_PRICE, predicted_insertions, stir, warm_state_of
from vrptw_islands.islands.checking.checker import check_plan, check_route
from vrptw_islands.islands.search.fairness import FairState

MEASURES = ("hours", "stops", "load")


def square_and_cost(problem, route, vehicle):
    verdict = check_route(problem, route, vehicle)
    shares = verdict.aboard.max(axis=0) / problem.fleet.kind(vehicle).capacity
    measure = {"hours": verdict.timetable.duration, "stops": len(route), "load": shares.max()}[problem.day.balance]
    return measure**2, math.inf if verdict.violations else verdict.cost


def all_plans(problem):
    """Each one's vehicles, sum of squares and cost."""
    customers, vehicles = problem.customer_stops.tolist(), range(len(problem.fleet.names))

    @cache
    def routes(stops, vehicle):
        return [square_and_cost(problem, order, vehicle) for order in itertools.permutations(stops)]

    for drivers in itertools.product(vehicles, repeat=len(customers)):
        shares = {each: tuple(np.compress(np.equal(drivers, each), customers).tolist()) for each in set(drivers)}
        for plan in itertools.product(*(routes(stops, vehicle) for vehicle, stops in shares.items())):
            yield len(plan), *map(sum, zip(*plan, strict=True))


@pytest.mark.parametrize("seed", range(15))
def test_the_least_sum_of_squares_within_the_slack_is_reached(seed):
    random, slack = np.random.default_rng(seed), (0.1, 0.25)[seed % 2]
    problem = vi.Problem(
        coordinates=random.integers(0, 40, (7, 2)),
        demand=random.integers(1, 6, 7),
        service=random.integers(0, 20, 7),
        fleet=[vi.Vehicle("van", count=2, capacity=13, fixed_cost=5), vi.Vehicle("lorry", capacity=16, fixed_cost=9)],
        balance=MEASURES[seed % 3],
        balance_slack=slack,
    )
    plans = list(all_plans(problem))
    vehicles, _, cheapest = min(plans, key=lambda plan: plan[2])
    allowed = [
        (round(squares, 6), cost)
        for used, squares, cost in plans
        if used == vehicles and cost <= (1 + slack) * cheapest
    ]
    result = vi.solve(problem, generations=10, islands=1, seed=seed)
    found = [square_and_cost(problem, route, vehicle) for vehicle, route in enumerate(result.stops) if route]
    assert (result.vehicles, *np.sum(found, axis=0)) == pytest.approx((vehicles, *min(allowed)))


@pytest.mark.parametrize("seed", range(15))
def test_under_any_rules_it_keeps_the_stops_the_vehicles_and_the_slack(seed):
    problem = random_day_problem(seed, 14, optional=True, is_wild=True, balance=MEASURES[seed % 3])
    result = vi.solve(problem, objective="cost", generations=2, islands=1, seed=seed)
    best = check_plan(problem, result.unbalanced_stops)
    assert (result.absent, result.vehicles) == (best.unserved, best.vehicles)
    assert result.cost <= 1.05 * best.cost + 1e-6


def test_the_predicted_price_of_imbalance_is_the_real_one():
    count = 0
    for seed in range(120):
        problem = random_day_problem(seed, 12, optional=True, is_wild=True, balance=MEASURES[seed % 3])
        context, _ = warm_state_of(problem, seed)
        state = FairState(context, problem.day.balance, context.best, math.inf)
        stir(state, 20)
        state.reset(LOAD_PRICE)  # one price of overload for all routes, the empty ones too
        context.net = state.data.net
        for (_, _, manner), predicted, real in predicted_insertions(context, state):
            if manner == 0 or problem.day.balance != "load":  # a reload's is known only once it is in
                assert predicted == pytest.approx(min(real, 1e20), abs=1e-4), seed
                count += real < 1e20
    assert count > 200
