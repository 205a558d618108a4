"""Random mixes of all the rules, part by part. `solve` has the checker pass every result."""

import pytest

import vrptw_islands as vi
from tests.day.test_properties import value_of as planned_value
from tests.day.truth import random_day_problem
from tests.fleets.truth import best_rank, random_fleet_problem, rank_of
from tests.large.problems import prepared, scattered, solve_here
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.checking.violations import Rule
from vrptw_islands.islands.large import balancing

pytestmark = pytest.mark.usefixtures("small_parts")

OBJECTIVES = ("cost", "vehicles", "distance")


def value_of(problem, routes, objective):
    verdict = check_plan(problem, routes)
    missed = problem.needs.prizes_in_force[verdict.unserved].sum()
    return verdict, verdict.cost if objective == "cost" else verdict.distance + missed


@pytest.mark.parametrize("seed", range(30))
def test_a_first_plan_breaks_no_rule_and_measures_as_the_checker_has_it(seed):
    problem, objective = random_fleet_problem(seed, customers=70, optional=True), OBJECTIVES[seed % 3]
    data, _, _, plan = prepared(problem, objective=objective)
    routes = data.routes_of(plan.successors)
    verdict, value = value_of(problem, routes, objective)
    assert verdict.violations == []
    assert (plan.vehicles, plan.distance, plan.score[1]) == pytest.approx((verdict.vehicles, verdict.distance, value))
    assert data.is_plan(plan.successors, is_whole=True)
    assert (data.successors_of(routes) == plan.successors).all()


@pytest.mark.parametrize("seed", range(30))
def test_the_totals_that_parts_add_up_to_are_those_of_the_whole_plan(seed):
    problem, objective = random_fleet_problem(seed, customers=70, optional=True), OBJECTIVES[seed % 3]
    result = solve_here(problem, islands=(1, 3, 9)[seed // 3 % 3], objective=objective)
    verdict, value = value_of(problem, result.stops, objective)
    last = result.history[-1]
    assert (last.vehicles, last.distance) == pytest.approx((verdict.vehicles, verdict.distance))
    assert objective != "cost" or last.cost == pytest.approx(value)


@pytest.mark.slow
def test_tiny_problems_mostly_reach_their_optimum():
    """A part has only the anneal, and so a few optima are out of reach."""
    reached = []
    for seed in range(30):
        problem, objective = random_fleet_problem(seed, optional=True), OBJECTIVES[seed % 3]
        verdict, value = value_of(problem, solve_here(problem, objective=objective, generations=40).stops, objective)
        value -= problem.needs.prizes_in_force[verdict.unserved].sum()
        rank, best = (
            rank_of(problem, objective, verdict.unserved, verdict.vehicles, value),
            best_rank(problem, objective),
        )
        assert rank >= best
        reached.append(rank == best)
    assert sum(reached) >= 26


@pytest.mark.parametrize("seed", range(12))
def test_a_broken_plan_to_start_from_is_mended(seed, caplog):
    problem = random_fleet_problem(seed, customers=70, optional=True)
    stops, vehicles = problem.customer_stops.tolist(), len(problem.fleet.names)
    given = [stops[vehicle::vehicles] + stops[:1] for vehicle in range(vehicles)]
    assert Rule.REPEATED in {each.rule for each in check_plan(problem, given).violations}
    result = vi.solve(problem, initial=dict(zip(problem.fleet.names, given, strict=True)), islands=1, generations=1)
    assert vi.check(problem, result).feasible
    assert "The given plan was repaired" in caplog.text


@pytest.mark.parametrize("seed", range(12))
def test_the_rules_of_a_working_day_hold_part_by_part(seed):
    problem = random_day_problem(seed, customers=70, optional=True, is_wild=True)
    result = solve_here(problem, islands=(1, 3)[seed % 2], objective="cost")
    value = planned_value(problem, result.stops) + result.costs["prizes"]
    assert result.history[-1].cost == pytest.approx(value, abs=1e-3)


def test_pinned_stops_reach_their_vehicles_from_anywhere_and_the_parts_are_balanced(monkeypatch):
    monkeypatch.setattr(balancing, "LARGE_FROM", 1)
    monkeypatch.setattr(balancing, "_PART_SIZE", 40)
    pins = {stop: f"van-{1 + stop % 30}" for stop in range(1, 240, 4)}
    problem = scattered(240, fleet=[vi.Vehicle("van", count=34)], pin=pins, balance="stops")
    result = solve_here(problem)
    before, after = (sum(len(route) ** 2 for route in plan) for plan in (result.unbalanced_stops, result.stops))
    assert (result.unserved, after < before) == ([], True)
