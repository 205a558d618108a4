"""The quick look at many routes changes no verdict."""

from random import Random

import numpy as np
import pytest

import vrptw_islands as vi
from vrptw_islands.islands.checking import checker
from vrptw_islands.islands.checking.screening import screen


def random_case(seed):
    rng, random = np.random.default_rng(seed), Random(seed)
    ready, legs = rng.integers(0, 60, 41), rng.integers(1, 20, (41, 41)).astype(float)
    legs[rng.random(legs.shape) < 0.03] = np.inf
    due = np.concatenate([[170], ready[1:] + rng.integers(20, 120, 40)]) if seed % 3 else np.inf
    given = {"durations": legs} if seed % 2 else {"distances": legs}
    problem = vi.Problem(**given, demand=rng.integers(0, 6, 41), capacity=12, ready=ready, due=due, service=4)
    return problem, [[random.randint(0, 40) for _ in range(random.randint(0, 6))] for _ in range(30)]


@pytest.mark.parametrize("seed", range(40))
def test_a_route_is_sound_exactly_if_it_breaks_no_rule(monkeypatch, seed):
    problem, routes = random_case(seed)
    driven = list(filter(None, routes))
    expected = [not checker.check_route(problem, route, 0).violations for route in driven]
    assert screen(problem, driven, 0.0).is_sound.tolist() == expected
    assert {*expected} == {False, True}
    slow = checker.check_plan(problem, routes)
    monkeypatch.setattr(checker, "_SCREENED_FROM", 0)
    assert checker.check_plan(problem, routes) == slow
