"""Times of day, dates and lengths of time, in their usual spellings."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from vrptw_islands.driver.inputs.cells.numbers import Numbers, looks_numeric
from vrptw_islands.driver.inputs.cells.rows import Cell
from vrptw_islands.driver.inputs.cells.units import MINUTES_IN
from vrptw_islands.driver.inputs.text import Line, excerpt

_DATE = re.compile(
    r"[0-9]{4}([-./])[0-9]{1,2}\1[0-9]{1,2}|[0-9]{1,2}([-./])[0-9]{1,2}\2[0-9]{4}|(?:[0-9]{1,2}/){2}[0-9]{2}"
)
_CLOCK = re.compile(
    r"(?:(?P<day>[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{1,4})(?:,? +|t))?"
    r"(?P<hours>[0-9]{1,3})(?:(?P<mark>[:.u]| ?h ?)(?P<minutes>[0-5][0-9])"
    r"(?:[:.](?P<seconds>[0-5][0-9](?:\.[0-9]+)?))?)?"
    r" ?(?:(?P<half>[ap])\.?(?: ?m\.?)?|(?P<word>h|hrs|uhr|uur))? ?(?P<zone>z|[+-][0-9]{2}:?[0-9]{2})?"
)
_NAMED_DATE = re.compile(
    r"(?:(?P<first>[0-9]{1,2})\.?[ -](?P<after>[a-z]{3,9})\.?|(?P<before>[a-z]{3,9})\.? (?P<second>[0-9]{1,2}))"
    r",?[ -](?P<year>[0-9]{4})"
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DOTTED = re.compile(r"([01]?[0-9]|2[0-4])\.([0-5][0-9])")
_MILITARY = re.compile(r"([01]?[0-9]|2[0-4])([0-5][0-9])")
_WORDS = {"noon": "12:00", "midday": "12:00"}
_WITH_UNIT = re.compile(r"(.*[0-9]) ?([a-z]+)\.?")


class Entry(NamedTuple):
    """A cell that is not blank."""

    cell: Cell
    place: Line
    meaning: str


class Moment(NamedTuple):
    minutes: float
    day: str | None = None
    zone: str | None = None
    is_whole_day: bool = False  # a date with no time


def clock_moments(entries: Sequence[Entry]) -> list[Moment] | None:
    """None if the windows are plain numbers."""
    moments = [moment_of(entry.cell) for entry in entries]
    all_bare = not any(moments)
    if all_bare and not _are_bare_clock_times(entries):
        return None
    known = [moment or _bare_moment(entry, all_bare) for moment, entry in zip(moments, entries, strict=True)]
    zones = [(moment.zone, entry) for moment, entry in zip(known, entries, strict=True) if not moment.is_whole_day]
    for zone, entry in zones:
        if zone != zones[0][0]:
            raise entry.place.error(f"{entry.meaning} is in another time zone than the first. Write all in local time")
    return known


def has_time_unit(cell: Cell) -> bool:
    unit = _WITH_UNIT.fullmatch(tidy(cell))
    return unit is not None and unit[2] in MINUTES_IN and looks_numeric(unit[1])


def length_of_time(entry: Entry, numbers: Numbers) -> float | None:
    """The minutes of 0:10, 00:10:00 or 10 min. None for a plain number."""
    if isinstance(entry.cell, int | float):
        return None
    if (unit := _WITH_UNIT.fullmatch(tidy(entry.cell))) and has_time_unit(entry.cell):
        return numbers.read(unit[1], entry.place, entry.meaning) * MINUTES_IN[unit[2]]
    moment = moment_of(entry.cell)
    return moment.minutes if moment and not moment.day else None


def tidy(cell: Cell) -> str:
    text = " ".join(unicodedata.normalize("NFKC", str(cell)).lower().split())
    return _WORDS.get(text, text)


def moment_of(cell: Cell) -> Moment | None:
    """Only of what cannot be a plain number."""
    if isinstance(cell, timedelta):
        return Moment(cell.total_seconds() / 60)
    if isinstance(cell, datetime) and cell.year <= 1900:  # a spreadsheet's 24:00 and later
        return Moment((cell.replace(tzinfo=None) - datetime(1899, 12, 31)).total_seconds() / 60)
    if isinstance(cell, date | time):
        cell = cell.isoformat()
    if not isinstance(cell, str):
        return None
    if _DATE.fullmatch(text := _with_iso_date(tidy(cell))):
        return Moment(0.0, text, is_whole_day=True)
    if not (parts := _CLOCK.fullmatch(text)):
        return None
    if parts["mark"] in (None, ".") and not (parts["half"] or parts["word"] or (parts["day"] and parts["mark"])):
        return None
    hours = int(parts["hours"])
    if parts["half"]:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (parts["half"] == "p")
    minutes = 60 * hours + int(parts["minutes"] or 0) + float(parts["seconds"] or 0) / 60
    return Moment(minutes, parts["day"], parts["zone"])


def _with_iso_date(text: str) -> str:
    """In place of 4 May 2026 or May 4, 2026."""
    if not (named := _NAMED_DATE.match(text)) or (month := (named["before"] or named["after"])[:3]) not in _MONTHS:
        return text
    day = int(named["first"] or named["second"])
    return f"{named['year']}-{_MONTHS.index(month) + 1:02}-{day:02}{text[named.end() :]}"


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


def _bare_moment(entry: Entry, all_bare: bool) -> Moment:
    """Beside 08:00, a 600 may be minutes or six o'clock."""
    text = str(entry.cell)
    if text in ("0", "0.0"):
        return Moment(0.0)
    is_clear = isinstance(entry.cell, str) and (all_bare or "." in text or text[0] == "0")
    if is_clear and (parts := _DOTTED.fullmatch(text) or _MILITARY.fullmatch(text)):
        return Moment(60.0 * int(parts[1]) + int(parts[2]))
    raise entry.place.error(f"{entry.meaning} must be a clock time such as 08:30, as others are, not {excerpt(text)}")


