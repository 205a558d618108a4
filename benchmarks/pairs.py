"""Pickup and delivery: vehicles and distance beside the records, for each solver. PyVRP minimises distance alone."""

import argparse
import csv
from pathlib import Path
from statistics import fmean

from benchmarks.compare import row
from benchmarks.fleet_sets import best_plan
from benchmarks.suites import DATA, PANEL
from vrptw_islands.islands.search.warmup import load_kernels


def paths_of(names: list[str]) -> list[Path]:
    """Each name is `panel`, a folder, or such as lilim400/lc1_4_1."""
    named = [
        each for name in names for each in ([f"lilim1000/l{stem}" for stem in PANEL] if name == "panel" else [name])
    ]
    return [path for name in named for path in (sorted((DATA / name).glob("*.txt")) or [DATA / f"{name}.txt"])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+")
    parser.add_argument("--solvers", nargs="+", default=["islands"])
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    with (DATA / "best_known_fleets.csv").open() as file:
        records = {
            each["instance"]: (int(each["vehicles"]), float(each["cost"]))
            for each in csv.DictReader(file)
            if each["vehicles"]
        }

    load_kernels(is_general=True)
    found: dict[str, list[tuple[int, int, float]]] = {solver: [] for solver in args.solvers}
    row("", *args.solvers)
    row(*["---"] * (1 + len(args.solvers)))
    for path in paths_of(args.instances):
        vehicles, distance = records[path.stem]
        for solver, runs in found.items():
            if (plan := best_plan(solver, path, args.seed, args.time_limit)) is None:
                raise SystemExit(f"{solver} has no plan for {path}")
            runs.append((plan.vehicles, plan.vehicles - vehicles, 100 * (plan.distance / distance - 1)))
        row(path.stem, *("{1:+} / {2:.2f}%".format(*runs[-1]).removeprefix("+0 / ") for runs in found.values()))
    row("Vehicles in all", *(str(sum(run[0] for run in runs)) for runs in found.values()))
    at_record = [[gap for _, extra, gap in runs if extra <= 0] for runs in found.values()]
    row("Mean gap at the record fleet", *(f"{fmean(gaps):.2f}% on {len(gaps)}" if gaps else "-" for gaps in at_record))


if __name__ == "__main__":
    main()
