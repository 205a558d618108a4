"""A matrix as a list, with one row a leg: from, to, and a distance, a duration or both."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from vrptw_islands.driver.inputs.cells.numbers import CLOSED_FROM, DecimalMark, Numbers, looks_numeric
from vrptw_islands.driver.inputs.cells.rows import SEPARATORS, Row, id_text, text_rows
from vrptw_islands.driver.inputs.cells.units import MINUTES_IN, km_a_unit, spaced, time_unit
from vrptw_islands.driver.inputs.cells.words import plain
from vrptw_islands.driver.inputs.matrices.squares import CLOSED
from vrptw_islands.driver.inputs.text import excerpt
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats, StopId

_WORDS = {
    "from": r"from|origin|origine|origen|orig|source|src|start|input|von|de|desde|od|van|i",
    "to": r"to|destination|destino|dest|dst|target|end|nach|ziel|a|vers|hasta|do|naar|j",
    "distances": r"dist\w*|length|km|met(er|re)s|miles|entfernung|strecke|odleglosc|dystans|afstand",
    "durations": r"duration\w*|\w*time|min(utes)?|sec(onds)?|\w*dauer|\w*zeit|duree|temps|tiempo|duracion|czas|\w*tijd",
}
_SAMPLE_ROWS = 200
_MOST_COLUMNS = 12


@dataclass(frozen=True)
class _Layout:
    separator: str
    header: Row | None
    origin: int
    target: int
    values: dict[str, int]  # by kind; "" for a column that names none

    def rows(self, path: Path, text: str) -> Iterator[Row]:
        first = 0 if self.header is None else self.header.place.number
        return (row for row in text_rows(path, text, self.separator) if row.place.number > first)


def lists_both_kinds(path: Path, text: str) -> bool:
    layout = _layout_by_header(path, text)
    return layout is not None and layout.values.keys() >= {"distances", "durations"}


def read_leg_list(
    path: Path, text: str, kind: str, ids: Sequence[StopId], decimal: DecimalMark | None, notes: list[Note]
) -> tuple[Floats, bool] | None:
    """In the order of the ids, and whether its header names a unit. None if the file is no such list."""
    place_of = {str(stop): place for place, stop in enumerate(ids)}
    layout = _layout_by_header(path, text) or _layout_by_cells(path, text, place_of)
    if layout is None or (layout.header and place_of.keys() <= set(map(id_text, layout.header.cells))):
        return None
    own_kind = next(each for each in (kind, "", *layout.values) if each in layout.values)
    column, matrix = layout.values[own_kind], np.full((len(ids), len(ids)), np.nan)
    sample = (row.cell(column) for row in islice(layout.rows(path, text), _SAMPLE_ROWS))
    numbers = Numbers.judged_from(sample, layout.separator, decimal)
    for row in layout.rows(path, text):
        origin, target = (place_of.get(id_text(row.cell(end))) for end in (layout.origin, layout.target))
        if origin is not None and target is not None and (origin != target or row.cell(column) != ""):
            is_closed = str(row.cell(column)).lower() in CLOSED
            value = np.inf if is_closed else numbers.read(row.cell(column), row.place, "a leg")
            if value < 0 or matrix[origin, target] < value or matrix[origin, target] > value:
                cause = "is given twice, with different values" if value >= 0 else f"must be 0 or more, not {value:g}"
                raise row.place.error(f"the leg from {ids[origin]} to {ids[target]} {cause}")
            matrix[origin, target] = value
    matrix[matrix >= CLOSED_FROM] = np.inf
    name = "" if layout.header is None else str(layout.header.cell(column))
    is_time = (own_kind or kind) == "durations"
    factor = MINUTES_IN.get(time_unit(f"in {name}") or "") if is_time else km_a_unit(name)
    return _completed(path, matrix, ids, notes) * (factor or 1.0), factor is not None and own_kind in (kind, "")


def _completed(path: Path, matrix: Floats, ids: Sequence[StopId], notes: list[Note]) -> Floats:
    np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal(), posinf=0.0))
    missing = np.isnan(matrix)
    if missing.any() and (missing | missing.T | np.eye(len(ids), dtype=np.bool_)).all():
        notes.append(
            Note.warning(f"{path} has each leg in one direction only, and the way back is taken to be the same.")
        )
        matrix = np.where(missing, matrix.T, matrix)
    if np.isnan(matrix).any():
        origin, target = np.argwhere(np.isnan(matrix))[0]
        raise InputError(
            f"{path}: no row gives the leg from {excerpt(str(ids[origin]))} to {excerpt(str(ids[target]))}. "
            "Write inf to close a leg"
        )
    return matrix


def _first_rows(path: Path, text: str, separator: str, count: int) -> list[Row]:
    try:
        return list(islice(text_rows(path, text, separator), count))
    except InputError:  # the quotes may make sense under another separator
        return []


def _layout_by_header(path: Path, text: str) -> _Layout | None:
    for separator in SEPARATORS:
        for row in _first_rows(path, text, separator, 5):
            if not 3 <= len(row.cells) <= _MOST_COLUMNS:
                continue
            roles = {_role(str(cell)): column for column, cell in reversed(list(enumerate(row.cells))) if cell != ""}
            if roles.keys() > {"from", "to"}:
                return _Layout(separator, row, roles.pop("from"), roles.pop("to"), roles)
    return None


def _role(name: str) -> str:
    words = re.findall("[a-z]+", plain(spaced(name[:100])))
    roles = ("distances", "durations", "from", "to")
    return next((role for role in roles for word in words if re.fullmatch(_WORDS[role], word)), "")


def _layout_by_cells(path: Path, text: str, place_of: dict[str, int]) -> _Layout | None:
    """More rows than a square of three columns could have, with two ids in each."""
    for separator in SEPARATORS:
        rows = _first_rows(path, text, separator, 6)
        if len(rows) > 4 and all(len(row.cells) == 3 for row in rows):
            header = None if looks_numeric(str(rows[0].cells[2])) else rows[0]
            if all(id_text(cell) in place_of for row in rows[1:] for cell in row.cells[:2]):
                return _Layout(separator, header, 0, 1, {"": 2})
    return None
