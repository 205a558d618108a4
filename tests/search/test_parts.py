"""Parts of a plan: how they are drawn, reheated and merged."""

from itertools import chain, product
from random import Random

import numpy as np
import pytest

import vrptw_islands as vi
from tests.truth import context_for, finish, loaded, measure, random_problem, random_routes, successors
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.auto.renewal import PartSearch, reheat_part
from vrptw_islands.islands.search.classic.construction import first_plan
from vrptw_islands.islands.search.classic.merging import merge
from vrptw_islands.islands.search.individual import routes_of
from vrptw_islands.islands.search.parts import customers_around, customers_of_part
from vrptw_islands.islands.search.population import Population


@pytest.mark.parametrize("parts", [2, 3, 5])
def test_the_parts_share_out_whole_routes_evenly(parts):
    for seed in range(10):
        context = context_for(random_problem(seed, 200, asymmetric=seed % 2))
        routes = random_routes(np.random.default_rng(seed), 200, 60)
        route_of = loaded(context, routes).nodes["route"][:201]
        shares = [customers_of_part(context.net.distance, route_of, rank, parts, Random(seed)) for rank in range(parts)]
        assert sorted(np.concatenate(shares)) == list(range(1, 201))
        assert sum(len(set(route_of[share])) for share in shares) == 60
        assert all(abs(len(share) - 200 / parts) <= max(map(len, routes)) for share in shares)


def test_a_small_part_is_whole_routes_that_lie_together():
    towns = np.repeat([[0, 0], [-900, 0], [900, 0], [0, 900]], [1, 60, 60, 60], axis=0)
    context = context_for(vi.Problem(coordinates=towns + np.random.default_rng(0).uniform(0, 9, towns.shape)))
    town_of = (context.data.stop_of_site - 1) // 60
    by_town = 1 + np.argsort(town_of[1:], kind="stable")
    route_of = loaded(context, by_town.reshape(18, 10).tolist()).nodes["route"][:181]
    parts = [customers_around(context.net, route_of, 35, Random(seed)) for seed in range(40)]
    assert all((len(part), len(set(route_of[part])), len(set(town_of[part]))) == (40, 4, 1) for part in parts)
    assert len({tuple(part) for part in parts}) > 20


@pytest.mark.parametrize("objective", ["vehicles", "distance"])
@pytest.mark.parametrize("asymmetric", [False, True])
def test_merging_gives_the_best_of_all_exchanges_of_routes(asymmetric, objective):
    context, mixed = context_for(random_problem(0, 12, asymmetric), objective=objective), 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        groups = np.split(1 + rng.permutation(12), [3, 7])
        plans = [
            [route.tolist() for group in groups for route in np.array_split(rng.permutation(group), rng.integers(1, 3))]
            for _ in range(2)
        ]
        routes = [*plans[0], *plans[1]]
        choices = ([*filter(None, choice)] for choice in product(*((route, None) for route in routes)))
        best = min(
            (len(plan) * (objective == "vehicles"), sum(measure(context.net, route)[0] for route in plan))
            for plan in choices
            if sorted(chain(*plan)) == list(range(1, 13))
        )
        first, second = (context.judge(successors(plan, 13)) for plan in plans)
        merged = merge(context, first, second)
        assert merged.score == pytest.approx(best)
        mixed += merged not in (first, second)
    assert mixed > 10


@pytest.mark.parametrize("allows_absences", [False, True])
def test_reheating_parts_shortens_a_plan_and_leaves_its_other_routes(allows_absences):
    problem = random_problem(2, 330, asymmetric=allows_absences)
    context = context_for(problem)
    annealer, start = Annealer(context), finish(first_plan(context, 1.0))
    annealer.allows_absences = allows_absences
    for _ in range(5):
        before = routes_of(context.data, context.best)
        after = routes_of(context.data, finish(reheat_part(context, annealer, context.best)) or context.best)
        assert not check_plan(problem, after).violations
        assert sum(len(route) for route in after if route not in before) < 100
    assert context.best.score < start.score


def test_a_stalled_search_of_parts_accepts_worse_plans_and_keeps_the_best():
    problem = random_problem(2, 120)
    context = context_for(problem)
    annealer = Annealer(context)
    finish(annealer.cool(finish(first_plan(context, 1.0)), 1.0))
    parts, lags, bests = PartSearch(context, annealer, Population(context)), [], []
    for _ in range(60):
        finish(parts.step())
        assert not check_plan(problem, routes_of(context.data, parts.current)).violations
        lags.append(parts.current.distance / context.best.distance - 1)
        bests.append(context.best.score)
    assert not any(lags[:6])
    assert 0 < max(lags) < 0.01
    assert bests == sorted(bests, reverse=True)


def test_a_search_of_parts_catches_up_with_a_much_better_plan_from_elsewhere():
    context = context_for(random_problem(2, 330))
    annealer, rough = Annealer(context), finish(first_plan(context, 1.0))
    parts = PartSearch(context, annealer, Population(context))
    finish(parts.step())
    polished = finish(annealer.cool(rough, 0.5))
    assert polished.score < parts.current.score
    finish(parts.step())
    assert parts.current.score <= polished.score
