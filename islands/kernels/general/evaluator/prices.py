"""What a route's day costs."""

from typing import NamedTuple

from vrptw_islands.islands.kernels.general.network import BY_HOURS, NEVER, GeneralNetwork
from vrptw_islands.islands.kernels.jit import Record, inline
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN


class Day(NamedTuple):
    """What a route's time comes to."""

    cost: float  # FORBIDDEN if no schedule keeps its rules
    overrun: float  # beyond the limit on its duration, as an overload
    duration: float
    lateness: float  # the part of its cost that is for that
    delay: float  # by traffic and by breaks, where it is timed from its earliest departure


@inline
def price_day(net: GeneralNetwork, kind: Record, duration: float, lateness: float, delay: float) -> Day:
    if duration >= NEVER:
        return no_day()
    cost = lateness + kind.time_cost * duration + kind.overtime_cost * max(0.0, duration - kind.overtime_after)
    if net.balance == BY_HOURS:
        cost += net.balance_weight * duration * duration
    return Day(cost, kind.overrun_weight * max(0.0, duration - kind.max_duration), duration, lateness, delay)


@inline
def dearer_by(day: Day, cost: float) -> Day:
    return Day(day.cost + cost, day.overrun, day.duration, day.lateness, day.delay)


@inline
def no_day() -> Day:
    return Day(FORBIDDEN, 0.0, 0.0, 0.0, 0.0)


@inline
def untimed_day(lateness: float) -> Day:
    """Of a kind whose duration does not count."""
    return Day(lateness, 0.0, 0.0, lateness, 0.0)


@inline
def change_of_day(route: Record, day: Day) -> float:
    """What the route costs more with this day, with its fee for an overrun."""
    return float(day.cost - route.day_cost + route.load_price * (day.overrun - route.overrun))
