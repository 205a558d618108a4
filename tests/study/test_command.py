"""`islands study`, on a real local Ray."""

import csv
import json
import shutil
import subprocess
from pathlib import Path

import pytest

import vrptw_islands as vi
from tests.running import BRISK, ISLANDS, PATIENCE, eventually
from vrptw_islands.driver.inputs.benchmarks.generator import generate

STORED = Path(__file__).parents[1] / "fixtures" / "study_v1"
GRID = ["--schemes", "ring,adaptive", "--intervals", "1", "--config", "brisk.toml", "--run-dir", "study"]


@pytest.fixture(autouse=True)
def brisk(tmp_path):
    (tmp_path / "brisk.toml").write_text(BRISK)


def rows_in(folder):
    with (folder / "study" / "runs.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def stamps_in(folder):
    return {path.name: path.stat().st_mtime_ns for path in (folder / "study" / "runs").glob("[!.]*.json")}


@pytest.mark.slow
def test_a_killed_study_goes_on_and_keeps_what_was_done(instance, tmp_path):
    command = [ISLANDS, "study", instance, *GRID, "--runs", "3", "--islands", "3", "--generations", "40"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as first:
        try:
            eventually(lambda: stamps_in(tmp_path) or first.poll() is not None)
        finally:
            first.kill()
    before = stamps_in(tmp_path)
    assert 0 < len(before) < 6
    again = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=PATIENCE)
    assert again.returncode == 0, again.stderr
    assert f"{len(before)} of 6 runs" in again.stderr.splitlines()[0]
    assert before.items() < stamps_in(tmp_path).items()
    assert [(row["scheme"], row["seed"], row["status"]) for row in rows_in(tmp_path)] == [
        (scheme, seed, "done") for scheme in ("ring", "adaptive") for seed in "123"
    ]


def test_a_study_of_format_1_opens_whole(islands, tmp_path):
    shutil.copytree(STORED, tmp_path / "study")
    (tmp_path / "study" / "runs.csv").unlink()
    grid = ["--schemes", "ring,ks", "--intervals", 2, "--runs", 1, "--run-dir", "study"]
    status, _, said = islands("study", "study/village.txt", *grid)
    assert (status, "All 2 runs were done already" in said) == (0, True)
    with (STORED / "runs.csv").open() as file:
        for stored, row in zip(csv.DictReader(file), rows_in(tmp_path), strict=True):
            assert stored.items() <= row.items()

    for options, says in [(["--generations", 9], "generations"), (["--capacity", 999], "another problem")]:
        status, _, said = islands("study", "study/village.txt", *grid, *options)
        assert (status, says in said, "another --run-dir" in said) == (2, True, True)
    damaged = next((tmp_path / "study" / "runs").iterdir())
    for text in ("{", json.dumps(json.loads(damaged.read_text()) | {"format_version": 2})):
        damaged.write_text(text)
        status, _, said = islands("study", "study/village.txt", *grid)
        assert (status, damaged.name in said, damaged.read_text()) == (2, True, text)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        (["--schemes", "ring,star"], "expected one of"),
        (["--intervals", "2,0"], "interval"),
        (["--scheme", "ks", "--schemes", "ring"], "not both"),
        (["--out", "plan.sol"], ".csv, .html or .json"),
        (["--records", "tiny.txt"], "header"),
        (["absent.txt"], "absent.txt"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(islands, tmp_path, options, says):
    status, _, said = islands("study", "tiny.txt", "--run-dir", "study", *options)
    assert (status, says in said, (tmp_path / "study").exists()) == (2, True, False)


@pytest.mark.usefixtures("running_ray")
@pytest.mark.slow
class TestOnOneRay:
    @pytest.mark.parametrize("count", [2, 5])
    def test_a_run_of_a_study_is_the_run_that_solve_makes(self, islands, instance, tmp_path, count):
        status, output, _ = islands(
            "study", instance, *GRID, "--runs", 1, "--seed", 4, "--islands", count, "--generations", 8, "--json"
        )
        assert (status, json.loads(output)["runs"]) == (0, 2)
        row = rows_in(tmp_path)[1]
        alone = vi.solve(
            vi.read(instance), config="brisk.toml", scheme="adaptive", seed=4, islands=count, generations=8
        )
        assert (float(row["distance"]), int(row["migrations"])) == pytest.approx((alone.distance, alone.migrations))
        assert alone.migrations > 0
        assert 0 < float(row["diversity"]) <= 1

    def test_a_failed_run_is_recorded_and_a_new_record_is_written(self, islands, instance, tmp_path):
        (tmp_path / "small.txt").write_text(generate(12, "random", "short", 0))
        (tmp_path / "mine.csv").write_text("instance,vehicles,distance\nsmall,5,999\n")
        options = [*GRID, "--runs", 1, "--islands", 1, "--time-limit", 0.3, "--vehicles", 5, "--records", "mine.csv"]
        status, _, said = islands("study", instance, "small.txt", *options)
        assert (status, "2 runs are done, and 2 failed" in said) == (0, True)
        rows = rows_in(tmp_path)
        assert [(row["status"], row["beats_record"]) for row in rows] == [("failed", "")] * 2 + [("done", "true")] * 2
        assert "no plan exists" in rows[0]["error"]
        plan = next((tmp_path / "study" / "records").iterdir())
        assert plan.read_text().startswith("Instance name : small\n")
        assert islands("check", "small.txt", plan)[0] == 0
        assert "no plan exists" in (tmp_path / "study" / "report.html").read_text()
        assert "going on with 2" in islands("study", instance, "small.txt", *options)[2]
