"""Replanning: how many stops a few new orders move, and what a short limit costs on a large day."""

import argparse
import logging

import numpy as np

import vrptw_islands as vi
from benchmarks.suites import DATA, instances
from benchmarks.tables import head, row
from vrptw_islands.driver.outputs.plan import Replanned

_SAMPLES = DATA.parent / "samples"
_LARGE = ("r1_10_5", "rc2_10_6")
_NEW, _BROKEN, _LATE = 20, 2, 3
_SPARE_VEHICLES = 5


def evening_before(seeds: list[int]) -> None:
    """Five orders more, beside a search of 10 s that knows no old plan."""
    head("Seed", "Other stops moved", "Cost", "Afresh", "More")
    problem = vi.read(_SAMPLES / "tuesday.xlsx", speed=40)
    for seed in seeds:
        old = vi.solve(problem, time_limit=10, seed=seed)
        new = vi.replan(problem, old, add=_SAMPLES / "tuesday_more.csv", seed=seed)
        moved = sum(change["old_vehicle"] not in (None, change["new_vehicle"]) for change in new.changes)
        all_orders = new.problem.source.first_orders
        assert all_orders is not None and not new.unserved
        afresh = vi.solve(all_orders, time_limit=10, seed=seed)
        row(str(seed), str(moved), f"{new.cost:.2f}", f"{afresh.cost:.2f}", f"{new.cost / afresh.cost - 1:.2%}")


def large_day(seed: int) -> None:
    """A quarter into the day, some vehicles break down, some are late, and some orders are new."""
    head("", "Cost after 5 s", "After 60 s", "More", "Moved", "Left out", "Late")
    for path in instances(list(_LARGE)):
        base, random = vi.read(path), np.random.default_rng(seed)
        first = vi.solve(base, time_limit=10, objective="distance", seed=seed)
        problem, day = vi.read(path, vehicles=first.vehicles + _SPARE_VEHICLES), float(base.due[0])
        new = set(random.choice(np.flatnonzero(base.ready > day / 2), _NEW, replace=False).tolist())
        routes = [kept for route in first.routes if (kept := [stop for stop in route if stop not in new])]
        vehicles = (1 + random.permutation(len(routes))).tolist()
        late = dict.fromkeys(vehicles[_BROKEN : _BROKEN + _LATE], day / 50)
        short, long = (
            vi.replan(problem, routes, now=day / 4, broken=vehicles[:_BROKEN], late=late, time_limit=limit, seed=seed)
            for limit in (5, 60)
        )
        counts = (" / ".join(map(str, pair)) for pair in zip(_counts(short), _counts(long), strict=True))
        row(path.stem, f"{short.cost:.0f}", f"{long.cost:.0f}", f"{short.cost / long.cost - 1:.2%}", *counts)


def _counts(plan: Replanned) -> tuple[int, int, int]:
    moved = sum(change["old_vehicle"] not in (None, change["new_vehicle"]) for change in plan.changes)
    return moved, len(plan.unserved), len(plan.late)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("evening", "large"))
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    args = parser.parse_args()
    logging.disable(logging.WARNING)
    if args.what == "evening":
        evening_before(args.seeds)
    else:
        large_day(args.seeds[0])


if __name__ == "__main__":
    main()
