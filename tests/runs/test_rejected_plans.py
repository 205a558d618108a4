"""If the search and the checker ever disagree, the user still gets a plan."""

import json
import math
from dataclasses import replace
from pathlib import Path

import pytest

import vrptw_islands as vi
from vrptw_islands.driver.runs import verification
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.checking.violations import Rule, Violation
from vrptw_islands.islands.search.individual import Individual

BRIEF = ("--islands", 1, "--generations", 3, "--seed", 1, "--objective", "distance")


@pytest.fixture
def no_falling_back():
    """In place of the fixture that forbids it."""


@pytest.fixture
def reject_below(monkeypatch):
    def set_limit(distance):
        def checker(problem, routes):
            verdict = check_plan(problem, routes)
            is_rejected = verdict.distance < distance
            return replace(verdict, violations=[Violation(Rule.BREAK, 0)]) if is_rejected else verdict

        monkeypatch.setattr(verification, "check_plan", checker)

    return set_limit


def test_the_last_plan_that_passed_is_written_stored_and_resumed(islands, instance, reject_below):
    best = json.loads(islands("solve", instance, *BRIEF, "--json")[1])["distance"]
    Path("start.sol").write_text("".join(f"Route #{stop}: {stop}\n" for stop in range(1, 101)))
    reject_below(1.0001 * best)
    status, _, said = islands(
        "solve", instance, *BRIEF, "--initial", "start.sol", "--out", "plan.json", "--run-dir", "run"
    )
    plan = vi.check(vi.read(instance), "plan.json")
    assert (status, said.count("which is a bug"), plan.feasible) == (0, 1, True)
    assert plan.distance > best
    assert vi.check(vi.read(instance), "run/best.sol").distance == plan.distance
    assert best < vi.resume("run").distance <= plan.distance


def test_with_no_plan_that_passes_there_is_a_message_and_the_run_can_go_on(islands, instance, reject_below):
    reject_below(math.inf)
    status, _, said = islands("solve", instance, *BRIEF, "--run-dir", "run")
    assert (status, "which is a bug" in said) == (3, True)
    reject_below(0)
    assert islands("resume", "run")[0] == 0


def test_the_first_and_the_latest_plans_are_always_kept():
    earlier = verification.EarlierPlans(print)
    for number in range(10_000):
        earlier.add(Individual(b"", number, 0.0, (0, -number)))
    kept = [plan.vehicles for plan in earlier._plans]
    assert (kept[0], kept[-30:], len(kept) <= 64) == (0, list(range(9970, 10_000)), True)
