"""SplitMix64. Its state is explicit, so that a run can be repeated."""

import numpy as np

from vrptw_islands.islands.kernels.jit import IntArray, Record, inline, kernel, layout, record

RNG = layout(state=np.uint64)


def new_rng(seed: int) -> Record:
    rng = record(RNG)
    rng["state"] = seed
    return rng


@inline
def uniform(rng: Record) -> float:
    """A number in [0, 1)."""
    rng.state += np.uint64(0x9E3779B97F4A7C15)
    bits = rng.state
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: Record, limit: int) -> int:
    return int(uniform(rng) * limit)


@kernel
def shuffle(rng: Record, items: IntArray, count: int) -> None:
    for index in range(1, count):
        other = below(rng, index + 1)
        items[index], items[other] = items[other], items[index]
