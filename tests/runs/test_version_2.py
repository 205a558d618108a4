"""Run directories that the release with fleets wrote, before a long day had to take its break."""

import json
import shutil
from pathlib import Path

import pytest

import vrptw_islands as vi
from vrptw_islands.driver.cluster.protocol import ANSWER
from vrptw_islands.driver.runs.store.directory import RunDirectory

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.mark.parametrize("name", ["run_v2", "run_v2_without_break"])
def test_it_opens_with_its_population_and_goes_on(tmp_path, name):
    stored = shutil.copytree(FIXTURES / name, tmp_path / "run")
    _, before = RunDirectory(stored).load()
    with vi.Archipelago.load(stored) as archipelago:
        assert len(archipelago.populations()[0]) > 1
        assert vi.check(archipelago.problem, archipelago.best).feasible
    result = vi.resume(stored, generations=2, nominal_time=0.1)
    assert (before.format_version, result.generations, result.unserved) == (2, before.generations + 2, [])
    assert result.history[: len(before.history)] == before.history


def test_a_plan_that_now_lacks_its_break_is_mended(tmp_path, caplog):
    stored = shutil.copytree(FIXTURES / "run_v2_without_break", tmp_path / "run")
    problem, record = RunDirectory(stored).load()
    assert not vi.check(problem, record.result(problem)).feasible
    result = vi.resume(stored, time_limit=0.001)
    assert vi.check(problem, result).feasible
    assert "The stored plan was repaired" in caplog.text


def test_a_job_still_gives_such_a_plan_and_says_what_it_breaks(islands):
    status, output, _ = islands("job", "fetch", "old", ".sol", "--run-dir", FIXTURES / "run_v2_without_break")
    assert status == 0
    assert "older than a rule that it breaks (duration" in json.loads(output.removeprefix(ANSWER))["summary"]
