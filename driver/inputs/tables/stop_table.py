"""The values in a table with one row a stop: the orders, or the depots."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from itertools import compress

import numpy as np

from vrptw_islands.driver.inputs.cells.load_units import LoadUnit
from vrptw_islands.driver.inputs.cells.numbers import Numbers
from vrptw_islands.driver.inputs.cells.rows import Row, cell_text, id_text
from vrptw_islands.driver.inputs.cells.states import USUAL_PRIORITY, priority_in
from vrptw_islands.driver.inputs.fields import ORDER_FIELDS, Holds
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.tables.field_table import FieldTable, bare_number
from vrptw_islands.driver.inputs.tables.matching.columns import Column, by_own_names
from vrptw_islands.driver.inputs.tables.matching.stop_claims import NAMED_LOAD, NAMED_PICKUP, NAMED_SKILL
from vrptw_islands.driver.inputs.tables.matching.stop_columns import StopColumns
from vrptw_islands.driver.inputs.tables.matching.unused_columns import doubts_about, notes_on
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.text import LineError, excerpt, numbers_text
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.needs import ONE_LOAD
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats, StopId
from vrptw_islands.islands.model.spelling import column_option, option

TOTALS = ("total", "totals", "sum", "summe", "gesamt", "suma", "razem", "totaal")
_MOST_LISTED = 200  # rows
_AMOUNTS = [name for name, field in ORDER_FIELDS.items() if field.holds in (Holds.NUMBER, Holds.MONEY, Holds.LENGTH)]
_CARRIED_ALONG = [name for name, field in ORDER_FIELDS.items() if field.is_carried_along]


class StopTable(FieldTable):
    def __init__(self, sheet: Sheet, options: ReadOptions, chosen: Mapping[str, str], notes: list[Note]) -> None:
        super().__init__(sheet)
        self._notes, self._options = notes, options
        self.columns = StopColumns(sheet, options, chosen)
        self._require_position(options)
        self.numbers = self._judged_numbers(options)
        if totals := [row for row in sheet.rows if self._is_total(row)]:
            self.rows = [row for row in sheet.rows if row not in totals]
            if not self.rows:
                raise sheet.header.row.place.error("there are no rows below this header")
            self.columns = StopColumns(replace(sheet, rows=self.rows), options, chosen)

    @property
    def taken(self) -> Mapping[str, Column]:
        return self.columns.taken

    def tell_columns(self, role: str, known_doubts: Mapping[int, Note] | None = None) -> None:
        """`known_doubts` are by a column's index, and come from another table."""
        doubts = doubts_about(self.columns, self._options) | dict(known_doubts or {})
        self._notes += notes_on(self.columns, doubts, self._options)
        self._show(role, doubts)
        last = max((column.index for column in self.columns.taken.values()), default=0)
        if self.separator and (short := [row for row in self.rows if len(row.cells) <= last]):
            self._notes.append(
                Note.warning(f"line {short[0].place.number} ends early, and its last cells count as blank.")
            )

    def ids(self, keep_numbers: bool) -> list[StopId] | None:
        if not self.has("id"):
            return None
        cells = self.columns.taken["id"].cells
        if "" in cells:
            raise self.rows[cells.index("")].place.error("the id is missing")
        return [cell if keep_numbers and isinstance(cell, int) else id_text(cell) for cell in cells]

    def priority(self, row: Row) -> float:
        if not self._has_priority_words:
            return self.number(row, "priority") or 0.0
        if (entry := self.entry(row, "priority")) is None:
            return USUAL_PRIORITY
        if (priority := priority_in(entry.cell)) is None:
            raise row.place.error(
                f"{entry.meaning} must be low, medium, high or urgent, not {excerpt(str(entry.cell))}"
            )
        return priority

    @cached_property
    def _has_priority_words(self) -> bool:
        return self.has("priority") and self.columns.taken["priority"].holds_priority_words

    def load_unit(self, name: str) -> LoadUnit | None:
        """That of its deliveries, or else of its pickups."""
        return next(filter(None, (column.load_unit for column in self.load_columns(name))), None)

    def load_columns(self, name: str) -> list[Column]:
        fields = (NAMED_LOAD + name, NAMED_PICKUP + name, *(("demand", "pickup") if name == ONE_LOAD else ()))
        return [self.taken[field] for field in fields if self.has(field)]

    def demands(self, field: str, unit: LoadUnit | None, depots: int) -> Floats:
        """Some blanks are those of the `depots`."""
        amounts = [self.load(row, field, unit) for row in self.rows]
        if (
            self.has(field)
            and (blanks := amounts.count(None)) > depots
            and not (self.has("pickup") or self.has("type"))
        ):
            self._notes.append(Note.warning(f"the {field} is blank in {blanks} rows, and counts as 0 there."))
        return np.array([amount or 0.0 for amount in amounts])

    @property
    def axes(self) -> tuple[str, ...]:
        return self.columns.axes

    def positions(self) -> Floats:
        """All rows that lack one are named at once, since each has to be looked up."""
        found, faults = [], []
        for row in self.rows:
            try:
                found.append(self.position(row))
            except InputError as error:
                faults.append((row, error))
        if len(faults) > 1:
            raise self._without_positions(faults)
        if faults:
            raise faults[0][1]
        self._notes += self._doubts_about_zeros(np.array(found))
        return np.array(found)

    def position(self, row: Row) -> tuple[float, ...]:
        return tuple(self.coordinate(row, field) for field in self.axes)

    def details(self) -> dict[str, list[str]]:
        """The columns that no schedule shows otherwise, as text."""
        unused = self.columns.unused
        guessed = [column for field, column in self.taken.items() if field.startswith(NAMED_SKILL)]
        carried = sorted([*unused, *guessed], key=lambda column: column.index)
        carried += filter(None, map(self.columns.taken.get, _CARRIED_ALONG))
        named = by_own_names(column for column in carried if column is not self.taken.get("id"))
        return {name: list(map(cell_text, column.cells)) for name, column in named.items()}

    def _show(self, role: str, doubts: Mapping[int, Note]) -> None:
        if self._options.show_table is not None:
            self._options.show_table(self.columns.reading(role, doubts))

    def _require_position(self, options: ReadOptions) -> None:
        if not self.axes and options.distances is None and options.durations is None:
            self._show("stops", doubts_about(self.columns, options))
            raise self.header.row.place.error(
                f"a table needs the columns x and y, or lat and lon, or {option('distances')}. "
                f"It has {self.columns.listing}. Name any as with {column_option('lat', 'North')}"
            )

    def _without_positions(self, faults: list[tuple[Row, InputError]]) -> InputError:
        lines = [f"{faults[0][1]}. In all, {len(faults):,} rows have no position that can be read:"]
        for row, _ in faults[:_MOST_LISTED]:
            name = f", {excerpt(id_text(self.cell(row, 'id')))}" if self.has("id") else ""
            lines.append(f"  {row.place.unit} {row.place.number}{name}")
        if others := [row.place.number for row, _ in faults[_MOST_LISTED:]]:
            lines.append(f"  and {numbers_text(others)}")
        return LineError("\n".join(lines), faults[0][0].place)

    def _doubts_about_zeros(self, positions: Floats) -> list[Note]:
        """That is what many tools write for an address that they cannot find."""
        is_zero = ~positions.any(axis=1)
        if not (self.has("lat") and is_zero.any()) or is_zero.all() or abs(positions[~is_zero]).max(axis=1).min() < 5:
            return []
        rows = numbers_text([row.place.number for row in compress(self.rows, np.atleast_1d(is_zero))])
        return [
            Note.doubt(f"{self.header.row.place.path} has the position 0, 0, which is at sea, in these rows: {rows}.")
        ]

    def _judged_numbers(self, options: ReadOptions) -> Numbers:
        cells = (
            self.cell(row, field) for row in self.rows for field in self.taken if field in _AMOUNTS or " " in field
        )
        return Numbers.judged_from(map(bare_number, cells), self.separator, options.decimal)

    def _is_total(self, row: Row) -> bool:
        """A customer may be called Total, but is not placed at the sum of the others."""
        if not any(str(cell).lower().rstrip(":") in TOTALS for cell in (row.cells[0], self.cell(row, "id"))):
            return False
        field = next(filter(self.has, ("x", "lat", "demand")), None)
        if field and (own := self.entry(row, field)):
            others = (self.entry(other, field) for other in self.rows if other is not row)
            total = sum(self.numbers.read(*entry) for entry in others if entry)
            if not math.isclose(self.numbers.read(*own), total, rel_tol=1e-4):
                return False
        self._notes.append(Note.warning(f"{row.place.unit} {row.place.number} is taken for a total, and left out."))
        return True
