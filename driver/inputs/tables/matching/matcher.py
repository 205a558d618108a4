"""Choose a table's column for each field: by the user's word, by a whole name, or else by words and cells."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Generic, TypeVar

from vrptw_islands.driver.inputs.cells.kinds import Kind
from vrptw_islands.driver.inputs.cells.rows import cell_text
from vrptw_islands.driver.inputs.readings import ColumnReading, TableReading
from vrptw_islands.driver.inputs.tables.headers import same_name
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.text import excerpt
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.spelling import column_option

Judged = TypeVar("Judged", bound=Column)

TIMES = ("ready", "due", "window")
_MOST_LISTED = 30
_SAMPLES = 3


class Matcher(Generic[Judged]):
    """`taken` has the column of each field that the table gives. `chosen` has the user's headers, or "" for none."""

    prefix = ""  # before its fields, in an option

    def __init__(self, sheet: Sheet, kind: type[Judged], chosen: Mapping[str, str]) -> None:
        self.header, self.chosen, self.all = sheet.header, chosen, kind.all_in(sheet)
        self.taken = {field: self.called(name) for field, name in chosen.items() if name}
        self.free = [column for column in self.all if column not in self.taken.values()]

    @property
    def unused(self) -> list[Judged]:
        left = (column for column in self.all if column not in self.taken.values())
        return [column for column in left if self.header.row.cell(column.index) != "" or column.kind != Kind.BLANK]

    @property
    def listing(self) -> str:
        return ", ".join(excerpt(column.name) for column in self.all[:_MOST_LISTED])

    @property
    def summary(self) -> str:
        return ", ".join(f"{field} = {column.name!r}" for field, column in self.taken.items())

    def reading(self, role: str, doubts: Mapping[int, Note]) -> TableReading:
        """`doubts` are by a column's index."""
        shown = {*self.taken.values(), *self.unused}
        columns = tuple(
            ColumnReading(
                column.name,
                tuple(field for field, taken in self.taken.items() if taken is column),
                tuple(islice(dict.fromkeys(cell_text(cell) for cell in column.cells if cell != ""), _SAMPLES)),
                doubts[column.index].text if column.index in doubts else None,
                column.index,
            )
            for column in self.all
            if column in shown
        )
        return TableReading(role, str(self.header.row.place.path), len(self.all[0].cells), columns)

    def called(self, name: str) -> Judged:
        found = [column for column in self.all if column.name == name]
        found = found or [column for column in self.all if same_name(column.name, name)]
        found = found or [column for column in self.all if same_name(column.by_place, name)]
        if len(found) > 1:
            raise self.header.row.place.error(
                f"several columns are called {excerpt(name)}. Name one by its place, as {found[0].by_place!r}"
            )
        if not found:
            raise self.header.row.place.error(f"there is no column {excerpt(name)}, only {self.listing}")
        return found[0]

    def claimants(self, field: str) -> list[Judged]:
        return surest_first(column for column in self.free if column.claims(field))

    def offers(self, field: str) -> bool:
        return bool(self.chosen[field] if field in self.chosen else self.claimants(field))

    def take(self, field: str, among: Sequence[Judged] | None = None) -> None:
        found = self.claimants(field) if among is None else among
        if field in self.chosen or not found:
            return
        if is_tied(found):
            raise self.header.row.place.error(
                f"the columns {excerpt(found[0].name)} and {excerpt(found[1].name)} could each be the {field}. "
                f"Choose one, as with {self.remedy(field, found[0])}"
            )
        self.taken[field] = found[0]

    def remedy(self, field: str, column: Column) -> str:
        """The option that takes it for the field."""
        is_unique = sum(same_name(each.name, column.name) for each in self.all) == 1
        return column_option(self.prefix + field, column.name if is_unique else column.by_place)


def surest_first(claimants: Iterable[Judged]) -> list[Judged]:
    """An empty column yields to any other."""
    return sorted(claimants, key=_order_of_claims)


def is_tied(claimants: Sequence[Column]) -> bool:
    return len(claimants) > 1 and _order_of_claims(claimants[0]) == _order_of_claims(claimants[1])


def _order_of_claims(column: Column) -> tuple[bool, bool, int]:
    """Dates alone yield to times of day."""
    is_date = column.kind == Kind.DATE and column.claims(*TIMES)
    return column.kind == Kind.BLANK, is_date, column.claim.rank if column.claim else 0
