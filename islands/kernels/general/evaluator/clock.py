"""How the clock runs on a leg, and when a stop is open."""

import numpy as np

from vrptw_islands.islands.kernels.general.network import NEVER, GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import GeneralPlan
from vrptw_islands.islands.kernels.jit import Record, Records, inline, kernel, signed


@inline
def arrival_after(net: GeneralNetwork, clock: float, leg_time: float) -> float:
    return _through_traffic(net.traffic, clock, leg_time) if net.has_traffic else clock + leg_time


@inline
def departure_before(net: GeneralNetwork, clock: float, leg_time: float) -> float:
    return _through_traffic(net.traffic, clock, -leg_time) if net.has_traffic else clock - leg_time


@inline
def covered_in(net: GeneralNetwork, clock: float, driving: float) -> float:
    """How much of a leg's time is left behind by driving for so long."""
    if not net.has_traffic:
        return driving
    return _free_clock(net.traffic, clock + driving) - _free_clock(net.traffic, clock)


@kernel
def _through_traffic(paces: Records, clock: float, leg_time: float) -> float:
    index = _pace_at(paces, clock)
    arrival = clock + leg_time * paces[index].factor
    if paces[index].since <= min(clock, arrival) and max(clock, arrival) <= paces[index + 1].since:
        return float(arrival)
    return _across_borders(paces, clock, leg_time)


@inline
def _pace_at(paces: Records, clock: float) -> int:
    index = 0
    for later in range(1, len(paces) - 1):
        index += int(paces[later].since <= clock)
    return index


@kernel
def _across_borders(paces: Records, clock: float, leg_time: float) -> float:
    free, whole, midnight = _free_clock(paces, clock) + leg_time, paces[len(paces) - 1], 0.0
    if whole.is_daily and not 0.0 <= free <= whole.free_since:
        days = np.floor(free / whole.free_since)
        free, midnight = free - days * whole.free_since, days * whole.since
    index = len(paces) - 2
    while index > 0 and paces[index].free_since > free:
        index -= 1
    return float(midnight + paces[index].since + (free - paces[index].free_since) * paces[index].factor)


@inline
def _free_clock(paces: Records, clock: float) -> float:
    """The time of all the legs that could have been driven by then."""
    whole, midnight = paces[len(paces) - 1], 0.0
    if whole.is_daily and not 0.0 <= clock <= whole.since:
        days = np.floor(clock / whole.since)
        clock, midnight = clock - days * whole.since, days * whole.free_since
    index = _pace_at(paces, clock)
    return float(midnight + paces[index].free_since + (clock - paces[index].since) * paces[index].speed)


@inline
def next_opening(net: GeneralNetwork, stop: Record, arrival: float) -> tuple[float, float]:
    """When service can begin, or NEVER, and when that window closes."""
    if arrival > stop.deadline:
        return NEVER, stop.deadline
    ready, due = stop.ready, stop.deadline
    if stop.gaps > 0:
        index, last = signed(stop.first_window), stop.first_window + stop.gaps
        while index < last:  # by halves, for the first that has not closed
            middle = (index + last) >> 1
            if net.windows[middle].due < arrival:
                index = middle + 1
            else:
                last = middle
        ready, due = net.windows[index].ready, net.windows[index].due
    return max(arrival, ready), due


@inline
def trip_release(net: GeneralNetwork, plan: GeneralPlan, first: int) -> float:
    """Of the trip that begins at this node."""
    release, here = -NEVER, plan.nodes[first].succ
    while net.has_releases and here < net.sites:
        release, here = max(release, net.stops[here].release), plan.nodes[here].succ
    return release


@inline
def last_start(net: GeneralNetwork, stop: Record, limit: float) -> float:
    """The latest that service can begin by `limit`, or -NEVER."""
    if limit < stop.ready:
        return -NEVER
    due = stop.deadline
    if stop.gaps > 0:
        index = stop.first_window + stop.gaps
        while net.windows[index].ready > limit:
            index -= 1
        due = net.windows[index].due
    return float(min(limit, due))


@inline
def last_punctual_start(net: GeneralNetwork, stop: Record, earliest: float, limit: float) -> float:
    """The same with no more lateness than at its earliest start."""
    return max(earliest, last_start(net, stop, min(limit, stop.due)))


@inline
def lateness_at(stop: Record, begins: float) -> float:
    """Its cost."""
    return float(stop.late_cost * max(0.0, begins - stop.due))
