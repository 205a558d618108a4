"""A map's streets as plain lines, to be drawn beneath the routes."""

import zipfile
from array import array
from importlib import import_module
from pathlib import Path

import numpy as np

from vrptw_islands.islands.model.problem import Floats

STREETS = "streets-1.npz"  # with the version of its format
_KINDS_BY_RANK = (
    "motorway trunk primary",
    "secondary tertiary",
    "residential unclassified living_street road",
    "service pedestrian track cycleway footway path steps",
)
_RANK_OF = {kind: rank for rank, kinds in enumerate(_KINDS_BY_RANK) for kind in kinds.split()}
_MOST_POINTS = 120_000  # about 1.5 MB of a report


def store_streets(source: Path, target: Path) -> None:
    osmium = import_module("osmium")
    points, sizes, ranks = array("f"), array("i"), array("b")
    ways = osmium.FileProcessor(source, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    for way in ways.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)).with_filter(
        osmium.filter.KeyFilter("highway")
    ):
        rank = _RANK_OF.get(way.tags["highway"].removesuffix("_link"))
        if rank is not None and len(line := [(node.lon, node.lat) for node in way.nodes if node.location.valid()]) > 1:
            points.extend(number for point in line for number in point)
            sizes.append(len(line))
            ranks.append(rank)
    np.savez(target, points=np.reshape(points, (-1, 2)), sizes=np.asarray(sizes), ranks=np.asarray(ranks))


def streets_within(folder: Path, low: Floats, high: Floats) -> list[list[Floats]]:
    """For each rank from the largest roads down, its lines. Small streets are left out where there are too many."""
    try:
        with np.load(folder / STREETS) as stored:
            points, sizes, ranks = stored["points"], stored["sizes"], stored["ranks"]
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):  # cleared, damaged or another machine's
        return []
    if not len(sizes):
        return []
    starts, budget = np.cumsum(sizes) - sizes, _MOST_POINTS
    reaches = (np.maximum.reduceat(points, starts) >= low) & (np.minimum.reduceat(points, starts) <= high)
    by_rank = []
    for rank in range(len(_KINDS_BY_RANK)):
        chosen = np.flatnonzero(reaches.all(axis=1) & (ranks == rank))
        budget -= int(sizes[chosen].sum())
        if budget < 0 and rank > 0:
            break
        stride = 1 + -min(budget, 0) // _MOST_POINTS + (budget < 0)
        lines = (points[starts[way] : starts[way] + sizes[way]] for way in chosen)
        by_rank.append([np.vstack([line[:-1:stride], line[-1]]).astype(np.float64) for line in lines])
    return by_rank
