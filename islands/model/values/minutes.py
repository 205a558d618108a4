"""Python's own times as minutes."""

from collections.abc import Mapping
from datetime import time, timedelta
from typing import Any

import numpy as np


def in_minutes(values: Any, blank: float) -> Any:
    """Of one value or many. `blank` stands for None, and anything else is left for the caller to judge."""
    array = _as_array(values)
    if array.dtype.kind == "m":
        return np.where(np.isnat(array), blank, array / np.timedelta64(60, "s"))
    if array.dtype.kind != "O" or array.ndim > 1:
        return values
    return [_minutes(value, blank) for value in array] if array.ndim else _minutes(array.item(), blank)


class Minutes(float):
    """A number that was given as a length of time, and so still tells the problem what its unit is."""


class TimeOfDay(Minutes):
    """The same for a time on the clock."""


def holds_times_of_day(values: Any) -> bool:
    """At any depth."""
    return _holds(values, (time, TimeOfDay))


def holds_minutes(values: Any) -> bool:
    """Whether any of them is a time of day or a length of time, and no plain number."""
    return _holds(values, (time, timedelta, np.timedelta64, Minutes))


def _holds(values: Any, kinds: tuple[type, ...]) -> bool:
    if isinstance(values, kinds):
        return True
    if isinstance(values, Mapping):
        values = list(values.values())
    elif hasattr(values, "__array__") and not isinstance(values, np.generic):
        array = _as_array(values)
        values = list(array.flat) if array.dtype.kind in "Om" else []
    return isinstance(values, list | tuple | set) and any(_holds(value, kinds) for value in values)


def _as_array(values: Any) -> np.ndarray:
    try:
        return np.asarray(values)
    except ValueError:  # rows of different lengths
        return np.zeros(0)


def _minutes(value: Any, blank: float) -> Any:
    if isinstance(value, time):
        return TimeOfDay(60 * value.hour + value.minute + value.second / 60)
    if isinstance(value, timedelta):
        return Minutes(value.total_seconds() / 60)
    return blank if value is None else value


def one_time(value: Any, blank: float) -> float:
    """As a number that keeps its unit."""
    minutes = in_minutes(value, blank)
    if isinstance(minutes, Minutes):
        return minutes
    return Minutes(minutes) if holds_minutes(value) else float(minutes)
