import json
import os
import subprocess
import threading
import time
from contextlib import nullcontext
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import vrptw_islands as vi
from tests.cluster.conftest import free_port
from tests.running import ISLANDS, PATIENCE, eventually, reported_in, score_of
from vrptw_islands.driver.cluster.connection import Connection
from vrptw_islands.driver.cluster.jobs import Jobs

pytestmark = pytest.mark.slow

AWKWARD = 'it\'s a "day" $(touch pwned) `touch pwned`; [red] & *'


@pytest.fixture(autouse=True)
def address(nodes, monkeypatch):
    monkeypatch.setenv("RAY_API_SERVER_ADDRESS", nodes.url)
    yield
    jobs = Jobs(nodes.url)
    for job in jobs.all():  # a failed test must not slow the others down
        if not job.is_over:
            jobs.stop(job.id)


def test_a_job_is_submitted_watched_stopped_and_fetched(islands, nodes, instance, tmp_path):
    awkward = tmp_path / f"{AWKWARD}.txt"
    awkward.write_text(AWKWARD + "\n" + instance.read_text().split("\n", 1)[1])
    status, job, _ = islands("submit", awkward, "--time-limit", "10m", "--run-dir", AWKWARD)
    job = job.strip()
    assert status == 0
    awkward.unlink()
    eventually(lambda: len(nodes.actors("IslandActor.run")) == 2)
    eventually(lambda: "vehicles" in islands("status", job)[1])
    listed = islands("status")[1]
    assert all(word in listed for word in (job, AWKWARD, "running"))
    so_far = score_of(instance, islands("result", job, "--json")[1])

    assert islands("stop", job)[0] == islands("stop", job)[0] == 0
    assert json.loads(islands("status", job, "--json")[1])["state"] == "stopped"
    log = islands("logs", job, "--follow")[1]
    assert "Interrupted after" in log
    assert islands("result", job, "--out", "plan.json", "--out", "plan.sol")[:2] == (0, "")
    assert score_of(instance, (tmp_path / "plan.json").read_text()) <= min(so_far, *reported_in(log))
    assert islands("check", instance, "plan.sol")[0] == 0
    assert "'-Phone; x', which is no column" in islands("result", job, "--show=-Phone; x")[2]
    assert (nodes.home / AWKWARD / "run.json").exists()
    assert not list(nodes.home.rglob("pwned"))

    status, _, said = islands("submit", instance, "--run-dir", AWKWARD)
    assert (status, "holds another run" in said) == (2, True)
    assert [each["job"] for each in json.loads(islands("status", "--json")[1])["jobs"]][-1] == job


def test_waiting_follows_the_job_and_writes_its_plan(islands, nodes, instance, tmp_path):
    options = ["--generations", 3, "--wait", "--json", "--out", "plan.json", "--address", nodes.url]
    (tmp_path / "part.sol").write_text("Route #1: 1\n")
    status, output, said = islands("submit", instance, *options, "--initial", "part.sol", "--out", "plan.png")
    assert status == 0, said
    assert "The given plan was completed" in said
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")
    assert output == (tmp_path / "plan.json").read_text()
    assert f"distance {score_of(instance, output)[1]:.2f}" in said
    assert [json.loads(output)[key] for key in ("islands", "generations", "interrupted")] == [2, 3, False]


def test_a_study_is_submitted_and_goes_on_in_its_directory(islands, nodes, instance, tmp_path):
    options = ["--intervals", 1, "--runs", 1, "--generations", 3, "--run-dir", "study", "--submit", "--wait"]
    status, _, said = islands("study", instance, "--schemes", "ring", *options)
    assert status == 0, said
    status, output, said = islands("study", instance, "--schemes", "ring,ks", *options, "--out", "report.html")
    assert (status, "1 of 2 runs" in said, output) == (0, True, "")
    assert "Figure 7" in (tmp_path / "report.html").read_text()
    assert (nodes.home / "study" / "runs.csv").read_text().count(",done,") == 2


@pytest.mark.parametrize("is_cut", [False, True])
def test_an_upload_may_take_longer_than_any_timeout(monkeypatch, is_cut):
    class SlowHead(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps({"version": "4", "ray_version": "2.61.0", "ray_commit": ""}).encode())

        def do_PUT(self):
            for _ in range(0 if is_cut else int(self.headers["Content-Length"]) >> 20):
                time.sleep(0.1)
                received.append(len(self.rfile.read(1 << 20)))
            if not is_cut:
                self.do_GET()

    monkeypatch.setattr("vrptw_islands.driver.cluster.connection._TIMEOUTS", (1, 4))
    received = []
    with HTTPServer(("127.0.0.1", 0), SlowHead) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        outcome = pytest.raises(vi.ClusterError, match=r"upload .* broke off") if is_cut else nullcontext()
        with outcome, Connection(f"127.0.0.1:{server.server_port}")() as client:
            client._do_request("PUT", "/api/packages/gcs/problem.zip", data=bytes(64 << 20))
        server.shutdown()
    assert sum(received) == (0 if is_cut else 64 << 20)


def test_a_head_that_must_compile_first_needs_the_uploaded_folder_no_longer(islands, nodes, instance):
    for version in list(nodes.kernels.glob("dissolve_route-*")):  # a developer's cache has older ones too
        version.unlink()
    status, job, said = islands("submit", instance, "--time-limit", "10m")
    assert status == 0, said
    eventually(lambda: len(nodes.actors("IslandActor.run")) == 2)
    assert "Compiling" in islands("logs", job.strip())[1]
    assert not [actor for actor in nodes.actors("IslandActor") if "working_dir_files" in actor.cwd()]


def test_a_job_without_a_plan_ends_as_solve_would(islands, instance):
    status, _, said = islands("submit", instance, "--vehicles", 1, "--wait")
    assert (status, said.count("no plan exists (proved)")) == (3, 1)


@pytest.mark.parametrize("command", ["status", "logs", "stop", "result"])
def test_an_unknown_job_is_named(islands, command):
    status, _, said = islands(command, "no/such job")
    assert (status, "has no job no/such job" in said) == (2, True)


def test_no_cluster_at_the_address_that_overrides_the_variable(islands):
    status, _, said = islands("status", "--address", f"127.0.0.1:{free_port()}")
    assert (status, "ray dashboard" in said) == (2, True)


def test_a_wrong_token_is_named():
    run = subprocess.run(
        [ISLANDS, "status"],
        env=os.environ | {"RAY_AUTH_TOKEN": "wrong"},
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert (run.returncode, "does not accept this machine's token" in run.stderr) == (2, True)


@pytest.mark.parametrize(
    ("name", "value", "says"),
    [
        ("vrptw_islands.driver.cluster.jobs.release", lambda: "9.9", "this is version 9.9"),
        ("ray.__version__", "9.9.0", "Ray 9.9.0"),
    ],
)
def test_another_version_is_refused(islands, instance, monkeypatch, name, value, says):
    monkeypatch.setattr(name, value)
    status, _, said = islands("submit", instance)
    assert (status, says in said, "ray up" in said) == (2, True, True)
