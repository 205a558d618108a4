"""Parts of a plan: groups of whole routes, which can be worked on apart and put together again."""

from random import Random

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.kernels.network import DEPOT, Network
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Individual

FEWEST_ROUTES = 3
_NEIGHBOURS, _PREFERENCE = 10, 1.5  # a route is drawn with the number of neighbours on it, to this power
_SHORTER = 1e-9  # a smaller share of the plan's distance is rounding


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


def customers_around(net: Network, route_of: NDArray[np.uint16], size: int, random: Random) -> NDArray[np.intp]:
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


def merge(context: SearchContext, first: Individual, second: Individual) -> Individual:
    """The first plan, with the second's routes wherever a group of them serves the same customers better."""
    plans, distance = (first.successors, second.successors), context.net.distance
    ends = [_last_of_route(successors) for successors in plans]
    group, sites = _common_groups(*ends), np.arange(context.sites)
    lengths, routes = [], []
    for successors in plans:
        inbound = distance[DEPOT].copy()
        inbound[successors] = 0.0
        lengths.append(np.bincount(group, inbound + distance[sites, successors] * (sites > DEPOT)))
        routes.append(np.bincount(group, successors == DEPOT))
    is_better = lengths[1] < lengths[0] - _SHORTER * first.distance
    if first.vehicles >= context.goal.enough_vehicles:
        is_better &= routes[1] <= routes[0]
    if first.vehicles > context.goal.enough_vehicles:
        is_better |= routes[1] < routes[0]
    if not is_better.any():
        return first
    merged = context.judge(np.where(is_better[group], plans[1], plans[0]))
    return merged if merged.score < first.score else first


def _last_of_route(successors: IntArray) -> NDArray[np.intp]:
    last = np.where(successors == DEPOT, np.arange(len(successors)), successors)
    while not np.array_equal(further := last[last], last):
        last = further
    return last


def _common_groups(*routes_of_sites: NDArray[np.intp]) -> NDArray[np.intp]:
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
