"""What a program may hand to the solver, and get back."""

import math
from datetime import time, timedelta
from importlib.metadata import version

import pandas as pd
import pytest

import vrptw_islands as vi
from tests.truth import random_problem


def test_the_version():
    assert vi.__version__ == version("vrptw-islands")


def test_check_names_each_broken_rule():
    problem = vi.Problem(coordinates=[[0, 0], [3, 4], [6, 8]], demand=1, capacity=1, ids=["Yard", "A", "B"])
    good, bad = vi.check(problem, [["A"], ["B"]]), vi.check(problem, [["A", "B"]])
    assert (good.feasible, good.vehicles, good.distance, good.faults) == (True, 2, 30, [])
    assert (bad.feasible, bad.faults[0].split(":")[0]) == (False, "capacity")
    with pytest.raises(vi.InputError, match="'C', who is not a customer"):
        vi.check(problem, [["C"]])


def test_pythons_own_times_and_none():
    problem = vi.Problem(
        coordinates=[[0, 0], [3, 4]],
        ready=[None, time(8, 30)],
        due=[None, timedelta(hours=10)],
        service=pd.Series(pd.to_timedelta([0, 90], "s")),
        speed=30,
    )
    assert [problem.ready.tolist(), problem.due.tolist(), problem.service[1]] == [[0, 510], [math.inf, 600], 1.5]
    assert problem.clock_times
    assert vi.solve(problem, time_limit=timedelta(milliseconds=200), islands=1).settings.time_limit == 0.2


@pytest.mark.parametrize("form", [list, pd.DataFrame])
def test_a_schedule_is_a_plan_to_start_from(form):
    problem = random_problem(2, 40)
    good = vi.solve(problem, time_limit=0.5, islands=1)
    assert vi.check(problem, form(good.schedule())).routes == good.routes
    result = vi.solve(problem, initial=form(good.schedule()), time_limit=0.01, islands=1)
    assert result.history[0].distance == pytest.approx(good.distance)


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch, saved):
    monkeypatch.setenv("HOME", str(tmp_path))
    saved("id\nYard\nA\n"), saved("0,1\n2,0\n", "legs.csv"), saved("generations = 1\nislands = 1", "quick.toml")
    problem = vi.read("~/input", distances="~/legs.csv")
    vi.solve(problem, config="~/quick.toml", run_dir="~/run").save("~/plan.csv")
    assert vi.resume("~/run", initial="~/plan.csv").distance == 3
    assert (tmp_path / "run").is_dir()


def test_a_callback_sees_each_better_plan():
    seen = []
    result = vi.solve(random_problem(3, 60), time_limit=1, islands=1, callback=lambda plan: seen.append(plan) or 7)
    assert [plan.distance for plan in seen] == pytest.approx([step.distance for step in result.history])
    assert (seen[-1].routes, result.interrupted) == (result.routes, False)


def test_a_callback_ends_the_run_by_its_answer_or_its_error():
    problem = random_problem(3, 20)
    assert vi.solve(problem, time_limit="10h", islands=1, callback=lambda plan: plan.vehicles > 0).interrupted
    with pytest.raises(ZeroDivisionError):
        vi.solve(problem, time_limit="10h", islands=1, callback=lambda _: 1 / 0)
