"""The windows and the lengths of time in a problem's tables, all in one unit."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from itertools import cycle
from typing import NamedTuple

import numpy as np

from vrptw_islands.driver.inputs.cells.numbers import Numbers
from vrptw_islands.driver.inputs.cells.ordinals import MOST_WINDOWS
from vrptw_islands.driver.inputs.cells.rows import Row
from vrptw_islands.driver.inputs.cells.spans import spans_of
from vrptw_islands.driver.inputs.cells.times import (
    Entry,
    clock_moments,
    day_numbers,
    first_date,
    length_of_time,
    moment_of,
)
from vrptw_islands.driver.inputs.cells.units import MINUTES_IN
from vrptw_islands.driver.inputs.tables.field_table import FieldTable
from vrptw_islands.driver.inputs.tables.window_units import doubt_about, minutes_of
from vrptw_islands.driver.inputs.text import excerpt
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats
from vrptw_islands.islands.model.units import DAY

_LONG_SERVICE = 120  # minutes

Stop = tuple[FieldTable, Row]


class _End(NamedTuple):
    entry: Entry
    is_due: bool
    unit: str | None
    is_stated: bool  # the unit is, by the user and not by a header
    table: FieldTable


class Span(NamedTuple):
    """Where a table has a window: in two columns, or in one cell if both are the same. `due` may be no column."""

    ready: str
    due: str = ""


@dataclass
class Times:
    is_clock: bool
    in_minutes: bool
    windows: list[list[tuple[float | None, float | None]]] = field(default_factory=list)  # for each that was asked
    minutes_a_unit: float | None = None
    has_bare_numbers: bool = False
    first_day: date | None = None  # if the windows are on several
    notes: list[Note] = field(default_factory=list)


def span_of(table: FieldTable) -> Span:
    return Span("window", "window") if table.has("window") else Span("ready", "due")


def further_spans(table: FieldTable) -> list[Span]:
    """Those of a stop's second window, and so on."""
    spans = []
    for number in range(2, MOST_WINDOWS + 1):
        if table.has(f"window{number}"):
            spans.append(Span(f"window{number}", f"window{number}"))
        elif table.has(f"ready{number}") or table.has(f"due{number}"):
            spans.append(Span(f"ready{number}", f"due{number}"))
    return spans


def read_times(
    asked: Sequence[tuple[FieldTable, Row, Span]], window_unit: str | None, travel_in_minutes: bool
) -> Times:
    """All at once, since they must share one clock."""
    each = [_windows(*cells, window_unit) for cells in asked]
    ends = _with_whole_days([end for own in each for end in own])
    times = Times(False, travel_in_minutes or window_unit is not None)
    values, times.minutes_a_unit = _values([end for end in ends if end is not None], times)
    numbers = iter(values)
    read = iter([None if end is None else next(numbers) for end in ends])
    times.windows = [[(next(read), next(read)) for _ in own[::2]] for own in each]
    return times


def _windows(table: FieldTable, row: Row, span: Span, window_unit: str | None) -> list[_End | None]:
    entries = [table.entry(row, name) for name in span]
    if span.ready == span.due and (both := entries[0]) is not None:
        entries = [both._replace(cell=text) if text else None for ends in _spans(both) for text in ends]
    if (day := table.entry(row, "date")) is not None:
        entries = [_on_day(entry, day) if entry or span.due else None for entry in entries]
    return [
        entry and _End(entry, is_due, window_unit or table.time_unit(name), window_unit is not None, table)
        for entry, name, is_due in zip(entries, cycle(span), cycle((False, True)))
    ]


def _spans(entry: Entry) -> list[tuple[str, str]]:
    text = str(entry.cell).removesuffix(" 00:00:00")
    if (moment := moment_of(text)) and moment.is_whole_day:
        return [(text, text)]
    if (spans := spans_of(str(entry.cell))) is None:
        raise entry.place.error(
            f"{entry.meaning} must be a span like 08:00-10:00, or several with commas, not {excerpt(str(entry.cell))}"
        )
    return spans


def _on_day(entry: Entry | None, day: Entry) -> Entry:
    if (dated := moment_of(day.cell)) is None or dated.day is None:
        raise day.place.error(f"{day.meaning} must be like 2026-03-31, not {excerpt(str(day.cell))}")
    if entry is None:
        return day._replace(cell=dated.day)
    if (moment := moment_of(entry.cell)) is None or moment.day:
        return entry
    minutes, seconds = divmod(round(60 * moment.minutes), 60)
    return entry._replace(cell=f"{dated.day} {minutes // 60}:{minutes % 60:02}:{seconds:02}{moment.zone or ''}")


