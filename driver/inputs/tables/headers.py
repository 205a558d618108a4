"""Find a table's header row, and the columns whose whole names are those of a field."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice

from vrptw_islands.driver.inputs.cells.fleet_words import fleet_meaning_of
from vrptw_islands.driver.inputs.cells.ordinals import ordinal_and_rest
from vrptw_islands.driver.inputs.cells.rows import Cell, Row
from vrptw_islands.driver.inputs.cells.units import MINUTES_IN, without_brackets
from vrptw_islands.driver.inputs.cells.words import meaning_of
from vrptw_islands.driver.inputs.fields import FLEET_FIELDS, ORDER_FIELDS, headers_of

_TITLE_ROWS = 50
_UNITS = {*MINUTES_IN, "kg", "km", "deg", "degrees"}


@dataclass(frozen=True)
class Vocabulary:
    names: Mapping[str, tuple[str, ...]]  # for each field, its names from the surest to the loosest
    field_by_words: Callable[[str], str | None] = lambda _: None  # for a header that is none of those
    chosen: Mapping[str, str] = field(default_factory=dict)  # the headers that the user has named


def order_vocabulary(chosen: Mapping[str, str]) -> Vocabulary:
    return Vocabulary(headers_of(ORDER_FIELDS), lambda header: meaning_of(header).field, chosen)


def fleet_vocabulary(chosen: Mapping[str, str]) -> Vocabulary:
    return Vocabulary(headers_of(FLEET_FIELDS), lambda header: next(iter(fleet_fields_by_words(header)), None), chosen)


@lru_cache(maxsize=4096)
def fleet_fields_by_words(header: str) -> tuple[str, ...]:
    """Those that it may be, if its cells agree."""
    meaning = fleet_meaning_of(header)
    return tuple(
        name
        for name, declared in FLEET_FIELDS.items()
        if any(meaning.fits(f"{wording} ?vehicle") for wording in declared.wordings)
    )


@dataclass(frozen=True)
class Header:
    row: Row
    named: dict[int, tuple[str, int]]  # the field that a column's whole name is, and the rank of that name
    fields: set[str]  # also those that only words or the user suggest
    units: Row | None = None  # a row of them, just below

    @property
    def weight(self) -> int:
        """How much it looks like a header. Whole names count double."""
        return len(self.fields) + len({field for field, _ in self.named.values()})

    def name(self, column: int) -> str:
        return " ".join(str(self.row.cell(column)).split()) or f"column {column + 1}"

    def name_with_unit(self, column: int) -> str:
        unit = "" if self.units is None else str(self.units.cell(column)).strip("()[]")
        return f"{self.name(column)} ({unit})" if unit else self.name(column)


def find_header(rows: Iterable[Row], vocabulary: Vocabulary) -> Header | None:
    """Of the first rows, the one that names the most fields. Those above it are a title."""
    known = {
        name: (field, rank)
        for field, tiers in vocabulary.names.items()
        for rank, names in enumerate(tiers)
        for name in names.split()
    }
    headers = (_as_header(row, known, vocabulary) for row in islice(rows, _TITLE_ROWS))
    return max(filter(_is_plausible, headers), key=lambda header: header.weight, default=None)


def same_name(one: object, other: object) -> bool:
    return str(one).casefold().split() == str(other).casefold().split()


def _is_plausible(header: Header) -> bool:
    return len(header.fields) > 1 or any(field in ("id", "capacity") for field, _ in header.named.values())


def _as_header(row: Row, known: Mapping[str, tuple[str, int]], vocabulary: Vocabulary) -> Header:
    named, fields = {}, set()
    for column, cell in enumerate(row.cells):
        if found := _whole_name(cell, known) or _numbered_window(cell, known):
            named[column] = found
            fields.add(found[0])
        elif isinstance(cell, str) and (guess := vocabulary.field_by_words(cell)):
            fields.add(guess)
        fields |= {field for field, name in vocabulary.chosen.items() if name and same_name(name, cell)}
    return Header(row, named, fields)


def _whole_name(cell: Cell, known: Mapping[str, tuple[str, int]]) -> tuple[str, int] | None:
    return next((known[name] for name in spellings(cell) if name in known), None)


def _numbered_window(cell: Cell, known: Mapping[str, tuple[str, int]]) -> tuple[str, int] | None:
    number, rest = ordinal_and_rest(cell) if isinstance(cell, str) else (0, "")
    found = _whole_name(rest, known) if number else None
    return (found[0], found[1] + 1) if found and found[0] in ("ready", "due", "window") else None


def spellings(cell: Cell) -> list[str]:
    """Its letters and digits, with and without a unit."""
    words = re.findall(r"[^\W_]+", without_brackets(unicodedata.normalize("NFKC", str(cell)[:100]).casefold()))
    return ["".join(words), "".join(words[:-1] if words and words[-1] in _UNITS else words)]
