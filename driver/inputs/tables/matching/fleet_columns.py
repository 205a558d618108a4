"""Choose the fleet table's column for each field, and for each load's capacity."""

from collections.abc import Iterator, Mapping

from vrptw_islands.driver.inputs.cells.kinds import Kind
from vrptw_islands.driver.inputs.cells.words import meaning_of
from vrptw_islands.driver.inputs.cells.yes_no import is_yes
from vrptw_islands.driver.inputs.fields import OF_THE_FLEET
from vrptw_islands.driver.inputs.tables.headers import spellings
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.matching.matcher import Matcher
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.text import excerpt
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.spelling import column_option

_AS_TIMES = {"start": "ready", "end": "due", "break": "break_window"}
_CAPACITY_WORDS = ("capacity", "cap", "limit", "max", "maximum")


def load_key(header: str) -> str:
    """What `weight`, `Weight (kg)` and `max_weight` have in common."""
    key = spellings(header)[-1]
    for word in sorted(_CAPACITY_WORDS, key=len, reverse=True):
        key = key.removeprefix(word).removesuffix(word)
    return key


class FleetColumns:
    def __init__(self, sheet: Sheet, chosen: Mapping[str, str], order_loads: Mapping[str, str]) -> None:
        """`order_loads` has the headers of the orders' columns of numbers, by `load_key`."""
        matcher = Matcher(sheet, Column, chosen)
        self._header, self._all, self.taken = sheet.header, matcher.all, matcher.taken
        self._declined = [column for column in self._all if chosen.get(_field_of(column) or "") == ""]
        for column in sorted(self._unused, key=lambda each: (each.kind == Kind.BLANK, (each.whole_name or ("", 0))[1])):
            if (field := _field_of(column)) is not None and field not in chosen:
                self._take(field, column)
        amounts = {load_key(column.name): column for column in self._unused if column.kind in (Kind.NUMBER, Kind.BLANK)}
        self.loads = {name: amounts[key] for key, name in order_loads.items() if key in amounts}
        self.taken |= {f"capacity for {name}": column for name, column in self.loads.items()}

    def notes(self) -> Iterator[Note]:
        yield Note(
            f"The fleet's columns: {', '.join(f'{field} = {column.name!r}' for field, column in self.taken.items())}."
        )
        unused = [column for column in self._unused if column.kind != Kind.BLANK]
        is_text = list(map(_is_remark, unused))
        if texts := [repr(column.name) for column, text in zip(unused, is_text, strict=True) if text]:
            yield Note(f"These columns of the fleet are ignored: {', '.join(texts)}.")
        for column in (column for column, text in zip(unused, is_text, strict=True) if not text):
            field = _field_of(column) or ("capacity" if meaning_of(column.name).has("load") else "FIELD")
            remedy = column_option(OF_THE_FLEET + field, column.name)
            yield Note.warning(
                f"the fleet's column {column.name!r} is NOT USED. If it is a rule, {remedy} would use it."
            )

    @property
    def _unused(self) -> list[Column]:
        return [column for column in self._all if column not in (*self.taken.values(), *self._declined)]

    def _take(self, field: str, column: Column) -> None:
        first = self.taken.setdefault(field, column)
        if (
            first is not column
            and first.whole_name == column.whole_name
            and field != "id"
            and column.kind != Kind.BLANK
        ):
            raise self._header.row.place.error(
                f"the columns {excerpt(first.name)} and {excerpt(column.name)} could each be the {field}. "
                f"Choose one, as with {column_option(OF_THE_FLEET + field, first.name)}"
            )


def _is_remark(column: Column) -> bool:
    says_yes = any(is_yes(cell) for cell in column.cells)
    return column.kind in (Kind.TEXT, Kind.MIXED) and _field_of(column) in (None, "id") and not says_yes


def _field_of(column: Column) -> str | None:
    """`start` is a place, unless its cells are times of day. `break` is a length, unless they are spans."""
    if column.whole_name is None:
        return None
    field = column.whole_name[0]
    holds_times = column.kind in ((Kind.SPAN, Kind.NUMBER_SPAN) if field == "break" else (Kind.CLOCK,))
    return _AS_TIMES[field] if field in _AS_TIMES and holds_times else field
