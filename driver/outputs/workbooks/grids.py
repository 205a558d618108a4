"""Tables on a sheet, in one style."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

TEXT, WHOLE, DECIMALS, GENERAL = "@", "0", "0.00", "General"
# In characters of 10 pt. So wide a table fits both A4 and Letter, lying, at a size of at least 9 pt.
PAGE_WIDTH = 140
PLAIN, BOLD, TITLE = Font("Arial", 10), Font("Arial", 10, bold=True), Font("Arial", 14, bold=True)
HEADING = Font("Arial", 12, bold=True)
TROUBLE, WARNING = Font("Arial", 10, bold=True, color="C01818"), Font("Arial", 10, color="8A5200")

_LINE = Border(bottom=Side("thin", "CFD5DC"))
_HEADER_FILL = PatternFill("solid", fgColor="E9EEF5")
_WIDTH_OF_FORMAT = {WHOLE: 4, DECIMALS: 8, GENERAL: 7, "0%": 5}  # a format for times shows about as much as it has
_WIDE_LETTERS, _NARROW_LETTERS = "MWmw@%", " .,:;'|!()-/fijlrtI"
_PADDING, _BOLD_WIDTH = 1.2, 1.1
_WIDEST, _HIGHEST_ROW = 70, 409  # characters, and points
_MARGIN_INCHES, _POINTS_A_SIZE = 0.35, 1.25


@dataclass(frozen=True)
class Column:
    name: str
    number_format: str
    values: Sequence[Any]
    least_width: float = 0.0
    wrapped_from: float = 26.0
    most_width: float = _WIDEST

    @cached_property
    def width(self) -> float:
        """Long texts wrap, but only a word that is longer than `most_width` is broken."""
        header = _BOLD_WIDTH * max(map(width_of, self.name.split()), default=0)
        if self.number_format != TEXT:
            own = _WIDTH_OF_FORMAT.get(self.number_format, len(self.number_format.replace("[hh]", "hh")))
            largest = max((abs(value) for value in self.values if _is_shown_whole(value)), default=0)
            return max(header, own, len(f"{largest:.2f}")) + _PADDING
        texts = [str(value) for value in self.values if value]
        longest_word = max((width_of(word) for text in texts for word in text.split()), default=0)
        longest = max(map(width_of, texts), default=0)
        wanted = max(header, longest_word, min(longest, self.wrapped_from), self.least_width)
        return min(wanted, self.most_width) + _PADDING + 1


def _is_shown_whole(value: object) -> bool:
    return isinstance(value, int | float) and 10_000 <= abs(value) < math.inf


@lru_cache(maxsize=4096)
def width_of(text: str) -> float:
    """In digits of Arial."""
    return sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in _NARROW_LETTERS:
        return 0.55
    if letter in _WIDE_LETTERS or ord(letter) > 0x2E80:
        return 1.75
    return 1.3 if letter.isupper() else 1.0


def new_workbook() -> Workbook:
    """A column's width counts in digits of the first font, so that must be one that every program has."""
    book = Workbook()
    book._fonts = IndexedList([PLAIN])  # type: ignore[attr-defined]
    book._named_styles["Normal"].font = PLAIN  # type: ignore[attr-defined]
    return book


def as_bytes(book: Workbook) -> bytes:
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def lay_out(sheet: Worksheet, columns: Sequence[Column], header_row: int, unprinted: Sequence[Column] = ()) -> None:
    """The sheet's main table, and its page. Columns that are `unprinted` stand to its right, and seldom wrap."""
    columns = [*columns, *(replace(column, wrapped_from=_WIDEST) for column in unprinted)]
    for number, column in enumerate(columns, 1):
        sheet.column_dimensions[get_column_letter(number)].width = column.width
    put_table(sheet, header_row, columns)
    sheet.freeze_panes = f"A{header_row + 1}"
    sheet.print_title_rows = f"{header_row}:{header_row}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.page_margins = PageMargins(_MARGIN_INCHES, _MARGIN_INCHES, 0.4, 0.6, 0.2, 0.25)
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    if sheet.oddFooter is not None:
        sheet.oddFooter.right.text = "&A, page &P"


def put_table(sheet: Worksheet, header_row: int, columns: Sequence[Column]) -> None:
    for number, column in enumerate(columns, 1):
        is_text = column.number_format == TEXT
        side = "left" if is_text else "right"
        alignment = Alignment(horizontal=side, vertical="top", wrap_text=is_text, indent=int(is_text))
        for row, value in enumerate(column.values, header_row + 1):
            cell = put(sheet, row, number, value, column.number_format)
            cell.alignment, cell.border = alignment, _LINE
        header = put(sheet, header_row, number, column.name, TEXT)
        header.alignment = Alignment(horizontal=side, vertical="bottom", wrap_text=True, indent=int(is_text))
        header.font, header.fill = BOLD, _HEADER_FILL
    _fit_heights(sheet, header_row, columns)


def _fit_heights(sheet: Worksheet, header_row: int, columns: Sequence[Column]) -> None:
    """Not every program makes a row as high as its wrapped text."""
    widths = [sheet.column_dimensions[get_column_letter(number)].width for number in range(1, len(columns) + 1)]
    rooms = [width - _PADDING - (column.number_format == TEXT) for width, column in zip(widths, columns, strict=True)]
    names = [_lines(column.name, room / _BOLD_WIDTH) for column, room in zip(columns, rooms, strict=True)]
    sheet.row_dimensions[header_row].height = _height(max(names), PLAIN)
    for row, values in enumerate(zip(*(column.values for column in columns), strict=True), header_row + 1):
        lines = [_lines(value, room) for value, room in zip(values, rooms, strict=True) if isinstance(value, str)]
        sheet.row_dimensions[row].height = _height(max(lines, default=1), PLAIN)


def _lines(text: str, room: float) -> int:
    count = 0
    for line in text.split("\n"):
        count, used = count + 1, 0.0
        for width in map(width_of, line.split()):
            if used and used + width > room + 1e-6:
                count, used = count + 1, 0.0
            count += int(width // (room + 1))
            used += width + width_of(" ")
    return count


def _height(lines: int, font: Font) -> float:
    return min(_POINTS_A_SIZE * (font.sz or 10) * lines + 2, _HIGHEST_ROW)


def put_line(sheet: Worksheet, row: int, text: str, across: Sequence[Column], font: Font = PLAIN) -> None:
    """A sentence that wraps within those columns."""
    cell = put(sheet, row, 1, text, TEXT)
    cell.font, cell.alignment = font, Alignment(vertical="top", wrap_text=True)
    sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=len(across))
    room = sum(column.width for column in across) * 10 / (font.sz or 10) / _BOLD_WIDTH
    sheet.row_dimensions[row].height = _height(_lines(text, room), font)


def put(sheet: Worksheet, row: int, column: int, value: Any, number_format: str) -> Any:
    if not isinstance(value, str):
        cell = sheet.cell(row, column, None if isinstance(value, float) and not math.isfinite(value) else value)
        cell.number_format = number_format
        return cell
    cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub(" ", value).encode(errors="replace").decode() or None)
    cell.number_format = TEXT
    if value:
        cell.data_type = "s"  # or one that begins with = would be a formula
    return cell
