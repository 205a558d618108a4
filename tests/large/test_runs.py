"""Everything around the search of a large problem."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import vrptw_islands as vi
from tests.large.problems import scattered
from vrptw_islands.driver.inputs.benchmarks.generator import generate

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.mark.slow
def test_more_customers_than_16_bits_count_are_solved_stored_resumed_and_checked(islands, tmp_path):
    assert islands("generate", "--customers", 70_000, "--out", "big.txt")[0] == 0
    status, _, said = islands(
        "solve", "big.txt", "--islands", 1, "--time-limit", 1, "--run-dir", "run", "--out", "a.sol"
    )
    assert status == 0, said
    first = json.loads((tmp_path / "run/run.json").read_text())["history"][-1]
    result = vi.resume("run", generations=1, nominal_time=1e-6, time_limit=20)
    assert (result.vehicles, result.distance) < (first["vehicles"], first["distance"])
    assert max(map(max, result.stops)) == 70_000
    status, output, _ = islands("check", "big.txt", "a.sol")
    assert (status, output.split(":")[0]) == (0, "Feasible")


@pytest.mark.parametrize("name", ["run_v1", "run_v2", "run_v2_without_break"])
def test_a_run_with_populations_opens_whole_though_its_problem_is_now_large(request, tmp_path, name):
    stored = shutil.copytree(FIXTURES / name, tmp_path / "run")

    def plans():
        with vi.Archipelago.load(stored, islands=1, preset="auto") as archipelago:
            return sorted(plan.stops for plan in archipelago.populations()[0])

    as_whole_plans = plans()
    request.getfixturevalue("small_parts")
    in_parts = plans()
    assert len(in_parts) == len(as_whole_plans) > 1
    assert in_parts == as_whole_plans or name == "run_v2_without_break"  # where whole plans are mended as they load
    result = vi.resume(stored, generations=2, islands=1, preset="auto")
    assert vi.check(result.problem, result).feasible


@pytest.mark.parametrize("windows", [False, True])
def test_a_given_plan_is_completed_and_a_good_one_is_not_lost(small_parts, caplog, windows):
    problem = scattered(300, windows=windows)
    good = vi.solve(problem, islands=1, generations=20, seed=1)
    again = vi.solve(problem, islands=1, generations=1, initial=good)
    assert (again.vehicles, again.distance) <= (good.vehicles, good.distance + 1e-9)
    merged = [good.routes[0] + good.routes[1], *good.routes[5:]]
    assert vi.check(problem, vi.solve(problem, islands=1, generations=1, initial=merged)).feasible
    assert "The given plan was repaired (missing customers added" in caplog.text


def test_an_archipelago_evolves_saves_and_changes_to_the_papers_preset(small_parts, tmp_path):
    with vi.Archipelago(scattered(120), islands=1, generations=3, seed=1) as archipelago:
        archipelago.evolve()
        first = archipelago.wait()
        assert [plan.stops for plan in archipelago.populations()[0]] == [first.stops]
        archipelago.save(tmp_path / "run")
        archipelago.evolve(preset="paper", generations=1, population={"size": 4}, nominal_time=1)
        assert archipelago.wait().distance <= first.distance + 1e-9
    with vi.Archipelago.load(tmp_path / "run") as loaded:
        assert loaded.best.stops == first.stops


def test_a_choice_that_only_steers_populations_gets_a_warning(small_parts, caplog):
    vi.solve(scattered(50), islands=1, generations=1)
    assert "no effect" not in caplog.text
    vi.solve(scattered(50), islands=1, generations=1, scheme="ring", population={"size": 9})
    assert "where the scheme or [population] has no effect" in caplog.text


def test_what_needs_a_matrix_keeps_its_limit(islands, tmp_path):
    rows = "".join(f"{stop},{stop % 200},{stop // 200}\n" for stop in range(20_002))
    (tmp_path / "orders.csv").write_text(f"id,x,y\n{rows}")
    status, _, said = islands("solve", "orders.csv", "--distances", "absent.npy")
    assert (status, "orders.csv: 20,002 stops are too many for matrices or roads" in said) == (2, True)
    status, _, said = islands("solve", "orders.csv", "--preset", "paper")
    assert (status, "at most 20,000 customers" in said) == (2, True)
    (tmp_path / "big.vrp").write_text("DIMENSION: 30000\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n1\n")
    assert "big.vrp, line 1: 30,000 stops are too many for matrices" in islands("solve", "big.vrp")[2]


@pytest.mark.parametrize(("rounding", "is_proved"), [("exact", True), ("round", False)])
def test_a_customer_who_cannot_be_served_is_named_without_trying_every_leg(rounding, is_proved):
    due = np.full(60_001, np.inf)
    due[777] = 0.001
    with pytest.raises(vi.NoPlanError, match="customer 777: its window closes") as raised:
        vi.solve(scattered(60_000, due=due, rounding=rounding), islands=1)
    assert raised.value.proved == is_proved == ("(proved)" in str(raised.value))


def test_many_pairs_are_generated_area_by_area(saved):
    problem = vi.read(saved(generate(20_002, "mixed", "short", seed=1, pairs=True)))
    pickups, deliveries = np.array(problem.needs.shipments).T
    assert len(pickups) == 10_001
    assert np.median(problem.distance(pickups, deliveries)) < 50
