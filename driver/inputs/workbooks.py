"""The rows of an .xlsx workbook."""

import io
import re
import warnings
from itertools import islice
from pathlib import Path
from typing import Any

from vrptw_islands.driver.inputs.rows import Cell, Row, as_cell
from vrptw_islands.driver.inputs.text import Line
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import MAX_STOPS

_MOST_ROWS, _MOST_COLUMNS = 1 << 20, 256
_ZERO_PADDED = re.compile("00+")


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(path: Path, data: bytes) -> dict[str, list[Row]]:
    """The rows that are not empty, of each sheet that is not hidden."""
    from openpyxl import load_workbook

    if not data.startswith(b"PK"):
        raise InputError(f"{path}: this is an old .xls workbook, or has a password. Save it as .xlsx or CSV")
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which hold no orders
            values, formulas = (load_workbook(io.BytesIO(data), True, data_only=only) for only in (True, False))
            visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
            return {sheet.title: _rows(path, sheet, formulas[sheet.title]) for sheet in visible}
    except InputError:
        raise
    except Exception as error:  # a damaged file fails anywhere in the zip, XML and workbook layers
        raise InputError(f"{path}: this is not a whole .xlsx workbook ({error}). Save it as .xlsx or CSV") from None


def _rows(path: Path, values: Any, formulas: Any) -> list[Row]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state them wrongly
    rows, pairs = [], zip(values.iter_rows(), formulas.iter_rows(), strict=True)
    for number, (shown, written) in enumerate(islice(pairs, _MOST_ROWS + 1), 1):
        if number > _MOST_ROWS:
            raise InputError(f"{path}: the sheet {values.title} has more rows than a workbook can")
        cells = [*map(_cell, shown[:_MOST_COLUMNS], written)]
        if any(cell != "" for cell in cells):
            rows.append(Row(Line(f"{path}, sheet {values.title}", number, unit="row"), cells))
        if len(rows) > 2 * MAX_STOPS:  # enough to be refused, if this is the sheet of orders
            break
    return rows


def _cell(shown: Any, written: Any) -> Cell:
    if shown.value is None and written.data_type == "f" and shown.data_type == "n":
        return str(written.value)  # never calculated, and not to be taken for a blank
    if type(shown.value) is int and _ZERO_PADDED.fullmatch(shown.number_format or ""):
        return f"{shown.value:0{len(shown.number_format)}}"
    return as_cell(shown.value)