def day_numbers(moments: Sequence[Moment], entries: Sequence[Entry]) -> list[int]:
    """From the first day, which is also that of times with no date, if all dates are whole days."""
    texts = {moment.day for moment in moments if moment.day}
    if len(texts) <= 1:
        return [0] * len(moments)
    ordinals, are_whole_days = _ordinals(texts), all(moment.is_whole_day for moment in moments if moment.day)
    for moment, entry in zip(moments, entries, strict=True):
        if moment.day not in ordinals and (moment.day or not are_whole_days):
            raise entry.place.error(
                f"the windows are on several days, so {entry.meaning} needs a date such as 2026-03-31 08:30, "
                f"not {excerpt(str(entry.cell))}"
            )
    first = min(ordinals.values())
    return [ordinals[moment.day] - first if moment.day else 0 for moment in moments]


def first_date(moments: Sequence[Moment]) -> date | None:
    """That of day 0, if it can be read one way only."""
    ordinals = _ordinals({moment.day for moment in moments if moment.day})
    return date.fromordinal(min(ordinals.values())) if ordinals else None


def _ordinals(texts: set[str]) -> dict[str, int]:
    """Of the dates that can be read one way only. With points, the day always comes before the month."""
    parts = {text: [int(part) for part in re.split("[-./]", text)] for text in texts}
    year_last = {text: numbers for text, numbers in parts.items() if numbers[0] <= 31}
    is_day_first = any(numbers[0] > 12 or "." in text for text, numbers in year_last.items())
    is_month_first = any(numbers[1] > 12 for numbers in year_last.values())
    ordinals = {}
    for text, (year, month, day) in parts.items():
        if text in year_last:
            if is_day_first == is_month_first or day < 1000:
                continue
            year, month, day = (day, month, year) if is_day_first else (day, year, month)
        with suppress(ValueError):
            ordinals[text] = date(year, month, day).toordinal()
    return ordinals
