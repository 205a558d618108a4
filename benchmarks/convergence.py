"""Plot distance over time from what `benchmarks.compare --save` wrote."""

import argparse
import json
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from benchmarks.tables import title_of

COLOURS = {"islands": "#0b6bcb", "pyvrp": "#d9730d", "ortools": "#6b7280", "vroom": "#1f9d55"}


def draw(axes: Any, run: dict[str, Any]) -> None:
    """The best distance at the run's final fleet. Dashes mean that this fleet is above the record."""
    record = run["distance"] / (1 + run["gap"] / 100)
    points = [point for point in run["history"] if point["vehicles"] == run["vehicles"]]
    times, gaps = [], []
    for point in [*points, {"elapsed": run["seconds"], "distance": run["distance"]}]:
        times.append(point["elapsed"])
        gaps.append(max(0.1, min(100 * (point["distance"] / record - 1), *gaps[-1:], float("inf"))))
    extra, solver = run["extra_vehicles"], run["solver"]
    label = title_of(solver) + (f" (+{extra} vehicles)" if extra > 0 else "")
    style = {"linestyle": "--" if extra > 0 else "-", "color": COLOURS.get(solver), "marker": "o", "markevery": [-1]}
    axes.step(times, gaps, where="post", label=label, **style)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=Path)
    parser.add_argument("picture", type=Path)
    args = parser.parse_args()
    runs = [run for run in json.loads(args.runs.read_text()) if run["gap"] is not None]
    names = list(dict.fromkeys(run["instance"] for run in runs))
    figure = Figure(figsize=(11, 3.2 * -(-len(names) // 3)), layout="constrained")
    for index, name in enumerate(names):
        axes = figure.add_subplot(-(-len(names) // 3), 3, index + 1, title=name, yscale="log", ylim=(0.1, 200))
        for run in runs:
            if run["instance"] == name:
                draw(axes, run)
        axes.yaxis.set_major_formatter("{x:g}%")
        axes.set_xlim(left=0)
        axes.grid(alpha=0.3)
        axes.legend(fontsize=7, loc="lower left")
    figure.supxlabel("Wall time (s)")
    figure.supylabel("Distance above the record")
    figure.savefig(args.picture, dpi=90)


if __name__ == "__main__":
    main()
