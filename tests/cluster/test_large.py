"""A problem that is solved part by part, on two nodes."""

import json
import subprocess

import pytest

from tests.running import ISLANDS, PATIENCE, reported_in, score_of, solving
from vrptw_islands.driver.inputs.benchmarks.generator import generate

pytestmark = pytest.mark.slow


@pytest.fixture
def instance(tmp_path):
    (tmp_path / "large.txt").write_text(generate(6000, "mixed", "short", 0))
    return tmp_path / "large.txt"


def on(nodes, instance):
    options = ("--address", nodes.address, "--islands", 2, "--time-limit", "10m", "--objective", "distance")
    return solving(instance, *options, config="")


def record_of(run):
    path = run.run_dir / "run.json"
    return json.loads(path.read_text()) if path.exists() else {"migrations": 0}


def await_parts(run, count=4):
    """That many more, which count as migrations."""
    earlier = record_of(run)["migrations"]
    run.until(lambda: record_of(run)["migrations"] >= earlier + count)


def test_it_loses_an_island_and_its_coordinator_and_goes_on(nodes, instance):
    with on(nodes, instance) as run:
        run.until(lambda: len(nodes.actors("IslandActor.run")) == 2)
        await_parts(run)
        nodes.actors("IslandActor", nodes.worker)[0].kill()
        run.says(r"Island \d is back")
        nodes.actors("CoordinatorActor", nodes.head)[0].kill()
        run.says("The coordinator was lost")
        await_parts(run)
        run.process.terminate()
        output, _ = run.process.communicate(timeout=PATIENCE)
    assert run.process.returncode == 130, run.said
    lengths = [length for _, length in reported_in(run.said)]
    assert score_of(instance, output)[1] <= min(lengths) < lengths[0]


def test_it_resumes_after_a_kill(nodes, instance):
    with on(nodes, instance) as run:
        run.until(lambda: len(nodes.actors("IslandActor.run")) == 2)
        await_parts(run)
    command = [ISLANDS, "resume", run.run_dir, "--address", "auto", "--generations", "4", "--json"]
    resumed = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert resumed.returncode == 0, resumed.stderr
    assert score_of(instance, resumed.stdout)[1] < min(length for _, length in reported_in(run.said))
