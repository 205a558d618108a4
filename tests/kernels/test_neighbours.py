import numpy as np
import pytest

from vrptw_islands.islands.kernels.jit import records
from vrptw_islands.islands.kernels.neighbours import STOP, new_shortlist, rank_neighbours


@pytest.mark.parametrize("seed", range(24))
def test_neighbours_are_the_lowest_scores_and_of_equal_ones_the_first(seed):
    rng, sites, outgoing = np.random.default_rng(seed), (3, 12, 150)[seed % 3], bool(seed // 3 % 2)
    legs = rng.integers(0, (1, 3, 10**6, 10**6)[seed % 4], (sites, sites)) * (1e-9, 1.0, 1e9)[seed // 8]
    stops = records(sites, STOP)
    stops["ready"], stops["service"] = rng.integers(0, 50, (2, sites))
    stops["due"], weight = stops["ready"] + rng.integers(0, 50, sites), float(seed % 5 > 1)
    gaps = stops["service"][:, None] + legs
    scores = legs + 0.25 * weight * np.maximum(0, stops["ready"] - gaps - stops["due"][:, None])
    scores += weight * np.maximum(0, stops["ready"][:, None] + gaps - stops["due"])
    scores = scores if outgoing else scores.T.copy()
    np.fill_diagonal(scores, np.inf)
    scores[:, 0] = np.inf
    ranked = np.zeros((sites, min(20, sites - 2)), np.uint16)
    legs.flags.writeable = stops.flags.writeable = False
    rank_neighbours(legs, legs, stops, 0.25 * weight, weight, outgoing, ranked, new_shortlist(sites))
    assert (ranked[1:] == np.argsort(scores, kind="stable")[1:, : ranked.shape[1]]).all()
