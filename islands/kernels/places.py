"""The order in which removed customers go back, and the places beside their neighbours, for either route model."""

from typing import Any

from vrptw_islands.islands.kernels.jit import Record, kernel, unsigned
from vrptw_islands.islands.kernels.rng import below, uniform
from vrptw_islands.islands.kernels.sentinels import DEPOT, UNROUTED
from vrptw_islands.islands.kernels.strings import Removal

NOWHERE = 0


@kernel
def sort_removed(net: Any, removal: Removal, rng: Record) -> None:
    """Order the removed customers by a rule drawn at random."""
    rule, removed, keys = below(rng, 14), removal.removed, removal.keys
    for count in range(removal.counts.removed):
        customer = removed[count]
        stop = net.stops[customer]
        if rule < 4:
            key = uniform(rng)
        elif rule < 8:
            key = -stop.demand
        elif rule < 10:
            key = -net.distance[DEPOT, customer]
        elif rule == 10:
            key = net.distance[DEPOT, customer]
        elif rule == 11:
            key = stop.due - stop.ready
        else:
            key = stop.ready if rule == 12 else -stop.due
        index = count
        while index > 0 and keys[index - 1] > key:
            keys[index], removed[index] = keys[index - 1], removed[index - 1]
            index -= 1
        keys[index], removed[index] = key, customer


@kernel
def list_places_by_neighbours(net: Any, plan: Any, removal: Removal, width: int, v: int, count: int) -> int:
    """Without a branch, which would be mispredicted: each place is written, and counted only if it is wanted."""
    nodes, places, listed = plan.nodes, removal.gaps, removal.listed
    before, after = net.before[v], net.after[v]
    removal.counts.scans += 1
    scan = removal.counts.scans
    for rank in range(unsigned(min(width, len(before)))):
        left = places[count] = before[rank]
        listed[left] = scan
        count += unsigned(nodes[left].route != UNROUTED)
    for rank in range(unsigned(min(width, len(after)))):
        right = nodes[after[rank]]
        places[count] = right.pred
        count += unsigned((right.route != UNROUTED) & (listed[right.pred] != scan))
    return count
