"""Run solvers one after another on the same cores and wall time, check every plan, and print a table.

A solver is pyvrp, ortools, vroom, or `islands` with any options, such as "islands --scheme independent".
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import time
from dataclasses import asdict, dataclass, field
from pathlib import Path
from statistics import fmean
from typing import Any

import vrptw_islands as vi
from benchmarks.suites import instances, record
from benchmarks.tables import head, row, title_of
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.search.warmup import load_kernels

ISLANDS = str(Path(sys.executable).with_name("islands"))


@dataclass
class Outcome:
    instance: str
    solver: str
    seed: int
    seconds: float
    vehicles: int | None = None  # None if there was no feasible plan
    distance: float | None = None
    extra_vehicles: int = 0
    gap: float | None = None
    searching_share: float | None = None
    history: list[dict[str, float]] = field(default_factory=list)


def commands(solver: str, path: Path, seed: int, args: argparse.Namespace) -> list[list[str]]:
    """A peer with one thread gets one process and one seed per core."""
    name, *options = shlex.split(solver)
    limit = ["--time-limit", str(args.time_limit)] if args.time_limit else []
    common = [str(path), *limit, "--objective", args.objective, "--rounding", args.rounding]
    cores = os.cpu_count() or 1
    if name == "islands":
        return [[ISLANDS, "solve", *common, "--islands", str(cores), "--seed", str(seed), "--json", *options]]
    seeds = [seed] if name == "vroom" else range(seed * cores, (seed + 1) * cores)
    return [[sys.executable, "-m", "benchmarks.peers", name, *common, "--seed", str(each)] for each in seeds]


def run(solver: str, path: Path, seed: int, args: argparse.Namespace) -> Outcome:
    problem, began = vi.read(path, rounding=args.rounding), time.monotonic()
    pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    processes = [subprocess.Popen(command, **pipes) for command in commands(solver, path, seed, args)]
    replies = [process.communicate() for process in processes]
    outcome = Outcome(path.stem, solver, seed, time.monotonic() - began)
    number_of = {stop: number for number, stop in enumerate(problem.ids)}
    feasible = []
    for process, (output, errors) in zip(processes, replies, strict=True):
        if process.returncode:
            raise SystemExit(f"{solver} failed on {path}:\n{errors}")
        answer = json.loads(output)
        routes = answer["routes"]
        if solver.startswith("islands"):
            routes = [[number_of[stop] for stop in route] for route in routes]
        if not (verdict := check_plan(problem, routes)).violations:
            feasible.append((verdict, answer))
    if feasible:
        by_fleet = args.objective == "vehicles"
        verdict, answer = min(feasible, key=lambda plan: (plan[0].vehicles * by_fleet, plan[0].distance))
        best = record(path, args.objective)
        outcome.vehicles, outcome.distance = verdict.vehicles, verdict.distance
        outcome.extra_vehicles = verdict.vehicles - (best.vehicles or verdict.vehicles)
        outcome.gap = 100 * (verdict.distance / best.distance - 1)
        outcome.history, outcome.searching_share = answer["history"], answer.get("searching_share")
    return outcome


def cell(outcomes: list[Outcome]) -> str:
    """The mean over seeds: vehicles above the record if there are any, and the distance above it."""
    if any(outcome.gap is None for outcome in outcomes):
        return "no plan"
    extra, gap = fmean(outcome.extra_vehicles for outcome in outcomes), fmean(o.gap or 0.0 for o in outcomes)
    return f"{extra:+.2g} / {gap:.2f}%" if extra else f"{gap:.2f}%"


def summary(outcomes: list[Outcome], seeds: int) -> list[str]:
    gaps = [outcome.gap for outcome in outcomes if outcome.gap is not None and outcome.extra_vehicles <= 0]
    solved = [outcome.vehicles for outcome in outcomes if outcome.vehicles is not None]
    return [
        f"{sum(solved) / seeds:g}" if len(solved) == len(outcomes) else "-",
        f"{len(gaps)} of {len(outcomes)}",
        f"{fmean(gaps):.2f}%" if gaps else "-",
        f"{max(outcome.seconds for outcome in outcomes):.1f} s",
        f"{fmean(outcome.seconds for outcome in outcomes):.1f} s",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", help="panel, a folder of the data, or an instance's name")
    parser.add_argument("--solvers", nargs="+", default=["islands", "pyvrp", "ortools", "vroom"])
    parser.add_argument("--time-limit", type=float, default=60, help="0 gives `islands` none")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--objective", choices=["vehicles", "distance"], default="vehicles")
    parser.add_argument("--rounding", choices=["exact", "dimacs", "round"], default="exact")
    parser.add_argument("--save", type=Path, help="a JSON file of every run, for benchmarks.convergence")
    parser.add_argument("--totals-only", action="store_true")
    args = parser.parse_args()

    load_kernels()
    outcomes: dict[str, list[Outcome]] = {solver: [] for solver in args.solvers}
    head("", *map(title_of, args.solvers))
    for path in instances(args.instances):
        for seed in args.seeds:
            for solver in args.solvers:
                outcomes[solver].append(run(solver, path, seed, args))
        if not args.totals_only:
            row(path.stem, *(cell(runs[-len(args.seeds) :]) for runs in outcomes.values()))
        if args.save:
            args.save.write_text(json.dumps([asdict(outcome) for runs in outcomes.values() for outcome in runs]))
    titles = ("Vehicles in all", "Runs at the record fleet", "Their mean gap", "Longest process", "Mean process")
    totals = list(zip(titles, *(summary(runs, len(args.seeds)) for runs in outcomes.values()), strict=True))
    if args.objective == "distance":
        totals = [("Mean gap", *totals[2][1:]), *totals[3:]]
    for cells in totals:
        row(*cells)


if __name__ == "__main__":
    main()
