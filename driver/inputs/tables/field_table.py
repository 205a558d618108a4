"""A table whose columns have been matched with fields."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping

from vrptw_islands.driver.inputs.cells.kinds import is_blank
from vrptw_islands.driver.inputs.cells.load_units import LoadUnit, number_and_unit
from vrptw_islands.driver.inputs.cells.money import money_in
from vrptw_islands.driver.inputs.cells.numbers import Numbers
from vrptw_islands.driver.inputs.cells.rows import Cell, Row, names_in
from vrptw_islands.driver.inputs.cells.times import Entry
from vrptw_islands.driver.inputs.cells.units import time_unit
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.text import excerpt

_DEGREES = re.compile(r"([^NSEW°]+?) *°? *([NSEW]?)")
_HOURS = ("h", "hr", "hour")
_PAID_PER = {
    "fixed_cost": ("day",),
    "distance_cost": ("km",),
    "time_cost": _HOURS,
    "overtime_cost": _HOURS,
    "late_cost": ("min", "minute"),
}


class FieldTable(ABC):
    numbers: Numbers

    def __init__(self, sheet: Sheet) -> None:
        self.header, self.separator, self.rows = sheet.header, sheet.separator, sheet.rows
        if not sheet.rows:
            raise sheet.header.row.place.error("there are no rows below this header")

    @property
    @abstractmethod
    def taken(self) -> Mapping[str, Column]: ...

    def has(self, field: str) -> bool:
        return field in self.taken

    def cell(self, row: Row, field: str) -> Cell:
        return row.cell(self.taken[field].index) if self.has(field) else ""

    def entry(self, row: Row, field: str) -> Entry | None:
        if is_blank(cell := self.cell(row, field)):
            return None
        name = self.taken[field].name
        return Entry(cell, row.place, f"the {field}" + ("" if name.lower() == field else f" (column {name!r})"))

    def number(self, row: Row, field: str) -> float | None:
        return None if (entry := self.entry(row, field)) is None else self.numbers.read(*entry)

    def money(self, row: Row, field: str) -> float | None:
        if (entry := self.entry(row, field)) is None or (money := money_in(entry.cell)) is None:
            return self.number(row, field)
        if money.per and money.per not in _PAID_PER.get(field, ()):
            raise row.place.error(f"{entry.meaning} cannot be per {money.per}. Write the amount alone")
        return self.numbers.read(money.number, entry.place, entry.meaning)

    def load(self, row: Row, field: str, unit: LoadUnit | None) -> float | None:
        """In that unit, if the cell or its header names another for the same quantity."""
        if (entry := self.entry(row, field)) is None:
            return None
        number, own = number_and_unit(entry.cell) or (entry.cell, self.taken[field].load_unit)
        if own and unit and own.quantity != unit.quantity and own != self.taken[field].load_unit:
            raise row.place.error(f"{entry.meaning} is in {own.name} here, but in {unit.name} elsewhere")
        amount = self.numbers.read(number, entry.place, entry.meaning)
        if own is None or unit is None or own == unit or own.quantity != unit.quantity:
            return amount
        return float(f"{amount * own.size / unit.size:.15g}")  # or 1.1 t would not fit 1,100 kg

    def coordinate(self, row: Row, field: str) -> float:
        """The field's name ends in that of its axis."""
        axis = field.rpartition("_")[2]
        if (entry := self.entry(row, field)) is None:
            raise row.place.error(f"the {field} is missing")
        if axis in ("x", "y") or not isinstance(entry.cell, str) or not (parts := _DEGREES.fullmatch(entry.cell)):
            return self.numbers.read(*entry)
        if parts[2] and (parts[2] not in ("NS" if axis == "lat" else "EW") or "-" in parts[1]):
            raise row.place.error(f"{entry.meaning} cannot be {excerpt(entry.cell)}")
        degrees = Numbers("," if "," in parts[1] else ".", True).read(parts[1], row.place, entry.meaning)
        return -degrees if parts[2] in ("S", "W") else degrees

    def names(self, row: Row, field: str) -> list[str]:
        return [] if (entry := self.entry(row, field)) is None else names_in(entry.cell)

    def time_unit(self, field: str) -> str | None:
        return time_unit(self.header.name_with_unit(self.taken[field].index)) if self.has(field) else None


def bare_number(cell: Cell) -> Cell:
    """Without a currency or a load's unit, so that it helps to tell the decimal mark."""
    if not isinstance(cell, str) or (cell[-1:].isdigit() and cell[:1].isdigit() and " " not in cell):
        return cell
    return (money_in(cell) or number_and_unit(cell) or (cell,))[0]
