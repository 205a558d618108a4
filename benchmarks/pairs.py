"""Pickup and delivery: vehicles and distance beside the records, for each solver. PyVRP minimises distance alone."""

import argparse
from statistics import fmean

from benchmarks.fleet_sets import best_plan
from benchmarks.suites import instances, record
from benchmarks.tables import head, row, title_of
from vrptw_islands.islands.search.route_models import GENERAL
from vrptw_islands.islands.search.warmup import load_kernels


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", help="pairs, a folder of the data, or an instance's name")
    parser.add_argument("--solvers", nargs="+", default=["islands"])
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--totals-only", action="store_true")
    args = parser.parse_args()

    load_kernels(model=GENERAL)
    found: dict[str, list[tuple[int, int, float]]] = {solver: [] for solver in args.solvers}
    head("", *map(title_of, args.solvers))
    for path in instances(args.instances):
        best = record(path, "vehicles")
        for solver, runs in found.items():
            if (plan := best_plan(solver, path, args.seed, args.time_limit)) is None:
                raise SystemExit(f"{solver} has no plan for {path}")
            runs.append(
                (plan.vehicles, plan.vehicles - (best.vehicles or 0), 100 * (plan.distance / best.distance - 1))
            )
        if not args.totals_only:
            row(path.stem, *("{1:+} / {2:.2f}%".format(*runs[-1]).removeprefix("+0 / ") for runs in found.values()))
    row("Vehicles in all", *(str(sum(run[0] for run in runs)) for runs in found.values()))
    row("Of those, above the records", *(str(sum(run[1] for run in runs)) for runs in found.values()))
    row("Mean gap", *(f"{fmean(run[2] for run in runs):.2f}%" for runs in found.values()))
    at_record = [[gap for _, extra, gap in runs if extra <= 0] for runs in found.values()]
    row("Mean gap at the record fleet", *(f"{fmean(gaps):.2f}% on {len(gaps)}" if gaps else "-" for gaps in at_record))


if __name__ == "__main__":
    main()
