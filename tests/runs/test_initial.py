import json
import random

import pytest

import vrptw_islands as vi
from tests.truth import random_problem
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.checking.violations import Rule

BRIEF = {"time_limit": 0.001, "islands": 1}


@pytest.mark.parametrize("choices", [{}, {"preset": "paper"}, {"objective": "distance"}])
def test_the_result_is_never_worse_than_a_feasible_plan(choices):
    problem = random_problem(3, 80)
    good = vi.solve(problem, generations=30, islands=1, seed=1, objective=choices.get("objective"))

    def score(plan):
        return plan.vehicles * ("objective" not in choices), plan.distance

    assert score(vi.solve(problem, **BRIEF, **choices)) > score(good)
    for limits in (BRIEF, {"time_limit": 0.2}):
        assert score(vi.solve(problem, initial=good, **limits, **choices)) <= score(good)


@pytest.mark.parametrize("seed", range(12))
def test_any_routes_at_all_are_mended(seed, caplog):
    problem, rng = random_problem(seed, 30), random.Random(seed)
    routes = [rng.choices(range(1, 31), k=rng.randint(0, 15)) for _ in range(rng.randint(1, 6))]
    assert not check_plan(problem, vi.solve(problem, initial=routes, **BRIEF).stops).violations
    assert "The given plan was" in caplog.text


def test_yesterdays_schedule_is_completed_and_keeps_its_order(islands, saved):
    saved("id,x,y\ndepot,0,0\nA,0,1\nB,1,1\nC,1,0\n", "today.csv")
    saved("Truck;Stop;Seq\nred;A;3\nred;gone;2\nred;C;1\n", "old.csv")
    status, output, said = islands("solve", "today.csv", "--initial", "old.csv", "--time-limit", 0.2, "--json")
    assert (status, json.loads(output)["routes"]) == (0, [["C", "B", "A"]])
    assert "old.csv, line 3: the plan visits 'gone'" in said
    assert "completed (missing customers added: 1)" in said


@pytest.mark.parametrize("plan", [[1, 2], "absent.sol", [["x"]], 5])
def test_what_is_no_plan_for_this_problem_is_refused(plan):
    with pytest.raises(vi.InputError):
        vi.solve(random_problem(0, 5), initial=plan, **BRIEF)


def test_a_depot_within_a_route_is_a_reload_that_one_kind_of_vehicle_may_not_make():
    problem = vi.Problem(coordinates=[(0, 0), (3, 4), (6, 8)], demand=2, capacity=5)
    assert [each.rule for each in vi.check(problem, [[1, 0, 2]]).violations] == [Rule.RELOAD]
    assert sorted(*vi.solve(problem, initial=[[1, 0, 2]], **BRIEF).routes) == [1, 2]
