"""The legs between stops: how long they are, and how long they take."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.geometry import (
    Floats,
    Rounding,
    great_circles,
    on_unit_sphere,
    round_lengths,
    straight_lines,
)
from vrptw_islands.islands.model.roads import Roads
from vrptw_islands.islands.model.traffic import Traffic
from vrptw_islands.islands.model.values.arrays import LARGEST, require
from vrptw_islands.islands.model.values.labels import StopId


@dataclass(frozen=True, eq=False)
class Travel:
    """Numbers of stops broadcast as in NumPy. A leg that is closed is infinite."""

    coordinates: Floats | None  # longitude and latitude, if `is_geographic`
    is_geographic: bool
    rounding: Rounding
    distances: Floats | None
    durations: Floats | None
    profiles: dict[str, tuple[Floats, ...]]  # distances, durations, and perhaps costs
    speed: float | None = None
    roads: Roads | None = None
    traffic: Traffic = field(default_factory=Traffic)  # which `duration` leaves out

    @cached_property
    def axes(self) -> tuple[Floats, ...]:
        """The stops in the plane, or on the unit sphere."""
        assert self.coordinates is not None
        x, y = np.ascontiguousarray(self.coordinates.T)
        return on_unit_sphere(x, y) if self.is_geographic else (x, y)

    @property
    def has_matrices(self) -> bool:
        return self.distances is not None or bool(self.profiles)

    def distance(self, origins: Any, targets: Any, kind: Kind | None = None) -> Floats:
        if kind is None or kind.profile is None:
            return self._legs(self.distances, origins, targets)
        return self._legs(self.profiles[kind.profile][0], origins, targets)

    def duration(self, origins: Any, targets: Any, kind: Kind | None = None) -> Floats:
        if kind is not None and kind.speed is not None:
            times = self.distance(origins, targets, kind) * (60 / kind.speed)
        elif kind is not None and kind.profile is not None:
            times = self._legs(self.profiles[kind.profile][1], origins, targets)
        elif self.speed is not None:
            times = self._legs(self.durations, origins, targets) * (60 / self.speed)
        else:
            times = self._legs(self.durations, origins, targets)
        return times if kind is None or kind.speed_factor == 1 else times / kind.speed_factor

    def has_cost_matrix(self, kind: Kind) -> bool:
        return kind.profile is not None and len(self.profiles[kind.profile]) > 2

    def paid_length(self, origins: Any, targets: Any, kind: Kind) -> Floats:
        """What `distance_cost` is paid for."""
        if kind.profile is not None and self.has_cost_matrix(kind):
            return self._legs(self.profiles[kind.profile][2], origins, targets)
        return self.distance(origins, targets, kind)

    def among(self, stops: NDArray[np.intp]) -> Self:
        """With these stops only, in this order. One may stand several times."""

        def excerpt(matrix: Floats) -> Floats:
            own = matrix[np.ix_(stops, stops)]
            own[stops[:, None] == stops] = 0.0
            return own

        distances = None if self.distances is None else excerpt(self.distances)
        durations = None if self.durations is None else distances
        if self.durations is not None and self.durations is not self.distances:
            durations = excerpt(self.durations)
        return replace(
            self,
            coordinates=None if self.coordinates is None else self.coordinates[stops],
            distances=distances,
            durations=durations,
            profiles={name: tuple(map(excerpt, own)) for name, own in self.profiles.items()},
        )

    def require_usable_positions(self, ids: Sequence[StopId]) -> None:
        if self.coordinates is None:
            return
        x, y = self.coordinates.T
        if self.is_geographic:
            require(ids, abs(y) <= 90, "the latitude {:.10g} is beyond 90 degrees. Are lat and lon swapped?", y)
            require(ids, abs(x) <= 360, "the longitude {:.10g} is not in degrees", x)
        require(ids, (abs(self.coordinates) < LARGEST).all(axis=1), "({:g}, {:g}) is not a usable position", x, y)

    def _legs(self, matrix: Floats | None, origins: Any, targets: Any) -> Floats:
        if matrix is not None:
            return np.where(np.equal(origins, targets), 0.0, matrix[origins, targets])
        measure = great_circles if self.is_geographic else straight_lines
        return round_lengths(measure(self.axes, origins, targets), self.rounding)
