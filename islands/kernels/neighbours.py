"""Each customer's most promising neighbours, in either route model."""

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import FloatArray, Records, entry, layout

STOP = layout(ready=np.float64, due=np.float64, service=np.float64, demand=np.float64)
# Unsigned, so that indexing by a customer needs no test for a negative index.
Neighbours = NDArray[np.uint16]


@entry
def rank_neighbours(
    distance: FloatArray,
    duration: FloatArray,
    stops: Records,
    wait_weight: float,
    warp_weight: float,
    outgoing: bool,
    ranked: Neighbours,
    scores: FloatArray,
) -> None:
    """Fill `ranked` by arc length plus the wait and the lateness that the arc cannot avoid."""
    sites, width = ranked.shape
    if width == 0:
        return
    # Row by row in both directions: walking a column of a large matrix misses the cache every time.
    for origin in range(1, sites):
        here = stops[origin]
        for target in range(1, sites):
            owner, other = (origin, target) if outgoing else (target, origin)
            score = distance[origin, target]
            if origin == target or score >= scores[owner, width - 1]:
                continue
            gap = here.service + duration[origin, target]
            score += wait_weight * max(0.0, stops[target].ready - gap - here.due)
            score += warp_weight * max(0.0, here.ready + gap - stops[target].due)
            rank = width - 1
            if score >= scores[owner, rank]:
                continue
            while rank > 0 and scores[owner, rank - 1] > score:
                scores[owner, rank], ranked[owner, rank] = scores[owner, rank - 1], ranked[owner, rank - 1]
                rank -= 1
            scores[owner, rank], ranked[owner, rank] = score, other
