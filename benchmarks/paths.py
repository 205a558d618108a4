"""Whole plans beside parts of one plan, emulated on the same files: what the size of a large problem was chosen by."""

import argparse
import math
from pathlib import Path
from unittest.mock import patch

import vrptw_islands as vi
from benchmarks.emulation import emulate
from benchmarks.islands import choices_of
from benchmarks.tables import head, row
from vrptw_islands.islands.large import threshold


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--setup", default="2x10", help="islands and seconds, with any settings as in TOML")
    args = parser.parse_args()
    head("", "Whole plans", "Parts")
    for path in args.files:
        cells = []
        for large_from in (math.inf, 0):
            with patch.multiple(threshold, LARGE_FROM=large_from, UNTIMED_LARGE_FROM=large_from):
                found = emulate(vi.read(path), seed=1, **choices_of(args.setup))
            cells.append(f"{found.vehicles} / {found.distance:,.0f}")
        row(path.stem, *cells)


if __name__ == "__main__":
    main()
