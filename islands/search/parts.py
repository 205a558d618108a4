"""Parts of a plan: groups of whole routes, which can be worked on apart and put together again."""

from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

FEWEST_ROUTES = 3
_NEIGHBOURS, _PREFERENCE = 10, 1.5  # a route is drawn with the number of neighbours on it, to this power
ROUNDING = 1e-9  # a smaller share of a plan's cost is no gain


def customers_of_part(
    distance: NDArray[np.float64], route_of: NDArray[np.uint16], rank: int, parts: int, random: Random
) -> NDArray[np.intp]:
    """Halve the routes again and again, by which of two random customers they are closer to."""
    customers = np.arange(1, len(route_of))
    while parts > 1 and len(customers):
        pole, *others = (customers[random.randrange(len(customers))] for _ in range(4))
        opposite = max(others, key=lambda other: distance[pole, other])
        routes = route_of[customers]
        sizes = np.bincount(routes)
        leaning = np.bincount(routes, distance[pole, customers] - distance[opposite, customers]) / np.maximum(sizes, 1)
        order, lower = np.argsort(leaning, kind="stable"), parts // 2
        is_lower = np.zeros(len(sizes), bool)
        is_lower[order] = np.cumsum(sizes[order]) - sizes[order] / 2 < len(customers) * lower / parts
        if rank < lower:
            customers, parts = customers[is_lower[routes]], lower
        else:
            customers, rank, parts = customers[~is_lower[routes]], rank - lower, parts - lower
    return customers


def customers_around(net: Any, route_of: NDArray[np.uint16], size: int, random: Random) -> NDArray[np.intp]:
    """Those of a random route, and of routes that its customers have neighbours on, until there are `size`."""
    routes = route_of[1:]
    first, sizes = routes[random.randrange(len(routes))], np.bincount(routes)
    mine = 1 + np.flatnonzero(routes == first)
    neighbours = np.concatenate([net.before[mine, :_NEIGHBOURS], net.after[mine, :_NEIGHBOURS]])
    weights = (np.bincount(route_of[neighbours].ravel(), minlength=len(sizes)) + 1e-3) ** _PREFERENCE
    waits = np.random.default_rng(random.getrandbits(64)).exponential(1 / weights)
    waits[sizes == 0], waits[first] = np.inf, -1.0
    order = np.argsort(waits)
    count = max(FEWEST_ROUTES, 1 + int(np.searchsorted(np.cumsum(sizes[order]), size)))
    return 1 + np.flatnonzero(np.isin(routes, order[:count]))


def common_groups(*routes_of_sites: NDArray[np.intp]) -> NDArray[np.intp]:
    """Two customers are in one group if a chain of routes, of either plan, joins them."""
    group = np.arange(len(routes_of_sites[0]))
    while True:
        before = group
        for route in routes_of_sites:
            lowest = np.full(len(group), len(group))
            np.minimum.at(lowest, route, group)
            group = lowest[route]
        if np.array_equal(group, before):
            return group
