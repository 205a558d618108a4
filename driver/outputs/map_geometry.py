"""What all maps share: their proportions, where arrows go, and where labels find room."""

import math

import numpy as np
from numpy.typing import ArrayLike

from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Floats, Problem

MOST_LABELS = 60
_SIDES = ((1, 1), (1, -1), (-1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1))


def aspect_of(problem: Problem) -> float:
    """How much longer a unit is upwards than sideways."""
    if problem.coordinates is None:
        raise InputError("there is no map, since the stops have no coordinates")
    return 1 / max(math.cos(math.radians(problem.coordinates[:, 1].mean())), 0.01) if problem.is_geographic else 1.0


def in_one_piece(problem: Problem, points: Floats) -> Floats:
    """Across the date line."""
    if problem.coordinates is None or not problem.is_geographic:
        return points
    depot = problem.coordinates[0, 0]
    return np.column_stack([depot + (points[:, 0] - depot + 180) % 360 - 180, points[:, 1]])


def middle_of(line: Floats) -> tuple[Floats, Floats, float]:
    """The point halfway along it, the direction there, and its length."""
    steps = np.diff(line, axis=0)
    lengths = np.hypot(*steps.T)
    so_far = np.cumsum(lengths)
    step = int(np.searchsorted(so_far, so_far[-1] / 2))
    direction = steps[step] / (lengths[step] or 1.0)
    return line[step + 1] - direction * (so_far[step] - so_far[-1] / 2), direction, float(so_far[-1])


def label_centres(points: Floats, sizes: ArrayLike, gap: float) -> list[Floats | None]:
    """Each beside its point, covering neither a point nor another label. None where there is no room."""
    centres, halves = points.copy(), np.full_like(points, gap / 2)
    found: list[Floats | None] = []
    for point, half in zip(points, np.asarray(sizes) / 2, strict=True):
        tries = (point + side * (half + gap * (0.6 if all(side) else 1.0)) for side in _SIDES)
        found.append(next((each for each in tries if (abs(centres - each) >= halves + half).any(axis=1).all()), None))
        if (centre := found[-1]) is not None:
            centres, halves = np.vstack([centres, centre]), np.vstack([halves, half])
    return found
