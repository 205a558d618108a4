"""Large problems: the gap over time and the memory of all processes, beside FILO2 or another release of ours.

An instance is `large` for the large panel, a name in the data's folder `large`, or the path of any file.
"""

import argparse
import re
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import vrptw_islands as vi
from benchmarks.compare import ISLANDS
from benchmarks.suites import instances, record
from benchmarks.tables import head, row
from benchmarks.watching import watched_run

_CALIBRATIONS = 1000, 11_000  # iterations


class Found(NamedTuple):
    vehicles: int
    distance: float
    seconds: float


def filo2(executable: Path, path: Path, iterations: int) -> Found:
    with tempfile.TemporaryDirectory() as folder:
        began = time.monotonic()
        command = [executable, path, "--outpath", f"{folder}/", "--coreopt-iterations", str(iterations), "--seed", "1"]
        subprocess.run(command, check=True, capture_output=True)
        seconds, text = time.monotonic() - began, next(Path(folder).glob("*.sol")).read_text()
    routes = [list(map(int, stops.split())) for stops in re.findall(r"Route #\d+:(.*)", text)]
    problem = vi.read(path, rounding="round")
    plan = vi.check(problem, [[problem.ids[stop] for stop in route] for route in routes])
    if not plan.feasible:
        raise SystemExit(f"FILO2's plan for {path.stem} is infeasible: {plan.faults[0]}")
    return Found(plan.vehicles, plan.distance, seconds)


def filo2_within(executable: Path, path: Path, seconds: float) -> Found:
    """It has no time limit, so two short runs show how many iterations fit. That errs in its favour."""
    few, more = _CALIBRATIONS
    short, longer = (filo2(executable, path, iterations).seconds for iterations in _CALIBRATIONS)
    return filo2(executable, path, few + round(1.05 * (seconds - short) * (more - few) / (longer - short)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--filo2", type=Path, help="the path of its executable")
    parser.add_argument("--beside", help="the path of another release's `islands` command")
    args = parser.parse_args()

    subprocess.run([ISLANDS, "compile"], check=True, capture_output=True)
    shares = (1 / 12, 1 / 2, 1)
    titles = ["First plan", *(f"After {share * args.time_limit:.0f} s" for share in shares), "Memory"]
    titles += ["FILO2"] * bool(args.filo2) + ["Beside", "Shorter by"] * bool(args.beside)
    head("", *titles)
    gaps, peer_gaps, gains = [], [], []
    for path in (each for name in args.instances for each in ([Path(name)] if "/" in name else instances([name]))):
        best = record(path, "distance").distance if path.parent.name == "large" else None
        options = ["--islands", "2", "--seed", str(args.seed), "--time-limit", str(args.time_limit)]
        options += ["--objective", "distance", "--rounding", "round"] if best else []

        def shown(vehicles: int, distance: float, best: float | None = best) -> str:
            return f"{100 * (distance / best - 1):.2f}%" if best else f"{vehicles} / {distance:,.0f}"

        run = watched_run(ISLANDS, path, options)
        last = run.history[-1]
        marks = [run.best_by(share * args.time_limit) if share < 1 else last for share in shares]
        cells = [f"{run.history[0].elapsed:.1f} s", *(shown(*mark[1:]) if mark else "none" for mark in marks)]
        cells.append(f"{run.peak_bytes / 1e9:.2f} GB")
        gaps += [100 * (last.distance / best - 1)] if best else []
        if args.filo2:
            peer = filo2_within(args.filo2, path, args.time_limit)
            cells.append(f"{shown(peer.vehicles, peer.distance)} in {peer.seconds:.0f} s")
            peer_gaps += [100 * (peer.distance / best - 1)] if best else []
        if args.beside:
            other = watched_run(args.beside, path, options).history[-1]
            gains.append(100 * (1 - last.distance / other.distance))
            cells += [shown(other.vehicles, other.distance), f"{gains[-1]:.1f}%"]
        row(path.stem, *cells)
    for name, each in (("Our mean gap", gaps), ("FILO2's", peer_gaps), ("Our mean gain", gains)):
        if len(each) > 1:
            print(f"\n{name} is {fmean(each):.2f}%.")


if __name__ == "__main__":
    main()
