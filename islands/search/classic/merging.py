"""Join the better groups of routes of two classic plans."""

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.kernels.sentinels import DEPOT
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.parts import ROUNDING, common_groups


def merge(context: SearchContext, first: Individual, second: Individual) -> Individual:
    """The first plan, with the second's routes wherever a group of them serves the same customers better."""
    plans, distance = (first.successors, second.successors), context.net.distance
    ends = [_last_of_route(successors) for successors in plans]
    group, sites = common_groups(*ends), np.arange(context.sites)
    lengths, routes = [], []
    for successors in plans:
        inbound = distance[DEPOT].copy()
        inbound[successors] = 0.0
        lengths.append(np.bincount(group, inbound + distance[sites, successors] * (sites > DEPOT)))
        routes.append(np.bincount(group, successors == DEPOT))
    is_better = lengths[1] < lengths[0] - ROUNDING * first.distance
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
