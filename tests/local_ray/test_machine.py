"""What a run takes of the machine, and how it ends when its terminal has gone."""

import os
import signal
import subprocess
import sys

import pexpect
import psutil
import pytest

from tests.running import ISLANDS, MARK, PATIENCE, eventually, score_of, solving, survivors
from vrptw_islands.driver.cluster.machine import own_cpus, short_temporary_folder


def test_slurm_can_only_lower_the_cpu_count(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    for granted, expected in (("", 8), ("3", 3), ("64", 8), ("4(x2)", 8)):
        monkeypatch.setenv("SLURM_CPUS_ON_NODE", granted)
        assert own_cpus() == expected


@pytest.mark.parametrize(("platform", "expected"), [("win32", "/a/long/folder/of/the/user"), ("darwin", "/tmp")])
def test_only_a_system_with_sockets_avoids_a_long_temporary_folder(monkeypatch, platform, expected):
    monkeypatch.setattr("tempfile.gettempdir", lambda: "/a/long/folder/of/the/user")
    monkeypatch.setattr(sys, "platform", platform)
    assert short_temporary_folder() == expected


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs CPU affinity")
def test_ray_gets_only_the_cpus_that_the_process_is_pinned_to():
    script = """
import os
from vrptw_islands.driver.cluster.local_ray import local_ray
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
with local_ray():
    import ray
    print(ray.cluster_resources()["CPU"])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True, timeout=PATIENCE) == "1.0\n"


@pytest.mark.slow
def test_a_closed_terminal_leaves_the_plan_and_nothing_else(instance, tmp_path, ray_folders):
    out = tmp_path / "plan.json"
    options = ["solve", str(instance), "--islands", "2", "--generations", "1000000", "--out", str(out)]
    terminal = pexpect.spawn(
        ISLANDS,
        options,
        env=os.environ | {MARK: str(tmp_path)},
        timeout=PATIENCE,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    )
    terminal.expect(r"\d+ vehicles")
    assert ray_folders()
    terminal.ptyproc.fileobj.close()
    assert psutil.Process(terminal.pid).wait(PATIENCE) == 130
    terminal.ptyproc.closed = terminal.closed = True
    assert score_of(instance, out.read_text())
    assert not ray_folders()
    eventually(lambda: not survivors(str(tmp_path)))


@pytest.mark.slow
def test_under_nohup_a_hangup_is_ignored(instance):
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with solving(instance, "--islands", 1, "--time-limit", 4) as run:
            run.says("vehicles")
            run.process.send_signal(signal.SIGHUP)
            assert not run.ends_well()["interrupted"]
    finally:
        signal.signal(signal.SIGHUP, before)
