"""The rows of a table, and those of text with separators."""

import csv
import numbers
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from vrptw_islands.driver.inputs.text import Line

Cell = str | int | float | date | time | timedelta  # a blank is ""

SEPARATORS = (",", ";", "\t", "|")
_LINE = re.compile(r"[^\n]*\n")
_LAST = "\0"  # no text holds it, so it shows whether the file ended inside quotes
_KEPT_AS_TEXT = re.compile(r'="(.*)"')  # how exports stop a spreadsheet from dropping zeros
_LIST = re.compile(r"""['"]?[,;|/+\n] *['"]?|^['"]|['"]$""")
_INVISIBLE = " \t\n\xa0\u200b\u200e\u200f\u202f\u3000\ufeff"


class Row(NamedTuple):
    place: Line
    cells: list[Cell]
    is_hidden: bool = False  # in its workbook

    def cell(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def text_rows(path: Path, text: str, separator: str) -> Iterator[Row]:
    """Those that are not empty."""
    lines = chain((match[0].lstrip(" ") for match in _LINE.finditer(text)), [_LAST])
    reader, end = csv.reader(lines, delimiter=separator, skipinitialspace=True), 0
    try:
        for cells in reader:
            place, end = Line(path, end + 1), reader.line_num
            if cells == [_LAST]:
                return
            if cells and (end > place.number or _LAST in cells[-1]):
                _require_closed_quotes(place, cells, separator)
            if any(stripped := [cell.strip(_INVISIBLE) for cell in cells]):
                yield Row(place, list(stripped))
    except csv.Error as error:
        raise Line(path, end + 1).error(f"this cannot be read as a row: {error}. Is a quote left open?") from None


def _require_closed_quotes(place: Line, cells: list[str], separator: str) -> None:
    """A cell may hold several lines, but a stray quote would swallow other rows unseen."""
    inner_lines = (line for cell in cells for line in cell.split("\n")[1:])
    if _LAST in cells[-1] or any(line.count(separator) >= max(2, len(cells) - 1) for line in inner_lines):
        raise place.error('a quote (") opens here, and is not closed before the next row')


def as_cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value.strip(_INVISIBLE)
    if value is None or str(value) in ("nan", "NaT", "<NA>"):
        return ""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    return value if isinstance(value, date | time | timedelta) else str(value)


def id_text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return kept[1] if (kept := _KEPT_AS_TEXT.fullmatch(str(cell))) else str(cell)


def names_in(cell: Cell) -> list[str]:
    """A list in one cell."""
    return _LIST.split(id_text(cell).strip("[]"))


def cell_text(cell: Cell) -> str:
    """As a spreadsheet would show it."""
    if isinstance(cell, datetime | time):
        return str(cell).removesuffix(":00").removesuffix(" 00:00")
    return f"{cell:.15g}" if isinstance(cell, float) and not cell.is_integer() else id_text(cell)
