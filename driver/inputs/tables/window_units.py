"""Windows as bare numbers: what they are in a given unit, and which unit they look like."""

import math
from collections.abc import Sequence
from datetime import date, timedelta

from vrptw_islands.driver.inputs.cells.times import Entry
from vrptw_islands.driver.inputs.cells.units import MINUTES_IN
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.units import DAY

_FIRST_UNIX_TIME, _FIRST_IN_MILLISECONDS = 1e9, 1e11  # in 2001, and as seconds in the year 5138
_LAST_UNIX_DAY = 1_000_000  # well within the calendar
_SERIAL_OF_2000 = 36526  # a spreadsheet counts days from 1900
_NEVER = 9999  # or more nines: what people write for a window that does not close


def minutes_of(
    values: Sequence[float], units: Sequence[str | None], entries: Sequence[Entry]
) -> tuple[list[float], date | None]:
    """And the first day, if Unix times are on several."""
    minutes = list(map(_minutes, values, units, entries))
    dated = [value for value, unit in zip(minutes, units, strict=True) if unit == "unix" and 0 < value < math.inf]
    midnight = min(dated, default=0) // DAY * DAY
    has_dates = midnight + DAY < max(dated, default=0) and midnight < _LAST_UNIX_DAY * DAY
    shifted = [value - midnight * (unit == "unix" and value > 0) for value, unit in zip(minutes, units, strict=True)]
    return shifted, date(1970, 1, 1) + timedelta(minutes=midnight) if has_dates else None


def _minutes(value: float, unit: str | None, entry: Entry) -> float:
    if unit == "unix":
        return value / (60_000 if value >= _FIRST_IN_MILLISECONDS else 60)
    if unit == "hhmm" and math.isfinite(value):
        if not _is_hhmm(value):
            raise entry.place.error(f"{entry.meaning} must be hours and minutes, such as 930 for 09:30, not {value:g}")
        return 60 * (value // 100) + value % 100
    return value * MINUTES_IN.get(unit or "", 1.0)


def _is_hhmm(value: float) -> bool:
    return value >= 0 and value.is_integer() and value % 100 < 60


def _look_like_hhmm(values: Sequence[float]) -> bool:
    """Minutes such as 540 and 600 could be read so too, but people choose quarters of an hour."""
    are_quarters = all(value % 100 in (0, 15, 30, 45, 59) for value in values)
    could_be = 100 <= min(values) <= max(values) <= 2400 and all(map(_is_hhmm, values))
    return could_be and (are_quarters or max(values) > DAY)


def doubt_about(values: Sequence[float]) -> Note | None:
    """A warning, if these are unlikely to be minutes."""
    values = [value for value in values if 0 < value < math.inf]
    usual = [value for value in values if value < _NEVER or set(f"{value:.0f}") != {"9"}]
    if not usual:
        return None
    has_fractions = not all(value.is_integer() for value in usual)
    if has_fractions and (max(usual) <= 1 or (min(usual) > _SERIAL_OF_2000 and max(usual) - min(usual) < 10)):
        return Note.doubt(
            f"the windows, such as {usual[0]:.10g}, are taken as minutes, but look like a spreadsheet's times "
            "that have lost their format. If they are, format their cells as times, and save the file again."
        )
    if max(usual) <= 30:
        looks, unit = "hours", "h"
    elif min(usual) >= _FIRST_UNIX_TIME:
        looks, unit = "Unix times", "unix"
    elif _look_like_hhmm(usual):
        looks, unit = "clock times with no colon", "hhmm"
    elif max(usual) > 2 * DAY:
        looks, unit = "seconds", "s"
    else:
        return None
    return Note.doubt(
        f"the windows run from {min(usual):.12g} to {max(usual):.12g} and are taken as minutes, but look like "
        f"{looks}. If they are, give {option('window_unit', unit)}."
    )
