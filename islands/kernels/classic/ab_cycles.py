"""Split the arcs in which two plans differ into AB-cycles (steps 1 and 2 of the paper's section 4.4)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import IntArray, Record, inline, kernel, layout, record
from vrptw_islands.islands.kernels.rng import shuffle
from vrptw_islands.islands.kernels.sentinels import DEPOT

_COUNTS = layout(cycles=np.int64, steps=np.int64)


class Cycles(NamedTuple):
    """Cycle c is steps[bounds[c]:bounds[c + 1]].

    Step v > 0 swaps A's arc out of customer v for B's. The depot's own arcs are negative steps:
    -v drops A's arc to v if A has one, and else adds B's.
    """

    steps: IntArray
    bounds: IntArray
    counts: Record
    pred_a: IntArray
    pred_b: IntArray
    walked: NDArray[np.bool_]
    closing: IntArray  # first customers of A whose walk takes a route away
    opening: IntArray  # last customers of B whose walk adds a route


def new_cycles(sites: int) -> Cycles:
    steps, bounds, pred_a, pred_b, closing, opening = (np.zeros(2 * sites + 1, np.int32) for _ in range(6))
    return Cycles(steps, bounds, record(_COUNTS), pred_a, pred_b, np.zeros(sites, np.bool_), closing, opening)


@kernel
def find_cycles(cycles: Cycles, a: IntArray, b: IntArray, rng: Record) -> None:
    """A walk follows A forward and B backward in turn, and has a choice only at the depot.

    A walk that meets the depot again in the role that it left it in is a cycle. The other walks
    close or open a route, and are paired at random. Parents with unequal fleets leave some unpaired.
    """
    sites, pred_a, pred_b = len(a), cycles.pred_a, cycles.pred_b
    cycles.counts.cycles, cycles.counts.steps = 0, 0
    for site in range(sites):
        pred_a[site], pred_b[site], cycles.walked[site] = DEPOT, DEPOT, False
    for customer in range(1, sites):
        pred_a[a[customer]], pred_b[b[customer]] = customer, customer
    closing, opening = 0, 0
    for customer in range(1, sites):
        if pred_a[customer] == DEPOT and pred_b[customer] != DEPOT:
            if _walk_from_first(cycles, a, customer):
                cycles.closing[closing] = customer
                closing += _take_back(cycles)
            else:
                _close(cycles)
        if b[customer] == DEPOT and a[customer] != DEPOT:
            if _walk(cycles, a, customer):
                _close(cycles)
            else:
                cycles.opening[opening] = customer
                opening += _take_back(cycles)
    shuffle(rng, cycles.closing, closing)
    shuffle(rng, cycles.opening, opening)
    for pair in range(max(closing, opening)):
        if pair < closing:
            _walk_from_first(cycles, a, cycles.closing[pair])
        if pair < opening:
            _walk(cycles, a, cycles.opening[pair])
        _close(cycles)
    for customer in range(1, sites):
        if a[customer] != b[customer] and not cycles.walked[customer]:
            _walk(cycles, a, customer)
            _close(cycles)


@inline
def _add(cycles: Cycles, step: int) -> None:
    cycles.steps[cycles.counts.steps] = step
    cycles.counts.steps += 1


@inline
def _close(cycles: Cycles) -> None:
    cycles.counts.cycles += 1
    cycles.bounds[cycles.counts.cycles] = cycles.counts.steps


@inline
def _take_back(cycles: Cycles) -> int:
    cycles.counts.steps = cycles.bounds[cycles.counts.cycles]
    return 1


@inline
def _walk_from_first(cycles: Cycles, a: IntArray, first: int) -> bool:
    _add(cycles, -first)
    return _walk(cycles, a, cycles.pred_b[first])


@kernel
def _walk(cycles: Cycles, a: IntArray, start: int) -> bool:
    """Walk until the depot or `start` comes up. True if that was by an arc of A into the depot."""
    tail = start
    while True:
        _add(cycles, tail)
        cycles.walked[tail] = True
        head = a[tail]
        if head == DEPOT:
            return True
        tail = cycles.pred_b[head]
        if tail == DEPOT:
            _add(cycles, -head)
        if tail == DEPOT or tail == start:
            return False