def _with_whole_days(ends: list[_End | None]) -> list[_End | None]:
    """A DataFrame holds a date as its midnight. Midnight itself is meant only if each window opens at a time before."""
    readies, dues = ([end.entry.cell if end else None for end in ends[first::2]] for first in (0, 1))
    dated = [cell for cell in dues if isinstance(cell, datetime) and cell.year > 1900]
    if not dated or any(cell.time() != time() for cell in dated):
        return ends
    pairs = [pair for pair in zip(readies, dues, strict=True) if all(isinstance(cell, datetime) for cell in pair)]
    if pairs and all(str(ready) < str(due) and "00:00:00" not in str(ready) for ready, due in pairs):
        return ends

    def as_day(end: _End | None) -> _End | None:
        if end is None or not isinstance(cell := end.entry.cell, datetime) or cell.time() != time():
            return end
        return end._replace(entry=end.entry._replace(cell=cell.date()))

    return list(map(as_day, ends))


def _values(ends: list[_End], times: Times) -> tuple[list[float], float | None]:
    """And how many minutes one of their units is, where that is known."""
    are_numbers = all(end.unit in ("hhmm", "unix") and moment_of(end.entry.cell) is None for end in ends)
    entries = [end.entry for end in ends]
    if not are_numbers and (moments := clock_moments(entries)) is not None:
        days = day_numbers(moments, entries)
        if any(days) and not all(moment.day for moment in moments):
            times.notes.append(Note.warning("the deadlines are on several days. Times with no date are on the first."))
        times.first_day = first_date(moments) if any(days) else None
        scale = 1 / 60 if all(end.unit == "mm:ss" for end in ends) else 1.0
        times.is_clock, times.in_minutes = scale == 1, True
        whole = [moment.is_whole_day and end.is_due for moment, end in zip(moments, ends, strict=True)]
        return [scale * each.minutes + DAY * (day + w) for each, day, w in zip(moments, days, whole, strict=True)], 1.0
    return _bare_values(ends, times)


def _bare_values(ends: list[_End], times: Times) -> tuple[list[float], float | None]:
    readers = {table: _numbers_for(table, ends) for table in {end.table for end in ends}}
    values = [readers[end.table].read(*end.entry) for end in ends]
    units = {end.unit for end in ends}
    times.has_bare_numbers = bool(ends)
    times.in_minutes |= bool(units & {"hhmm", "unix"})
    if not times.in_minutes:  # the units are the user's own, and the first one named is that of the others
        own = next((MINUTES_IN[end.unit] for end in ends if end.unit in MINUTES_IN), None)
        factors = [MINUTES_IN[end.unit] / own if own and end.unit in MINUTES_IN else 1.0 for end in ends]
        return [value * factor for value, factor in zip(values, factors, strict=True)], own
    if units == {None}:
        times.notes.append(doubt_about(values) or Note("The windows are not clock times, so they are minutes."))
    if "unix" in units:
        times.notes.append(Note("Unix times are shown in UTC, from the midnight before the first."))
    # Under headers such as `due (h)`, hours may as well count from the start of the work.
    are_hours_of_day = units == {"h"} and all(end.is_stated or end.table.has("window") for end in ends)
    times.is_clock = bool(units & {"hhmm", "unix"}) or are_hours_of_day
    minutes, times.first_day = minutes_of(values, [end.unit for end in ends], [end.entry for end in ends])
    return minutes, 1.0


def _numbers_for(table: FieldTable, ends: list[_End]) -> Numbers:
    cells = (end.entry.cell for end in ends if end.table is table)
    return table.numbers if table.numbers.is_certain else Numbers.judged_from(cells, table.separator, None)


def length_in(table: FieldTable, entry: Entry, unit: str | None, minutes_a_unit: float | None) -> float:
    """A length of time, under a header with that `unit`. Where times have no known unit, plain numbers stay."""
    if (minutes := length_of_time(entry, table.numbers)) is not None:
        return minutes / (minutes_a_unit or 1.0)
    factor = MINUTES_IN.get(unit or "", minutes_a_unit) / minutes_a_unit if minutes_a_unit else 1.0
    return table.numbers.read(*entry) * factor


def services(stops: Sequence[Stop], minutes_a_unit: float | None, notes: list[Note]) -> Floats:
    values, like_clocks = np.zeros(len(stops)), np.zeros(len(stops), np.bool_)
    has_two_parts, units = like_clocks.copy(), {table: table.time_unit("service") for table, _ in stops}
    for index, (table, row) in enumerate(stops):
        if (entry := table.entry(row, "service")) is None:
            continue
        values[index], colons = length_in(table, entry, units[table], minutes_a_unit), str(entry.cell).count(":")
        like_clocks[index], has_two_parts[index] = colons > 0, colons == 1
    if "mm:ss" in units.values():
        three_parts = like_clocks & ~has_two_parts
        # A spreadsheet takes a typed 05:00 for five hours, and saves it as 05:00:00.
        were_typed = (values[three_parts] % 1 == 0).all() and (values[three_parts] >= 60).any()
        values[like_clocks if were_typed else has_two_parts] /= 60
    elif like_clocks.any() and (usual := statistics.median(values[like_clocks])) >= _LONG_SERVICE:
        notes.append(
            Note.warning(
                f"the service times are read as hours and minutes, so a stop takes about {usual / 60:.0f} hours. "
                "If they are minutes and seconds, add (mm:ss) to their header."
            )
        )
    return values
