"""Which strings a ruin removes (Christiaens & Vanden Berghe 2020), whatever a route's rules are."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import FloatArray, IntArray, Record, inline, layout, record
from vrptw_islands.islands.kernels.rng import below, uniform

TIMELY_SHARE = 0.7  # of the ruins for an absentee or a shipment, to which room is of use only at the right hour
_WINDOW = 32
_COUNTS = layout(removed=np.int64, gaps=np.int64, empty_route=np.int64, routed=np.int64, sweep=np.int64, scans=np.int64)


class RuinRules(NamedTuple):
    mean_removed: float
    max_string: float
    split_probability: float
    split_growth: float  # the chance that a spared stretch grows by one more customer
    swap_probability: float  # the chance that two ruined routes swap their tails
    blink_probability: float
    width: int  # neighbours on each side beside whom an insertion is tried
    passing_routes: int  # routes sampled for a leg to or from the depot that passes the ruin
    passing_detour: float  # the longest detour that counts as passing
    warp_price: float  # FORBIDDEN, unless no plan without time warp is known


class Removal(NamedTuple):
    """A ruin's result."""

    removed: IntArray
    keys: FloatArray
    gaps: NDArray[Any]  # the node in front of each new arc; behind those, room for a scan's other places
    listed: NDArray[np.int64]  # per node: the last scan that listed the place behind it
    routed: IntArray  # the routed customers: all of them, or this island's part of a joint anneal
    counts: Record


def new_removal(sites: int, nodes: int, node_type: type) -> Removal:
    gaps: NDArray[Any] = np.zeros(4 * (nodes + sites), node_type)
    listed = np.zeros(nodes, np.int64)
    return Removal(np.zeros(sites, np.int32), np.zeros(sites), gaps, listed, np.zeros(sites, np.int32), record(_COUNTS))


@inline
def next_customer(removal: Removal, rng: Record) -> int:
    """A customer from a sliding window: those near in number are near in place, and in the cache."""
    return int(removal.routed[(removal.counts.sweep + below(rng, _WINDOW)) % removal.counts.routed])


@inline
def count_strings(rules: RuinRules, routed: int, vehicles: int, rng: Record) -> tuple[float, int]:
    """The longest that a string may be, and how many there are."""
    longest = min(rules.max_string, routed / max(1, vehicles))
    return longest, int(1.0 + uniform(rng) * max(1.0, 4.0 * rules.mean_removed / (1.0 + longest) - 1.0))


@inline
def choose_string(rules: RuinRules, size: int, position: int, longest: float, rng: Record) -> tuple[int, int, int, int]:
    """Around a position in a route: how far back it begins, and how many it then removes, spares and removes."""
    length = min(size, int(1.0 + uniform(rng) * min(size, longest)))
    spared = 0
    if 1 < length < size and uniform(rng) < rules.split_probability:
        spared = 1
        while length + spared < size and uniform(rng) < rules.split_growth:
            spared += 1
    span = length + spared
    earliest, latest = max(1, position - span + 1), min(position, size - span + 1)
    back = position - earliest - below(rng, latest - earliest + 1)
    ahead = 1 + below(rng, length - 1) if spared > 0 else 0
    return back, ahead, spared, length - ahead


@inline
def note_gap(removal: Removal, left: int) -> None:
    removal.gaps[removal.counts.gaps] = left
    removal.counts.gaps += 1
