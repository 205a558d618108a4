"""Everything around the search, on a problem with a fleet."""

import csv
import json
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import vrptw_islands as vi
from tests.fleets.truth import random_fleet_problem
from vrptw_islands.driver.runs.store.problems import read_problem, rules_digest, write_problem
from vrptw_islands.schemes import SCHEMES

ROOT = Path(__file__).parents[2]
DAY = (ROOT / "examples/day.csv", "--fleet", ROOT / "examples/fleet.csv", "--speed", 30)
BRIEF = {"generations": 2, "islands": 1, "seed": 1}
SETS = ("hfvrp", "mdvrptw", "sdvrptw", "pcvrptw", "mtvrptwr", "vrpb")


@pytest.fixture(scope="module")
def day():
    """With hard names, an open end, and a stop that nobody can serve."""
    with DAY[0].open() as orders, DAY[2].open() as vehicles:
        rows, fleet = list(csv.DictReader(orders)), list(csv.DictReader(vehicles))
    rows[2]["Skills"], fleet[0]["id"], fleet[1]["end"], fleet[2]["count"] = "crane", "=<b>van[$]", "none", 0
    return vi.solve(vi.read(rows, fleet=fleet, speed=30, allow_unserved=True), **BRIEF)


def test_the_page_on_fleets_runs():
    page = (ROOT / "docs/fleets.md").read_text()
    exec(*re.findall(r"```python\n(.*?)```", page, re.DOTALL), {})
    fleet, orders = re.findall(r"```csv\n(.*?)```", page, re.DOTALL)
    assert (fleet, DAY[0].read_text()[: len(orders)]) == (DAY[2].read_text(), orders)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx", "sol"])
def test_a_saved_plan_is_read_back_with_its_vehicles_and_reloads(day, tmp_path, suffix):
    day.save(path := tmp_path / f"plan.{suffix}")
    plan = vi.check(day.problem, path)
    assert (plan.feasible, plan.stops, plan.cost) == (True, day.stops, day.cost)
    assert any("Yard" in route for route in plan.routes)


def test_routes_that_name_no_vehicles_get_some_that_suit_them(day):
    plan = vi.check(day.problem, day.routes[::-1])
    assert (plan.feasible, plan.cost) == (True, pytest.approx(day.cost))
    assert (
        "'bus' is not in the fleet. Its route, with 10 stops"
        in vi.check(day.problem, {"reefer": day.routes[0], "bus": day.routes[1]}).notes[0]
    )


def test_outputs_have_ids_breaks_reloads_costs_and_reasons(day, tmp_path):
    for suffix in ("json", "xlsx", "html", "geojson", "svg"):
        day.save(tmp_path / f"plan.{suffix}")
    answer, page = json.loads((tmp_path / "plan.json").read_text()), (tmp_path / "plan.html").read_text()
    assert (answer["cost"], answer["route_vehicles"][-1], answer["objective"]) == (day.cost, "reefer", "cost")
    assert answer["unserved"] == [{"id": "Bakery", "reason": "it needs the skill crane, which no vehicle has"}]
    reefer = [row for row in answer["schedule"] if row["vehicle"] == "reefer"]
    assert (reefer[0]["activity"], reefer[-1]["activity"], reefer[-1]["load Pallets"]) == ("start", "stop", 0)
    assert any("11:30" <= (row["break start"] or "") <= "13:00:00" for row in answer["schedule"])
    text = re.sub("</?(span|small)[^>]*>", "", page)
    assert all(words in text for words in ("skill crane", "Break, ", "Yard (reload)", "&lt;b&gt;van"))
    assert "<b>van" not in page
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert {"Left out", "Vehicle reefer"} <= set(book.sheetnames)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


@pytest.mark.slow
def test_a_broken_plan_is_mended_and_a_feasible_one_is_kept(day, caplog):
    assert vi.solve(day.problem, initial=day, time_limit=0.01, islands=1).cost <= day.cost + 1e-9
    everything = [stop for route in day.routes for stop in route]
    assert vi.solve(day.problem, initial={"reefer": everything}, **BRIEF).unserved == day.unserved
    assert "repaired" in caplog.text


@pytest.mark.parametrize("seed", range(20))
def test_a_stored_problem_keeps_every_rule(tmp_path, seed):
    write_problem(tmp_path / "problem.npz", problem := random_fleet_problem(seed))
    stored = read_problem(tmp_path / "problem.npz")
    assert (stored.fleet.kinds, stored.fleet.names, stored.depots) == (
        problem.fleet.kinds,
        problem.fleet.names,
        problem.depots,
    )
    assert (stored.needs.windows, stored.needs.skills) == (problem.needs.windows, problem.needs.skills)
    assert rules_digest(stored) == rules_digest(problem) != rules_digest(random_fleet_problem(seed + 1))


@pytest.mark.slow
def test_a_run_is_resumed_with_its_population(islands):
    brief = ("--islands", 1, "--generations", 2, "--json")
    first = json.loads(islands("solve", *DAY, *brief, "--run-dir", "run")[1])
    assert json.loads(Path("run/run.json").read_text())["format_version"] == 2
    with vi.Archipelago.load("run") as archipelago:
        members = archipelago.populations()[0]
    assert len(members) > 1
    assert all(member.feasible and member.cost >= first["cost"] - 1e-6 for member in members)
    assert json.loads(islands("resume", "run", *brief)[1])["cost"] <= first["cost"] + 1e-9
    assert islands("resume", "run", "--reload")[0] == 2


@pytest.mark.slow
@pytest.mark.parametrize("scheme", [name for name in SCHEMES if name != "independent"])
def test_islands_on_ray_trade_plans_under_every_scheme(running_ray, scheme):
    problem = random_fleet_problem(3, 60, optional=True)
    result = vi.solve(
        problem, islands=2, generations=4, interval=1, scheme=scheme, objective="cost", population={"size": 6}
    )
    assert result.migrations > 0


@pytest.mark.slow
def test_a_study_compares_costs(islands):
    grid = ("--schemes", "ring", "--intervals", 2, "--runs", 1, "--islands", 1, "--generations", 2)
    assert islands("study", *DAY, *grid, "--run-dir", "study")[0] == 0
    (run,) = csv.DictReader(Path("study/runs.csv").read_text().splitlines())
    assert float(run["cost"]) > float(run["distance"])


@pytest.mark.slow
@pytest.mark.parametrize("folder", [*SETS, "cvrp"])
def test_every_published_plan_is_feasible_at_its_published_cost(data, islands, folder):
    paths = sorted((data / folder).glob("*.vrp"))
    assert paths
    for path in paths:
        status, _, said = islands(
            "check", path, path.with_suffix(".sol"), *["--rounding", "round"] * (folder == "cvrp")
        )
        assert (status, "states a cost" in said) == (0, False), path


@pytest.mark.slow
@pytest.mark.parametrize("folder", SETS)
def test_the_referee_accepts_our_plans(data, tmp_path, folder):
    path = min((data / folder).glob("*.vrp"), key=lambda path: path.stat().st_size)
    result = vi.solve(vi.read(path), generations=1, nominal_time=1, islands=1, seed=1)
    result.save(tmp_path / "plan.sol")
    command = [sys.executable, data.parent / "tools/fleet_referee.py", path, tmp_path / "plan.sol"]
    assert json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["cost"] == pytest.approx(
        result.cost
    )
