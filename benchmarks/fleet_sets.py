"""The fleet benchmarks: our cost above the record, beside PyVRP's best seed, on the same cores and wall time."""

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

import vrptw_islands as vi
from benchmarks.compare import ISLANDS
from benchmarks.suites import DATA, fleet_record
from benchmarks.tables import head, row, title_of
from vrptw_islands.islands.search.route_models import GENERAL
from vrptw_islands.islands.search.warmup import load_kernels

PANEL = (
    *("mdvrptw/PR13A", "mdvrptw/PR20A", "pcvrptw/R1_10_4", "pcvrptw/RC2_10_1", "hfvrp/X393-HVRP", "hfvrp/X733-FSMFD"),
    *("mtvrptwr/R2_2_01R0.25", "mtvrptwr/RC2_2_04R0.25", "sdvrptw/PR13A", "sdvrptw/PR20A"),
)
_PEER_GRACE = 30.0  # seconds beyond the limit, after which a peer has given no answer


def commands(solver: str, path: Path, seed: int, seconds: float) -> list[list[str]]:
    """Each prints a .sol file. PyVRP gets one process and one seed per core."""
    name, *options = shlex.split(solver)
    cores, common = os.cpu_count() or 1, [str(path), "--time-limit", str(seconds)]
    if name == "islands":
        return [[ISLANDS, "solve", *common, "--islands", str(cores), "--seed", str(seed), *options]]
    peer = [sys.executable, "-m", "benchmarks.fleet_peer", *common, "--seed"]
    return [[*peer, str(each)] for each in range(seed * cores, (seed + 1) * cores)]


def best_plan(solver: str, path: Path, seed: int, seconds: float) -> vi.Plan | None:
    problem, plans = vi.read(path), []
    with tempfile.TemporaryDirectory() as folder:
        running = []
        for index, command in enumerate(commands(solver, path, seed, seconds)):
            with (answer := Path(folder, f"{index}.sol")).open("w") as file:
                running.append((subprocess.Popen(command, stdout=file, stderr=subprocess.DEVNULL), answer))
        for index, (process, answer) in enumerate(running):
            try:
                if process.wait(_PEER_GRACE + seconds * (index == 0)) == 0:
                    plans.append(vi.check(problem, answer))
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
    # A peer's word is taken that its plan is feasible, since its legs are rounded to a thousandth.
    counted = (plan for plan in plans if plan.feasible or not solver.startswith("islands"))
    return min(counted, key=lambda plan: plan.cost, default=None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=PANEL, help="such as hfvrp/X393-HVRP. Default: the fleet panel")
    parser.add_argument("--solvers", nargs="+", default=["islands", "pyvrp"])
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--plans", type=Path, help="a folder for every solver's plans")
    args = parser.parse_args()

    load_kernels(model=GENERAL)
    gaps: dict[str, list[float | None]] = {solver: [] for solver in args.solvers}
    head("", *map(title_of, args.solvers))
    for name in args.instances:
        for number, solver in enumerate(args.solvers):
            plan = best_plan(solver, DATA / f"{name}.vrp", args.seed, args.time_limit)
            gaps[solver].append(plan and 100 * (plan.cost / fleet_record(name).distance - 1))
            if plan and args.plans:
                args.plans.mkdir(exist_ok=True)
                plan.save(args.plans / f"{name.replace('/', '_')}.{number}.sol")
        row(name, *("no plan" if each[-1] is None else f"{each[-1]:.2f}%" for each in gaps.values()))
    if solved := [each for each in zip(*gaps.values(), strict=True) if None not in each]:
        row("Mean where all have a plan", *(f"{fmean(each):.2f}%" for each in zip(*solved, strict=True)))


if __name__ == "__main__":
    main()
