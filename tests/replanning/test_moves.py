import gc
import weakref
from itertools import combinations_with_replacement

import numpy as np
import pytest

import vrptw_islands as vi

PAIRS = 8


def with_shipments(seed):
    """Windows lie around the times of one route through all pairs, so that few of its other orders are on time."""
    random, size = np.random.default_rng(seed), 1 + 2 * PAIRS
    places = random.integers(0, 40, (size, 2))
    times = np.concatenate([[0], np.hypot(*np.diff(places, axis=0).T).cumsum()])
    due = np.concatenate([[10_000], times[1:] + random.uniform(1, 90, size - 1)])
    ready = np.maximum(times - random.uniform(0, 150, size), 0)
    shipments = [(stop, stop + 1) for stop in range(1, size, 2)]
    return vi.Problem(coordinates=places, ready=ready, due=due, shipments=shipments, fleet=[vi.Vehicle("van")])


@pytest.mark.parametrize("seed", range(8))
def test_a_shipment_gets_the_best_of_all_places_on_a_long_route(seed):
    problem, pickup = with_shipments(seed), 1 + 2 * (seed % PAIRS)
    rest = [stop for stop in range(1, 1 + 2 * PAIRS) if stop not in (pickup, pickup + 1)]
    gaps = combinations_with_replacement(range(len(rest) + 1), 2)
    plans = [vi.check(problem, [[*rest[:a], pickup, *rest[a:b], pickup + 1, *rest[b:]]]) for a, b in gaps]
    moved = vi.check(problem, [rest]).move(pickup, to="van")
    assert moved.feasible
    assert moved.distance == pytest.approx(min(plan.distance for plan in plans if plan.feasible))


def test_a_problem_whose_routes_are_remembered_is_still_freed():
    plan = vi.check(with_shipments(0), [list(range(1, 1 + 2 * PAIRS))])
    problem = weakref.ref(plan.move(1, to="van").problem)
    del plan
    gc.collect()
    assert problem() is None
