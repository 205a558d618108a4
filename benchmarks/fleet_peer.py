"""Run PyVRP on a fleet benchmark, which it reads itself, and print its plan. Needs the `peers` extra."""

import argparse
import sys
from pathlib import Path

import pyvrp
from pyvrp.cli import write_solution
from pyvrp.stop import MaxRuntime

import vrptw_islands as vi


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--time-limit", type=float, required=True)
    parser.add_argument("--seed", type=int, required=True)
    args = parser.parse_args()
    data = pyvrp.read(args.instance, vi.read(args.instance).rounding)
    result = pyvrp.solve(data, MaxRuntime(args.time_limit), args.seed)
    if not result.is_feasible():
        sys.exit("PyVRP found no feasible plan")
    write_solution(Path("/dev/stdout"), data, result)


if __name__ == "__main__":
    main()
