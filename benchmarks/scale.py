"""Time to a first plan, progress and memory on generated problems of growing size."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.compare import ISLANDS
from benchmarks.tables import head, row
from benchmarks.watching import watched_run
from vrptw_islands.driver.inputs.benchmarks.generator import generate

_SIDE_KM, _SHIPMENT_SHARE = 60.0, 0.2
_DEPOTS = {"north": (30, 48), "west": (14, 20), "east": (46, 20)}
_KINDS = {"van": (60, 40, 0.5, 0.02), "lorry": (150, 90, 0.9, 0.015)}  # capacity, costs, and how many for each stop


def write_fleet_problem(folder: Path, stops: int) -> list[object]:
    """A day in a region, with three depots, two kinds of vehicle at each, breaks and shipments. Returns its options."""
    random = np.random.default_rng(1)
    places, opens = random.uniform(0, _SIDE_KM, (stops, 2)), random.choice([8, 8, 10, 13], stops)
    loads, paired = random.integers(1, 8, stops), round(_SHIPMENT_SHARE * stops) // 2 * 2
    places[1:paired:2] = places[:paired:2] + random.normal(0, 2, (paired // 2, 2))
    opens[:paired], loads[1:paired:2] = np.tile([8, 12], paired // 2), loads[:paired:2]
    orders = ["id,x,y,demand,ready,due,service,shipment,type"]
    orders += [f"{name},{x},{y},0,06:00,20:00,0,,depot" for name, (x, y) in _DEPOTS.items()]
    for stop, ((x, y), hour, load) in enumerate(zip(places, opens, loads, strict=True)):
        shipment = f"s{stop // 2},{('pickup', 'delivery')[stop % 2]}" if stop < paired else ","
        orders.append(f"c{stop},{x:.3f},{y:.3f},{load},{hour}:00,{hour + 4}:00,8,{shipment}")
    fleet = ["id,count,start,capacity,fixed_cost,distance_cost,break,break_window,max_duration"]
    for depot in _DEPOTS:
        for name, (capacity, fixed, rate, share) in _KINDS.items():
            fleet.append(f"{depot} {name},{round(share * stops)},{depot},{capacity},{fixed},{rate},30,11:30-13:30,9h")
    (folder / "orders.csv").write_text("\n".join(orders) + "\n")
    (folder / "fleet.csv").write_text("\n".join(fleet) + "\n")
    return ["--fleet", folder / "fleet.csv", "--speed", 40]


def measure(path: Path, options: list[object], seconds: float) -> list[str]:
    run = watched_run(ISLANDS, path, [*options, "--time-limit", seconds, "--seed", 1, "--islands", 2])
    marks = [run.history[0], run.best_by(seconds * 2 / 3), run.history[-1]]
    plans = [f"{mark.vehicles:,} / {mark.distance:,.0f}" if mark else "none" for mark in marks]
    return [f"{run.first_checked:.0f} s", *plans, f"{run.peak_bytes / 1e9:.2f} GB"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", type=int, nargs="*", default=[10_000, 100_000])
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--fleet", action="store_true", help="with depots, kinds of vehicle, breaks and shipments")
    args = parser.parse_args()
    subprocess.run([ISLANDS, "compile", *["--fleets"] * args.fleet], check=True, capture_output=True)
    head("Customers", "A checked plan after", "That plan", "After two thirds", "At the end", "Peak memory")
    with tempfile.TemporaryDirectory() as folder:
        for size in args.sizes:
            if args.fleet:
                path, options = Path(folder, "orders.csv"), write_fleet_problem(Path(folder), size)
            else:
                path, options = Path(folder, "instance.txt"), []
                path.write_text(generate(size, "mixed", "short", seed=1))
            row(f"{size:,}", *measure(path, options, args.time_limit))


if __name__ == "__main__":
    main()
