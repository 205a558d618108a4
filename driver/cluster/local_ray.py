"""A Ray on this machine that listens on loopback alone, contacts nobody, and leaves nothing behind."""

import logging
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any
from unittest.mock import patch

import psutil

from vrptw_islands.driver.cluster.machine import own_cpus, short_temporary_folder
from vrptw_islands.driver.cluster.ray_settings import (
    environment,
    forget_token,
    job_config,
    quiet_driver,
    quiet_environment,
)

_MIN_STORE_BYTES = 200 << 20
_EXIT_PATIENCE_SECONDS = 2.0


def ray_is_running() -> bool:
    return "ray" in sys.modules and bool(sys.modules["ray"].is_initialized())


@contextmanager
def local_ray(shared_bytes: int = 0) -> Iterator[None]:
    """Start Ray, and stop it when its last user here is done. A Ray that the user has started is used as it is."""
    global _ray_thread
    thread = None
    try:
        with _lock:
            if not ray_is_running():
                if _ray_thread is not None:  # the user has shut it down
                    _ray_thread.end()
                _ray_thread = _RayThread(shared_bytes)
            if (thread := _ray_thread) is not None:
                thread.users += 1
                thread.wait_until_open()
        yield
    finally:
        with _lock:
            if thread is not None:
                thread.users -= 1
                if not thread.users and thread is _ray_thread:
                    _ray_thread = None
                    thread.end()


class _RayThread:
    """Ray's processes die with the thread that starts them, so that is one which does nothing else."""

    def __init__(self, shared_bytes: int) -> None:
        self.users = 0
        self._opened: Future[None] = Future()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._hold, args=(shared_bytes,), daemon=True)
        self._thread.start()

    def wait_until_open(self) -> None:
        self._opened.result()

    def end(self) -> None:
        self._closing.set()
        self._thread.join()

    def _hold(self, shared_bytes: int) -> None:
        if hasattr(signal, "SIGHUP"):  # Ray's processes inherit this, so the driver can still collect the plans
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGHUP})
        with ExitStack() as stack:
            try:
                stack.enter_context(_own_ray(shared_bytes))
            except BaseException as error:
                self._opened.set_exception(error)
            else:
                self._opened.set_result(None)
                self._closing.wait()


_lock = threading.Lock()
_ray_thread: _RayThread | None = None


@contextmanager
def _own_ray(shared_bytes: int) -> Iterator[None]:
    folder = Path(tempfile.mkdtemp(prefix="vi", dir=short_temporary_folder()))
    others = set(psutil.Process().children())
    ours: set[psutil.Process] = set()
    try:
        with _lean_ray(), environment(quiet_environment(folder)):
            _start(folder, shared_bytes)
        ours = set(psutil.Process().children()) - others
        yield
    finally:
        _stop(ours)
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _lean_ray() -> Iterator[None]:
    from ray._private import node, ray_constants

    # Nobody looks at these three services here, and they take seconds of the time limit to start.
    services: dict[str, Any] = dict.fromkeys(
        ("start_monitor", "start_log_monitor", "start_api_server"), lambda *_, **__: None
    )
    with (
        quiet_driver(),
        patch.object(ray_constants, "ENABLE_RAY_CLUSTER", False),
        patch.multiple(node.Node, **services),
    ):
        yield


def _start(folder: Path, shared_bytes: int) -> None:
    import ray
    from ray._private.utils import get_num_cpus

    forget_token()
    ray.init(
        address="local",
        num_cpus=max(1, min(own_cpus(), int(get_num_cpus(override_docker_cpu_warning=True)))),  # a container's limit
        include_dashboard=False,
        object_store_memory=_MIN_STORE_BYTES + shared_bytes * 5 // 4,
        job_config=job_config(),
        log_to_driver=False,
        logging_level=logging.CRITICAL,
        _temp_dir=str(folder),
        _system_config={"enable_metrics_collection": False},
    )


def _stop(started: set[psutil.Process]) -> None:
    if "ray" not in sys.modules:
        return
    family = [process for parent in started if parent.is_running() for process in parent.children(recursive=True)]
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
        time.sleep(0.01)


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
