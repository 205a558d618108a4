"""Excel's workbooks since 2007."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

from vrptw_islands.driver.inputs.cells.rows import Cell
from vrptw_islands.driver.inputs.workbooks.cells import MOST_COLUMNS, Sheets, shown


def sheets(data: bytes) -> Sheets:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which hold no orders
        values, formulas = (load_workbook(io.BytesIO(data), True, data_only=only) for only in (True, False))
        for sheet in values.worksheets:
            if sheet.sheet_state == "visible":
                yield sheet.title, _rows(sheet, formulas[sheet.title])


def _rows(values: Any, formulas: Any) -> Iterator[list[Cell]]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state them wrongly
    for calculated, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        yield [*map(_cell, calculated[:MOST_COLUMNS], written)]


def _cell(calculated: Any, written: Any) -> Cell:
    if calculated.value is None and written.data_type == "f" and calculated.data_type == "n":
        return str(written.value)  # never calculated, and not to be taken for a blank
    return shown(calculated.value, calculated.number_format or "")
