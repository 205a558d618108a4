"""What a run does to the machine around it."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys

import pytest

from tests.running import ISLANDS, MARK, survivors
from vrptw_islands.islands.kernels.cache import cache_root

pytestmark = pytest.mark.slow

# A LAN address with no way out, so that Ray has one to prefer to loopback.
SEALED = "ip link set lo up && ip addr add 10.9.9.9/24 dev lo && ip route add default dev lo src 10.9.9.9 && "


def test_a_run_stays_on_loopback_compiles_nothing_and_leaves_nothing(instance, tmp_path):
    tools = all(map(shutil.which, ("strace", "unshare", "ip")))
    if not tools or subprocess.run(["unshare", "-n", "sh", "-c", SEALED + "true"], capture_output=True).returncode:
        pytest.skip("needs strace, ip, and the right to make a network namespace")
    home, trace = tmp_path / "home", tmp_path / "trace"
    home.mkdir()
    cached = {path: path.stat().st_mtime for path in cache_root().rglob("*.kernel")}
    command = ["strace", "-f", "--seccomp-bpf", "-e", "trace=connect,bind,sendto", "-o", str(trace), ISLANDS, "solve"]
    command += [str(instance), "--islands", "2", "--generations", "3"]
    environment = os.environ | {"HOME": str(home), "ISLANDS_CACHE_DIR": str(cache_root()), MARK: str(tmp_path)}
    sealed = ["unshare", "-n", "sh", "-c", SEALED + 'exec "$@"', "sh", *command]
    run = subprocess.run(sealed, env=environment, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    addresses = set(re.findall(r'inet_(?:addr|pton)\((?:AF_INET6, )?"([^"]+)"', trace.read_text()))
    assert addresses
    assert addresses <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
    assert all(re.match(r" *[\d.]+ s  |Chose|Done", line) for line in run.stderr.splitlines())
    assert {path: path.stat().st_mtime for path in cache_root().rglob("*.kernel")} == cached
    assert not list(home.iterdir())


@pytest.mark.parametrize("islands", ["1", "2"])
def test_ctrl_c_writes_the_best_plan_and_no_process_outlives_the_run(instance, tmp_path, islands):
    out = tmp_path / "plan.json"
    command = [ISLANDS, "solve", str(instance), "--islands", islands, "--generations", "1000000", "--out", str(out)]
    with subprocess.Popen(
        command,
        env=os.environ | {MARK: str(tmp_path)},
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        assert any("vehicles" in line for line in run.stderr)
        assert len(survivors(str(tmp_path))) >= int(islands)
        os.killpg(run.pid, signal.SIGINT)
        _, said = run.communicate(timeout=60)
    assert run.returncode == 130
    assert "Traceback" not in said
    assert sum(map(len, json.loads(out.read_text())["routes"])) == 100
    assert not survivors(str(tmp_path))


def test_solving_twice_leaves_the_callers_environment_as_it_was(instance):
    script = """
import os, sys, ray, vrptw_islands as vi
before = dict(os.environ)
for _ in range(2):
    assert vi.solve(vi.read(sys.argv[1]), islands=2, generations=2).islands == 2
    assert not ray.is_initialized()
assert dict(os.environ) == before, set(os.environ.items()) ^ set(before.items())
"""
    run = subprocess.run([sys.executable, "-c", script, str(instance)], capture_output=True, text=True, timeout=300)
    assert (run.returncode, run.stderr) == (0, "")


def test_one_island_never_imports_ray(instance):
    script = (
        "import sys, vrptw_islands as vi; vi.solve(vi.read(sys.argv[1]), time_limit=0.1); print('ray' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script, str(instance)], text=True) == "False\n"
