"""Our replies to VROOM's JSON beside pyvroom's, with the same cores and time limit. Needs the `peers` extra."""

import argparse
import os
import subprocess
import tempfile
import time
from datetime import timedelta
from pathlib import Path

import vroom

import vrptw_islands as vi
from benchmarks.compare import ISLANDS
from benchmarks.tables import head, row
from vrptw_islands.islands.search.route_models import GENERAL
from vrptw_islands.islands.search.warmup import load_kernels


def ours(request: Path, seconds: float, seed: int) -> tuple[int, float]:
    """The tasks that are left out, and the cost."""
    with tempfile.TemporaryDirectory() as folder:
        command = [
            ISLANDS,
            "solve",
            request,
            "--time-limit",
            str(seconds),
            "--seed",
            str(seed),
            "--out",
            f"{folder}/plan.json",
        ]
        subprocess.run([*command, "--out", request.with_suffix(".vroom.json")], check=True, capture_output=True)
        plan = vi.check(vi.read(request), f"{folder}/plan.json")
    assert plan.feasible
    return len(plan.unserved), plan.cost


def theirs(request: Path, seconds: float) -> tuple[int, float]:
    model = vroom.Input.from_json(request)
    summary = model.solve(exploration_level=5, nb_threads=os.cpu_count(), timeout=timedelta(seconds=seconds)).summary
    return summary.unassigned, summary.cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("requests", type=Path, nargs="+", help="our reply is written beside each")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    load_kernels(model=GENERAL)
    head("", "Left out", "Cost", "pyvroom: left out", "Cost", "Its seconds", "Saving")
    for request in args.requests:
        own, began = ours(request, args.time_limit, args.seed), time.monotonic()
        peer = theirs(request, args.time_limit)
        figures = (f"{figure:,.0f}" for figure in (*own, *peer, time.monotonic() - began))
        row(request.stem, *figures, f"{1 - own[1] / peer[1]:.1%}")


if __name__ == "__main__":
    main()
