"""What is on board along a route."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from vrptw_islands.islands.model.problem import Floats, Problem

LOAD_TOLERANCE = 1e-9


def loads_aboard(problem: Problem, route: Sequence[int]) -> Floats:
    stops, needs = [0, *route, 0], problem.needs
    aboard = np.zeros((len(stops), len(needs.loads)))
    for first, last in pairwise(index for index, stop in enumerate(stops) if stop in problem.depots):
        undelivered = np.cumsum(needs.unload[stops[last:first:-1]], axis=0)[::-1]
        aboard[first:last] = undelivered + np.cumsum(needs.collect[stops[first:last]], axis=0)
    return aboard
