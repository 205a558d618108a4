"""A matrix as text with separators. It may have the stops' ids above its columns, before its rows, or both."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from vrptw_islands.driver.inputs.cells.numbers import DecimalMark, Numbers, looks_numeric
from vrptw_islands.driver.inputs.cells.rows import Cell, Row, id_text, text_rows
from vrptw_islands.driver.inputs.text import excerpt
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Floats, StopId

_SEPARATORS = (";", "\t", "|", ",", " ")  # a comma is one only where the others are not
CLOSED = ("null", "none", "∞")
_SAMPLE_ROWS, _SAMPLE_CELLS = 30, 200

Places = list[int] | None
Rows = Callable[[], Iterator[Row]]  # read anew for each pass, since as cells they take ten times the matrix


def read_csv_matrix(
    path: Path, text: str, ids: Sequence[StopId], decimal: DecimalMark | None
) -> tuple[Floats, Places, Places]:
    """The matrix as the file has it, and the row and the column of each stop if there are such labels."""
    last_line = text[text.rstrip().rfind("\n") + 1 :].strip(" \n")
    separator = next((each for each in _SEPARATORS if each in last_line), ",")

    def content() -> Iterator[Row]:
        return (row for row in text_rows(path, text, separator) if len(ids) == 1 or _is_content(row))

    try:
        return _read_square(path, content, ids, separator, decimal)
    except InputError:
        if (part := _labelled_part(content, ids)) is None:
            raise
    return _read_square(path, part, ids, separator, decimal)


def _labelled_part(content: Rows, ids: Sequence[StopId]) -> Rows | None:
    """The stops' own rows and columns, where the table has others too, or its labels elsewhere or in another case."""
    id_of = {str(stop).casefold(): str(stop) for stop in ids}

    def stop_in(cell: Cell) -> str | None:
        return id_of.get(id_text(cell).casefold())

    if (header := next(content(), None)) is None or len({*map(stop_in, header.cells)} - {None}) < len(ids):
        return None
    columns = [column for column, cell in enumerate(header.cells) if stop_in(cell)]
    others = [column for column, cell in enumerate(header.cells) if not stop_in(cell)]

    def part(labels: int) -> Iterator[Row]:
        yield Row(header.place, ["", *(stop_in(header.cells[column]) or "" for column in columns)])
        for row in islice(content(), 1, None):
            if stop := stop_in(row.cell(labels)):
                yield Row(row.place, [stop, *map(row.cell, columns)])

    for labels in dict.fromkeys([*others[:2], *others[-1:]]):
        if sum(1 for _ in part(labels)) > len(ids):
            return partial(part, labels)
    return None


def _read_square(
    path: Path, content: Rows, ids: Sequence[StopId], separator: str, decimal: DecimalMark | None
) -> tuple[Floats, Places, Places]:
    rows = content()
    head = list(islice(rows, _SAMPLE_ROWS))
    if not head:
        raise InputError(f"{path}: there is no matrix in this file")
    count = len(head) + sum(1 for _ in rows)
    width = max(map(_width, head))
    known = {str(stop) for stop in ids}
    has_header = _is_header(head[0], known, is_extra=count > width or count == len(ids) + 1)
    size = count - has_header
    has_labels = width == size + 1 and _are_labels([row.cells[0] for row in head[has_header:]], known)
    if width - has_labels != size or (size != len(ids) and not (has_header or has_labels)):
        raise InputError(f"{path}: the matrix is {size} by {width - has_labels}, but there are {len(ids)} stops")
    cells = (cell for row in head[has_header:] for cell in row.cells[has_labels:_SAMPLE_CELLS])
    numbers = Numbers.judged_from(cells, separator, decimal)
    rows = content()
    header = next(rows) if has_header else None
    above = None if header is None else [(header, cell) for cell in header.cells[: _width(header)][-size:]]
    if header is not None and _width(header) - size not in (0, 1):
        raise header.place.error(f"there are {_width(header)} labels for {size} columns")
    column_of = {id_text(cell): column for column, (_, cell) in enumerate(above or [])}
    matrix, labels = _read_body(rows, size, column_of if has_labels else None, numbers)
    return matrix, _places(path, labels, ids, "row"), _places(path, above, ids, "column")


def _is_content(row: Row) -> bool:
    """Not a title, which has one cell, nor a comment."""
    return _width(row) > 1 and not str(row.cells[0]).startswith("# ")


def _width(row: Row) -> int:
    return next((len(row.cells) - count for count, cell in enumerate(reversed(row.cells)) if cell != ""), 0)


def _is_value(cell: object) -> bool:
    return looks_numeric(str(cell)) or str(cell).lower() in CLOSED


def _is_header(row: Row, known: set[str], is_extra: bool) -> bool:
    labels = {id_text(cell) for cell in row.cells[: _width(row)]}
    if is_extra and (known <= labels or row.cells[0] == ""):
        return True
    has_corner = row.cells[0] == "" or not (_is_value(row.cells[0]) or id_text(row.cells[0]) in known)
    return (has_corner and known <= labels) or not any(map(_is_value, row.cells[1:]))


def _are_labels(cells: Sequence[object], known: set[str]) -> bool:
    are_ids = len(set(cells)) == len(cells) and any(id_text(cell) in known for cell in cells)
    return are_ids or not all(cell == "" or _is_value(cell) for cell in cells)


def _read_body(
    rows: Iterator[Row], size: int, column_of: dict[str, int] | None, numbers: Numbers
) -> tuple[Floats, list[tuple[Row, Cell]] | None]:
    """`column_of` is None if the rows have no labels."""
    matrix, labels, has_labels = np.empty((size, size)), [], column_of is not None
    for index, row in enumerate(rows):
        count, own = _width(row) - has_labels, (column_of or {}).get(id_text(row.cells[0]), index)
        if count != size and not (count == own == size - 1):
            raise row.place.error(f"this row has {count} values, but the matrix has {size} rows")
        cells = [*row.cells[has_labels:], ""][:size]
        if (values := numbers.all_at_once(cells)) is None:
            values = np.array([_leg(row, str(cell), column, own, numbers) for column, cell in enumerate(cells)])
        if (values < 0).any():
            raise row.place.error(f"a leg must be 0 or more, not {values.min():g}. Write inf to close a leg")
        matrix[index] = values
        labels.append((Row(row.place, []), row.cells[0]))
    return matrix, labels if has_labels else None


def _leg(row: Row, cell: str, column: int, diagonal: int, numbers: Numbers) -> float:
    if cell.lower() in CLOSED:
        return np.inf
    if cell in ("", "-") and column == diagonal:
        return 0.0
    if cell == "":
        raise row.place.error(f"value {column + 1} is empty. Write inf to close a leg")
    return numbers.read(cell, row.place, f"value {column + 1}")


def _places(path: Path, labels: list[tuple[Row, Cell]] | None, ids: Sequence[StopId], kind: str) -> Places:
    if labels is None:
        return None
    place_of: dict[str, int] = {}
    for place, (row, cell) in enumerate(labels):
        if place_of.setdefault(id_text(cell), place) != place:
            raise row.place.error(f"the label {excerpt(id_text(cell))} is used twice")
    if missing := [str(stop) for stop in ids if str(stop) not in place_of]:
        raise InputError(
            f"{path}: no {kind} of the {len(labels)} has the label {excerpt(missing[0])}, one of the {len(ids)} stops' "
            "ids. Without labels, a matrix is taken in the order of the stops"
        )
    return [place_of[str(stop)] for stop in ids]
