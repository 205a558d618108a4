"""Stops' ids, and the labels by which a DataFrame or a Series names its stops."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from vrptw_islands.islands.model.errors import InputError

StopId = int | str


def python_ids(ids: Any) -> tuple[StopId, ...]:
    """NumPy's scalars become Python's."""
    return tuple(each.item() if isinstance(each, np.generic) else each for each in np.asarray(ids, object).tolist())


def storable_id(stop: object) -> StopId:
    """Files hold whole numbers and text. A program may have used anything."""
    if isinstance(stop, float) and stop.is_integer():
        return int(stop)
    return stop if type(stop) is int else str(stop)


def places_of(labels: Any, ids: Sequence[StopId]) -> list[int] | None:
    """Where an axis of a matrix has each stop. None if it has no labels, or merely counts."""
    if (names := _names(labels)) is None:
        return None
    place_of, counts, wanted = {name: place for place, name in enumerate(names)}, Counter(names), _keys(ids)
    if missing := [stop for stop in wanted if stop not in place_of]:
        if _is_range(labels):
            return None
        raise InputError(f"the matrix has labels, but none is the id {missing[0]}")
    if repeated := [stop for stop in wanted if counts[stop] > 1]:
        raise InputError(f"the label {repeated[0]} is used twice")
    return [place_of[stop] for stop in wanted]


def matrix_by_labels(matrix: Any, ids: Sequence[StopId] | None) -> Any:
    """In the order of the ids, if its labels are ids. Otherwise in the order of its rows."""
    index, header = (getattr(matrix, axis, None) for axis in ("index", "columns"))
    above, left = _names(header) or [], _names(index) or []
    if ids is not None and set(_keys(ids)) & {*above, *left}:
        rows, columns = places_of(index, ids), places_of(header, ids)
    elif left != above and sorted(left) == sorted(above):
        rows, columns = list(range(len(left))), places_of(header, left)
    else:
        return matrix
    rows, columns = rows or columns, columns or rows
    if rows is None or columns is None or np.ndim(matrix) != 2 or max(rows + columns) >= min(np.shape(matrix)):
        return matrix  # its shape is refused later
    return np.asarray(matrix)[np.ix_(rows, columns)]


def rows_by_labels(values: Any, ids: Sequence[StopId] | None, index_of_ids: Any) -> Any:
    """In the order of the ids, if they are its index. Nameless numbers there are left over from sorting a table."""
    index = getattr(values, "index", None)
    if ids is None or (names := _names(index)) is None or names == _names(index_of_ids):
        return values
    is_row_numbers = getattr(index, "name", None) is None and np.asarray(index).dtype.kind in "iu"
    if is_row_numbers or not set(_keys(ids)) <= set(names):
        return values
    return np.asarray(values)[places_of(index, ids)]


def _names(labels: Any) -> list[str] | None:
    if labels is None or callable(labels):  # a list's `index` is a method
        return None
    is_default = _is_range(labels) and (labels.start, labels.step, labels.name) == (0, 1, None)
    return None if is_default else _keys(python_ids(list(labels)))


def _keys(ids: Sequence[object]) -> list[str]:
    return [str(storable_id(stop)) for stop in ids]


def _is_range(labels: Any) -> bool:
    return type(labels).__name__ == "RangeIndex"
