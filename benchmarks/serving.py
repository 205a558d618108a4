"""A server to measure, and a client for it."""

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
import requests

from benchmarks.compare import ISLANDS


@contextmanager
def serving(data_dir: Path | None = None) -> Iterator[tuple[str, psutil.Process]]:
    with tempfile.TemporaryDirectory() as folder:
        command = [ISLANDS, "serve", "--port", "0", "--data-dir", str(data_dir or folder)]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            assert process.stderr is not None
            try:
                yield next(line for line in process.stderr if "Serving" in line).split()[2], psutil.Process(process.pid)
            finally:
                process.terminate()


def client() -> requests.Session:
    session = requests.Session()
    session.trust_env = False
    return session
