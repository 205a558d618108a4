"""Tables on a sheet, in one style."""

import io
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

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
TROUBLE, WARNING = Font("Arial", 10, bold=True, color="C01818"), Font("Arial", 10, color="8A5200")

_LINE = Border(bottom=Side("thin", "CFD5DC"))
_HEADER_FILL = PatternFill("solid", fgColor="E9EEF5")
_WIDTH_OF_FORMAT = {WHOLE: 4, DECIMALS: 8, GENERAL: 7}  # a format for times shows about as much as it has
_WIDE_LETTERS, _NARROW_LETTERS = "MWmw@%", " .,:;'|!()-/fijlrtI"
_PADDING, _WRAPPED_FROM = 1.5, 26
_MARGIN_INCHES, _POINTS_A_SIZE = 0.35, 1.35


class Column(NamedTuple):
    name: str
    number_format: str
    values: Sequence[Any]
    least_width: float = 0.0

    @property
    def width(self) -> float:
        """Long texts wrap, but no word is ever broken."""
        header = 1.1 * max(map(width_of, self.name.split()), default=0)  # it is bold
        if self.number_format != TEXT:
            own = _WIDTH_OF_FORMAT.get(
                self.number_format, len(self.number_format.replace("[hh]", "hh").replace("\\", ""))
            )
            largest = max((abs(value) for value in self.values if _is_shown_whole(value)), default=0)
            return max(header, own, len(f"{largest:.2f}")) + _PADDING
        texts = [str(value) for value in self.values if value]
        longest_word = max((width_of(word) for text in texts for word in text.split()), default=0)
        longest = max(map(width_of, texts), default=0)
        return max(header, longest_word, min(longest, _WRAPPED_FROM), self.least_width) + _PADDING + 1


def _is_shown_whole(value: object) -> bool:
    return isinstance(value, int | float) and 10_000 <= abs(value) < math.inf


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


def lay_out(sheet: Worksheet, columns: Sequence[Column], header_row: int) -> None:
    """The sheet's main table, and its page."""
    put_table(sheet, header_row, columns)
    for number, column in enumerate(columns, 1):
        sheet.column_dimensions[get_column_letter(number)].width = min(column.width, PAGE_WIDTH / 2)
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


def put_line(sheet: Worksheet, row: int, text: str, across: Sequence[Column], font: Font = PLAIN) -> None:
    """A sentence that wraps within those columns. No program fits a merged cell's height by itself."""
    cell = put(sheet, row, 1, text, TEXT)
    cell.font, cell.alignment = font, Alignment(vertical="top", wrap_text=True)
    sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=len(across))
    size = font.sz or 10
    room = 0.9 * sum(column.width for column in across) * 10 / size
    sheet.row_dimensions[row].height = _POINTS_A_SIZE * size * math.ceil(max(1, width_of(text)) / room)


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
