"""Pick the table out of a text or a workbook: its separator or its sheet, its header, and the rows below that."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from vrptw_islands.driver.inputs.cells.rows import SEPARATORS, Row, text_rows
from vrptw_islands.driver.inputs.cells.units import is_unit
from vrptw_islands.driver.inputs.tables.headers import Header, Vocabulary, find_header
from vrptw_islands.driver.inputs.text import excerpt, numbers_text
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.values.arguments import MAX_STOPS

_MARKED = re.compile("[0-9][.,][0-9]")


@dataclass(frozen=True)
class Sheet:
    header: Header
    rows: list[Row]
    separator: str = ""  # none in a workbook or a DataFrame

    @property
    def has_decimal_marks(self) -> bool:
        return any(_MARKED.search(cell) for row in self.rows for cell in row.cells if isinstance(cell, str))


def notes_on_hidden_rows(rows: list[Row]) -> list[Note]:
    """A filter hides rows as readily as it leaves them out, so only the user knows which was meant."""
    if not (hidden := [row.place for row in rows if row.is_hidden]):
        return []
    return [
        Note.warning(
            f"{hidden[0].path} has hidden rows, which are read like the others: "
            f"{numbers_text([place.number for place in hidden])}. Delete those that are not to be planned."
        )
    ]


def sheet_of(rows: Iterable[Row], header: Header, separator: str = "") -> Sheet:
    below = iter(rows)
    next(row for row in below if row == header.row)
    body = list(islice((row for row in below if not _is_remark(row, header)), 2 * MAX_STOPS))
    width = len(header.row.cells)
    for row in body if separator else ():
        if extra := [str(cell) for cell in row.cells[width:] if cell != ""]:
            raise row.place.error(
                f"there are {len(row.cells)} cells, but the header has {width}, and {excerpt(extra[0])} is left over. "
                f"Put quotes round a cell that holds {separator!r}"
            )
    if body and _holds_units(units := _without_names(body[0], header)):
        return Sheet(replace(header, units=units), body[1:], separator)
    return Sheet(header, body, separator)


def _without_names(row: Row, header: Header) -> Row:
    """A column that has no unit may have its name merged over both rows."""
    return Row(row.place, ["" if cell == header.row.cell(index) else cell for index, cell in enumerate(row.cells)])


def _holds_units(row: Row) -> bool:
    """A stop may be called H, but has numbers too, or at least nothing else."""
    cells = [str(cell) for cell in row.cells if cell not in ("", "-")]
    has_values = any(cell.lstrip("+-")[:1].isdigit() for cell in cells)
    if not cells:  # a dash for each column that has none
        return True
    return not has_values and any(map(is_unit, row.cells[1:])) and 2 * sum(map(is_unit, cells)) > len(cells)


def _is_remark(row: Row, header: Header) -> bool:
    is_comment = str(row.cells[0]).startswith("# ") and not any(row.cells[1:])
    return is_comment or row.cells == header.row.cells


def sheet_in_text(path: Path, text: str, vocabulary: Vocabulary) -> Sheet | None:
    """The separator is the one under which a header names the most fields."""
    headers, failures = {}, []
    for separator in SEPARATORS:
        rows: list[Row] = []
        try:
            rows.extend(islice(text_rows(path, text, separator), 50))
        except InputError as error:  # the quotes may make sense under another separator
            failures.append(error)
        if header := find_header(rows, vocabulary):
            headers[separator] = header
    if not headers:
        if len(failures) == len(SEPARATORS):
            raise failures[0]
        return None
    separator = max(headers, key=lambda each: headers[each].weight)
    return sheet_of(text_rows(path, text, separator), headers[separator], separator)


def sheet_in_workbook(path: Path, sheets: dict[str, list[Row]], vocabulary: Vocabulary, chosen: str | None) -> Sheet:
    names = ", ".join(map(excerpt, sheets))
    if chosen is not None and chosen not in sheets:
        raise InputError(f"{path}: there is no sheet {excerpt(chosen)}, only {names}")
    headers = {name: find_header(rows, vocabulary) for name, rows in sheets.items() if chosen in (None, name)}
    found = {name: header for name, header in headers.items() if header is not None}
    if not found:
        raise InputError(f"{path}: no header row names columns such as id, x, y, lat, lon or demand, in {names}")
    claims = {name: _claim(header) for name, header in found.items()}
    if len(candidates := [name for name, claim in claims.items() if claim == max(claims.values())]) > 1:
        raise InputError(
            f"{path}: {' and '.join(map(excerpt, candidates))} each hold stops. Choose one with {option('sheet')}"
        )
    return sheet_of(sheets[candidates[0]], found[candidates[0]])


def _claim(header: Header) -> tuple[bool, ...]:
    """A sheet with positions comes first, and one with whole names before one that only has the right words."""
    named = {field for field, _ in header.named.values()}
    return bool(named & {"x", "lat"}), header.fields >= {"lat", "lon"} and not named & {"x", "lat"}, bool(named)
