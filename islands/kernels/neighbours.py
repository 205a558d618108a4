"""Each customer's most promising neighbours, in either route model."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import FloatArray, IntArray, Records, entry, inline, kernel, layout, unsigned

STOP = layout(ready=np.float64, due=np.float64, service=np.float64, demand=np.float64)
# Unsigned, so that indexing by a customer needs no test for a negative index.
Neighbours = NDArray[np.uint16]


_PRECISION = 1e-3


class Shortlist(NamedTuple):
    """Room to rank one customer's neighbours in."""

    scores: FloatArray  # by site
    sites: IntArray
    kept: FloatArray  # the scores of `sites`


def new_shortlist(sites: int) -> Shortlist:
    return Shortlist(np.zeros(sites), np.zeros(sites + 1, np.int32), np.zeros(sites + 1))


@entry
def rank_neighbours(
    distance: FloatArray,
    duration: FloatArray,
    stops: Records,
    wait_weight: float,
    warp_weight: float,
    outgoing: bool,
    ranked: Neighbours,
    shortlist: Shortlist,
) -> None:
    """Fill `ranked` by arc length plus the wait and the lateness that the arc cannot avoid."""
    sites, width = ranked.shape
    limit = 0.0
    for owner in range(1, sites if width > 0 else 0):
        for other in range(unsigned(sites)):
            origin, target = (unsigned(owner), other) if outgoing else (other, unsigned(owner))
            score = distance[origin, target]
            if warp_weight > 0.0:
                here, there = stops[origin], stops[target]
                gap = here.service + duration[origin, target]
                score += wait_weight * max(0.0, there.ready - gap - here.due)
                score += warp_weight * max(0.0, here.ready + gap - there.due)
            shortlist.scores[other] = score
        limit = rank_by_scores(shortlist, owner, ranked, limit)


@kernel
def rank_by_scores(shortlist: Shortlist, owner: int, ranked: Neighbours, guess: float) -> float:
    """Fill the owner's row with the lowest, and of equal ones the first. Returns a `guess` for a customer near it."""
    scores, sites, kept, width = shortlist.scores, shortlist.sites, shortlist.kept, ranked.shape[1]
    scores[0] = scores[owner] = np.inf
    limit, count, equals = _limit_for(scores, width, guess), unsigned(0), 0
    for site in range(unsigned(len(scores))):
        sites[count], kept[count] = site, scores[site]
        equals += scores[site] == limit
        # Thousands may share one address.
        count += unsigned((scores[site] < limit) | ((scores[site] == limit) & (equals <= width)))
    for index in range(count):
        rank = 0
        for other in range(count):
            rank += (kept[other] < kept[index]) | ((kept[other] == kept[index]) & (other < index))
        if rank < width:
            ranked[owner, rank] = sites[index]
    return limit


@inline
def _limit_for(scores: FloatArray, width: int, guess: float) -> float:
    """With at least `width` scores up to it, and if possible not many more. Counting takes no branch."""
    low, high, limit = -1.0, np.inf, guess
    while True:
        count = 0
        for site in range(unsigned(len(scores))):
            count += scores[site] <= limit
        low, high = (limit, high) if count < width else (low, limit)
        if width <= count <= 1.3 * width:
            return limit
        limit = (max(low, 0.0) + high) / 2 if high < np.inf else max(1.15 * limit, _PRECISION)
        if low < 0.0 and limit < _PRECISION:
            limit = 0.0
        if not low < limit < high or high - low < _PRECISION * low:
            return high
