"""Plot the gap against the number of islands, from what `benchmarks.islands --save` wrote."""

import argparse
import json
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from matplotlib.figure import Figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=Path, nargs="+")
    parser.add_argument("picture", type=Path)
    parser.add_argument("--seconds", default="15", help="of each island")
    args = parser.parse_args()
    gaps: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for run in (run for path in args.runs for run in json.loads(path.read_text())):
        islands, seconds = run["solver"].split("x", 1)
        if seconds == args.seconds and run["extra_vehicles"] <= 0:
            gaps[run["instance"]][int(islands)].append(run["gap"])

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.add_subplot(xscale="log", title=f"Emulated, {args.seconds} s for each island")
    for name, by_islands in gaps.items():
        counts = sorted(by_islands)
        axes.plot(counts, [fmean(by_islands[count]) for count in counts], marker="o", label=name)
    ticks = sorted({count for by_islands in gaps.values() for count in by_islands})
    axes.set_xticks(ticks, map(str, ticks))
    axes.minorticks_off()
    axes.set(xlabel="Islands", ylabel="Distance above the record", ylim=(0, None))
    axes.yaxis.set_major_formatter("{x:g}%")
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8)
    figure.savefig(args.picture, dpi=90)


if __name__ == "__main__":
    main()
