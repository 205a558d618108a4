"""What an anneal accepts, and what it charges for overload, in either route model."""

import math
from typing import NamedTuple

from vrptw_islands.islands.kernels.jit import Record, inline
from vrptw_islands.islands.kernels.rng import uniform

_PRICE_RANGE = 1e6


class LoadPenalty(NamedTuple):
    """How a route's penalty for overload moves each time that it is ruined."""

    floor: float
    unit: float  # a customer's mean demand
    tolerance: float  # the price rises while the overload is above this many units, and else falls
    step: float


class AnnealParams(NamedTuple):
    temperature: float
    crossings: int  # customers a step at which 2-opt* is offered
    focus: float  # the share of steps that ruin around an absentee or a violated route
    penalty: LoadPenalty
    absence_price: float  # of leaving a customer out
    absence_growth: float  # its rise with the customer's absence counter


@inline
def draw_threshold(params: AnnealParams, rng: Record) -> float:
    """How much worse the next change may be."""
    return -params.temperature * math.log(1.0 - uniform(rng))


@inline
def next_load_price(price: float, overload: float, penalty: LoadPenalty) -> float:
    """A rising price pushes an overload on to the next route, until it meets one with room."""
    pressure = min(overload / penalty.unit + 0.25, 2.0) if overload > 0.0 else 0.0
    price *= 1.0 + penalty.step * (pressure - penalty.tolerance)
    return min(max(price, penalty.floor), penalty.floor * _PRICE_RANGE)
