"""Read a problem from a file of any known kind, told by its content, or from a DataFrame."""

from pathlib import Path
from typing import Any

from vrptw_islands.driver.inputs.headers import ORDERS, find_header
from vrptw_islands.driver.inputs.options import CAVEAT, ReadOptions
from vrptw_islands.driver.inputs.orders import read_orders
from vrptw_islands.driver.inputs.rows import frame_rows
from vrptw_islands.driver.inputs.solomon import is_solomon, read_solomon
from vrptw_islands.driver.inputs.tables import sheet_in_text, sheet_in_workbook, sheet_of
from vrptw_islands.driver.inputs.text import Line, decode, excerpt, lines_of, read_bytes
from vrptw_islands.driver.inputs.vrplib import read_vrplib
from vrptw_islands.driver.inputs.vrplib_syntax import is_vrplib
from vrptw_islands.driver.inputs.workbooks import is_workbook, read_sheets
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem


def read_instance(path: Path, options: ReadOptions) -> Problem:
    if is_workbook(data := read_bytes(path)):
        sheet = sheet_in_workbook(path, read_sheets(path, data), ORDERS, options.sheet)
        return read_orders(path, sheet, options, [f"The stops are from {sheet.header.row.place.path}."])
    decoded = decode(path, data, options.encoding)
    del data  # an explicit matrix makes it large
    if not (lines := lines_of(path, decoded.text)):
        raise InputError(f"{path}: the file is empty")
    if is_vrplib(lines):
        del decoded
        return read_vrplib(path, lines, options)
    if is_solomon(lines):
        return read_solomon(path, lines, options)
    if table := sheet_in_text(path, decoded.text, ORDERS):
        return read_orders(path, table, options, [_guessed_code_page(lines)] if decoded.is_guess else [])
    raise lines[0].error(
        f"{excerpt(lines[0].text)} begins neither a table, whose header names columns such as id, x, y, lat or lon, "
        "nor a Solomon file, which has a VEHICLE heading, nor a VRPLIB file, which has a DIMENSION"
    )


def read_frame(frame: Any, options: ReadOptions) -> Problem:
    rows = frame_rows(frame)
    if (header := find_header(rows[:1], ORDERS)) is None:
        raise InputError(f"the DataFrame needs columns such as id, x, y, lat or lon, but has {rows[0].cells}")
    return read_orders("the DataFrame", sheet_of(rows, header), options, [])


def _guessed_code_page(lines: list[Line]) -> str:
    remedy = "Name its code page with --encoding, such as cp1250, or save it as UTF-8"
    if broken := next((line for line in lines if "\ufffd" in line.text), None):
        raise broken.error(f"this is neither Unicode nor Windows-1252. {remedy}")
    line = next((line for line in lines if not line.text.isascii()), lines[0])
    first = next((index for index, character in enumerate(line.text) if not character.isascii()), 0)
    return (
        f"{CAVEAT}the file is not Unicode, and is read as Windows-1252: line {line.number} has "
        f"{excerpt(line.text[max(0, first - 10) :])}. Is that wrong? {remedy}."
    )
