"""The public instances, and their records. Only benchmarks read records; the solver never does."""

import csv
import os
import re
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import digits

import vrptw_islands as vi
from vrptw_islands.driver.inputs.benchmarks.generator import generate

DATA = Path(os.environ.get("ISLANDS_DATA", Path(__file__).parents[2] / "shared" / "data"))
PANEL = ("c1_10_2", "c2_10_4", "r1_10_5", "r2_10_3", "rc1_10_2", "rc2_10_6")
LARGE_PANEL = ("leuven2", "ghent1", "brussels2", "flanders1")
PANELS = {"panel": PANEL, "large": LARGE_PANEL, "pairs": tuple(f"l{stem}" for stem in PANEL)}
PAIR_FOLDERS = ("lilim100", "lilim400", "lilim1000", "sartori")
FOLDERS = ("solomon", "gh200", "gh400", "gh1000", "ortec", *PAIR_FOLDERS)


@dataclass(frozen=True)
class Record:
    vehicles: int | None  # None where only distance counts
    distance: float


def instances(names: list[str]) -> list[Path]:
    """Each name is `panel`, `pairs`, `large`, a folder, or an instance."""
    known = {path.stem.lower(): path for folder in FOLDERS for path in sorted((DATA / folder).glob("*.txt"))}
    known |= {path.stem.lower(): path for path in (DATA / "large").glob("*.vrp")}
    found = []
    for name in names:
        if name in FOLDERS:
            matches = [path for path in known.values() if path.parent.name == name]
        else:
            matches = [known[stem] for stem in PANELS.get(name, [name.lower()]) if stem in known]
        if not matches:
            raise SystemExit(f"{name} is not in {DATA}: set ISLANDS_DATA (see docs/benchmarks.md)")
        found += matches
    return found


def generated(customers: int) -> vi.Problem:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "instance.txt"
        path.write_text(generate(customers, "mixed", "short", seed=1))
        return vi.read(path)


def record(instance: Path, objective: str) -> Record:
    if instance.parent.name in PAIR_FOLDERS:
        return fleet_record(f"{instance.parent.name.rstrip(digits)}/{instance.stem}")
    if instance.parent.name == "large":
        with (instance.parent / "best_known.csv").open() as file:
            row = next(each for each in csv.DictReader(file) if each["instance"] == instance.stem)
        return Record(None, float(row["best_known"]))
    solution = instance.with_suffix(".sol")
    if solution.exists() and (cost := re.search(r"Cost:? +(\S+)", solution.read_text())):
        return Record(None, float(cost[1]))
    row = _best_known()[instance.stem.lower()]
    if objective == "distance":
        return Record(None, float(row["dimacs_distance"]))
    return Record(int(row["vehicles"]), float(row["distance"]))


@cache
def _best_known() -> dict[str, dict[str, str]]:
    with (DATA / "best_known.csv").open() as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


@cache
def fleet_record(name: str) -> Record:
    """The name is `set/instance`. The distance is the cost, where vehicles have costs."""
    with (DATA / "best_known_fleets.csv").open() as file:
        row = next(each for each in csv.DictReader(file) if f"{each['set']}/{each['instance']}" == name)
    return Record(int(row["vehicles"]) if row["vehicles"] else None, float(row["cost"]))
