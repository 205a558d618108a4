import itertools

import numpy as np
import pytest

from tests.truth import context_for, finish, measure, random_problem, routes_in
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.kernels.acceptance import AnnealParams, LoadPenalty
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN, UNLIMITED
from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.classic.annealing_state import ClassicState
from vrptw_islands.islands.search.classic.construction import first_plan
from vrptw_islands.islands.search.classic.plans import load, take
from vrptw_islands.islands.search.individual import routes_of


@pytest.mark.parametrize("objective", ["vehicles", "distance"])
@pytest.mark.parametrize("asymmetric", [False, True])
def test_the_running_totals_equal_the_recomputed_ones(asymmetric, objective):
    overloads = 0
    for seed in range(5):
        context = context_for(random_problem(seed, 40, asymmetric), seed, objective=objective)
        state = ClassicState(context)
        load(context, state.plan, finish(first_plan(context, 1.0)))
        state.reset(1.0)
        for _ in range(40):
            state.run(AnnealParams(30.0, 2, 0.2, LoadPenalty(1.0, 5.0, 0.5, 0.01), UNLIMITED, 0.0), 25)
            routes, totals = routes_in(state.plan), state.plan.totals
            distances, excesses, warps = np.array([measure(context.net, route) for route in routes]).T
            assert sorted(itertools.chain(*routes)) == list(range(1, 41))
            assert totals["distance"] == pytest.approx(distances.sum())
            assert totals["vehicles"] == sum(map(bool, routes))
            assert totals["violations"] == np.count_nonzero(excesses)
            assert not warps.any()
            overloads += totals["violations"]
    assert overloads > 0


@pytest.mark.parametrize("asymmetric", [False, True])
def test_an_anneal_ends_feasible_and_shorter(asymmetric):
    problem = random_problem(7, 60, asymmetric)
    context = context_for(problem)
    start = finish(first_plan(context, 1.0))
    cooled = finish(Annealer(context).cool(start, 0.1))
    assert not check_plan(problem, routes_of(context.data, cooled)).violations
    assert cooled.score < start.score


def test_neighbours_are_the_closest_in_each_direction():
    net = context_for(random_problem(2, 50, asymmetric=True), preset="paper", neighbours={"count": 7}).net
    legs = net.distance[1:, 1:] + np.diag(np.full(50, np.inf))
    assert (net.after[1:] == 1 + np.argsort(legs, axis=1)[:, :7]).all()
    assert (net.before[1:] == 1 + np.argsort(legs.T, axis=1)[:, :7]).all()


def test_a_plan_seeded_afresh_serves_everyone_with_the_same_fleet():
    problem = random_problem(3, 80, width=300)
    context = context_for(problem)
    like = finish(first_plan(context, 1.0))
    seeded = finish(Annealer(context).cool_afresh(like, 0.1))
    assert not check_plan(problem, routes_of(context.data, seeded)).violations
    assert seeded.vehicles <= like.vehicles


@pytest.mark.parametrize("asymmetric", [False, True])
def test_the_quick_scan_picks_the_places_that_the_plain_one_does(asymmetric):
    plans = []
    for warp_price in (FORBIDDEN, FORBIDDEN / 2):  # any other price takes the plain path
        context = context_for(random_problem(5, 60, asymmetric))
        state = ClassicState(context, warp_price)
        load(context, state.plan, start := finish(first_plan(context, 1.0)))
        state.reset(1.0)
        state.run(AnnealParams(10.0, 1, 0.2, LoadPenalty(1.0, 5.0, 0.5, 0.01), UNLIMITED, 0.0), 300)
        plans.append(take(context, state.plan))
    assert plans[0] == plans[1] != start
