import re
import shutil
import signal
import subprocess
import sys

import pytest

from tests.local_ray.test_isolation import SEALED
from tests.project.test_docs import ROOT
from tests.running import PATIENCE, eventually, survivors
from tests.service.serving import serving

pytestmark = pytest.mark.slow


def test_plans_outlast_sigterm_and_a_kill(instance, tmp_path):
    def begin(server):
        asked = {"problem": server.upload(orders=instance)["id"], "time_limit": 500, "islands": 1}
        return server.until_it_has_a_plan(server.post("/v1/plans", asked))

    plans = []
    for ending, status in ((signal.SIGTERM, 0), (signal.SIGKILL, -signal.SIGKILL)):
        with serving(tmp_path, "--workers", 1) as server:
            plans.append(begin(server))
            assert server.end(ending) == status and "Traceback" not in server.said
            assert status or not survivors(str(tmp_path))
    eventually(lambda: not survivors(str(tmp_path)))
    with serving(tmp_path, "--workers", 1) as server:
        assert [plan["status"] for plan in server.get("/v1/plans")] == ["interrupted"] * 2
        for plan in plans:
            result, shown = server.get(f"/v1/plans/{plan['id']}/outputs/json"), plan["figures"]
            assert (result["vehicles"], result["distance"]) <= (shown["vehicles"], shown["distance"] + 1e-6)
            resumed = server.post(f"/v1/plans/{plan['id']}/resume", {"time_limit": 0.2}, params={"wait": PATIENCE})
            assert resumed["status"] == "done"


_TRACED_DAY = """
import sys
from pathlib import Path
from tests.service.serving import serving
from tests.vroom.examples import by_locations

with serving(Path(sys.argv[1]), "--workers", 1, "--speed", 30) as server:
    assert server.post("/", by_locations())["code"] == 0
    problem = server.upload(orders=Path("examples/day.csv"), fleet=Path("examples/fleet.csv"))
    plan = server.post("/v1/plans", {"problem": problem["id"], "time_limit": 0.2}, params={"wait": 100})
    assert server.ask("GET", f"/v1/plans/{plan['id']}/outputs/html").ok and server.get("/openapi.json")
    assert server.end() == 0
"""


def test_it_contacts_nobody(tmp_path):
    tools = all(map(shutil.which, ("strace", "unshare", "ip")))
    if not tools or subprocess.run(["unshare", "-n", "sh", "-c", SEALED + "true"], capture_output=True).returncode:
        pytest.skip("needs strace, ip, and the right to make a network namespace")
    command = ["strace", "-f", "--seccomp-bpf", "-e", "trace=connect,bind,sendto", "-o", tmp_path / "trace"]
    command += [sys.executable, "-c", _TRACED_DAY, tmp_path]
    sealed = ["unshare", "-n", "sh", "-c", SEALED + 'exec "$@"', "sh", *command]
    run = subprocess.run(sealed, cwd=ROOT, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    addresses = set(re.findall(r'inet_(?:addr|pton)\((?:AF_INET6, )?"([^"]+)"', (tmp_path / "trace").read_text()))
    assert "127.0.0.1" in addresses and addresses <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
