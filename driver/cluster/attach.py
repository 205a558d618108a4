"""Join a running Ray as a driver, on one of its nodes."""

import logging
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from vrptw_islands.driver.cluster.local_ray import ray_is_running
from vrptw_islands.driver.cluster.ray_settings import job_config, quiet_driver
from vrptw_islands.driver.cluster.release import DISTRIBUTION, other_release, release
from vrptw_islands.islands.model.errors import ClusterError, InputError
from vrptw_islands.islands.model.spelling import option

_CONNECT_SECONDS, _PROBE_SECONDS = 5.0, 60.0
WRONG_TOKEN = (
    "the cluster at {} does not accept this machine's token. Put the cluster's token in ~/.ray/auth_token, "
    "where `ray up` left it, or in RAY_AUTH_TOKEN"
)


@contextmanager
def attached_ray(address: str) -> Iterator[None]:
    if ray_is_running():
        raise InputError(f"this program is connected to a Ray already: leave out the address {address}, and it is used")
    address = _listening(address)
    import ray

    try:
        _connect(address)
        _require_same_release()
        yield
    finally:
        ray.shutdown()


def _listening(address: str) -> str:
    """Ray would try a wrong address for minutes, and take `local` as an order to start one with its defaults."""
    address = os.environ.get("RAY_ADDRESS") or address if address == "auto" else address
    if address == "auto":
        from ray._private.services import find_bootstrap_address

        address = find_bootstrap_address(None) or ""
        if not address:
            raise ClusterError(f"no Ray is running on this machine. Start one, or leave out {option('address')}")
    host, _, port = address.rpartition(":")
    if "://" in address or not host or not port.isdecimal() or int(port) > 65535:
        raise InputError(
            f"{option('address')} is auto, or a head's host and port such as 10.0.0.5:6379, not {address}. "
            "For a Jobs URL, use `islands submit`"
        )
    try:
        socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS).close()
    except (OSError, UnicodeError) as error:
        raise ClusterError(f"there is no Ray at {address} ({error}). Check the address, and `ray status`") from None
    return address


def _connect(address: str) -> None:
    import ray
    from ray.exceptions import AuthenticationError, RayError

    try:
        with quiet_driver():
            ray.init(address=address, job_config=job_config(), log_to_driver=False, logging_level=logging.CRITICAL)
    except AuthenticationError:
        raise ClusterError(WRONG_TOKEN.format(address)) from None
    except (RayError, RuntimeError, OSError, ValueError) as error:
        remedy = (
            "Install the same versions of Ray and Python here"
            if "mismatch" in str(error).lower()
            else f"{option('address')} works on a node of the cluster. From elsewhere, use `islands submit`"
        )
        raise ClusterError(f"cannot join the Ray at {address}: {str(error).strip()}\n{remedy}") from None


def _require_same_release() -> None:
    import ray
    from ray.exceptions import GetTimeoutError

    def installed(name: str) -> str | None:
        """Nested, so that it travels by value to a worker that may not have this package."""
        from importlib.metadata import distributions

        return next((found.version for found in distributions(name=name)), None)

    try:
        theirs = ray.get(ray.remote(num_cpus=0)(installed).remote(DISTRIBUTION), timeout=_PROBE_SECONDS)
    except GetTimeoutError:
        raise ClusterError("the cluster starts no worker. See `ray status`, and its logs") from None
    if theirs != release():
        raise ClusterError(other_release(theirs, release()))
