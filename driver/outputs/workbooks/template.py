"""A workbook to fill in: some orders, some vehicles, and a guide to every field."""

from collections.abc import Mapping, Sequence
from datetime import time
from typing import Any

from openpyxl.comments import Comment
from openpyxl.worksheet.worksheet import Worksheet

from vrptw_islands.driver.inputs.fields import FLEET_FIELDS, ORDER_FIELDS, Field
from vrptw_islands.driver.outputs.workbooks.grids import (
    GENERAL,
    TEXT,
    TITLE,
    Column,
    as_bytes,
    lay_out,
    new_workbook,
    put_line,
)

_CLOCK = "hh:mm"
_OWN = "A column of your own. Add any: they are shown on the sheets."
_ORDERS: dict[str, Sequence[Any]] = {
    "id": ("Depot", "A-1001", "A-1002", "A-1003", "A-1004"),
    "Customer": (None, "Bakery", "Hotel", "Kiosk", "School"),
    "Address": ("Canal Road 1", "Market Square 4", "Station Street 12", "Park Lane 7", "Church Street 30"),
    "lat": (52.085, 52.1204, 52.0417, 52.1018, 52.0655),
    "lon": (5.09, 5.1133, 5.0021, 5.1382, 5.1521),
    "demand": (None, 4, 6, 2, 5),
    "ready": (time(7), time(8), time(9), None, time(13)),
    "due": (time(18), time(10), time(12), None, time(15)),
    "service": (None, 10, 15, 5, 10),
    "skills": (None, None, "chilled", None, None),
    "Phone": (None, "030 555 0101", "030 555 0102", None, None),
    "Notes": (None, "Use the side door", None, None, None),
}
_VEHICLES: dict[str, Sequence[Any]] = {
    "id": ("Van 1", "Van 2"),
    "driver": ("Driver A", "Driver B"),
    "is_available": ("yes", "yes"),
    "capacity": (12, 10),
    "ready": (time(7, 30), time(8)),
    "due": (time(16), time(17)),
    "max_duration": ("8 h", "8 h"),
    "speed": (30, 30),
    "fixed_cost": (40, 45),
    "distance_cost": (0.3, 0.35),
    "time_cost": (25, 25),
    "skills": (None, "chilled"),
    "break": (30, 30),
    "break_window": ("11:30-13:30", "11:30-13:30"),
}
_HOW_TO = (
    "Replace the rows in Orders and Vehicles with your own. Only the positions are needed: any other column may be "
    "blank or left out. To use a further field, add a column with its name. Then run `islands inspect` on this file "
    "to see how it is read, and `islands solve` for a plan."
)


def template() -> bytes:
    book = new_workbook()
    book.worksheets[0].title = "Orders"
    _fill_example(book.worksheets[0], _ORDERS, ORDER_FIELDS)
    _fill_example(book.create_sheet("Vehicles"), _VEHICLES, FLEET_FIELDS)
    _fill_guide(book.create_sheet("Guide"))
    return as_bytes(book)


def _fill_example(sheet: Worksheet, example: Mapping[str, Sequence[Any]], fields: Mapping[str, Field]) -> None:
    lay_out(sheet, [Column(name, _format_of(values), values) for name, values in example.items()], header_row=1)
    for number, name in enumerate(example, 1):
        sheet.cell(1, number).comment = Comment(fields[name].help if name in fields else _OWN, "", 90, 280)


def _format_of(values: Sequence[Any]) -> str:
    first = next(value for value in values if value is not None)
    return TEXT if isinstance(first, str) else _CLOCK if isinstance(first, time) else GENERAL


def _fill_guide(sheet: Worksheet) -> None:
    tables = {"Orders": ORDER_FIELDS, "Vehicles": FLEET_FIELDS}
    rows = [(table, field.name, field.help) for table, fields in tables.items() for field in fields.values()]
    sheets, names, meanings = zip(*rows, strict=True)
    columns = [Column("Sheet", TEXT, sheets), Column("Field", TEXT, names), Column("Meaning", TEXT, meanings, 66)]
    put_line(sheet, 1, "How to fill this in", columns, TITLE)
    put_line(sheet, 2, _HOW_TO, columns)
    lay_out(sheet, columns, header_row=4)
