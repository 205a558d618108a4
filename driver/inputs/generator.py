"""Seeded instances in the manner of Gehring and Homberger's, of any size."""

import math
from typing import Literal

import numpy as np

from vrptw_islands.islands.model.problem import Floats, check_size

Layout = Literal["clustered", "random", "mixed"]
RouteLength = Literal["short", "long"]

_CLUSTERED_SHARE = {"clustered": 1.0, "random": 0.0, "mixed": 0.5}
_CLUSTER_SIZE = 12
_SERVICE = 10


def generate(customers: int, layout: Layout, routes: RouteLength, seed: int) -> str:
    """A Solomon file in which a vehicle of its own can serve each customer."""
    check_size(customers + 1)
    rng = np.random.default_rng(seed)
    side = max(50, round(16 * math.sqrt(customers)))  # the density is the same at every size
    points = _scatter(customers, side, _CLUSTERED_SHARE[layout], rng)
    depot = side // 2
    stretch = 1 if routes == "short" else 4
    horizon = stretch * (3 * side + 200)
    reach = np.ceil(np.hypot(*(points - depot).T))
    last_start = horizon - reach - _SERVICE
    middle, half_width = rng.uniform(reach, last_start), stretch * rng.uniform(15, 90, customers)
    is_open = rng.random(customers) < 0.25
    ready = np.where(is_open, 0, np.maximum(0, np.floor(middle - half_width)))
    due = np.where(is_open, last_start, np.minimum(last_start, np.ceil(middle + half_width)))
    demand, service = rng.integers(1, 36, customers), np.full(customers, _SERVICE)
    rows = [[depot, depot, 0, 0, horizon, 0], *np.column_stack([points, demand, ready, due, service]).astype(int)]
    return "\n".join(
        [
            f"{layout}-{routes}-{customers}-{seed}\n",
            f"VEHICLE\nNUMBER     CAPACITY\n{max(1, customers):6}{200 if routes == 'short' else 1000:13}\n",
            "CUSTOMER\nCUST NO.   XCOORD.   YCOORD.    DEMAND   READY TIME   DUE DATE   SERVICE TIME\n",
            *(f"{number:8}" + "".join(f"{value:10}" for value in row) for number, row in enumerate(rows)),
            "",
        ]
    )


def _scatter(customers: int, side: int, clustered_share: float, rng: np.random.Generator) -> Floats:
    points = rng.uniform(0, side, (customers, 2))
    clustered = round(clustered_share * customers)
    centres = rng.uniform(0.05 * side, 0.95 * side, (max(1, clustered // _CLUSTER_SIZE), 2))
    points[:clustered] = centres[rng.integers(len(centres), size=clustered)] + rng.normal(0, 4, (clustered, 2))
    rng.shuffle(points)
    return points.round().clip(0, side)
