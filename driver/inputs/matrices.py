"""A matrix of distances or durations: CSV, .npy, an OSRM table reply, or an array. It is read row by row."""

import json
import re
import tokenize
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.matrix_csv import read_csv_matrix
from vrptw_islands.driver.inputs.options import CAVEAT, ReadOptions
from vrptw_islands.driver.inputs.text import Line, decode, excerpt, read_bytes, read_text
from vrptw_islands.driver.inputs.vrplib_weights import CLOSED_FROM
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.labels import matrix_by_labels, places_of
from vrptw_islands.islands.model.problem import Floats, StopId

_OSRM_UNITS = {"distances": 1000.0, "durations": 60.0}  # metres in a km, and seconds in a minute
_NEXT_ROW = re.compile(r"\s*,?\s*(?=\[)")
_JSON_START = re.compile(r"\s*\{")


@dataclass(frozen=True)
class Stops:
    ids: Sequence[StopId]  # with the depot first
    order: Sequence[int]  # each one's place in its file, and so in a matrix without labels


def read_matrix(source: Any, kind: str, stops: Stops, options: ReadOptions, notes: list[str]) -> Floats:
    """In the problem's order, with a diagonal of 0, and infinite where a leg is closed."""
    name, size, rows, columns = source if isinstance(source, Path) else kind, len(stops.ids), None, None
    if not isinstance(source, Path):
        is_labelled = any(places_of(getattr(source, axis, None), stops.ids) for axis in ("index", "columns"))
        matrix = _from_array(name, matrix_by_labels(source, stops.ids) if is_labelled else source, size)
        rows = list(range(size)) if is_labelled else None
    elif _is_npy(source):
        matrix = _from_npy(source, size)
    elif _JSON_START.match(text := decode(source, read_bytes(source), options.encoding).text):
        matrix = _from_osrm(source, text, kind, size)
    else:
        matrix, rows, columns = read_csv_matrix(source, text, stops.ids, options.decimal)
    text = ""  # it may be as large as the matrix
    matrix = matrix[np.ix_(rows or columns or stops.order, columns or rows or stops.order)]
    if len(odd := np.flatnonzero((matrix.diagonal() > 0) & (matrix.diagonal() < CLOSED_FROM))):
        notes.append(
            f"{CAVEAT}{name} has {matrix[odd[0], odd[0]]:g} from {stops.ids[odd[0]]} to itself, which counts as 0. "
            "Are its rows and columns in the same order?"
        )
    np.fill_diagonal(matrix, 0.0)
    if not (matrix >= 0).all():
        origin, target = np.argwhere(~(matrix >= 0))[0]
        raise InputError(
            f"{name}: the leg from {stops.ids[origin]} to {stops.ids[target]} must be 0 or more, "
            f"not {matrix[origin, target]:g}. Write inf to close a leg"
        )
    matrix[matrix >= CLOSED_FROM] = np.inf
    return matrix


def has_osrm_durations(path: Path) -> bool:
    return not _is_npy(path) and bool(_JSON_START.match(text := read_text(path)) and _table_in(text, "durations"))


def _from_array(name: object, values: Any, size: int) -> Floats:
    try:
        matrix = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name}: a matrix must be numbers: {error}") from None
    if matrix.shape != (size, size):
        raise InputError(f"{name}: the matrix has the shape {matrix.shape}, but there are {size} stops")
    return matrix


def _is_npy(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():  # a pipe can be read only once
            with path.open("rb") as file:
                return file.read(len(np.lib.format.MAGIC_PREFIX)) == np.lib.format.MAGIC_PREFIX
    return False


def _from_npy(path: Path, size: int) -> Floats:
    try:
        stored = np.load(path, mmap_mode="r", allow_pickle=False)  # mapped, so that a false shape costs no memory
    except (OSError, ValueError, EOFError, OverflowError, SyntaxError, TypeError, tokenize.TokenError) as error:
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
    matrix /= _OSRM_UNITS[kind]
    return matrix


def _json_rows(path: Path, text: str, position: int) -> Iterator[tuple[int, list[Any]]]:
    """One at a time: as Python's numbers, all of them would take four times the matrix."""
    decoder = json.JSONDecoder()
    while start := _NEXT_ROW.match(text, position):
        try:
            row, position = decoder.raw_decode(text, start.end())
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: this is not valid JSON: {error}") from None
        yield start.end(), row
