"""The lengths of legs between coordinates."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Rounding = Literal["exact", "dimacs", "round"]
Floats = NDArray[np.float64]

_EARTH_RADIUS_KM = 6371.0088


def straight_lines(axes: Sequence[Floats], origins: Any, targets: Any) -> Floats:
    x, y = axes
    lengths: Floats = np.sqrt(np.square(x[origins] - x[targets]) + np.square(y[origins] - y[targets]))
    return lengths


def on_unit_sphere(longitude: Floats, latitude: Floats) -> tuple[Floats, ...]:
    around, up = np.radians(longitude), np.radians(latitude)
    return np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)


def great_circles(axes: Sequence[Floats], origins: Any, targets: Any) -> Floats:
    """In km, from the chord between two points of the unit sphere, which needs no sine for each leg."""
    chord = np.sqrt(sum(np.square(axis[origins] - axis[targets]) for axis in axes))
    lengths: Floats = 2 * _EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1.0))
    return lengths


def round_lengths(lengths: Floats, rounding: Rounding) -> Floats:
    if rounding == "dimacs":
        return np.floor(10 * lengths) / 10
    # Halves round up, as in TSPLIB; NumPy would round them to even.
    return np.floor(lengths + 0.5) if rounding == "round" else lengths
