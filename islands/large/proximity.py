"""Which customers are near each other: by a k-d tree, or by the rows of a matrix where the user has given one."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.search.data import site_order

_BLOCK_ROWS, _BLOCK_CELLS = 1 << 16, 1 << 20


def spatial_order(problem: Problem) -> IntArray:
    """The customers, such that each half, each quarter and so on is a compact area."""
    if (points := _points(problem)) is None:
        return site_order(problem)[1:].astype(np.int32)
    customers = problem.customer_stops
    order: IntArray = customers[_tree(points[customers]).indices].astype(np.int32)
    return order


def nearest_customers(problem: Problem, order: IntArray, count: int) -> IntArray:
    """For each stop, closest first. A depot's row is all 0."""
    count = min(count, len(order) - 1)
    nearest = np.zeros((len(problem.ids), count), np.int32)
    points = _points(problem)
    tree = None if points is None else _tree(points[order])
    rows = _BLOCK_ROWS if tree is not None else max(1, _BLOCK_CELLS // len(order))
    for top in range(0, len(order), rows):
        stops = order[top : top + rows]
        if tree is None:
            found = _smallest(problem.distance(stops[:, None], order, problem.fleet.kinds[0]), count + 1)
        else:
            found = tree.query(tree.data[top : top + rows], range(1, count + 2))[1]
        nearest[stops] = _without_own(order[found], stops)
    return nearest


def _points(problem: Problem) -> Floats | None:
    """In a space where a straight line ranks as a leg does."""
    if problem.coordinates is None or problem.travel.has_matrices:
        return None
    return np.column_stack(problem.travel.axes)


def _tree(points: Floats) -> Any:
    from scipy.spatial import KDTree  # slow to import, and most problems are small

    return KDTree(points)


def _smallest(rows: Floats, count: int) -> NDArray[np.intp]:
    columns = np.argpartition(rows, count - 1, axis=1)[:, :count]
    return np.take_along_axis(columns, np.argsort(np.take_along_axis(rows, columns, axis=1), axis=1), axis=1)


def _without_own(found: IntArray, stops: IntArray) -> IntArray:
    """Where many share a place, a stop need not be among its own nearest."""
    is_own = found == stops[:, None]
    is_own[~is_own.any(axis=1), -1] = True
    others: IntArray = found[~is_own].reshape(len(stops), -1)
    return others
