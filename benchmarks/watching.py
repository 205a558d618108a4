"""Run the command, and watch its progress and the memory of all its processes."""

import json
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil


class Step(NamedTuple):
    elapsed: float
    vehicles: int
    distance: float


class WatchedRun(NamedTuple):
    history: list[Step]
    peak_bytes: int
    first_checked: float  # when the run directory first had a plan that the checker had passed

    def best_by(self, seconds: float) -> Step | None:
        return next((step for step in reversed(self.history) if step.elapsed <= seconds), None)


def memory(root: psutil.Process) -> int:
    """Proportional set sizes, so that what is shared counts once."""
    total = 0
    with suppress(psutil.Error):
        for process in (root, *root.children(recursive=True)):
            with suppress(psutil.Error):
                total += process.memory_full_info().pss
    return total


def watched_run(islands: str, path: Path, options: Sequence[object]) -> WatchedRun:
    with tempfile.TemporaryDirectory() as folder:
        run_dir, said = Path(folder, "run"), Path(folder, "said.txt")
        command = [islands, "solve", path, "--run-dir", run_dir, *map(str, options)]
        began, peak, first_checked = time.monotonic(), 0, 0.0
        with said.open("w") as file, subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=file) as run:
            while run.poll() is None:
                peak = max(peak, memory(psutil.Process(run.pid)))
                if not first_checked and (run_dir / "best.sol").exists():
                    first_checked = time.monotonic() - began
                time.sleep(1.0)
        if run.returncode:
            raise SystemExit(f"{islands} failed on {path}:\n{said.read_text()}")
        history = json.loads((run_dir / "run.json").read_text())["history"]
    return WatchedRun([Step(*(step[name] for name in Step._fields)) for step in history], peak, first_checked)
