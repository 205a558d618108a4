"""A guard against a search that has got worse. Generations bound each run, so a busy machine finds the same plans."""

from statistics import fmean

import pytest

import vrptw_islands as vi
from tests.quality import problems

pytestmark = pytest.mark.slow
SEEDS = (0, 1, 2)


def plans_for(problem):
    return [vi.solve(problem, islands=1, generations=20, seed=seed) for seed in SEEDS]


# Each known value is the best of four runs of 30 s, and is not proved to be optimal.
@pytest.mark.parametrize(
    ("make", "is_general", "vehicles", "known", "allowed_gap"),
    [
        (problems.one_kind, False, 15, 2190.77, 0.02),
        (problems.mixed_fleet, True, None, 3101.70, 0.02),
        (problems.shipments, True, 9, 2526.55, 0.08),
    ],
)
def test_each_route_model_comes_close_to_a_known_value(make, is_general, vehicles, known, allowed_gap):
    problem = make()
    plans = plans_for(problem)
    assert problem.is_general == is_general
    assert vehicles is None or {plan.vehicles for plan in plans} == {vehicles}
    assert fmean(plan.cost for plan in plans) <= known * (1 + allowed_gap)


@pytest.mark.parametrize("rules", [{}, {"max_stops": 1000}], ids=["classic", "general"])
def test_each_route_model_comes_close_to_a_public_record(data, rules):
    plans = plans_for(vi.read(data / "gh200" / "r1_2_5.txt", **rules))
    assert {plan.vehicles for plan in plans} == {18}
    assert fmean(plan.distance for plan in plans) <= 4107.86 * 1.025
