"""What each format's reader gives: values as the user sees them, and how the sheet is laid out."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

from vrptw_islands.driver.inputs.cells.rows import Cell, as_cell

MOST_COLUMNS = 256

_ZERO_PADDED = re.compile("00+")
_LITERAL = re.compile(r'"[^"]*"|\[\$[^\]]*\]')
_EPOCH_1904, _FIRST_DAYS = datetime(1904, 1, 1), timedelta(days=60)


class Merge(NamedTuple):
    """Rows count from 1, and columns from 0. A cell that spans several columns belongs to the first."""

    first_row: int
    last_row: int
    column: int


@dataclass
class Layout:
    """It is whole once the sheet's rows have been read."""

    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)


Sheets = Iterator[tuple[str, Iterable[list[Cell]], Layout]]  # each title, and every row from the first


def shown(value: Any, number_format: str) -> Cell:
    if type(value) is int and _ZERO_PADDED.fullmatch(number_format):
        return f"{value:0{len(number_format)}}"
    if isinstance(value, datetime) and value.year > 1900:
        if _EPOCH_1904 <= value < _EPOCH_1904 + _FIRST_DAYS:  # a time of day, or 24:00 and later
            return value - _EPOCH_1904
        if value.time() == time() and "h" not in _LITERAL.sub("", number_format).lower():
            return value.date()
    return as_cell(value)
