"""The matrix of a part on which time cannot bind, and its lists of neighbours."""

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import FloatArray, entry, unsigned
from vrptw_islands.islands.kernels.neighbours import Neighbours, Shortlist, rank_by_scores


@entry
def fill_straight_lines(x: FloatArray, y: FloatArray, scale: float, offset: float, legs: NDArray[np.float32]) -> None:
    """With a `scale`, each length is multiplied by it, raised by `offset`, rounded down, and divided again."""
    unit = 1.0 / scale if scale > 0.0 else 1.0
    for origin in range(unsigned(len(x))):
        row, here_x, here_y = legs[origin], x[origin], y[origin]
        for target in range(unsigned(len(x))):
            exact = np.sqrt(np.float32((x[target] - here_x) ** 2 + (y[target] - here_y) ** 2))
            row[target] = np.floor(exact * scale + offset) * unit if scale > 0.0 else exact


@entry
def rank_nearest(legs: NDArray[np.float32], ranked: Neighbours, shortlist: Shortlist) -> None:
    """Each customer's closest customers, closest first."""
    sites, width = ranked.shape
    limit = 0.0
    for owner in range(1, sites if width > 0 else 0):
        for other in range(unsigned(sites)):
            shortlist.scores[other] = legs[owner, other]
        limit = rank_by_scores(shortlist, owner, ranked, limit)
