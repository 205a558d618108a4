"""A real Ray of two nodes with one CPU each, on loopback, with the Jobs API."""

import os
import shutil
import socket
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

import psutil
import pytest

from tests.running import eventually
from vrptw_islands.driver.cluster.ray_settings import environment, forget_token, quiet_environment
from vrptw_islands.islands.kernels.cache import KernelCache


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


class Nodes:
    def __init__(self, home, kernels):
        from ray.cluster_utils import Cluster

        self.home, self.kernels, port = home, kernels, free_port()
        head = {
            "include_dashboard": True,
            "dashboard_host": "127.0.0.1",
            "dashboard_port": port,
            "dashboard_agent_listen_port": free_port(),
            "_system_config": {"health_check_initial_delay_ms": 0, "health_check_period_ms": 500},
        }
        with environment({"ISLANDS_CLUSTER_CPUS": "3"}):  # as in the cluster files, only the head's Ray sees it
            self._cluster = Cluster(initialize_head=True, head_node_args=head)
        self.address, self.url = self._cluster.address, f"http://127.0.0.1:{port}"
        self.head, self.worker = self._cluster.head_node, self.add()

    def add(self):
        return self._cluster.add_node()

    def remove(self, node):
        family = self._processes_of(node)
        self._cluster.remove_node(node, allow_graceful=False)
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.kill()

    def actors(self, kind, node=None):
        found = []
        for process in (each for one in ([node] if node else self._all()) for each in self._processes_of(one)):
            with suppress(psutil.Error):
                found += [process] if " ".join(process.cmdline()).startswith(f"ray::{kind}") else []
        return found

    def shutdown(self):
        family = [process for node in self._all() for process in self._processes_of(node)]
        self._cluster.shutdown()
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.kill()

    def _all(self):
        return self._cluster.list_all_nodes()

    def _processes_of(self, node):
        started = [info.process for infos in node.all_processes.values() for info in infos]
        living = [psutil.Process(process.pid) for process in started if process.poll() is None]
        return [child for parent in living for child in parent.children(recursive=True)]


@pytest.fixture(scope="package")
def cluster():
    with tempfile.TemporaryDirectory(prefix="vi", dir="/tmp", ignore_cleanup_errors=True) as folder:
        home = Path(folder)
        ours = {"RAY_TMPDIR": folder, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
        kernels = shutil.copytree(KernelCache.last_folder, home / "cache" / KernelCache.last_folder.name)
        ours["ISLANDS_CACHE_DIR"] = str(kernels.parent)
        with environment(quiet_environment(home) | ours), patch("ray._private.ray_constants.ENABLE_RAY_CLUSTER", False):
            forget_token()
            nodes = Nodes(home, kernels)
            try:
                yield nodes
            finally:
                nodes.shutdown()
                forget_token()


@pytest.fixture
def nodes(cluster):
    """Every test also shows that its run, however it ended, left no actor behind."""
    yield cluster
    eventually(lambda: not cluster.actors("IslandActor") and not cluster.actors("CoordinatorActor"))
