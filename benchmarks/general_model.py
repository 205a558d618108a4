"""What the general route model costs: its steps beside the classic one's, its compilation, and a very large fleet."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

import vrptw_islands as vi
from benchmarks.compare import ISLANDS
from benchmarks.kernels import anneal, at_smallest_fleet
from benchmarks.suites import generated, instances
from benchmarks.tables import head, row
from vrptw_islands.driver.runs.preparation import prepare_run
from vrptw_islands.islands.search.clock import Clock
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import routes_of
from vrptw_islands.islands.search.route_models import GENERAL
from vrptw_islands.islands.search.warmup import load_kernels

_STOPS, _KINDS = 5000, 20


def steps_a_second(path: Path) -> list[float]:
    """Of both models from one plan, in turns. A limit on stops that never binds calls for the general one."""
    classic, limited = at_smallest_fleet(vi.read(path)), vi.read(path, max_stops=10**6)
    prepared = prepare_run(limited, classic.settings)
    general = SearchContext(prepared.data, classic.settings, prepared.goal, Clock(), 0)
    general.judge(prepared.data.successors_of(routes_of(classic.data, classic.best)))
    turns = [[anneal(context, 1, seconds=0.5)[1] for context in (classic, general)] for _ in range(3)]
    return [median(rates) for rates in zip(*turns, strict=True)]


def compile_seconds(model: str) -> float:
    code = f"from vrptw_islands.islands.search.warmup import *; load_kernels(model={model})"
    with tempfile.TemporaryDirectory() as folder:
        began = time.monotonic()
        subprocess.run(
            [sys.executable, "-c", code], env=os.environ | {"ISLANDS_CACHE_DIR": folder, "TMPDIR": folder}, check=True
        )
        return time.monotonic() - began


def large_fleet(seconds: float) -> str:
    problem = generated(_STOPS)
    with tempfile.TemporaryDirectory() as folder:
        orders, fleet = Path(folder, "orders.csv"), Path(folder, "fleet.csv")
        columns = (problem.ids, *problem.coordinates.T, problem.demand, problem.ready, problem.due, problem.service)
        np.savetxt(orders, np.column_stack(columns), "%g", ",", header="id,x,y,demand,ready,due,service", comments="")
        kinds = (
            f"kind{k},40,{100 + 15 * k},{500 + 40 * k},{1 + k / 40},{60 + k},{problem.due[0] - 20 * k}"
            for k in range(_KINDS)
        )
        fleet.write_text("\n".join(["id,count,capacity,fixed_cost,distance_cost,speed,max_duration", *kinds]))
        began = time.monotonic()
        command = [ISLANDS, "solve", orders, "--fleet", fleet, "--islands", "1", "--time-limit", str(seconds)]
        said = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    first = next(line for line in said if " vehicles " in line and "not all" not in line).split()[0]
    memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6
    return f"a plan after {first} s, the end after {time.monotonic() - began:.1f} s, in {memory:.2f} GB. {said[-1]}"


def main() -> None:
    load_kernels(model=GENERAL)
    print(f"{_STOPS:,} stops and {_KINDS} kinds of vehicle on one island: {large_fleet(15)}\n")
    head("", "Classic steps a second", "General", "Share")
    for path in instances(["panel"]):
        classic, general = steps_a_second(path)
        row(path.stem, f"{classic:,.0f}", f"{general:,.0f}", f"{general / classic:.0%}")
    if "--compile" in sys.argv:
        classic, general = compile_seconds("CLASSIC"), compile_seconds("GENERAL")
        print(f"\nCompiling takes {classic:.0f} s, and {general:.0f} s for the general one.")


if __name__ == "__main__":
    main()
