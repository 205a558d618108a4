"""Python's own times as minutes."""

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


def holds_times_of_day(values: Any) -> bool:
    array = _as_array(values)
    return array.dtype.kind == "O" and any(isinstance(value, time) for value in array.flat)


def _as_array(values: Any) -> np.ndarray:
    try:
        return np.asarray(values)
    except ValueError:  # rows of different lengths
        return np.zeros(0)


def _minutes(value: Any, blank: float) -> Any:
    if isinstance(value, time):
        return 60 * value.hour + value.minute + value.second / 60
    return blank if value is None else value.total_seconds() / 60 if isinstance(value, timedelta) else value
