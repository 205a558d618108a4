"""The line to a cluster's Jobs API, on which every failure is a sentence that says what to do."""

import io
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import ray
from ray.exceptions import AuthenticationError
from ray.job_submission import JobSubmissionClient

from vrptw_islands.driver.cluster.attach import WRONG_TOKEN
from vrptw_islands.driver.cluster.ray_settings import environment
from vrptw_islands.islands.model.errors import ClusterError, InputError

TUNNEL = "http://127.0.0.1:8265"
_ADDRESS_VARIABLE = "RAY_API_SERVER_ADDRESS"
_TIMEOUTS = 10, 120  # seconds to connect, and to be answered


class _ImpatientClient(JobSubmissionClient):
    """Ray's own waits for ever on a tunnel that has gone dead."""

    def _do_request(self, *args: Any, **options: Any) -> Any:
        if options.get("data") is None:
            return super()._do_request(*args, timeout=_TIMEOUTS, **options)
        # The first timeout covers each send. A file goes in blocks, where bytes would go in one.
        options["data"] = io.BytesIO(options["data"])
        try:
            return super()._do_request(*args, timeout=_TIMEOUTS[1], **options)
        except OSError:
            raise ClusterError(
                f"the upload to {self._address} broke off, so nothing was submitted. Check the tunnel, and try again"
            ) from None


class Connection:
    def __init__(self, address: str | None) -> None:
        address = address or os.environ.get(_ADDRESS_VARIABLE) or TUNNEL
        self.url = address if "://" in address else f"http://{address}"
        if not self.url.startswith(("http://", "https://")):
            raise InputError(f"--address is the URL of the Jobs API, such as {TUNNEL}, not {address}")
        for chatty in ("ray.dashboard.modules.dashboard_sdk", "ray._private.runtime_env.packaging"):
            logging.getLogger(chatty).setLevel(logging.ERROR)
        # Ray lets these two override the address that it is given.
        with self._explained(), environment(dict.fromkeys((_ADDRESS_VARIABLE, "RAY_ADDRESS"))):
            try:
                self._client = _ImpatientClient(self.url)
            except (RuntimeError, ValueError, KeyError, TypeError):
                raise ConnectionError from None

    @contextmanager
    def __call__(self) -> Iterator[JobSubmissionClient]:
        with self._explained():
            yield self._client

    def require_same_ray(self) -> None:
        theirs = str(self._client._server_ray_version)
        if theirs.split(".")[:2] != ray.__version__.split(".")[:2]:
            raise ClusterError(
                f"the cluster at {self.url} runs Ray {theirs}, and this release needs Ray {ray.__version__}. "
                "Pin that version in the cluster file, and run `ray up` again"
            )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except AuthenticationError:
            raise ClusterError(WRONG_TOKEN.format(self.url)) from None
        except OSError:
            raise ClusterError(
                f"no Ray cluster answers at {self.url}. Open the tunnel with `ray dashboard cluster.yaml`, or give the "
                f"Jobs URL with --address or {_ADDRESS_VARIABLE}. A job that was submitted goes on meanwhile"
            ) from None
        except RuntimeError as error:
            cause = str(error).strip().rstrip(".").splitlines()[-1]
            raise ClusterError(f"the cluster at {self.url} refused: {cause}. Try again, or see its logs") from None
