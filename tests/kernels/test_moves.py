import numpy as np
import pytest

from tests.kernels import access
from tests.truth import context_for, loaded, measure, random_problem, random_routes, routes_in
from vrptw_islands.islands.kernels.classic.moves import Move


@pytest.mark.parametrize("asymmetric", [False, True])
@pytest.mark.parametrize("move", Move)
def test_predicted_change_equals_the_recomputed_one(move, asymmetric):
    rng, tried = np.random.default_rng(move), 0
    for seed in range(10):
        context = context_for(random_problem(seed, 20, asymmetric, capacity=30))
        plan = loaded(context, random_routes(rng, 20, 4))
        starts, ends = plan.routes["start"][1:5].tolist(), plan.routes["end"][1:5].tolist()
        customers = list(range(1, 21))
        for _ in range(100):
            v = int(rng.choice(customers + starts if move == Move.TWO_OPT_STAR else customers))
            w = int(rng.choice(customers + (ends if move == Move.OUT_RELOCATE else starts)))
            w = v if move in (Move.IN_RELOCATE, Move.IN_EXCHANGE) else w
            possible, *predicted = access.price_move(context.net, plan, move.value, v, w)
            if not possible:
                continue
            involved = {plan.nodes[node]["route"] - 1 for node in (v, w)}
            before = routes_in(plan)
            access.apply_move(context.net, plan, move.value, v, w)
            after = routes_in(plan)
            old, new = (sum(measure(context.net, routes[index]) for index in involved) for routes in (before, after))
            assert predicted == pytest.approx([new[0] - old[0], new[1], new[2]], abs=1e-7)
            assert sorted(customer for route in after for customer in route) == customers
            for route, kept in zip(after, plan.routes[1:], strict=False):
                assert (kept["distance"], kept["warp"]) == pytest.approx(measure(context.net, route)[::2], abs=1e-7)
            tried += 1
    assert tried > 200


@pytest.mark.parametrize(
    ("move", "v", "w", "expected"),
    [
        (Move.TWO_OPT_STAR, 3, 8, [[1, 2, 3, 9, 10], [6, 7, 8, 4, 5]]),
        (Move.OUT_EXCHANGE, 3, 8, [[1, 2, 8, 4, 5], [6, 7, 3, 9, 10]]),
        (Move.OUT_RELOCATE, 3, 8, [[1, 2, 4, 5], [6, 7, 3, 8, 9, 10]]),
        (Move.IN_EXCHANGE, 3, 3, [[1, 4, 3, 2, 5], [6, 7, 8, 9, 10]]),
        (Move.IN_RELOCATE, 3, 3, [[1, 2, 4, 3, 5], [6, 7, 8, 9, 10]]),
        (Move.GENIUS, 3, 8, [[1, 2, 4, 5], [6, 3, 9, 7, 8, 10]]),
    ],
)
def test_moves_are_those_of_table_1_and_can_be_undone(move, v, w, expected):
    context, routes = context_for(random_problem(0, 10)), [[1, 2, 3, 4, 5], [6, 7, 8, 9, 10]]
    plan = loaded(context, routes)
    nodes = plan.nodes.copy()
    access.apply_move(context.net, plan, move.value, v, w)
    assert routes_in(plan) == expected
    access.rollback(plan)
    assert (plan.nodes == nodes).all()
