"""What keeps Ray quiet, and its workers out of the user's folder."""

import os
import secrets
import site
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

from vrptw_islands.islands.kernels.cache import CACHE_VARIABLE, cache_root


def quiet_environment(home: Path) -> dict[str, str | None]:
    """The variables for Ray's processes. None removes one."""
    # Only this file stops a head from asking the cloud metadata addresses where it runs.
    (home / "ray_bootstrap_config.yaml").write_text("{}\n")
    return {
        "HOME": str(home),
        "PYTHONUSERBASE": site.getuserbase(),
        CACHE_VARIABLE: str(cache_root()),
        "RAY_ADDRESS": None,
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # loopback only, on Linux too
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "disabled",
        "RAY_GRAFANA_HOST": "DISABLED",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "RAY_AUTH_TOKEN_PATH": None,
        "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",
        "RAY_IGNORE_UNHANDLED_ERRORS": "1",
        "RAY_ENABLE_MAC_LARGE_OBJECT_STORE": "1",  # or macOS is refused a matrix above 2 GiB
        "RAY_worker_niceness": "0",  # at Ray's 15, any busy program beside them starves the islands
        "OPENBLAS_NUM_THREADS": "1",
        "PYTHONBREAKPOINT": os.environ.get("PYTHONBREAKPOINT"),  # Ray sets it: listed, so that it is put back
    }


@contextmanager
def environment(changes: dict[str, str | None]) -> Iterator[None]:
    def apply(values: dict[str, str | None]) -> None:
        for name, value in values.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value

    before = {name: os.environ.get(name) for name in changes}
    apply(changes)
    try:
        yield
    finally:
        apply(before)


@contextmanager
def quiet_driver() -> Iterator[None]:
    """Adjust what `ray.init` has no argument for. This is why the release of Ray is pinned."""
    from ray._private import ray_constants, worker

    # Ray would upload the current folder under `uv run`, and print a native stack trace on SIGTERM.
    # It reads these from variables when it is imported, which the user may have done already.
    constants: dict[str, Any] = {"RAY_ENABLE_UV_RUN_RUNTIME_ENV": False, "RAY_DISABLE_FAILURE_SIGNAL_HANDLER": True}
    # It would also tell of dead workers on standard output, in front of the plan.
    with patch.multiple(ray_constants, **constants), patch.object(worker, "listen_error_messages", lambda *_: None):
        yield


def job_config() -> Any:
    """Ray puts the current folder and the script's first on its workers' path, where any file could hide a package."""
    from ray.job_config import JobConfig

    ours = Path(__file__).parents[3]

    class OwnPackageOnly(JobConfig):
        def _serialize(self) -> Any:
            self._py_driver_sys_path = [folder for folder in self._py_driver_sys_path if Path(folder) == ours]
            return super()._serialize()

    return OwnPackageOnly()


def forget_token() -> None:
    """Ray caches the token in the process, and each local Ray has its own."""
    from ray._private.authentication_test_utils import reset_auth_token_state

    reset_auth_token_state()
