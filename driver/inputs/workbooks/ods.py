"""OpenDocument spreadsheets. Each cell's shown text is read too, for leading zeros and errors such as #N/A."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import chain, islice, repeat
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from vrptw_islands.driver.inputs.cells.rows import Cell, as_cell
from vrptw_islands.driver.inputs.workbooks.cells import MOST_COLUMNS, Layout, Merge, Sheets

CONTENT = "content.xml"
_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_DURATION = re.compile(r"P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")
_PADDED = re.compile("0[0-9]+")


def sheets(data: bytes) -> Sheets:
    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open(CONTENT) as file:
        root = ElementTree.parse(file).getroot()
    hidden = {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    for table in root.iter(f"{_TABLE}table"):
        if table.get(f"{_TABLE}style-name") not in hidden:
            layout = Layout()
            yield table.get(f"{_TABLE}name", ""), _rows(table, layout), layout


def _rows(table: Element, layout: Layout) -> Iterator[list[Cell]]:
    """Empty rows fill a sheet to its end, so they count only once another follows."""
    empty, number = 0, 1
    for row in table.iter(f"{_TABLE}table-row"):
        runs = (repeat(_cell(cell), _columns_of(cell)) for cell in row)
        cells, count = [*islice(chain(*runs), MOST_COLUMNS)], int(row.get(f"{_TABLE}number-rows-repeated", 1))
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield from chain(repeat([], empty), repeat(cells, count))
            layout.merges += _merges(row, number)
            if row.get(f"{_TABLE}visibility", "visible") != "visible":
                layout.hidden_rows.update(range(number, number + count))
        empty = 0 if cells else empty + count
        number += count


def _columns_of(cell: Element) -> int:
    return int(cell.get(f"{_TABLE}number-columns-repeated", 1))


def _merges(row: Element, number: int) -> Iterator[Merge]:
    column = 0
    for cell in row:
        if (rows := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
            yield Merge(number, number + rows - 1, column)
        column += _columns_of(cell)


def _cell(cell: Element) -> Cell:
    kind, text = cell.get(f"{_OFFICE}value-type"), "\n".join(map(_text, cell.findall(f"{_TEXT}p")))
    if kind in ("float", "percentage", "currency") and not (text.startswith(("#", "Err:")) or _PADDED.fullmatch(text)):
        number = float(cell.attrib[f"{_OFFICE}value"])
        return int(number) if number.is_integer() else number
    if kind == "time" and (parts := _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
        return timedelta(days=days, hours=hours, minutes=minutes, seconds=round(seconds))
    if kind == "date":
        moment = datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
        is_day = ":" not in text and moment == datetime.combine(moment, datetime.min.time())
        return moment.date() if is_day else moment
    return as_cell(cell.get(f"{_OFFICE}boolean-value", text))


def _text(element: Element) -> str:
    gap = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(element.tag, "")
    return gap + (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
