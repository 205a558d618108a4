"""The problem as kernels see it."""

from typing import NamedTuple

from vrptw_islands.islands.kernels.jit import FloatArray, Records, inline
from vrptw_islands.islands.kernels.neighbours import Neighbours


class Network(NamedTuple):
    """Read-only, finite, and shared by a node's islands. Site 0 is the depot.

    `due` and `capacity` include a tolerance, so "feasible" is exactly "no warp and no excess".
    """

    distance: FloatArray
    duration: FloatArray
    stops: Records
    nearest: Neighbours  # each customer's closest customers, closest first
    before: Neighbours  # its most promising predecessors
    after: Neighbours  # its most promising successors
    capacity: float
    is_symmetric: bool  # then a row can stand in for a column, which would miss the cache


@inline
def excess(net: Network, load: float) -> float:
    return max(0.0, load - net.capacity)
