"""Cut each order that fits no vehicle into full loads of the largest that may serve it, and the rest."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.model.day.building import groups_of
from vrptw_islands.islands.model.day.rules import WorkingDay
from vrptw_islands.islands.model.errors import StopError
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.geometry import Floats
from vrptw_islands.islands.model.needs import NEEDS_BY_STOP, Needs
from vrptw_islands.islands.model.stops import Stops
from vrptw_islands.islands.model.travel import Travel
from vrptw_islands.islands.model.values.arguments import check_matrix_size, check_size

_MOST_PARTS = 1000
_ROUNDING = 1e-12

Value = TypeVar("Value")


class Splitting:
    """An order's first part keeps its place among the stops, and the others follow the last stop."""

    def __init__(self, stops: Stops, needs: Needs, day: WorkingDay, kinds: Sequence[Kind]) -> None:
        self._stops, self._needs, self._day = stops, needs, day
        origins, shares = list(range(len(stops.ids))), [1.0] * len(stops.ids)
        self.parts: dict[int, list[int]] = {}
        for stop, share in _full_loads(needs, day, kinds).items():
            count = math.ceil(1 / share - _ROUNDING)
            if count > _MOST_PARTS:
                cause = f"it would be split into more than {_MOST_PARTS:,} parts. Are the units right?"
                raise StopError(stop, f"stop {stops.ids[stop]}: {cause}")
            self.parts[stop] = [stop, *range(len(origins), len(origins) + count - 1)]
            origins += [stop] * (count - 1)
            shares[stop] = share
            shares += [*[share] * (count - 2), 1 - share * (count - 1)]
        check_size(len(origins))
        self._origins: NDArray[np.intp] = np.array(origins)
        self._shares: Floats = np.array(shares)

    def stops(self) -> Stops:
        stops, origins = self._stops, self._origins.tolist()
        ids, taken = [stops.ids[stop] for stop in origins], set(stops.ids)
        for parts in self.parts.values():
            for number, part in enumerate(parts, 1):
                name = f"{ids[part]} ({number}/{len(parts)})"
                while name in taken:
                    name += "+"
                ids[part] = name
        return replace(
            stops,
            ids=tuple(ids),
            demand=self._cut(stops.demand),
            details={name: tuple(cells[stop] for stop in origins) for name, cells in stops.details.items()},
            **{name: getattr(stops, name)[origins] for name in ("ready", "due", "service")},
        )

    def needs(self) -> Needs:
        needs = self._needs
        arrays = {name: getattr(needs, name)[self._origins] for name in NEEDS_BY_STOP}
        arrays |= {name: self._cut(getattr(needs, name)) for name in ("unload", "collect", "prize")}
        skills = tuple(needs.skills[stop] for stop in self._origins.tolist())
        return replace(needs, windows=self._copied(needs.windows), skills=skills, shipments=self._shipments(), **arrays)

    def day(self) -> WorkingDay:
        day, group_names = self._day, self._copied(self._day.group_names)
        return replace(
            day,
            pins=self._copied(day.pins),
            preferences=self._copied(day.preferences),
            group_names=group_names,
            never_late=frozenset(self._copied(dict.fromkeys(day.never_late))),
            groups=groups_of(group_names, self._shipments()),
            split_orders={str(self._stops.ids[stop]): tuple(parts) for stop, parts in self.parts.items()},
            **{name: getattr(day, name)[self._origins] for name in ("late_cost", "max_late", "positions")},
        )

    def travel(self, travel: Travel) -> Travel:
        if travel.has_matrices:
            check_matrix_size(len(self._origins))
        return travel.among(self._origins)

    def _shipments(self) -> tuple[tuple[int, int], ...]:
        ends = ([self.parts.get(stop, [stop]) for stop in pair] for pair in self._needs.shipments)
        return tuple(pair for pickups, deliveries in ends for pair in zip(pickups, deliveries, strict=True))

    def _cut(self, amounts: Floats) -> Floats:
        """Rounded, so that a full load is its vehicle's capacity exactly."""
        cut: Floats = amounts[self._origins]
        for part in (part for parts in self.parts.values() for part in parts):
            cut[part] = np.vectorize(lambda amount: float(f"{amount:.13g}"))(cut[part] * self._shares[part])
        return cut

    def _copied(self, by_stop: Mapping[int, Value]) -> dict[int, Value]:
        return {part: value for stop, value in by_stop.items() for part in self.parts.get(stop, [stop])}


def _full_loads(needs: Needs, day: WorkingDay, kinds: Sequence[Kind]) -> dict[int, float]:
    """For each order that fits no vehicle, the largest share of it that one holds."""
    amounts = np.maximum(needs.unload, abs(needs.collect))
    capacities, shares = np.array([kind.capacity for kind in kinds]), {}
    for stop in np.flatnonzero((amounts > capacities.min(axis=0)).any(axis=1)).tolist():
        bound = day.group_of.get(stop, (stop, needs.partners.get(stop, stop)))
        is_able = [
            all(needs.skills[each] <= kind.skills and not day.is_pinned_elsewhere(each, kind) for each in bound)
            for kind in kinds
        ]
        is_loaded = amounts[stop] > 0
        share = (capacities[is_able][:, is_loaded] / amounts[stop, is_loaded]).min(axis=1).max(initial=0.0)
        if 0 < share < 1 - _ROUNDING:
            shares[stop] = float(share)
    return shares
