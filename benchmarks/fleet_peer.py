"""Run PyVRP on a fleet benchmark or one of Li and Lim's, and print its plan. Needs the `peers` extra."""

import argparse
import sys
import tempfile
from pathlib import Path

import pyvrp
from pyvrp.cli import write_solution
from pyvrp.stop import MaxRuntime

import vrptw_islands as vi


def as_vrplib(li_lim: Path, path: Path) -> Path:
    (vehicles, capacity, _), *rows = (
        list(map(int, line.split())) for line in li_lim.read_text().splitlines() if line.strip()
    )
    lines = [
        "TYPE: PDPTW",
        "EDGE_WEIGHT_TYPE: EUC_2D",
        f"DIMENSION: {len(rows)}",
        f"VEHICLES: {vehicles}",
        f"CAPACITY: {capacity}",
    ]
    lines += ["NODE_COORD_SECTION", *(f"{node + 1} {x} {y}" for node, x, y, *_ in rows), "PICKUP_AND_DELIVERY_SECTION"]
    lines += [" ".join(map(str, [row[0] + 1, *row[3:7], *(other + bool(other) for other in row[7:])])) for row in rows]
    path.write_text("\n".join([*lines, "DEPOT_SECTION", "1", "EOF"]))
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--time-limit", type=float, required=True)
    parser.add_argument("--seed", type=int, required=True)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = args.instance if args.instance.suffix == ".vrp" else as_vrplib(args.instance, Path(folder, "pairs.vrp"))
        data = pyvrp.read(path, vi.read(args.instance).rounding)
    result = pyvrp.solve(data, MaxRuntime(args.time_limit), args.seed)
    if not result.is_feasible():
        sys.exit("PyVRP found no feasible plan")
    write_solution(Path("/dev/stdout"), data, result)


if __name__ == "__main__":
    main()
