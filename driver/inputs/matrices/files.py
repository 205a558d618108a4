"""A matrix of distances or durations: CSV, .npy, an OSRM table reply, or an array. It is read row by row."""

import io
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.cells.numbers import CLOSED_FROM
from vrptw_islands.driver.inputs.matrices.leg_lists import lists_both_kinds, read_leg_list
from vrptw_islands.driver.inputs.matrices.squares import read_csv_matrix
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.text import Line, decode, excerpt, read_bytes
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats, StopId
from vrptw_islands.islands.model.values.labels import matrix_by_labels, places_of

_OSRM_UNITS = {"distances": 1000.0, "durations": 60.0}  # metres in a km, and seconds in a minute
_OSRM_ROUNDING = {"distances": 50.0, "durations": 5.0}
_NEXT_ROW = re.compile(r"\s*,?\s*(?=\[)")
_JSON_START = re.compile(r"\s*\{")


@dataclass(frozen=True)
class Stops:
    ids: Sequence[StopId]  # with the depot first
    order: Sequence[int]  # each one's place in its file, and so in a matrix without labels


class MatrixFile:
    """It may serve as both kinds. A pipe is kept, since it can be read only once."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self.path, self._encoding = path, encoding
        self._piped = None if path.is_file() else read_bytes(path)

    @property
    def is_npy(self) -> bool:
        magic = np.lib.format.MAGIC_PREFIX
        with suppress(OSError), self.path.open("rb") if self._piped is None else io.BytesIO(self._piped) as file:
            return file.read(len(magic)) == magic
        return False

    @property
    def has_both_kinds(self) -> bool:
        if self.is_npy:
            return False
        text = self.text()
        return bool(_table_in(text, "durations") if _JSON_START.match(text) else lists_both_kinds(self.path, text))

    def text(self) -> str:
        return decode(self.path, read_bytes(self.path) if self._piped is None else self._piped, self._encoding).text

    def array(self) -> Any:
        if self._piped is not None:
            return np.load(io.BytesIO(self._piped), allow_pickle=False)
        return np.load(self.path, mmap_mode="r", allow_pickle=False)  # mapped, so that a false shape costs no memory


def read_matrix(source: Any, kind: str, stops: Stops, options: ReadOptions, notes: list[Note]) -> tuple[Floats, bool]:
    """In the problem's order, with a diagonal of 0, and infinite where a leg is closed. And whether in km or min."""
    name, size = source.path if isinstance(source, MatrixFile) else kind, len(stops.ids)
    rows, columns, has_unit = None, None, False
    if not isinstance(source, MatrixFile):
        is_labelled = any(places_of(getattr(source, axis, None), stops.ids) for axis in ("index", "columns"))
        matrix = _from_array(name, matrix_by_labels(source, stops.ids) if is_labelled else source, size)
        rows = list(range(size)) if is_labelled else None
    elif source.is_npy:
        matrix = _from_npy(source, size)
    elif _JSON_START.match(text := source.text()):
        matrix, has_unit = _from_osrm(source.path, text, kind, size), True
    elif listed := read_leg_list(source.path, text, kind, stops.ids, options.decimal, notes):
        (matrix, has_unit), rows = listed, list(range(size))
    else:
        matrix, rows, columns = read_csv_matrix(source.path, text, stops.ids, options.decimal)
    text = ""  # it may be as large as the matrix
    matrix = matrix[np.ix_(rows or columns or stops.order, columns or rows or stops.order)]
    if len(odd := np.flatnonzero((matrix.diagonal() > 0) & (matrix.diagonal() < CLOSED_FROM))):
        notes.append(
            Note.warning(
                f"{name} has {matrix[odd[0], odd[0]]:g} from {stops.ids[odd[0]]} to itself, which counts as 0. "
                "Are its rows and columns in the same order?"
            )
        )
    np.fill_diagonal(matrix, 0.0)
    if not (matrix >= 0).all():
        origin, target = np.argwhere(~(matrix >= 0))[0]
        raise InputError(
            f"{name}: the leg from {stops.ids[origin]} to {stops.ids[target]} must be 0 or more, "
            f"not {matrix[origin, target]:g}. Write inf to close a leg"
        )
    matrix[matrix >= CLOSED_FROM] = np.inf
    return matrix, has_unit


def in_our_units(matrix: Floats, kind: str) -> Floats:
    """Of OSRM's metres or seconds, in place. Between stops on one stretch of street, it may round to below 0."""
    matrix[(matrix < 0) & (matrix >= -_OSRM_ROUNDING[kind])] = 0.0
    matrix /= _OSRM_UNITS[kind]
    return matrix


def _from_array(name: object, values: Any, size: int) -> Floats:
    try:
        matrix = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name}: a matrix must be numbers: {error}") from None
    if matrix.shape != (size, size):
        raise InputError(f"{name}: the matrix has the shape {matrix.shape}, but there are {size} stops")
    return matrix


def _from_npy(file: MatrixFile, size: int) -> Floats:
    path = file.path
    try:
        stored = file.array()
    except (OSError, ValueError, EOFError, OverflowError, SyntaxError, TypeError, MemoryError, TokenError) as error:
        raise InputError(f"{path}: this is not a whole .npy file of numbers: {error}") from None
    if stored.dtype.kind not in "iuf":
        raise InputError(f"{path}: a matrix must be numbers, not {stored.dtype}")
    return _from_array(path, stored, size)


def _table_in(text: str, kind: str) -> re.Match[str] | None:
    return re.search(rf'"{kind}"\s*:\s*\[', text)


def _from_osrm(path: Path, text: str, kind: str, size: int) -> Floats:
    if (code := re.search(r'"code"\s*:\s*"([^"]*)"', text)) and code[1].lower() != "ok":
        raise InputError(f"{path}: this is OSRM's error {excerpt(code[1])}, and not a table")
    if not (table := _table_in(text, kind)):
        raise InputError(f"{path}: there are no {kind} in this reply. Ask OSRM with annotations=distance,duration")
    matrix, count = np.empty((size, size)), 0
    for count, (position, row) in enumerate(_json_rows(path, text, table.end()), 1):
        cause = f"has {len(row)} values, but there are {size} stops" if len(row) != size else None
        if not set(map(type, row)) <= {int, float, type(None)}:
            cause = "holds something other than numbers and null"
        if cause:
            raise Line(path, text.count("\n", 0, position) + 1).error(f"row {count} of the {kind} {cause}")
        if count <= size:
            matrix[count - 1] = [np.inf if value is None else min(value, CLOSED_FROM) for value in row]
    if count != size:
        raise InputError(f"{path}: the {kind} have {count} rows, but there are {size} stops")
    matrix[matrix >= CLOSED_FROM] = np.inf
    return in_our_units(matrix, kind)


def _json_rows(path: Path, text: str, position: int) -> Iterator[tuple[int, list[Any]]]:
    """One at a time: as Python's numbers, all of them would take four times the matrix."""
    decoder = json.JSONDecoder()
    while start := _NEXT_ROW.match(text, position):
        try:
            row, position = decoder.raw_decode(text, start.end())
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: this is not valid JSON: {error}") from None
        yield start.end(), row
