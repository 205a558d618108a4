"""Periods in which every leg takes longer. A vehicle changes its speed at each border (Ichoua et al. 2003)."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Self

from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.units import DAY
from vrptw_islands.islands.model.values.arrays import LARGEST
from vrptw_islands.islands.model.values.minutes import TimeOfDay, one_time

_TIME = r"\s*([0-9]+:[0-5][0-9]|[0-9]+(?:\.[0-9]+)?)\s*"
_PERIOD = re.compile(rf"{_TIME}[-\u2013]{_TIME}=\s*([0-9]+(?:[.,][0-9]+)?)\s*")
_LEAST_FACTOR, _MOST_FACTOR = 0.1, 20.0


class Period(NamedTuple):
    begins: float
    ends: float
    factor: float


@dataclass(frozen=True)
class Traffic:
    """A *free time* is what a leg takes outside these periods."""

    periods: tuple[Period, ...] = ()  # in order, and apart. If it is daily, within one day
    is_daily: bool = False

    @classmethod
    def of(cls, periods: Iterable[Period], is_daily: bool) -> Self:
        own = sorted(part for period in periods for part in (_within_a_day(period) if is_daily else [period]))
        if any(period.ends <= period.begins for period in own):
            raise InputError(f"a period of {option('traffic')} must end after it begins")
        if any(later.begins < earlier.ends for earlier, later in pairwise(own)):
            raise InputError(f"two periods of {option('traffic')} overlap. Give each time one factor")
        return cls(tuple(period for period in own if period.factor != 1), is_daily)

    def __bool__(self) -> bool:
        return bool(self.periods)

    @cached_property
    def least_factor(self) -> float:
        return min([1.0, *(period.factor for period in self.periods)])

    @cached_property
    def most_factor(self) -> float:
        return max([1.0, *(period.factor for period in self.periods)])

    def arrival(self, clock: float, free_time: float) -> float:
        if not (self.periods and math.isfinite(clock + free_time)):
            return clock + free_time
        days, free_time = self._whole_days(free_time)
        for length, factor in self._paces(clock, forwards=True):
            if free_time * factor <= length:
                break
            clock, free_time = clock + length, free_time - length / factor
        return days + clock + free_time * factor

    def departure(self, clock: float, free_time: float) -> float:
        """Of a vehicle that arrives then."""
        if not (self.periods and math.isfinite(clock + free_time)):
            return clock - free_time
        days, free_time = self._whole_days(free_time)
        for length, factor in self._paces(clock, forwards=False):
            if free_time * factor <= length:
                break
            clock, free_time = clock - length, free_time - length / factor
        return clock - days - free_time * factor

    def covered(self, clock: float, driving: float) -> float:
        """The free time of what is driven in so long, from then on."""
        free_time = 0.0
        for length, factor in self._paces(clock, forwards=True):
            if driving <= length:
                break
            free_time, driving = free_time + length / factor, driving - length
        return free_time + driving / factor

    def _whole_days(self, free_time: float) -> tuple[float, float]:
        """What they take, and the free time that is left."""
        if not self.is_daily:
            return 0.0, free_time
        days, rest = divmod(free_time, self._free_time_a_day)
        return days * DAY, rest

    @cached_property
    def _free_time_a_day(self) -> float:
        return self.covered(0.0, DAY)

    def _paces(self, clock: float, forwards: bool) -> Iterator[tuple[float, float]]:
        """From that moment on, or back: how long each factor lasts, and the factor."""
        sign, midnight = (1 if forwards else -1), clock // DAY * DAY if self.is_daily else 0.0
        while True:
            for begins, ends, factor in self.periods[::sign]:
                near, far = (midnight + border for border in (begins, ends)[::sign])
                for border, pace in ((near, 1.0), (far, factor)):
                    if sign * (border - clock) > 0:
                        yield abs(border - clock), pace
                        clock = border
            if not (self.is_daily and self.periods):
                yield math.inf, 1.0
            midnight += sign * DAY


def periods_in(given: Any) -> list[Period]:
    """Each is a text such as 07:00-09:00=1.5, or two times and a factor."""
    if given is None:
        return []
    is_one = isinstance(given, str) or not isinstance(given, Iterable)
    return [_period(each) for each in ([given] if is_one else given)]


def _period(given: Any) -> Period:
    try:
        begins, ends, factor = _from_text(given) if isinstance(given, str) else given
        period = Period(one_time(begins, math.nan), one_time(ends, math.nan), float(factor))
        if not abs(period.begins) + abs(period.ends) < LARGEST:
            raise ValueError(given)
    except (TypeError, ValueError):
        example = option("traffic", "07:00-09:00=1.5")
        raise InputError(f"traffic is a period and a factor, as in {example}, not {given!r}") from None
    if not _LEAST_FACTOR <= period.factor <= _MOST_FACTOR:
        raise InputError(
            f"a factor of {option('traffic')} is from {_LEAST_FACTOR:g} to {_MOST_FACTOR:g}, not {period.factor:g}. "
            "A leg that takes half as long again has 1.5"
        )
    return period


def _from_text(text: str) -> tuple[float, float, float]:
    if (match := _PERIOD.fullmatch(text)) is None:
        raise ValueError(text)
    return _time(match[1]), _time(match[2]), float(match[3].replace(",", "."))


def _time(text: str) -> float:
    hours, colon, minutes = text.partition(":")
    return TimeOfDay(60 * int(hours) + int(minutes)) if colon else float(text)


def _within_a_day(period: Period) -> list[Period]:
    """One that passes midnight is two."""
    begins, length = period.begins % DAY, period.ends - period.begins
    ends = begins + (length + DAY if length < 0 else length)
    if ends <= DAY:
        return [Period(begins, ends, period.factor)]
    return [Period(begins, DAY, period.factor), Period(0.0, ends - DAY, period.factor)]
