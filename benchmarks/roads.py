"""Time to prepare a map, and to measure all legs between stops on its streets. It needs the extra `roads`."""

import argparse
import os
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

import vrptw_islands as vi
from benchmarks.suites import DATA
from benchmarks.tables import head, row
from vrptw_islands.driver.inputs.roads.maps import map_folder, prepared
from vrptw_islands.driver.inputs.roads.sources import roads_at
from vrptw_islands.driver.inputs.roads.streets import streets_within
from vrptw_islands.islands.kernels.cache import CACHE_VARIABLE


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path, nargs="?", default=DATA / "osm" / "monaco.osm.pbf")
    parser.add_argument("--stops", type=int, default=1000)
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as cache:
        os.environ[CACHE_VARIABLE] = cache
        began, roads = time.perf_counter(), roads_at(str(args.map), "car")
        prepared(roads, lambda _: None)
        head(args.map.name, "Time")
        row("Preparing the map", f"{time.perf_counter() - began:.1f} s")
        by_rank = streets_within(map_folder(roads), np.array([-180.0, -90.0]), np.array([180.0, 90.0]))
        corners, seconds = np.vstack([line for lines in by_rank[:3] for line in lines]), []
        # At its edges, an extract has pieces of street that lead nowhere.
        corners = corners[np.argsort(np.hypot(*(corners - np.median(corners, axis=0)).T))[: len(corners) // 2]]
        for seed in range(3):
            lon, lat = np.random.default_rng(seed).choice(corners, args.stops).T
            began = time.perf_counter()
            vi.read({"lat": lat, "lon": lon}, roads=args.map)
            seconds.append(time.perf_counter() - began)
        row(f"Reading {args.stops:,} stops with both matrices, the median of three", f"{median(seconds):.1f} s")


if __name__ == "__main__":
    main()
