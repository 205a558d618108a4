"""Checks of a problem's plain arguments, each of which needs no other."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, get_args

import numpy as np

from vrptw_islands.islands.model.errors import InputError, StopError
from vrptw_islands.islands.model.values.labels import StopId

MAX_STOPS = 1_000_001  # a million customers and the depot
MAX_MATRIX_STOPS = 20_001

Depart = Literal["early", "late"]


def check_size(stops: int) -> None:
    if stops > MAX_STOPS:
        raise InputError(f"{stops:,} stops are too many: the limit is {MAX_STOPS - 1:,} and the depot")


def check_matrix_size(stops: int) -> None:
    if stops > MAX_MATRIX_STOPS:
        raise InputError(
            f"{stops:,} stops are too many for matrices or roads: the limit is {MAX_MATRIX_STOPS - 1:,} and the depot, "
            f"since the matrix of all legs would take {8 * stops**2 / 1e9:,.1f} GB. "
            f"With legs from coordinates, it is {MAX_STOPS - 1:,}"
        )


def checked_depart(depart: Depart) -> Depart:
    if depart not in get_args(Depart):
        raise InputError(f"depart must be early or late, not {depart!r}")
    return depart


def details_as_text(columns: Mapping[str, Iterable[object]], size: int) -> dict[str, tuple[str, ...]]:
    texts = {str(name): tuple("" if cell is None else str(cell) for cell in cells) for name, cells in columns.items()}
    for name, cells in texts.items():
        if len(cells) != size:
            raise InputError(f"the details under {name!r} have {len(cells)} values, but there are {size} stops")
    return texts


def count_stops(per_stop: Any) -> int:
    if not hasattr(per_stop, "__len__") or len(per_stop) == 0:
        raise InputError("a problem needs coordinates or a matrix, with the depot as its first row")
    check_size(len(per_stop))
    return len(per_stop)


def checked_ids(ids: tuple[StopId, ...] | None, size: int) -> tuple[StopId, ...]:
    if ids is None:
        return tuple(range(size))
    if len(ids) != size:
        raise InputError(f"there are {len(ids)} ids for {size} stops")
    seen: set[StopId] = set()
    for index, stop in enumerate(ids):
        if stop in seen:
            raise StopError(index, f"the id {stop} is used twice")
        seen.add(stop)
    return ids


def checked_limit(vehicles: int | None) -> int | None:
    if vehicles is not None and not (isinstance(vehicles, int | np.integer) and vehicles >= 1):
        raise InputError(f"vehicles must be a whole number of at least 1, not {vehicles!r}")
    return vehicles
