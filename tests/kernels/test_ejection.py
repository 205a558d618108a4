import itertools

import numpy as np
import pytest

from tests.kernels import access
from tests.truth import context_for, finish, is_feasible, loaded, random_problem, routes_in
from vrptw_islands.islands.kernels.classic.ejection import new_ejection
from vrptw_islands.islands.kernels.classic.plan import new_plan
from vrptw_islands.islands.search.classic.attempts import AbsenceAttempt, EjectionAttempt
from vrptw_islands.islands.search.classic.construction import first_plan
from vrptw_islands.islands.search.classic.plans import load


def cheapest_by_brute_force(net, routes, customer, costs, most):
    return min(
        (
            sum(costs[site] for site in ejected)
            for route in routes
            for size in range(most + 1)
            for ejected in itertools.combinations(route, size)
            for place in range(len(route) + 1)
            if is_feasible(net, [s for s in (*route[:place], customer, *route[place:]) if s not in ejected])
        ),
        default=None,
    )


@pytest.mark.parametrize("asymmetric", [False, True])
@pytest.mark.parametrize("capacity", [25, 1000])
def test_ejection_agrees_with_brute_force(asymmetric, capacity):
    sizes = []
    for seed in range(25):
        rng, context = (
            np.random.default_rng(seed),
            context_for(random_problem(seed, 22, asymmetric, capacity, width=60)),
        )
        plan = new_plan(context.sites)
        load(context, plan, finish(first_plan(context, 1.0)))
        *outside, kept, also_kept = sorted(routes_in(plan), key=len)
        routes, room = [kept, also_kept], new_ejection(context.sites)
        plan, costs = loaded(context, routes), rng.integers(1, 12, context.sites).astype(np.int32)
        for customer in [customer for route in outside for customer in route][:5]:
            most = int(rng.integers(1, 4))
            found = access.find_ejection(context.net, plan, room, costs, customer, most, context.rng)
            expected = cheapest_by_brute_force(context.net, routes, customer, costs, most)
            if expected == 0:  # the search ejects only for a customer who fits nowhere
                continue
            assert found == (expected is not None)
            if found:
                ejected, left = room.ejected[: room.found["count"]], plan.nodes[room.found["left"]]
                route = routes_in(plan)[left["route"] - 1]
                route.insert(left["position"], customer)
                assert is_feasible(context.net, [site for site in route if site not in ejected])
                assert costs[ejected].sum() == expected
                sizes.append(len(ejected))
    assert {1, 2} <= set(sizes)


@pytest.mark.parametrize("asymmetric", [False, True])
@pytest.mark.parametrize("kind", [EjectionAttempt, AbsenceAttempt])
def test_removing_routes_loses_nobody_and_stays_on_time(kind, asymmetric):
    for seed in range(4):
        context = context_for(random_problem(seed, 40, asymmetric), seed)
        attempt = kind(context)
        attempt.begin(context.judge(np.zeros(context.sites, np.int32)))
        for _ in range(60):
            smaller = attempt.advance()
            routes, waiting = routes_in(attempt.plan), attempt.pool.customers[: attempt.left_out].tolist()
            assert sorted(itertools.chain(waiting, *routes)) == list(range(1, 41))
            assert not attempt.plan.routes["warp"][1 : len(routes) + 1].any()
            if smaller is not None:
                assert smaller.vehicles < attempt.origin.vehicles
                attempt.begin(smaller)
                assert all(is_feasible(context.net, route) for route in routes_in(attempt.plan))
        assert context.best.vehicles <= 8
