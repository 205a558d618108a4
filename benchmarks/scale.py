"""Time to a first plan, progress, memory and speed on generated instances of growing size."""

import argparse
import json
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

import vrptw_islands as vi
from benchmarks.compare import ISLANDS
from benchmarks.kernels import anneal, at_smallest_fleet
from vrptw_islands.driver.inputs.benchmarks.generator import generate


def memory(root: psutil.Process) -> int:
    """Proportional set sizes, so that the shared matrix counts once."""
    total = 0
    with suppress(psutil.Error):
        for process in (root, *root.children(recursive=True)):
            with suppress(psutil.Error):
                total += process.memory_full_info().pss
    return total


def measure(path: Path, seconds: float) -> list[str]:
    _, steps = anneal(at_smallest_fleet(vi.read(path)), 1, seconds=5.0)
    out, peak = path.with_suffix(".json"), 0
    command = [ISLANDS, "solve", str(path), "--time-limit", str(seconds), "--seed", "1", "--out", str(out)]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as run:
        while run.poll() is None:
            peak = max(peak, memory(psutil.Process(run.pid)))
            time.sleep(1.0)
    history = json.loads(out.read_text())["history"]
    marks = [[point for point in history if point["elapsed"] <= seconds * share] for share in (1 / 3, 2 / 3, 2)]
    plans = ["{vehicles} / {distance:,.0f}".format(**seen[-1]) if seen else "none" for seen in marks]
    return [f"{history[0]['elapsed']:.1f} s", *plans, f"{peak / 1e9:.2f} GB", f"{steps:,.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", type=int, nargs="*", default=[1000, 10_000])
    parser.add_argument("--time-limit", type=float, default=60)
    args = parser.parse_args()
    print("| Customers | First plan | After a third | After two thirds | At the end | Peak memory | Steps a second |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for size in args.sizes:
            path = Path(folder) / "instance.txt"
            path.write_text(generate(size, "mixed", "short", seed=1))
            print(f"| {size:,} | " + " | ".join(measure(path, args.time_limit)) + " |", flush=True)


if __name__ == "__main__":
    main()
