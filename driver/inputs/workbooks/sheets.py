"""Tell a workbook's format by its content, and read its sheets."""

import io
import zipfile
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from vrptw_islands.driver.inputs.cells.rows import Cell, Row
from vrptw_islands.driver.inputs.text import Line
from vrptw_islands.driver.inputs.workbooks import ods, xls, xlsx
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.values.arguments import MAX_STOPS

_MOST_ROWS = 1 << 20


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(path: Path, data: bytes) -> dict[str, list[Row]]:
    """The rows that are not empty, of each sheet that is not hidden."""
    try:
        is_zip = data.startswith(b"PK")
        is_ods = is_zip and ods.CONTENT in zipfile.ZipFile(io.BytesIO(data)).namelist()
        sheets = ods.sheets if is_ods else xlsx.sheets if is_zip else xls.sheets
        return {title: _rows(path, title, rows) for title, rows in sheets(data)}
    except InputError:
        raise
    except Exception as error:  # a damaged file fails anywhere in the zip, XML and workbook layers
        raise InputError(
            f"{path}: this is not a whole workbook, or has a password ({error}). Save it as .xlsx or CSV"
        ) from None


def _rows(path: Path, title: str, cells_by_row: Iterable[list[Cell]]) -> list[Row]:
    rows = []
    for number, cells in enumerate(islice(cells_by_row, _MOST_ROWS + 1), 1):
        if number > _MOST_ROWS:
            raise InputError(f"{path}: the sheet {title} has more rows than a workbook can")
        if any(cell != "" for cell in cells):
            rows.append(Row(Line(f"{path}, sheet {title}", number, unit="row"), cells))
        if len(rows) > 2 * MAX_STOPS:  # enough to be refused, if this is the sheet of orders
            break
    return rows
