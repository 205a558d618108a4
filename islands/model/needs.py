"""What stops ask for, beyond one load and one window."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.model.errors import InputError, StopError
from vrptw_islands.islands.model.fleet import Window
from vrptw_islands.islands.model.geometry import Floats
from vrptw_islands.islands.model.values.arrays import LARGEST, as_array, per_customer, require, require_amounts
from vrptw_islands.islands.model.values.labels import StopId
from vrptw_islands.islands.model.values.minutes import in_minutes
from vrptw_islands.islands.model.vehicle import skill_set

ONE_LOAD = "demand"
NEEDS_BY_STOP = (
    "unload",
    "collect",
    "release",
    "priority",
    "prize",
    "is_optional",
    "setup",
    "places",
    "further_service",
    "further_setup",
)
_HIGHEST_PRIORITY = 1_000_000


@dataclass(frozen=True, eq=False)
class Needs:
    loads: tuple[str, ...]
    unload: Floats  # by stop and load: on board from the start of the trip
    collect: Floats  # on board until its end, or until a shipment's delivery, where it is negative
    windows: Mapping[int, tuple[Window, ...]]  # of the stops that have several
    skills: tuple[frozenset[str], ...]
    release: Floats  # -inf where there is none
    priority: Floats
    prize: Floats  # NaN where there is none
    is_optional: NDArray[np.bool_]
    setup: Floats  # before the service, unless the stop before is at the same place
    places: Floats
    # By stop and type of vehicle, beyond the least of any type. They have no column where all types take as long.
    further_service: Floats
    further_setup: Floats
    task_types: tuple[str, ...] = ()  # of those columns. Vehicles with no type have the empty one
    shipments: tuple[tuple[int, int], ...] = ()  # each pickup with its delivery

    @classmethod
    def of(cls, ids: Sequence[StopId], depots: Sequence[int], given: Mapping[str, Any]) -> Self:
        """From the keywords of `Problem`."""
        size, demand = len(ids), given["demand"]
        demands = {str(name): each for name, each in demand.items()} if is_by_name(demand) else {ONE_LOAD: demand}
        demands = demands or {ONE_LOAD: 0.0}

        def amounts(field: str, values: Any) -> Floats:
            require_amounts(ids, field, column := per_customer(field, values, size, depots))
            return column

        release = per_customer("release", in_minutes(given["release"], -math.inf), size, depots, -math.inf)
        require(ids, release < LARGEST, "the release time must be a finite number, not {:g}", release)
        priority, prize = amounts("priority", given["priority"]), _prizes(ids, depots, given["prize"])
        is_whole = (priority % 1 == 0) & (priority <= _HIGHEST_PRIORITY)
        require(ids, is_whole, f"the priority must be a whole number up to {_HIGHEST_PRIORITY:,}, not {{:g}}", priority)
        pickups = _pickups(given["pickup"], list(demands))
        return cls(
            loads=tuple(demands),
            unload=np.column_stack([amounts(name, values) for name, values in demands.items()]),
            collect=np.column_stack([amounts("pickup", values) for values in pickups]),
            windows={stop: spans for stop, spans in given["windows"].items() if len(spans) > 1},
            skills=_skills(given["skills"], size, depots),
            release=release,
            priority=priority,
            prize=prize,
            setup=amounts("set-up time", in_minutes(given["setup"], 0.0)),
            places=as_array("places", np.arange(size) if given["places"] is None else given["places"], (size,)),
            further_service=np.zeros((size, 0)),
            further_setup=np.zeros((size, 0)),
            is_optional=per_customer("allow_unserved", given["allow_unserved"], size, depots) != 0,
        )

    @cached_property
    def partners(self) -> dict[int, int]:
        """The other stop of each that is in a shipment."""
        return {stop: other for pair in self.shipments for stop, other in (pair, pair[::-1])}

    @cached_property
    def pickups(self) -> frozenset[int]:
        return frozenset(pickup for pickup, _ in self.shipments)

    @cached_property
    def shares_its_place(self) -> NDArray[np.bool_]:
        _, groups, sizes = np.unique(self.places, return_inverse=True, return_counts=True)
        return np.asarray(sizes[groups] > 1)

    @cached_property
    def avoidable_setup(self) -> Floats:
        return np.where(self.shares_its_place, self.setup, 0.0)

    @property
    def returns(self) -> Floats:
        """What is collected, and is no shipment."""
        returns = self.collect.copy()
        returns[list(self.partners)] = 0.0
        return returns

    @property
    def prizes_in_force(self) -> Floats:
        """0 for a stop that has none."""
        return np.where(self.has_prize, self.prize, 0.0)

    @property
    def has_prize(self) -> NDArray[np.bool_]:
        return self.is_optional & ~np.isnan(self.prize)


def is_by_name(loads: Any) -> bool:
    return isinstance(loads, Mapping)


def tidy_windows(windows: Any, ids: Sequence[StopId]) -> dict[int, tuple[Window, ...]]:
    """Of the stops that have any: in order, and with those that overlap as one."""
    if windows is None:
        return {}
    if isinstance(windows, Mapping):
        known = set(ids)
        if strangers := [stop for stop in windows if stop not in known]:
            raise InputError(f"there are windows for {strangers[0]!r}, which is the id of no stop")
        windows = [windows.get(stop) for stop in ids]
    if not isinstance(windows, Iterable) or len(windows := list(windows)) != len(ids):
        raise InputError(f"windows must have a list of (ready, due) for each of the {len(ids)} stops")
    return {
        stop: _merged(spans, stop, ids[stop]) for stop, spans in enumerate(windows) if spans is not None and len(spans)
    }


def _merged(spans: Any, stop: int, name: StopId) -> tuple[Window, ...]:
    try:
        ends = [(float(in_minutes(ready, 0.0)), float(in_minutes(due, math.inf))) for ready, due in spans]
    except (TypeError, ValueError):
        raise StopError(stop, f"stop {name}: its windows must be a list of (ready, due), not {spans!r}") from None
    merged: list[Window] = []
    for ready, due in sorted(ends):
        if not (math.isfinite(ready) and ready <= due):
            raise StopError(stop, f"stop {name}: one of its windows closes before it opens")
        merged += [(merged[-1][0], max(merged.pop()[1], due)) if merged and ready <= merged[-1][1] else (ready, due)]
    return tuple(merged)


def _pickups(pickup: Any, loads: list[str]) -> list[Any]:
    if not is_by_name(pickup):
        if len(loads) > 1 and np.any(pickup):
            raise InputError(f"the loads are {' and '.join(loads)}, so a pickup must say which of them it is")
        return [pickup] * len(loads)
    if strangers := [name for name in pickup if name not in loads]:
        raise InputError(f"there is a pickup of {strangers[0]!r}, but the loads are {', '.join(loads)}")
    return [pickup.get(name, 0.0) for name in loads]


def _prizes(ids: Sequence[StopId], depots: Sequence[int], prize: Any) -> Floats:
    prizes = per_customer("prize", as_array("prize", prize, (len(ids),)), len(ids), depots, math.nan)
    require_amounts(ids, "prize", np.where(np.isnan(prizes), 0.0, prizes))
    return prizes


def _skills(skills: Any, size: int, depots: Sequence[int]) -> tuple[frozenset[str], ...]:
    if skills is None:
        return (frozenset(),) * size
    if isinstance(skills, str) or not isinstance(skills, Iterable) or len(skills := list(skills)) != size:
        raise InputError(f"skills must have an entry for each of the {size} stops")
    return tuple(skill_set(None if stop in depots else names) for stop, names in enumerate(skills))
