"""A problem with a fleet, as kernels see it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import FloatArray, Record, Records, inline, layout, unsigned
from vrptw_islands.islands.kernels.neighbours import Neighbours

NEVER = 1e18  # the time at which a vehicle gets past a window that it has missed
NO_LIMIT = NEVER / 10
UNBALANCED, BY_HOURS, BY_STOPS, BY_LOAD = 0, 1, 2, 3

# A customer, a break, or one kind's start, end or reload.
STOP = layout(
    ready=np.float64,  # of its first window
    deadline=np.float64,  # after which it cannot be served, even late
    service=np.float64,
    due=np.float64,  # of its last window
    late_cost=np.float64,
    demand=np.float64,  # of the first load
    tally=np.float64,  # what it adds to a node's `load`
    setup=np.float64,  # if a stop at the same place could come before. Otherwise it is part of the service
    place=np.float64,
    release=np.float64,
    prize=np.float64,
    loss=np.float64,  # what leaving it out adds to the first part of a score. 0 if it has a prize
    urgency=np.float64,  # the same in the prices of an anneal, which need less range
    site=np.int32,
    delivery=np.int32,  # the site of its shipment's other end, if it is a pickup
    pickup=np.int32,  # and if it is a delivery
    first_window=np.int32,  # in `windows`, if it has gaps
    gaps=np.int32,  # between its windows
    mate=np.int32,  # the next site in the ring of its group, or 0
    position=np.int8,  # which never falls along a route
    is_choosy=np.bool_,  # whether it is pinned, or prefers some vehicles
)
WINDOW = layout(ready=np.float64, due=np.float64)
# From `since` on, legs take `factor` times as long. By then, legs of `free_since` could have been driven.
# The last of them only says when the day ends, if it `is_daily`.
PACE = layout(since=np.float64, free_since=np.float64, factor=np.float64, speed=np.float64, is_daily=np.bool_)
TASK = layout(service=np.float64, setup=np.float64)
CARGO = layout(unload=np.float64, collect=np.float64)
KIND = layout(
    distance_cost=np.float64,
    offset=np.int64,  # of the square of legs that this is paid for
    blend=np.float64,  # a factor on its square of times, which is added to that where driving time is paid too
    time_offset=np.int64,
    slowness=np.float64,  # a factor on that square, which gives its travel times in the lightest traffic
    fixed_cost=np.float64,
    time_cost=np.float64,
    capacity=np.float64,  # for the first load
    max_duration=np.float64,
    overrun_weight=np.float64,  # what a unit of time beyond that counts as, in overload
    max_distance=np.float64,
    max_driving=np.float64,
    max_length=np.float64,  # in place of max_distance, where what it pays for is not its distance
    length_offset=np.int64,  # of its true distances
    break_time=np.float64,  # of all its breaks together
    skips_from=np.float64,  # a route that leaves no sooner does not span its break's window
    break_after=np.float64,  # a route that is longer needs its break all the same
    overtime_after=np.float64,
    overtime_cost=np.float64,
    driving_cost=np.float64,  # for the time that traffic adds. The legs' prices have the rest
    rest_length=np.float64,  # of a break by the hour
    most_work=np.float64,  # between two breaks
    most_driving=np.float64,
    longest_break=np.float64,
    rested_for=np.float64,  # this and the next are for a day that has begun
    driven=np.float64,
    task_cost=np.float64,
    task_offset=np.int64,  # of its type's rows in `further_times`
    max_stops=np.int32,
    count=np.int32,
    start=np.int32,  # in `stops`, like the next three
    end=np.int32,
    reload=np.int32,  # 0 if it may not
    first_break=np.int32,
    breaks=np.int32,
    may_skip_break=np.bool_,  # on a route that does not span its window
    limits_break_loads=np.bool_,
    is_timed=np.bool_,  # whether its duration is limited or paid
    is_from_earliest=np.bool_,  # whether its day is timed from the earliest departure
    minds_departure=np.bool_,  # whether anything depends on how far that is put off
    is_summarised=np.bool_,  # whether summaries decide exactly. Otherwise they only rule places out
)


class GeneralNetwork(NamedTuple):
    """Read-only and finite. Customers are the sites from 1 on, further depots follow, and an open end is the last."""

    distance: FloatArray  # squares below each other: each profile's distances, durations and costs
    stops: Records  # a customer's row is its site
    nearest: Neighbours
    before: Neighbours
    after: Neighbours
    kinds: Records
    windows: Records
    cargo: Records  # by stop and load
    capacity: FloatArray  # by kind and load
    shares: FloatArray  # the same: the share of the capacity that one unit takes, or 0 where there is no limit
    may_serve: NDArray[np.bool_]  # by kind and customer
    is_unwanted: NDArray[np.bool_]  # the same, if it prefers others. Empty where none does
    traffic: Records
    further_times: Records  # by type of vehicle, and then by site. Empty where all take as long
    break_loads: FloatArray  # by a break's stop and load, the most on board. Empty where any may be
    sites: int  # the customers, and site 0
    is_symmetric: bool
    is_metric: bool
    tracks_loads: bool  # whether a route's load is more than one sum
    tracks_spans: bool
    has_releases: bool
    has_reloads: bool
    has_shipments: bool
    blends_legs: bool
    has_traffic: bool
    has_lateness: bool
    has_dear_days: bool  # whether any kind's take long to evaluate
    has_positions: bool
    has_groups: bool
    has_task_types: bool
    time_slack: float  # by which every limit is wider, for rounding
    least_late_cost: float  # that a delay costs for a unit of time, once it makes anyone later
    move_cost: float
    balance: int = UNBALANCED
    balance_weight: float = 0.0  # on the square of each route's measure, as part of its cost


@inline
def length_from(net: GeneralNetwork, kind: Record, v: int, target: int) -> float:
    """Of a leg, in what the kind's `distance_cost` is paid for."""
    length = _cell(net.distance, kind.offset + v, target)
    if net.blends_legs:
        length += kind.blend * _cell(net.distance, kind.time_offset + v, target)
    return length


@inline
def length_to(net: GeneralNetwork, kind: Record, origin: int, v: int) -> float:
    """From v's own row where that is the same: a column would miss the cache."""
    row, column = (v, origin) if net.is_symmetric else (origin, v)
    return length_from(net, kind, row, column)


@inline
def time_from(net: GeneralNetwork, kind: Record, v: int, target: int) -> float:
    return float(kind.slowness * _cell(net.distance, kind.time_offset + v, target))


@inline
def time_to(net: GeneralNetwork, kind: Record, origin: int, v: int) -> float:
    row, column = (v, origin) if net.is_symmetric else (origin, v)
    return time_from(net, kind, row, column)


@inline
def _cell(matrix: FloatArray, row: int, column: int) -> float:
    return float(matrix[unsigned(row), unsigned(column)])
