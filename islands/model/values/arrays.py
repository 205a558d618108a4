"""A user's numbers as read-only arrays of a known shape."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vrptw_islands.islands.model.errors import InputError, StopError
from vrptw_islands.islands.model.geometry import Floats
from vrptw_islands.islands.model.values.arguments import check_matrix_size
from vrptw_islands.islands.model.values.labels import StopId

LARGEST = 1e14
_CLOSED_FROM = 2.0**53  # adding a leg to such a number changes nothing, so it is a sentinel


def as_array(field: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{field} must be numbers: {error}") from None
    if array.ndim == 0 and len(shape) == 1:
        array = np.full(shape, array)
    if array.shape != shape:
        raise InputError(f"{field} must have the shape {shape}, not {array.shape}")
    array.flags.writeable = False
    return array


def as_matrix(field: str, values: Any, ids: Sequence[StopId], size: int) -> Floats:
    """`field` is distances or durations."""
    check_matrix_size(size)
    matrix = as_array(field, values, (size, size))
    matrix.flags.writeable = True
    matrix[matrix >= _CLOSED_FROM] = math.inf
    matrix.flags.writeable = False
    if not (matrix >= 0).all():
        origin, target = np.argwhere(~(matrix >= 0))[0]
        leg = f"from {ids[origin]} to {ids[target]}"
        raise InputError(f"the {field.removesuffix('s')} {leg} must be 0 or more, not {matrix[origin, target]:g}")
    return matrix


def per_customer(field: str, values: ArrayLike, size: int, depots: Sequence[int], at_depots: float = 0.0) -> Floats:
    """Whatever a depot's row says does not count."""
    array = as_array(field, values, (size,)).copy()
    array[list(depots)] = at_depots
    array.flags.writeable = False
    return array


def require(ids: Sequence[StopId], holds: Any, message: str, *columns: Floats) -> None:
    if not holds.all():
        index = int(np.argmin(holds))
        raise StopError(index, f"stop {ids[index]}: {message.format(*(column[index] for column in columns))}")


def require_amounts(ids: Sequence[StopId], field: str, values: Floats) -> None:
    field = field.replace("{", "{{").replace("}", "}}")
    require(ids, np.isfinite(values) & (values >= 0), f"the {field} must be 0 or more, not {{:g}}", values)
