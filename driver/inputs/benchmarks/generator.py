"""Seeded instances in the manner of Gehring and Homberger's, of any size."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Floats
from vrptw_islands.islands.model.values.arguments import check_size

Layout = Literal["clustered", "random", "mixed"]
RouteLength = Literal["short", "long"]

_CLUSTERED_SHARE = {"clustered": 1.0, "random": 0.0, "mixed": 0.5}
_CLUSTER_SIZE = 12
_SERVICE = 10
_PAIRED_AT_ONCE, _AREA_SIZE = 20_000, 500  # a seed must go on giving the same instance up to the first


def generate(customers: int, layout: Layout, routes: RouteLength, seed: int, pairs: bool = False) -> str:
    """A Solomon file, or with `pairs` one of Li and Lim's, in which a vehicle of its own can serve each order."""
    check_size(customers + 1)
    if pairs and customers % 2:
        raise InputError(f"pairs need an even number of customers, not {customers}")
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
    rows = [
        [depot, depot, 0, 0, horizon, 0],
        *np.column_stack([points, demand, ready, due, service]).astype(int).tolist(),
    ]
    if pairs:
        return _as_pairs(np.array(rows), 200 if routes == "short" else 1000, rng)
    return "\n".join(
        [
            f"{layout}-{routes}-{customers}-{seed}\n",
            f"VEHICLE\nNUMBER     CAPACITY\n{max(1, customers):6}{200 if routes == 'short' else 1000:13}\n",
            "CUSTOMER\nCUST NO.   XCOORD.   YCOORD.    DEMAND   READY TIME   DUE DATE   SERVICE TIME\n",
            *(("{:8}" + "{:10}" * len(row)).format(number, *row) for number, row in enumerate(rows)),
            "",
        ]
    )


def _as_pairs(rows: NDArray[np.int64], capacity: int, rng: np.random.Generator) -> str:
    """Near customers are paired, the earlier as the pickup. Windows widen where the delivery would be late."""
    table = np.column_stack([np.arange(len(rows)), rows, np.zeros((len(rows), 2), int)])
    x, y, demand, ready, due, _, pickups, deliveries = table.T[1:]
    for pair, gap in _near_pairs(x, y, rng):
        pickup, delivery = sorted(pair, key=ready.__getitem__)
        there, back = (math.ceil(math.hypot(x[stop] - x[0], y[stop] - y[0])) for stop in (pickup, delivery))
        between = math.ceil(gap) + _SERVICE
        ready[pickup] = max(0, min(ready[pickup], due[0] - back - _SERVICE - between))
        due[delivery] = max(due[delivery], max(there, ready[pickup]) + between)
        demand[delivery], pickups[delivery], deliveries[pickup] = -demand[pickup], pickup, delivery
    return "".join("\t".join(map(str, row)) + "\n" for row in ([len(rows) // 2, capacity, 1], *table.tolist()))


def _near_pairs(
    x: NDArray[np.int64], y: NDArray[np.int64], rng: np.random.Generator
) -> Iterator[tuple[list[int], float]]:
    """Each with the distance between its two. A large instance is paired area by area, to take linear time."""
    for left in _areas(np.arange(1, len(x)), x, y, _PAIRED_AT_ONCE):
        while len(left):
            gaps = np.hypot(x[left[1:]] - x[left[0]], y[left[1:]] - y[left[0]])
            index = 1 + int(rng.choice(np.argsort(gaps, kind="stable")[:_CLUSTER_SIZE]))
            yield left[[0, index]].tolist(), float(gaps[index - 1])
            left = np.delete(left, [0, index])


def _areas(stops: NDArray[np.int64], x: NDArray[np.int64], y: NDArray[np.int64], most: int) -> list[NDArray[np.int64]]:
    """Each with an even number of stops."""
    if len(stops) <= most:
        return [stops]
    halves = np.split(stops[np.argsort(x[stops], kind="stable")], [len(stops) // 4 * 2])
    return [area for half in halves for area in _areas(np.sort(half), y, x, _AREA_SIZE)]


def _scatter(customers: int, side: int, clustered_share: float, rng: np.random.Generator) -> Floats:
    points = rng.uniform(0, side, (customers, 2))
    clustered = round(clustered_share * customers)
    centres = rng.uniform(0.05 * side, 0.95 * side, (max(1, clustered // _CLUSTER_SIZE), 2))
    points[:clustered] = centres[rng.integers(len(centres), size=clustered)] + rng.normal(0, 4, (clustered, 2))
    rng.shuffle(points)
    return points.round().clip(0, side)
