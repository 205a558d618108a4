"""A first plan by savings (Clarke & Wright 1964), for routes on which only the load can bind."""

from vrptw_islands.islands.kernels.jit import FloatArray, IntArray, entry, signed

NOBODY = -1


@entry
def join_routes(pairs: IntArray, capacity: float, loads: FloatArray, other_ends: IntArray, sides: IntArray) -> None:
    """Join each pair of stops in turn, if they end two routes that fit one vehicle.

    `loads` and `other_ends` hold at a route's two ends. `sides` gets each stop's two neighbours, in either order.
    """
    for number in range(len(pairs)):
        one, other = pairs[number, 0], pairs[number, 1]
        load = loads[one] + loads[other]
        if sides[one, 1] != NOBODY or sides[other, 1] != NOBODY or other_ends[one] == other or load > capacity:
            continue
        first, last = other_ends[one], other_ends[other]
        loads[first] = loads[last] = load
        other_ends[first], other_ends[last] = last, first
        sides[one, int(sides[one, 0] != NOBODY)] = other
        sides[other, int(sides[other, 0] != NOBODY)] = one


@entry
def follow_sides(other_ends: IntArray, sides: IntArray, end: int, successors: IntArray) -> None:
    """Drive each route from its end with the lower number. Stop 0 is the depot."""
    for first in range(1, len(sides)):
        if sides[first, 1] == NOBODY and first <= other_ends[first]:
            before, here = NOBODY, signed(first)
            while here != NOBODY:
                following = signed(sides[here, 1] if sides[here, 0] == before else sides[here, 0])
                successors[here] = end if following == NOBODY else following
                before, here = here, following
