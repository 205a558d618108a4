import math

import numpy as np
import pytest

import vrptw_islands as vi
from tests.truth import context_for, optimum, random_problem
from vrptw_islands.islands.checking.bounds import fleet_bound

QUICK = {"islands": 1, "generations": 20, "seed": 1}


@pytest.mark.parametrize("preset", ["auto", "paper"])
@pytest.mark.parametrize("objective", ["vehicles", "distance"])
@pytest.mark.parametrize("asymmetric", [False, True])
def test_tiny_instances_reach_the_optimum(preset, objective, asymmetric):
    for customers in range(1, 8):
        problem = random_problem(customers, customers, asymmetric, capacity=18)
        result = vi.solve(problem, preset=preset, objective=objective, nominal_time=1, **QUICK)
        assert (result.vehicles, result.distance) == pytest.approx(optimum(problem, objective))


@pytest.mark.parametrize("seed", range(25))
def test_closed_legs_give_the_optimum_or_no_plan(seed):
    rng = np.random.default_rng(seed)
    legs = np.where(rng.random((7, 7)) < 0.55, np.inf, rng.uniform(1, 50, (7, 7)))
    problem = vi.Problem(distances=legs, demand=1, capacity=4, due=150 if seed % 2 else math.inf)
    if (expected := optimum(problem, "vehicles")) is None:
        with pytest.raises(vi.NoPlanError):
            vi.solve(problem, **QUICK)
    else:
        result = vi.solve(problem, **QUICK)
        assert (result.vehicles, result.distance) == pytest.approx(expected)


@pytest.mark.parametrize("asymmetric", [False, True])
def test_the_fleet_bound_is_never_above_the_optimum(asymmetric):
    reasons = set()
    for seed in range(40):
        problem = random_problem(seed, 6, asymmetric, capacity=10 + seed, width=15)
        bound = fleet_bound(problem, context_for(problem).data.net)
        assert bound.vehicles <= optimum(problem, "vehicles")[0]
        reasons.add(bound.reason.split()[1])
    assert reasons >= {"demand", "are"}


def test_a_depot_alone_needs_no_vehicle():
    assert vi.solve(vi.Problem(coordinates=[(0, 0)])).routes == []


@pytest.mark.parametrize(("rounding", "expected"), [("exact", 2 * math.hypot(1, 2.3)), ("dimacs", 5.0), ("round", 6.0)])
def test_roundings(rounding, expected):
    problem = vi.Problem(coordinates=[(0, 0), (1, 2.3)], rounding=rounding)
    assert vi.solve(problem, **QUICK).distance == pytest.approx(expected)


def test_decimal_loads_fit_and_ids_are_kept():
    problem = vi.Problem(
        coordinates=[(0, 0), (1, 0), (2, 0)], demand=[0, 0.1, 0.2], capacity=0.3, ids=["d", "007", "b"]
    )
    assert [sorted(route) for route in vi.solve(problem, **QUICK).routes] == [["007", "b"]]


def test_every_customer_who_cannot_be_served_is_named():
    problem = vi.Problem(
        coordinates=[(0, 0), (1, 0), (30, 40), (0, 60), (2, 0)],
        ids=["depot", "heavy", "early", "far", "fine"],
        demand=[0, 17, 1, 1, 1],
        due=[100, 100, 45, 100, 100],
        capacity=10,
    )
    with pytest.raises(vi.NoPlanError) as caught:
        vi.solve(problem, **QUICK)
    _, early, far, heavy, remedy = str(caught.value).splitlines()
    assert "allow_unserved=True" in remedy
    assert caught.value.proved
    assert all(word in early for word in ("early", "45", "50"))
    assert all(word in far for word in ("far", "120", "100"))
    assert all(word in heavy for word in ("heavy", "17", "10"))


@pytest.mark.parametrize(("demand", "proved", "says"), [([6, 6, 6], True, "at least 3"), ([4] * 5, False, "has 3")])
def test_a_fleet_that_is_too_small(demand, proved, says):
    places = np.arange(2 * len(demand) + 2).reshape(-1, 2)
    with pytest.raises(vi.NoPlanError, match=says) as caught:
        vi.solve(vi.Problem(coordinates=places, demand=[0, *demand], capacity=10, vehicles=2), **QUICK)
    assert caught.value.proved == proved


def test_the_distance_objective_keeps_to_the_fleet():
    values = {"coordinates": [(0, 0), (10, 0), (-10, 0), (11, 0)], "ready": [0, 10, 30, 51], "due": [99, 10, 30, 51]}
    assert vi.solve(vi.Problem(**values), objective="distance", **QUICK).distance == 42
    assert vi.solve(vi.Problem(**values, vehicles=1), objective="distance", **QUICK).distance == 62


def test_the_paper_preset_never_anneals(monkeypatch):
    monkeypatch.setattr("vrptw_islands.islands.search.classic.annealing_state.anneal", None)
    result = vi.solve(random_problem(0), preset="paper", population={"size": 10}, **QUICK)
    assert result.generations == 20


def test_the_shortest_time_limit_still_gives_a_plan():
    assert sum(map(len, vi.solve(random_problem(0), time_limit=1e-3).routes)) == 30


@pytest.mark.parametrize(
    ("values", "says"),
    [
        ({}, "coordinates or a matrix"),
        ({"coordinates": [(0, 0), (1, math.nan)]}, "stop 1"),
        ({"coordinates": [(0, 0), (1, 1)], "demand": [0, 1]}, "no capacity"),
        ({"coordinates": [(0, 0), (1, 1)], "ready": [0, 1, 2]}, "shape"),
        ({"coordinates": [(0, 0), (1, 1)], "ids": ["a", "a"]}, "twice"),
        ({"distances": [(0, -1), (1, 0)]}, "from 0 to 1"),
        ({"coordinates": np.zeros((1_000_002, 2))}, "too many"),
    ],
)
def test_a_wrong_problem_is_refused(values, says):
    with pytest.raises(vi.InputError, match=says):
        vi.Problem(**values)
