"""A run that ends once it has converged."""

import json
import time

import pytest

import vrptw_islands as vi
from tests.truth import optimum, random_problem
from vrptw_islands.driver.runs.advice import advised
from vrptw_islands.islands.settings import Settings


@pytest.mark.parametrize(
    ("customers", "choices", "expected"),
    [
        (10, {}, (60, 0.21)),
        (100, {"scheme": "ring"}, (60, 6.5)),
        (400, {}, (60, None)),
        (100, {"time_limit": 60}, (60, None)),
        (100, {"generations": 9}, (None, None)),
        (100, {"preset": "paper"}, (60, None)),
        (400, {"patience": "20s"}, (60, 20)),
        (100, {"time_limit": "1h", "patience": "2m"}, (3600, 120)),
    ],
)
def test_only_a_run_without_limits_is_given_a_patience(customers, choices, expected):
    settings = advised(Settings.of(choices), random_problem(0, customers), lambda _: None)
    assert (settings.time_limit, settings.patience) == expected


def test_a_converged_run_says_so_is_finished_and_uses_a_later_limit_in_full(islands, monkeypatch):
    monkeypatch.setattr("vrptw_islands.driver.commands.search.STARTED", time.monotonic())
    status, output, said = islands("solve", "tiny.txt", "--run-dir", "run", "--json")
    assert (status, json.loads(output)["interrupted"]) == (0, False)
    assert "No better plan has come up in 0.05 s" in said
    assert "Done after" in said
    resumed = vi.resume("run", time_limit=2)
    assert resumed.settings.patience is None
    assert resumed.elapsed >= json.loads(output)["elapsed"] + 1.9


def test_patience_ends_a_long_limit_and_counts_from_the_last_better_plan():
    problem = random_problem(1, 7)
    result = vi.solve(problem, time_limit="10h", patience=0.5, islands=1)
    assert (result.vehicles, result.distance) == pytest.approx(optimum(problem, "vehicles"))
    assert result.elapsed >= result.history[-1].elapsed + 0.49
    assert not result.interrupted


@pytest.mark.slow
@pytest.mark.usefixtures("running_ray")
def test_patience_ends_islands_on_ray():
    with vi.Archipelago(random_problem(1, 30), islands=2) as archipelago:
        archipelago.evolve(time_limit="10h", patience=1)
        assert not archipelago.wait(timeout=300).interrupted


def test_a_patience_that_cannot_run_out_is_named(islands):
    assert "patience has no effect" in islands("solve", "tiny.txt", "--patience", "5m", "--time-limit", 0.2)[2]


def test_a_resumed_run_names_only_a_useless_patience_that_is_new(islands):
    islands("solve", "tiny.txt", "--patience", "5m", "--time-limit", 0.2, "--run-dir", "run")
    for options, warns in (([], False), (["--patience", "6m"], True)):
        status, _, said = islands("resume", "run", *options)
        assert (status, "patience has no effect" in said) == (0, warns)


def test_a_limit_that_start_up_has_used_still_gets_a_search(islands, instance, monkeypatch):
    monkeypatch.setattr("vrptw_islands.driver.commands.search.STARTED", time.monotonic() - 5)
    status, output, messages = islands("solve", instance, "--time-limit", 1, "--json")
    assert status == 0 and "the run passes its limit of 1 s" in messages
    assert len(json.loads(output)["history"]) > 1
