"""Excel's workbooks since 2007."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from vrptw_islands.driver.inputs.cells.rows import Cell
from vrptw_islands.driver.inputs.workbooks.cells import MOST_COLUMNS, Layout, Merge, Sheets, shown

_ESCAPED_CONTROL = re.compile("_x(00[01][0-9A-F])_", re.IGNORECASE)  # such as _x000D_, for a carriage return


def sheets(data: bytes) -> Sheets:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which hold no orders
        values, formulas = (load_workbook(io.BytesIO(data), True, data_only=only) for only in (True, False))
        for sheet in values.worksheets:
            if sheet.sheet_state == "visible":
                yield sheet.title, _rows(sheet, formulas[sheet.title]), _layout(sheet)


def _layout(sheet: Any) -> Layout:
    """openpyxl keeps none for a sheet that it streams."""
    from openpyxl.utils import range_boundaries

    layout, row = Layout(), 0

    def note(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row
        name = tag.rpartition(":")[2]
        if name == "row":
            row = int(float(attributes.get("r", row + 1)))
            if attributes.get("hidden") in ("1", "true"):
                layout.hidden_rows.add(row)
        elif name == "mergeCell":
            column, first_row, _, last_row = range_boundaries(attributes["ref"])
            if column and first_row and last_row:
                layout.merges.append(Merge(first_row, last_row, column - 1))

    parser = expat.ParserCreate()
    parser.StartElementHandler = note
    with sheet._get_source() as source:
        parser.ParseFile(source)
    return layout


def _rows(values: Any, formulas: Any) -> Iterator[list[Cell]]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state them wrongly
    for calculated, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        yield [*map(_cell, calculated[:MOST_COLUMNS], written)]


def _cell(calculated: Any, written: Any) -> Cell:
    if calculated.value is None and written.data_type == "f" and calculated.data_type == "n":
        return str(written.value)  # never calculated, and not to be taken for a blank
    value = _unescaped(calculated.value) if isinstance(calculated.value, str) else calculated.value
    return shown(value, calculated.number_format or "")


def _unescaped(text: str) -> str:
    text = _ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), text)
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
