"""Start and stop the processes of a local Ray. No long wait in the start is beyond calling off."""

import logging
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any
from unittest.mock import patch

import psutil

from vrptw_islands.driver.cluster.machine import own_cpus
from vrptw_islands.driver.cluster.ray_settings import forget_token, job_config, quiet_driver

_MIN_STORE_BYTES = 200 << 20
_POLL_SECONDS, _START_PATIENCE_SECONDS, _EXIT_PATIENCE_SECONDS = 0.02, 300.0, 2.0


class CalledOffError(Exception):
    """Nobody needs this Ray any more."""


class RayProcesses:
    def __init__(self, called_off: threading.Event) -> None:
        self._called_off = called_off
        self._started: list[Any] = []

    def start(self, folder: Path, shared_bytes: int) -> None:
        import ray
        from ray._private.utils import get_num_cpus

        cpus = min(own_cpus(), int(get_num_cpus(override_docker_cpu_warning=True)))  # a container's limit
        with quiet_driver(), self._lean_and_watched():
            self._go_on_if_wanted()
            forget_token()
            ray.init(
                address="local",
                num_cpus=max(1, cpus),
                include_dashboard=False,
                object_store_memory=_MIN_STORE_BYTES + shared_bytes * 5 // 4,
                job_config=job_config(),
                log_to_driver=False,
                logging_level=logging.CRITICAL,
                _temp_dir=str(folder),
                # Or `init` would wait for a first worker on every CPU.
                _system_config={"enable_metrics_collection": False, "prestart_worker_first_driver": False},
            )

    def stop(self) -> None:
        if not self._started:
            return
        parents = [psutil.Process(process.pid) for process in self._started if process.poll() is None]
        family = [*parents, *(child for parent in parents for child in parent.children(recursive=True))]
        ray = sys.modules["ray"]
        if (node := ray._private.worker._global_node) is not None:
            # These processes hold nothing worth a graceful end, which takes over a second.
            kill = node.kill_all_processes
            node.kill_all_processes = lambda **_: kill(check_alive=False, allow_graceful=False, wait=True)
        ray.shutdown()
        forget_token()
        # Workers and agents would outlive the raylet by some seconds.
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        deadline = time.monotonic() + _EXIT_PATIENCE_SECONDS
        while any(map(_is_alive, family)) and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
        for process in self._started:
            process.poll()

    @contextmanager
    def _lean_and_watched(self) -> Iterator[None]:
        from ray._private import node, ray_constants, services

        port_file: Any = vars(node)["get_port_filename"]
        read_port: Any = vars(node)["wait_for_persisted_port"]
        spawn: Any = services.start_ray_process
        start_raylet: Any = node.Node.start_ray_processes

        def spawn_and_note(*arguments: Any, **options: Any) -> Any:
            self._go_on_if_wanted()
            started = spawn(*arguments, **options)
            self._started.append(started.process)
            return started

        def await_port(folder: str, node_id: str, name: str, **options: Any) -> Any:
            self._wait_until(Path(folder, port_file(node_id, name)).exists)
            return read_port(folder, node_id, name, **options)

        def start_and_await_raylet(head: Any) -> None:
            start_raylet(head)
            self._wait_until(lambda: bool(head.get_gcs_client().get_all_node_info()))

        # Nobody looks at these three services here, and they take seconds of the time limit to start.
        methods: dict[str, Any] = dict.fromkeys(
            ("start_monitor", "start_log_monitor", "start_api_server"), lambda *_, **__: None
        )
        with ExitStack() as patches:
            patches.enter_context(patch.object(ray_constants, "ENABLE_RAY_CLUSTER", False))
            patches.enter_context(patch.object(services, "start_ray_process", spawn_and_note))
            patches.enter_context(patch.object(node, "wait_for_persisted_port", await_port))
            patches.enter_context(patch.multiple(node.Node, start_ray_processes=start_and_await_raylet, **methods))
            yield

    def _wait_until(self, is_ready: Callable[[], bool]) -> None:
        deadline = time.monotonic() + _START_PATIENCE_SECONDS
        while not is_ready():
            self._go_on_if_wanted(_POLL_SECONDS)
            if dead := next((process for process in self._started if process.poll() is not None), None):
                raise RuntimeError(f"its {Path(dead.args[0]).name} ended with status {dead.returncode}")
            if time.monotonic() > deadline:
                raise RuntimeError(f"its processes did not answer in {_START_PATIENCE_SECONDS:.0f} s")

    def _go_on_if_wanted(self, pause: float = 0.0) -> None:
        if self._called_off.wait(pause):
            raise CalledOffError


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
