"""Count the vehicles that the default search needs within a time limit, and how soon it gets there.

A fleet never grows again, so a run is interrupted once it reports the record's. The search is not told the record.
"""

import argparse
import json
import re
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import NamedTuple

import vrptw_islands as vi
from benchmarks.compare import ISLANDS
from benchmarks.suites import instances, record
from benchmarks.tables import head, row
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.search.route_models import model_for
from vrptw_islands.islands.search.warmup import load_kernels


class Fleet(NamedTuple):
    instance: str
    vehicles: int
    record: int
    seconds: float  # until the first plan with these vehicles


def run(path: Path, time_limit: float, seed: int) -> Fleet:
    enough, problem = record(path, "vehicles").vehicles or 0, vi.read(path)
    load_kernels(model=model_for(problem))
    command = [ISLANDS, "solve", str(path), "--time-limit", str(time_limit), "--seed", str(seed), "--json"]
    with tempfile.TemporaryFile() as output:  # a pipe would fill up, and block the run
        with subprocess.Popen(command, stdout=output, stderr=subprocess.PIPE, text=True) as process:
            for line in process.stderr or ():
                if (told := re.search(r"(\d+) vehicles", line)) and int(told[1]) <= enough:
                    process.terminate()  # SIGINT is ignored in a shell's background job
                    break
            process.communicate()
        output.seek(0)
        answer = json.load(output)
    number_of = {stop: number for number, stop in enumerate(problem.ids)}
    verdict = check_plan(problem, [[number_of[stop] for stop in route] for route in answer["routes"]])
    if verdict.violations:
        raise SystemExit(f"The plan for {path} is not feasible: {verdict.violations[0]}")
    seconds = min(step["elapsed"] for step in answer["history"] if step["vehicles"] == verdict.vehicles)
    return Fleet(path.stem, verdict.vehicles, enough, seconds)


def summary(fleets: list[Fleet]) -> list[str]:
    above = [f"{each.instance} {each.vehicles - each.record:+}" for each in fleets if each.vehicles != each.record]
    return [
        str(sum(fleet.vehicles for fleet in fleets)),
        str(sum(fleet.record for fleet in fleets)),
        f"{median(fleet.seconds for fleet in fleets):.1f} s",
        ", ".join(above),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", help="panel, a folder of the data, or an instance's name")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    classes: dict[str, list[Fleet]] = defaultdict(list)
    head("", "Vehicles", "Record", "Median time to that fleet", "Off the record")
    for path in instances(args.instances):
        fleet = run(path, args.time_limit, args.seed)
        classes[path.stem.partition("_")[0].upper()].append(fleet)
        row(path.stem, *summary([fleet]))
    for name, fleets in classes.items():
        row(name, *summary(fleets))
    row("All", *summary([fleet for fleets in classes.values() for fleet in fleets])[:-1], "")


if __name__ == "__main__":
    main()
