"""Excel's workbooks until 2003."""

import io
from datetime import datetime, timedelta
from typing import Any

from vrptw_islands.driver.inputs.cells.rows import Cell
from vrptw_islands.driver.inputs.workbooks.cells import Layout, Merge, Sheets, shown

_FIRST_DATE = 61  # below it, a value is a time of day, or 24:00 and later


def sheets(data: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())

    def cell_of(cell: Any) -> Cell:
        value = cell.value
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            value = timedelta(seconds=round(86400 * value))
            if cell.value >= _FIRST_DATE:
                value += datetime(1904, 1, 1) if book.datemode else datetime(1899, 12, 30)
        elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
            value = bool(value)
        elif cell.ctype == xlrd.XL_CELL_NUMBER and value.is_integer():
            value = int(value)
        return shown(value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "")

    for sheet in book.sheets():
        if not sheet.visibility:
            merges = [Merge(first + 1, beyond, column) for first, beyond, column, _ in sheet.merged_cells]
            hidden_rows = {index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden}
            yield sheet.name, ([*map(cell_of, row)] for row in sheet.get_rows()), Layout(merges, hidden_rows)
