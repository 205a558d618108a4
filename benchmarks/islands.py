"""The gap against the number of islands, emulated: see emulation.py. Runs go side by side, one to a core."""

import argparse
import json
import tomllib
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from pathlib import Path
from statistics import fmean
from typing import Any

import vrptw_islands as vi
from benchmarks.compare import Outcome, cell, summary
from benchmarks.emulation import emulate
from benchmarks.suites import instances, record
from benchmarks.tables import head, row
from vrptw_islands.driver.cluster.machine import own_cpus
from vrptw_islands.islands.search.warmup import load_kernels
from vrptw_islands.islands.settings import merge


def choices_of(setup: str) -> dict[str, Any]:
    size, *assignments = setup.split()
    islands, seconds = size.split("x")
    return merge({"islands": int(islands), "time_limit": float(seconds)}, tomllib.loads("\n".join(assignments)))


def run(setup: str, path: Path, seed: int) -> tuple[Outcome, float]:
    is_large = path.parent.name == "large"  # whose records are for distance alone, with whole legs
    problem, objective = vi.read(path, rounding="round" if is_large else None), "distance" if is_large else "vehicles"
    found, best = emulate(problem, seed=seed, objective=objective, **choices_of(setup)), record(path, objective)
    history = [dict(zip(("elapsed", "vehicles", "distance"), step, strict=True)) for step in found.history]
    outcome = Outcome(path.stem, setup, seed, found.history[-1][0], found.vehicles, found.distance, history=history)
    outcome.extra_vehicles = found.vehicles - (best.vehicles or found.vehicles)
    outcome.gap = 100 * (found.distance / best.distance - 1)
    return outcome, found.coordinator_load


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", help="panel, a folder of the data, or an instance's name")
    setups = "islands and seconds, with any settings as in TOML, such as \"16x15 scheme='independent'\""
    parser.add_argument("--setups", nargs="+", default=["2x15", "16x15", "96x15"], help=setups)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--save", type=Path, help="a JSON file of every run, for benchmarks.island_plot")
    args = parser.parse_args()

    load_kernels()
    paths = instances(args.instances)
    done: dict[str, list[tuple[Outcome, float]]] = {setup: [] for setup in args.setups}
    head("", *args.setups)
    with ProcessPoolExecutor(own_cpus()) as pool:
        runs = {
            (path, setup): [pool.submit(run, setup, path, seed) for seed in args.seeds]
            for path in paths
            for setup in args.setups
        }
        for path in paths:
            for setup in args.setups:
                done[setup] += [future.result() for future in runs[path, setup]]
            row(path.stem, *(cell([outcome for outcome, _ in each[-len(args.seeds) :]]) for each in done.values()))
            if args.save:
                args.save.write_text(json.dumps([asdict(outcome) for each in done.values() for outcome, _ in each]))
    summaries = (summary([outcome for outcome, _ in each], len(args.seeds)) for each in done.values())
    for cells in zip(("Vehicles in all", "Runs at the record fleet", "Their mean gap"), *summaries, strict=False):
        row(*cells)
    row("The coordinator's load", *(f"{fmean(load for _, load in each):.0%}" for each in done.values()))


if __name__ == "__main__":
    main()
