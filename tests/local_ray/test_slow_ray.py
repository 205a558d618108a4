"""A time limit holds, with one island's plan, when Ray is slow or does not start."""

import json
import os
import subprocess
import sys

import psutil
import pytest

from tests.running import MARK, PATIENCE, eventually, score_of, solving, survivors

pytestmark = pytest.mark.slow

# Each fault lasts for ever, so a run that waited for Ray would not end at all.
SCRIPT = """
import os, sys, threading
import ray, vrptw_islands as vi
from ray._private import services
from vrptw_islands.driver.cluster.supervisor import Supervisor

def instead_of(name, *command):
    spawn = services.start_ray_process
    services.start_ray_process = lambda line, kind, **rest: spawn(list(command) if kind == name else line, kind, **rest)

{fault}
before = dict(os.environ)
result = vi.solve(vi.read(sys.argv[1]), islands=2, time_limit={limit}, run_dir="run")
assert dict(os.environ) == before and not result.interrupted
assert result.generations > 0
result.save("plan.json")
"""
FAULTS = {
    "init hangs": ("ray.init = lambda **_: threading.Event().wait()", 2, "not ready after"),
    "the head hangs": ("instead_of('gcs_server', 'sleep', '1000')", 2, "not ready after"),
    "the raylet hangs": ("instead_of('raylet', 'sleep', '1000')", 3, "not ready after"),
    "no actor is ready": ("Supervisor._receive_from = lambda *_: None", 6, "not ready after"),
    "the head dies": ("instead_of('gcs_server', 'false')", 4, "Ray cannot start on this machine: its false ended"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_one_island_makes_the_whole_run_and_says_so(instance, tmp_path, ray_folders, name):
    fault, limit, told = FAULTS[name]
    command = [sys.executable, "-c", SCRIPT.format(fault=fault, limit=limit), instance]
    marked = os.environ | {MARK: str(tmp_path)}
    run = subprocess.run(command, cwd=tmp_path, env=marked, capture_output=True, text=True, timeout=PATIENCE)
    assert run.returncode == 0, run.stderr
    assert told in run.stderr
    assert "one island makes the whole run" in run.stderr
    plan = (tmp_path / "plan.json").read_text()
    assert score_of(instance, plan)
    assert json.loads(plan)["islands"] == 1
    assert list(tmp_path.glob("run/populations/*.npz"))
    assert not survivors(str(tmp_path))
    assert not ray_folders()


def test_islands_have_the_priority_of_the_command(instance):
    def actors():
        family = psutil.Process(run.process.pid).children(recursive=True)
        return [process for process in family if process.name().startswith("ray::Island")]

    with solving(instance, "--islands", 2, "--time-limit", "10m") as run:
        assert {process.nice() for process in eventually(actors)} == {psutil.Process().nice()}
        run.says("vehicles")
        run.ends_well(interrupt=True)
