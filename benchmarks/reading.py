"""Time and peak memory of reading a large matrix in each format, and of refusing a file that claims a billion stops."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.compare import ISLANDS
from benchmarks.tables import head, row

_MEASURE = """
import re, sys, time, vrptw_islands as vi
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024
before, began = peak(), time.monotonic()
vi.read(sys.argv[1], distances=sys.argv[2] if sys.argv[2:] else None, speed=30)
print(time.monotonic() - began, peak() - before)
"""


def write_files(folder: Path, stops: int) -> dict[str, list[Path]]:
    matrix = np.random.default_rng(0).integers(1, 100_000, (stops, stops)) / 10
    np.fill_diagonal(matrix, 0)
    table, *files = (folder / name for name in ("stops.csv", "legs.csv", "legs.npy", "osrm.json", "whole.vrp"))
    table.write_text("id\n" + "".join(f"s{stop}\n" for stop in range(stops)))
    np.savetxt(files[0], matrix, "%.1f", ",")
    np.save(files[1], matrix)
    files[2].write_text(json.dumps({"code": "Ok", "distances": matrix.tolist()}))
    heading = f"DIMENSION: {stops}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n"
    files[3].write_text(heading + files[0].read_text().replace(",", " "))
    return {"CSV": [table, files[0]], ".npy": [table, files[1]], "OSRM": [table, files[2]], "VRPLIB": [files[3]]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stops", type=int, default=5000)
    stops = parser.parse_args().stops
    head("", "File", "Time", "Peak memory", "Times the matrix")
    with tempfile.TemporaryDirectory() as folder:
        for kind, paths in write_files(Path(folder), stops).items():
            seconds, peak = map(float, subprocess.check_output([sys.executable, "-c", _MEASURE, *paths]).split())
            size = f"{paths[-1].stat().st_size / 1e6:.0f} MB"
            row(kind, size, f"{seconds:.1f} s", f"{peak / 1e6:.0f} MB", f"{peak / (8 * stops**2):.1f}")
        claim = Path(folder) / "billion.vrp"
        claim.write_text("DIMENSION: 1000000000\nNODE_COORD_SECTION\n1 0 0\n")
        began = time.monotonic()
        refusal = subprocess.run([ISLANDS, "solve", claim], capture_output=True, text=True).stderr
        assert "1,000,000,000" in refusal, refusal
        print(f"\nA file that claims a billion stops is refused {time.monotonic() - began:.1f} s after the start.")


if __name__ == "__main__":
    main()
