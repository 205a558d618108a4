"""Paired tests that assume no distribution."""

from collections.abc import Sequence

import numpy as np

_EXACT_PAIRS, _DRAWS, _BATCH = 20, 100_000, 5000
_TOLERANCE = 1e-9


def sign_flip_p(differences: Sequence[float]) -> float:
    """How likely a mean this far from 0 is, if each difference could as well have had the other sign."""
    sizes = np.array([difference for difference in differences if difference])
    seen = abs(sizes.sum()) - _TOLERANCE
    if len(sizes) <= _EXACT_PAIRS:
        sums = np.zeros(1)
        for size in sizes:
            sums = np.concatenate([sums + size, sums - size])
        return float(np.mean(abs(sums) >= seen))
    rng = np.random.default_rng(0)
    batches = (2.0 * rng.integers(0, 2, (_BATCH, len(sizes)), np.int8) - 1 for _ in range(_DRAWS // _BATCH))
    return (1 + sum(int(np.sum(abs(signs @ sizes) >= seen)) for signs in batches)) / (1 + _DRAWS)


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted for the number of tests, so that 0.05 bounds the chance of any false finding among them."""
    adjusted, highest = list(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=lambda index: p_values[index])):
        highest = adjusted[index] = max(highest, min(1.0, (len(p_values) - rank) * p_values[index]))
    return adjusted
