import csv
import json

import pytest

import vrptw_islands as vi
from tests.inputs.test_readers import SOLOMON

QUICK = ["--islands", "1", "--generations", "5", "--seed", "3"]


def test_generate_solve_and_check_agree(islands, tmp_path):
    assert islands("generate", "--customers", 40, "--kind", "clustered", "--out", "made.txt")[0] == 0
    status, output, _ = islands("solve", "made.txt", *QUICK, "--json", "--out", "plan.sol", "--out", "plan.json")
    result = json.loads(output)
    assert status == 0
    assert result == json.loads((tmp_path / "plan.json").read_text())
    assert result.keys() >= {
        "objective",
        "rounding",
        "scheme",
        "islands",
        "seed",
        "generations",
        "migrations",
        "elapsed",
    }
    expected = f"Feasible: {result['vehicles']} vehicles, distance {result['distance']:.2f}\n"
    assert islands("check", "made.txt", "plan.sol") == islands("check", "made.txt", "plan.json") == (0, expected, "")


@pytest.mark.parametrize("kind", ["clustered", "random", "mixed"])
@pytest.mark.parametrize("routes", ["short", "long"])
def test_generated_instances_follow_their_seed_and_can_be_solved(islands, tmp_path, kind, routes):
    texts = [islands("generate", "--kind", kind, "--routes", routes, "--seed", seed)[1] for seed in (1, 1, 2)]
    assert texts[0] == texts[1]
    assert texts[0].splitlines()[10:] != texts[2].splitlines()[10:]
    (tmp_path / "made.txt").write_text(texts[0])
    assert (vi.solve(vi.read("made.txt"), time_limit=0.05).vehicles > 7) == (routes == "short")


def test_without_out_the_plan_is_printed(islands):
    assert islands("solve", "tiny.txt", *QUICK)[1] in ("Route #1: 1 2\nCost 25.62\n", "Route #1: 2 1\nCost 25.62\n")


def test_check_names_each_broken_rule(islands, tmp_path):
    (tmp_path / "tiny.txt").write_text(SOLOMON.replace("90.5", "20") + "3 1 1 1 0 99 0\n")
    (tmp_path / "plan.txt").write_text("Authors : somebody\nSolution\nRoute 1 : 2 1\nRoute 2 : 2\n")
    status, output, _ = islands("check", "tiny.txt", "plan.txt", "--capacity", 9, "--vehicles", 1)
    assert status == 1
    assert output.splitlines()[1:] == [
        "  coverage: customer 2 is visited 2 times",
        "  coverage: customer 3 is not visited",
        "  fleet: the plan uses 2 vehicles, but there are 1",
        "  capacity: route 1 carries 9.5, but a vehicle holds 9",
        "  time window: route 1 reaches customer 1 at 25.31, but it closes at 20",
    ]


@pytest.mark.parametrize(
    ("arguments", "status", "says"),
    [
        (["absent.txt"], 2, "absent.txt: cannot be read"),
        (["tiny.txt", "--out", "no/such/folder.sol"], 2, "cannot be written"),
        (["tiny.txt", "--out", "plan.doc"], 2, ".sol"),
        (["tiny.txt", "--time-limit", "-1"], 2, "time_limit"),
        (["tiny.txt", "--scheme", "star"], 2, "ring"),
        (["tiny.txt", "--capacity", "3"], 3, "proved"),
    ],
)
def test_failures_have_their_status_and_a_message(islands, arguments, status, says):
    outcome, output, message = islands("solve", *arguments)
    assert (outcome, output) == (status, "")
    assert says in message


def test_a_result_from_a_newer_release_is_refused(islands, tmp_path):
    (tmp_path / "plan.json").write_text('{"format_version": 99, "routes": [[1, 2]]}')
    assert "newer release" in islands("check", "tiny.txt", "plan.json")[2]


def test_check_accepts_the_records_at_their_published_values(islands, data):
    with (data / "best_known.csv").open() as file:
        records = {row["instance"]: row for row in csv.DictReader(file)}
    plans = list((data / "gh1000_records").iterdir())
    assert len(plans) == 60
    for plan in plans:
        status, output, _ = islands("check", data / "gh1000" / f"{plan.stem}.txt", plan)
        _, vehicles, _, _, distance = output.split()
        assert (status, vehicles) == (0, records[plan.stem]["vehicles"])
        assert float(distance) == pytest.approx(float(records[plan.stem]["distance"]), abs=0.011)
