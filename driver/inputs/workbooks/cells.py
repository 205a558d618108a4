"""A workbook's value as the user sees it, by its number format."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta
from typing import Any

from vrptw_islands.driver.inputs.cells.rows import Cell, as_cell

MOST_COLUMNS = 256
Sheets = Iterator[tuple[str, Iterable[list[Cell]]]]  # each title, and every row from the first

_ZERO_PADDED = re.compile("00+")
_LITERAL = re.compile(r'"[^"]*"|\[\$[^\]]*\]')
_EPOCH_1904, _FIRST_DAYS = datetime(1904, 1, 1), timedelta(days=60)


def shown(value: Any, number_format: str) -> Cell:
    if type(value) is int and _ZERO_PADDED.fullmatch(number_format):
        return f"{value:0{len(number_format)}}"
    if isinstance(value, datetime) and value.year > 1900:
        if _EPOCH_1904 <= value < _EPOCH_1904 + _FIRST_DAYS:  # a time of day, or 24:00 and later
            return value - _EPOCH_1904
        if value.time() == time() and "h" not in _LITERAL.sub("", number_format).lower():
            return value.date()
    return as_cell(value)
