"""The lengths of a VRPLIB file's legs: explicit in any layout, or by a formula of the coordinates."""

from collections.abc import Callable
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.benchmarks.vrplib_syntax import Document
from vrptw_islands.driver.inputs.cells.numbers import CLOSED_FROM
from vrptw_islands.driver.inputs.text import Line
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.geometry import Floats, Rounding, round_lengths
from vrptw_islands.islands.model.values.arguments import check_matrix_size

# Whether a layout's numbers, read row by row, fill the upper triangle; and whether they include the diagonal.
_TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_COL": (True, True),
    "LOWER_ROW": (False, False),
    "UPPER_COL": (False, False),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_DIAG_COL": (False, True),
}
_FORMULAS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "FLOOR_2D": lambda dx, dy: np.floor(np.hypot(dx, dy)),
    "CEIL_2D": lambda dx, dy: np.ceil(np.hypot(dx, dy)),
    "MAN_2D": lambda dx, dy: round_lengths(dx + dy, "round"),
    "MAX_2D": lambda dx, dy: round_lengths(np.maximum(dx, dy), "round"),
    "ATT": lambda dx, dy: np.ceil(np.sqrt((dx * dx + dy * dy) / 10)),
}


def legs(document: Document, size: int, coordinates: Floats | None, asked: Rounding | None) -> dict[str, Any]:
    """The problem's `distances` in the file's order of nodes, or its `rounding`."""
    kind = document.word("EDGE_WEIGHT_TYPE", "EXPLICIT" if "EDGE_WEIGHT" in document.sections else "EUC_2D")
    if kind == "EXPLICIT":
        _require_room_for_matrix(document, size)
        return {"distances": _explicit(document, size)}
    if kind not in (*_FORMULAS, "EUC_2D", "EXACT_2D"):
        raise document.keys["EDGE_WEIGHT_TYPE"].error(f"EDGE_WEIGHT_TYPE {kind} is not supported")
    if "EDGE_WEIGHT" in document.sections:
        raise document.sections["EDGE_WEIGHT"].heading.error(f"there are explicit weights, but the type is {kind}")
    if coordinates is None:
        raise document.missing("NODE_COORD_SECTION")
    scale = document.count("SCALE") or 1
    if kind in ("EUC_2D", "EXACT_2D") or (asked and kind in ("FLOOR_2D", "CEIL_2D")):
        return {"rounding": "exact"}
    if kind == "FLOOR_2D" and scale == 10:
        return {"rounding": "dimacs"}
    _require_room_for_matrix(document, size)
    x, y = coordinates.T * scale
    matrix = np.empty((size, size))
    for row in range(size):
        matrix[row] = _FORMULAS[kind](abs(x - x[row]), abs(y - y[row])) / scale
    return {"distances": matrix}


def _require_room_for_matrix(document: Document, size: int) -> None:
    try:
        check_matrix_size(size)
    except InputError as error:
        raise document.keys["DIMENSION"].error(str(error)) from None


def _explicit(document: Document, size: int) -> Floats:
    if "EDGE_WEIGHT" not in document.sections:
        raise document.missing("EDGE_WEIGHT_SECTION")
    section, layout = document.sections["EDGE_WEIGHT"], document.word("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise document.keys["EDGE_WEIGHT_FORMAT"].error(f"EDGE_WEIGHT_FORMAT {layout} is not supported")
    values = np.concatenate([np.empty(0), *map(weights_in, section.rows)])
    upper, diagonal = _TRIANGLES.get(layout, (False, False))
    expected = size * size if layout == "FULL_MATRIX" else size * (size + (1 if diagonal else -1)) // 2
    if len(values) != expected:
        raise section.heading.error(f"{layout} for {size} nodes takes {expected} numbers, but there are {len(values)}")
    values[values >= CLOSED_FROM] = np.inf
    if layout == "FULL_MATRIX":
        return values.reshape(size, size)
    lower = np.tri(size, k=0 if diagonal else -1, dtype=bool)
    matrix, cells = np.zeros((size, size)), lower.T if upper else lower
    matrix[cells] = matrix.T[cells] = values
    return matrix


def weights_in(row: Line) -> Floats:
    try:
        values = np.array(row.words, dtype=np.float64)
        if (values >= 0).all() and "_" not in row.text:
            return values
    except ValueError:
        pass
    lowest = min(row.number_in(word, "an edge weight") for word in row.words)
    raise row.error(f"an edge weight must be 0 or more, not {lowest:g}")
