"""A child's genes from its parents'. It may break rules, which loading it mends."""

from typing import NamedTuple

import numpy as np

from vrptw_islands.islands.kernels.general.genes import END, RELOAD, TARGET
from vrptw_islands.islands.kernels.general.network import GeneralNetwork
from vrptw_islands.islands.kernels.jit import IntArray, Record, entry, inline, signed
from vrptw_islands.islands.kernels.rng import below

_FIRST = 0  # what comes before a route's first customer


class Scratch(NamedTuple):
    """Each by site."""

    before: IntArray
    marks: IntArray
    stack: IntArray


def new_scratch(sites: int) -> Scratch:
    return Scratch(*(np.zeros(sites, np.int32) for _ in range(3)))


@inline
def _list_predecessors(genes: IntArray, before: IntArray) -> None:
    before[:] = _FIRST
    for v in range(1, len(genes)):
        if genes[v] & TARGET < END:
            before[genes[v] & TARGET] = v


@entry
def exchange_arcs(net: GeneralNetwork, child: IntArray, b: IntArray, scratch: Scratch, seed: int, cycles: int) -> None:
    """EAX: give `child` b's arcs along the AB-cycles through the seed and its neighbours.

    An absentee is its own successor, so cycles also serve and drop customers. A cycle ends at the depots on both sides.
    """
    before, before_in_b = scratch.before, scratch.marks
    _list_predecessors(b, before_in_b)
    _list_predecessors(child, before)
    for rank in range(-1, net.nearest.shape[1]):
        v = seed if rank < 0 else signed(net.nearest[seed, rank])
        if cycles > 0 and child[v] != b[v]:
            cycles -= 1
            _follow_cycle(child, b, before, before_in_b, v)


@inline
def _follow_cycle(child: IntArray, b: IntArray, before: IntArray, before_in_b: IntArray, v: int) -> None:
    """v takes b's arc. Whoever led to its target must then do the same, until the arc that v gave up is taken."""
    orphan = child[v] & TARGET
    if orphan < END:
        before[orphan] = _FIRST
    while True:
        child[v], target = b[v], b[v] & TARGET
        ousted = _FIRST
        if target < END:
            ousted, before[target] = signed(before[target]), v
        if target == orphan or (ousted == _FIRST and orphan >= END):
            return
        v = ousted
        if ousted == _FIRST:  # at a depot. The orphan gets its arc of b, and so on backwards
            break
    while orphan < END and before_in_b[orphan] != _FIRST:
        v = signed(before_in_b[orphan])
        before[orphan], orphan, child[v] = v, child[v] & TARGET, b[v]
        if orphan < END:
            before[orphan] = _FIRST


@entry
def exchange_routes(
    net: GeneralNetwork, child: IntArray, b: IntArray, scratch: Scratch, seed: int, routes: int, rng: Record
) -> None:
    """SREX (Nagata & Kobayashi 2010): b's routes around the seed replace those of `child` that they overlap most."""
    before, is_taken, taken = scratch.before, scratch.marks, 0
    _list_predecessors(b, before)
    is_taken[:] = 0
    for rank in range(-1, net.nearest.shape[1]):
        v = seed if rank < 0 else signed(net.nearest[seed, rank])
        if taken == routes or is_taken[v] or b[v] == v or (rank >= 0 and b[v] == child[v]):
            continue
        while before[v] != _FIRST:
            v = signed(before[v])
        while v < END:
            is_taken[v], v = 1, b[v] & TARGET
        taken += 1
    _list_predecessors(child, before)
    for _ in range(taken):
        _dissolve_most_taken(child, before, is_taken, rng)
    for first in range(1, len(child)):
        if before[first] == _FIRST and child[first] != first:
            _skip_taken(child, is_taken, first)
    for v in range(1, len(child)):
        child[v] = b[v] if is_taken[v] else child[v]


@inline
def _dissolve_most_taken(child: IntArray, before: IntArray, is_taken: IntArray, rng: Record) -> None:
    chosen, largest = 0, 0.0
    for first in range(1, len(child)):
        v, size, overlap = first, 0, 0
        while before[first] == _FIRST and child[first] != first and v < END:
            v, size, overlap = child[v] & TARGET, size + 1, overlap + is_taken[v]
        if overlap > largest * size:
            chosen, largest = first, overlap / size
    v = chosen if chosen > 0 and (largest > 0.3 or below(rng, 2) == 0) else END
    while v < END:
        following = child[v] & TARGET
        child[v], v = v, following


@inline
def _skip_taken(child: IntArray, is_taken: IntArray, v: int) -> None:
    kept, reloads = 0, 0
    while v < END:
        if not is_taken[v]:
            if kept > 0:
                child[kept] = v + reloads
            kept, reloads = v, 0
        reloads, v = reloads | (child[v] & RELOAD), child[v] & TARGET
    if kept > 0:
        child[kept] = v
