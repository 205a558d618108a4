"""A table's windows and service times: plain numbers, or clock times in their usual spellings."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from vrptw_islands.driver.inputs.numbers import Numbers
from vrptw_islands.driver.inputs.rows import Cell
from vrptw_islands.driver.inputs.text import Line, excerpt

_DAY = 24 * 60
_CLOCK = re.compile(
    r"(?:(?P<day>[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{1,4})(?:,? +|t))?"
    r"(?P<hours>[0-9]{1,3})(?:(?P<mark>[:.]| ?h ?)(?P<minutes>[0-5][0-9])"
    r"(?:[:.](?P<seconds>[0-5][0-9](?:\.[0-9]+)?))?)?"
    r" ?(?:(?P<half>[ap])\.?(?: ?m\.?)?|(?P<word>h|hrs|uhr))? ?(?P<zone>z|[+-][0-9]{2}:?[0-9]{2})?"
)
_DOTTED = re.compile(r"([01]?[0-9]|2[0-4])\.([0-5][0-9])")
_MILITARY = re.compile(r"([01]?[0-9]|2[0-4])([0-5][0-9])")
_WORDS = {"noon": "12:00", "midday": "12:00"}
_WITH_UNIT = re.compile(r"(.*[0-9]) ?([a-z]+)\.?")
MINUTES_IN = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1 / 60),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60.0),
}


class Entry(NamedTuple):
    """A cell that is not blank."""

    cell: Cell
    place: Line
    meaning: str


class _Moment(NamedTuple):
    minutes: float
    day: str | None = None
    zone: str | None = None


def clock_times(entries: Sequence[Entry]) -> list[float] | None:
    """Minutes after the first day's midnight, or None if the windows are plain numbers."""
    moments = [_moment(entry.cell) for entry in entries]
    all_bare = not any(moments)
    if all_bare and not _are_bare_clock_times(entries):
        return None
    known = [moment or _bare_moment(entry, all_bare) for moment, entry in zip(moments, entries, strict=True)]
    for moment, entry in zip(known, entries, strict=True):
        if moment.zone != known[0].zone:
            raise entry.place.error(f"{entry.meaning} is in another time zone than the first. Write all in local time")
    return [moment.minutes + _DAY * day for moment, day in zip(known, _days(known, entries), strict=True)]


def length_of_time(entry: Entry, numbers: Numbers) -> float | None:
    """The minutes of 0:10, 00:10:00 or 10 min. None for a plain number."""
    if isinstance(entry.cell, int | float):
        return None
    if (unit := _WITH_UNIT.fullmatch(_tidy(entry.cell))) and unit[2] in MINUTES_IN and ":" not in unit[1]:
        return numbers.read(unit[1], entry.place, entry.meaning) * MINUTES_IN[unit[2]]
    moment = _moment(entry.cell)
    return moment.minutes if moment and not moment.day else None


def _tidy(cell: Cell) -> str:
    text = " ".join(unicodedata.normalize("NFKC", str(cell)).lower().split())
    return _WORDS.get(text, text)


def _moment(cell: Cell) -> _Moment | None:
    """Only of what cannot be a plain number."""
    if isinstance(cell, timedelta):
        return _Moment(cell.total_seconds() / 60)
    if isinstance(cell, datetime) and cell.year <= 1900:  # a spreadsheet's 24:00 and later
        return _Moment((cell.replace(tzinfo=None) - datetime(1899, 12, 31)).total_seconds() / 60)
    if isinstance(cell, datetime | time):
        cell = cell.isoformat()
    if not isinstance(cell, str) or not (parts := _CLOCK.fullmatch(_tidy(cell))):
        return None
    if parts["mark"] in (None, ".") and not (parts["half"] or parts["word"] or (parts["day"] and parts["mark"])):
        return None
    hours = int(parts["hours"])
    if parts["half"]:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (parts["half"] == "p")
    minutes = 60 * hours + int(parts["minutes"] or 0) + float(parts["seconds"] or 0) / 60
    return _Moment(minutes, parts["day"], parts["zone"])


def _are_bare_clock_times(entries: Sequence[Entry]) -> bool:
    """08.30 and 0830 give themselves away by their zero. 8.30 does not."""
    texts = [entry.cell for entry in entries if isinstance(entry.cell, str)]
    if not texts or len(texts) < len(entries):
        return False
    if all(map(_MILITARY.fullmatch, texts)):
        return any(len(text) == 4 and text[0] == "0" for text in texts)
    if not all(map(_DOTTED.fullmatch, texts)):
        return False
    if any(len(text) == 5 and text[0] == "0" for text in texts):
        return True
    if min(map(float, texts)) < 1:
        return False
    first, clock = entries[0], texts[0].replace(".", ":")
    raise first.place.error(
        f"{first.meaning} is {excerpt(texts[0])}, which may be a number or a clock time. "
        f"Write {clock} for the clock, or {texts[0]}0 for the number"
    )


def _bare_moment(entry: Entry, all_bare: bool) -> _Moment:
    """Beside 08:00, a 600 may be minutes or six o'clock."""
    text = str(entry.cell)
    if text in ("0", "0.0"):
        return _Moment(0.0)
    is_clear = isinstance(entry.cell, str) and (all_bare or "." in text or text[0] == "0")
    if is_clear and (parts := _DOTTED.fullmatch(text) or _MILITARY.fullmatch(text)):
        return _Moment(60.0 * int(parts[1]) + int(parts[2]))
    raise entry.place.error(f"{entry.meaning} must be a clock time such as 08:30, as others are, not {excerpt(text)}")


def _days(moments: Sequence[_Moment], entries: Sequence[Entry]) -> list[int]:
    if len({moment.day for moment in moments} - {None}) <= 1:
        return [0] * len(moments)
    days = []
    for moment, entry in zip(moments, entries, strict=True):
        try:
            days.append(date.fromisoformat(moment.day or "").toordinal())
        except ValueError:
            raise entry.place.error(
                f"the windows are on several days, so {entry.meaning} needs a date such as 2026-03-31 08:30, "
                f"not {excerpt(str(entry.cell))}"
            ) from None
    first = min(days)
    return [day - first for day in days]
