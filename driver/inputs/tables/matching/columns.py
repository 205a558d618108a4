"""A table's columns, each with the field that it may be."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from vrptw_islands.driver.inputs.cells.kinds import Kind, is_blank, usual_kind
from vrptw_islands.driver.inputs.cells.load_units import LoadUnit, load_unit, number_and_unit, quantity_of
from vrptw_islands.driver.inputs.cells.rows import Cell, id_text
from vrptw_islands.driver.inputs.cells.words import Meaning, meaning_of
from vrptw_islands.driver.inputs.cells.yes_no import is_no, is_yes
from vrptw_islands.driver.inputs.tables.sheets import Sheet

BY_WORDS = 10  # the rank of a column whose words fit, behind all whole names. Each unknown word adds one
_SAMPLE = 200  # cells


class Claim(NamedTuple):
    field: str
    rank: int  # the lower, the surer


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    name: str
    name_with_unit: str
    cells: list[Cell]
    whole_name: Claim | None  # the field that the whole name is, whatever the cells say

    @classmethod
    def all_in(cls, sheet: Sheet) -> list[Self]:
        header, width = sheet.header, len(sheet.header.row.cells)
        width = max([width, *(len(row.cells) for row in sheet.rows if not sheet.separator)])
        return [
            cls(
                index,
                header.name(index),
                header.name_with_unit(index),
                [row.cell(index) for row in sheet.rows],
                Claim(*header.named[index]) if index in header.named else None,
            )
            for index in range(width)
        ]

    @cached_property
    def claim(self) -> Claim | None:
        """Each kind of table judges by the cells too."""
        return self.whole_name

    def claims(self, *fields: str) -> bool:
        """Any of them."""
        return self.claim is not None and self.claim.field in fields

    @property
    def by_place(self) -> str:
        """A name that no other column has."""
        return f"column {self.index + 1}"

    @cached_property
    def kind(self) -> Kind:
        return usual_kind(self.cells)

    @property
    def meaning(self) -> Meaning:
        return meaning_of(self.name)

    @cached_property
    def load_unit(self) -> LoadUnit | None:
        """That of its header, or else the first that a cell has."""
        in_cells = filter(None, map(number_and_unit, self.cells[:_SAMPLE]))
        return load_unit(self.name_with_unit) or next((unit for _, unit in in_cells), None)

    @property
    def quantity(self) -> str:
        return self.load_unit.quantity if self.load_unit else quantity_of(self.name)

    @cached_property
    def texts(self) -> set[str]:
        """What its cells say, in lower case."""
        return {id_text(cell).casefold() for cell in set(self.cells) if not is_blank(cell)}

    @property
    def tells_rows_apart(self) -> bool:
        return "" not in self.cells and len(set(map(id_text, self.cells))) == len(self.cells)

    @property
    def holds_flags(self) -> bool:
        return all(is_blank(cell) or is_yes(cell) or is_no(cell) for cell in self.cells)


def by_own_names(columns: Iterable[Column]) -> dict[str, Column]:
    """A header that stands twice gains its column's number."""
    found: dict[str, Column] = {}
    for column in columns:
        found[column.name if column.name not in found else f"{column.name} ({column.index + 1})"] = column
    return found
