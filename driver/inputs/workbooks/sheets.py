"""Tell a workbook's format by its content, and read its sheets."""

import io
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from vrptw_islands.driver.inputs.cells.rows import Cell, Row
from vrptw_islands.driver.inputs.text import Line
from vrptw_islands.driver.inputs.workbooks import ods, xls, xlsx
from vrptw_islands.driver.inputs.workbooks.cells import MOST_COLUMNS, Layout, Sheets
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.values.arguments import MAX_STOPS

_MOST_ROWS = 1 << 20
MOST_UNPACKED_BYTES = 100_000_000  # reading takes about ten times as much memory


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(path: Path, data: bytes) -> dict[str, list[Row]]:
    """The rows that are not empty, of each sheet that is not hidden."""
    try:
        return {title: _laid_out(_rows(path, title, rows), layout) for title, rows, layout in _sheets(path, data)}
    except InputError:
        raise
    except Exception as error:  # a damaged file fails anywhere in the zip, XML and workbook layers
        raise InputError(
            f"{path}: this is not a whole workbook, or has a password ({error}). Save it as .xlsx or CSV"
        ) from None


def _sheets(path: Path, data: bytes) -> Sheets:
    if not data.startswith(b"PK"):
        return xls.sheets(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    # No part is ever read beyond the size that it states.
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > MOST_UNPACKED_BYTES:
        raise InputError(
            f"{path}: this workbook unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
            f"{MOST_UNPACKED_BYTES / 1e6:.0f} MB. Save the table as CSV, or alone in a new workbook"
        )
    return ods.sheets(data) if ods.CONTENT in archive.namelist() else xlsx.sheets(data)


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


def _laid_out(rows: list[Row], layout: Layout) -> list[Row]:
    """A merged cell holds for each of its rows that has anything else in it."""
    numbers = [row.place.number for row in rows]
    rows = [Row(place, list(cells), place.number in layout.hidden_rows) for place, cells, _ in rows]
    merged_until: dict[int, int] = {}  # by column. Only a damaged file has merges that overlap
    for first_row, last_row, column in sorted(layout.merges):
        if column >= MOST_COLUMNS or first_row <= merged_until.get(column, 0):
            continue
        merged_until[column] = last_row
        spanned = rows[bisect_left(numbers, first_row) : bisect_right(numbers, last_row)]
        if not spanned or spanned[0].place.number != first_row:
            continue
        for row in spanned[1:]:
            row.cells.extend([""] * (column + 1 - len(row.cells)))
            row.cells[column] = spanned[0].cell(column)
    return rows
