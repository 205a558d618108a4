"""A Ray on this machine that listens on loopback alone, contacts nobody, and leaves nothing behind."""

import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager
from pathlib import Path

from vrptw_islands.driver.cluster.machine import short_temporary_folder
from vrptw_islands.driver.cluster.ray_processes import CalledOffError, RayProcesses
from vrptw_islands.driver.cluster.ray_settings import environment, quiet_environment
from vrptw_islands.islands.model.errors import ClusterError

_POLL_SECONDS, _CALL_OFF_SECONDS = 0.05, 1.0


def ray_is_running() -> bool:
    ray = sys.modules.get("ray")
    return hasattr(ray, "is_initialized") and bool(ray and ray.is_initialized())  # its import may be under way


def ray_is_ours() -> bool:
    return _ray_thread is not None and _ray_thread.users > 0


@contextmanager
def local_ray(shared_bytes: int = 0, is_too_late: Callable[[], bool] = lambda: False) -> Iterator[None]:
    """Start Ray, and stop it when its last user here is done. A Ray that the user has started is used as it is.

    Raises CalledOffError if `is_too_late` says so before Ray is up.
    """
    thread = _use_ray_thread(shared_bytes)
    try:
        if thread is not None:
            thread.wait_until_open(is_too_late)
        yield
    finally:
        with _lock:
            if thread is not None:
                thread.users -= 1
                if not thread.users:
                    thread.end()


class _RayThread:
    """Ray's processes die with the thread that starts them, so that is one which does nothing else."""

    def __init__(self, shared_bytes: int, previous: "_RayThread | None") -> None:
        self.users = 0
        self._opened: Future[None] = Future()
        self._closing, self._variables = threading.Event(), ExitStack()
        before = previous._thread if previous else None
        self._thread: threading.Thread = threading.Thread(target=self._hold, args=(shared_bytes, before), daemon=True)
        self._thread.start()

    @property
    def is_starting(self) -> bool:
        return not self._opened.done()

    def wait_until_open(self, is_too_late: Callable[[], bool]) -> None:
        while not wait([self._opened], _POLL_SECONDS).done:
            if is_too_late():
                raise CalledOffError
        self._opened.result()

    def end(self) -> None:
        """A start that is stuck is left to end by itself. It spawns nothing more, so it needs our variables no more."""
        self._closing.set()
        self._thread.join(_CALL_OFF_SECONDS if self.is_starting else None)
        self._variables.close()

    def _hold(self, shared_bytes: int, before: threading.Thread | None) -> None:
        if hasattr(signal, "SIGHUP"):  # Ray's processes inherit this, so the driver can still collect the plans
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGHUP})
        if before is not None:
            before.join()
        with ExitStack() as stack:
            try:
                self._open(stack, shared_bytes)
            except Exception as error:
                cause = (str(error).strip().splitlines() or [type(error).__name__])[-1].rstrip(".")
                self._opened.set_exception(ClusterError(f"Ray cannot start on this machine: {cause}"))
            else:
                self._opened.set_result(None)
                self._closing.wait()

    def _open(self, stack: ExitStack, shared_bytes: int) -> None:
        temporary = tempfile.TemporaryDirectory(prefix="vi", dir=short_temporary_folder(), ignore_cleanup_errors=True)
        folder, processes = Path(stack.enter_context(temporary)), RayProcesses(self._closing)
        stack.callback(processes.stop)
        with self._variables:
            self._variables.enter_context(environment(quiet_environment(folder)))
            processes.start(folder, shared_bytes)


_lock = threading.Lock()
_ray_thread: _RayThread | None = None


def _use_ray_thread(shared_bytes: int) -> _RayThread | None:
    """None if the Ray that runs is the user's."""
    global _ray_thread
    with _lock:
        last = _ray_thread
        is_starting = last is not None and last.is_starting
        if last is None or not last.users or not (is_starting or ray_is_running()):
            if ray_is_running() and not is_starting:
                return None
            if last is not None:  # the user may have shut it down
                last.end()
            _ray_thread = last = _RayThread(shared_bytes, last)
        last.users += 1
        return last
