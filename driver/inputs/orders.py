"""A table with one row a stop."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.assembly import assemble
from vrptw_islands.driver.inputs.numbers import Numbers
from vrptw_islands.driver.inputs.options import CAVEAT, ReadOptions
from vrptw_islands.driver.inputs.rows import Cell, Row, id_text
from vrptw_islands.driver.inputs.tables import Sheet
from vrptw_islands.driver.inputs.text import blaming, excerpt
from vrptw_islands.driver.inputs.times import Entry, clock_times, length_of_time
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Floats, Problem, StopId, check_size

_BLANKS = ("", "-", "\u2013", "\u2014", "na", "n/a", "nan", "null", "none")
_TOTALS = ("total", "totals", "sum")
_RANGE = re.compile(r"(.*?) *(?:[-\u2013\u2014]|\bto\b) *([^-]*)")
_DEGREES = re.compile(r"([^NSEW°]+?) *°? *([NSEW]?)")


def read_orders(source: Path | str, sheet: Sheet, options: ReadOptions, notes: list[str]) -> Problem:
    table = _Orders(sheet, options, notes)
    if not table.rows:
        raise sheet.header.row.place.error("there are no rows below this header")
    with blaming(source, []):
        check_size(len(table.rows))
    ids = table.ids(keep_numbers=not isinstance(source, Path))
    depot = table.depot(source, ids)
    order = [depot, *range(depot), *range(depot + 1, len(ids))]
    times, is_clock = table.times()
    columns = table.positions() | times | {"demand": table.numbers_in("demand", blank=0.0)}
    if columns["demand"][depot]:
        notes.append(f"{CAVEAT}the depot's demand of {columns['demand'][depot]:g} is not counted. Is --depot right?")
    fields: dict[str, Any] = {name: values[order] for name, values in columns.items()}
    fields |= {"ids": [ids[row] for row in order], "clock_times": is_clock}
    name = source.stem if isinstance(source, Path) else "orders"
    return assemble(source, [table.rows[row].place for row in order], order, options, notes, name=name, **fields)


class _Orders:
    def __init__(self, sheet: Sheet, options: ReadOptions, notes: list[str]) -> None:
        self._header, self._options, self._notes = sheet.header, options, notes
        self._columns = self._choose_columns()
        amounts = [column for field, column in self._columns.items() if field not in ("id", "ready", "due", "window")]
        cells = (row.cell(column) for row in sheet.rows for column in amounts)
        self._numbers = Numbers.judged_from(cells, sheet.separator, options.decimal)
        self._separator = sheet.separator
        self.rows = [row for row in sheet.rows if not self._is_total(row, sheet.rows)]
        self._tell_columns(sheet)

    def _choose_columns(self) -> dict[str, int]:
        found, place = self._header.candidates.keys(), self._header.row.place
        pair = next((pair for pair in (("lat", "lon"), ("x", "y")) if found >= set(pair)), ())
        if not pair and self._options.distances is None and self._options.durations is None:
            names = ", ".join(excerpt(str(cell)) for cell in self._header.row.cells[:20] if cell != "")
            raise place.error(f"a table needs the columns x and y, or lat and lon, or --distances. It has {names}")
        windows = ("ready", "due") if found & {"ready", "due"} else ("window",)
        return self._header.columns(("id", *pair, "demand", *windows, "service"))

    def _is_total(self, row: Row, rows: list[Row]) -> bool:
        """A customer may be called Total, but is not placed at the sum of the others."""
        if not any(
            str(cell).lower().rstrip(":") in _TOTALS for cell in (row.cells[0], row.cell(self._columns.get("id")))
        ):
            return False
        field = next((field for field in ("x", "lat", "demand") if field in self._columns), None)
        if field and (own := self._entry(row, field)):
            others = (self._entry(other, field) for other in rows if other is not row)
            total = sum(self._numbers.read(*entry) for entry in others if entry)
            if not math.isclose(self._numbers.read(*own), total, rel_tol=1e-4):
                return False
        self._notes.append(f"{CAVEAT}{row.place.unit} {row.place.number} is taken for a total, and left out.")
        return True

    def _tell_columns(self, sheet: Sheet) -> None:
        name, used = self._header.name, self._columns.values()
        taken = ", ".join(f"{field} = {name(column)!r}" for field, column in self._columns.items())
        self._notes.append(f"Columns: {taken}.")
        others = (column for column in range(len(self._header.row.cells)) if column not in used)
        ignored = [
            repr(name(column)) if name(column) else f"column {column + 1}"
            for column in others
            if name(column) or any(row.cell(column) != "" for row in self.rows)
        ]
        if ignored:
            self._notes.append(f"{CAVEAT}these columns are ignored: {', '.join(ignored)}.")
        if sheet.separator and (short := [row for row in self.rows if len(row.cells) <= max(used)]):
            self._notes.append(f"{CAVEAT}line {short[0].place.number} ends early, and its last cells count as blank.")

    def _entry(self, row: Row, field: str, cell: Cell | None = None) -> Entry | None:
        cell = row.cell(self._columns.get(field)) if cell is None else cell
        if isinstance(cell, str) and cell.lower() in _BLANKS:
            return None
        name = self._header.name(self._columns[field])
        return Entry(cell, row.place, f"the {field}" + ("" if name.lower() == field else f" (column {name!r})"))

    def ids(self, keep_numbers: bool) -> list[StopId]:
        if "id" not in self._columns:
            self._notes.append("There is no id column, so the stops count from 0.")
            return list(range(len(self.rows)))
        cells = [row.cell(self._columns["id"]) for row in self.rows]
        if "" in cells:
            raise self.rows[cells.index("")].place.error("the id is missing")
        return [cell if keep_numbers and isinstance(cell, int) else id_text(cell) for cell in cells]

    def depot(self, source: Path | str, ids: list[StopId]) -> int:
        texts, chosen = [str(stop) for stop in ids], self._options.depot
        if chosen is not None:
            if str(chosen) not in texts:
                raise InputError(f"{source}: --depot is {excerpt(str(chosen))}, but no stop has this id")
            return texts.index(str(chosen))
        called = [row for row, text in enumerate(texts) if text.lower() == "depot"] or [
            index for index, row in enumerate(self.rows) if "depot" in (str(cell).lower() for cell in row.cells)
        ]
        if len(called) > 1:
            raise self.rows[called[1]].place.error("this is a second depot, and only one is modelled. See --depot")
        self._notes.append(
            f"The depot is {texts[called[0]]!r}." if called else f"The depot is the first row, {texts[0]!r}."
        )
        return called[0] if called else 0

    def numbers_in(self, field: str, blank: float) -> Floats:
        entries = [self._entry(row, field) for row in self.rows]
        if field in self._columns and (blanks := entries.count(None)) > 1:  # one is the depot's
            self._notes.append(f"{CAVEAT}the {field} is blank in {blanks} rows, and counts as {blank:g} there.")
        return np.array([self._numbers.read(*entry) if entry else blank for entry in entries])

    def positions(self) -> dict[str, Floats]:
        for name, pair in (("lat_lon", ("lat", "lon")), ("coordinates", ("x", "y"))):
            if pair[0] in self._columns:
                return {name: np.array([[self._coordinate(row, field) for field in pair] for row in self.rows])}
        return {}

    def _coordinate(self, row: Row, field: str) -> float:
        if (entry := self._entry(row, field)) is None:
            raise row.place.error(f"the {field} is missing")
        if field in ("x", "y") or not isinstance(entry.cell, str) or not (parts := _DEGREES.fullmatch(entry.cell)):
            return self._numbers.read(*entry)
        if parts[2] and (parts[2] not in ("NS" if field == "lat" else "EW") or "-" in parts[1]):
            raise row.place.error(f"{entry.meaning} cannot be {excerpt(entry.cell)}")
        degrees = Numbers("," if "," in parts[1] else ".", True).read(parts[1], row.place, entry.meaning)
        return -degrees if parts[2] in ("S", "W") else degrees

    def times(self) -> tuple[dict[str, Floats], bool]:
        """And whether they are clock times."""
        ends = [end for row in self.rows for end in self._window(row)]
        given = [entry for entry in ends if entry is not None]
        values = clock = clock_times(given)
        in_minutes = clock is not None or "lat" in self._columns or self._options.speed is not None
        if values is None:
            cells = [entry.cell for entry in given]
            numbers = self._numbers
            if not numbers.is_certain:
                numbers = Numbers.judged_from(cells, self._separator, None)
            values = [numbers.read(*entry) for entry in given]
        times = np.tile([0.0, math.inf], len(self.rows))
        times[[entry is not None for entry in ends]] = values
        columns = {"ready": times[0::2], "due": times[1::2]}
        if clock is None and in_minutes and given:
            self._notes.append("The windows are not clock times, so they are minutes, unless a column names a unit.")
            columns = {field: column * self._unit(field) for field, column in columns.items()}
        unit = self._unit("service") if in_minutes else 1.0
        return columns | {"service": np.array([self._service(row, unit) for row in self.rows])}, clock is not None

    def _unit(self, field: str) -> float:
        return self._header.minutes_a_unit(self._columns[field]) if field in self._columns else 1.0

    def _window(self, row: Row) -> tuple[Entry | None, Entry | None]:
        if (both := self._entry(row, "window")) is None:
            return self._entry(row, "ready"), self._entry(row, "due")
        if not (ends := _RANGE.fullmatch(str(both.cell))):
            raise row.place.error(f"{both.meaning} must be like 08:00-10:00, not {excerpt(str(both.cell))}")
        return self._entry(row, "window", ends[1]), self._entry(row, "window", ends[2])

    def _service(self, row: Row, unit: float) -> float:
        if (entry := self._entry(row, "service")) is None:
            return 0.0
        minutes = length_of_time(entry, self._numbers)
        return unit * self._numbers.read(*entry) if minutes is None else minutes
