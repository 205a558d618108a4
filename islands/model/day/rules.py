"""The rules of a working day that belong to the orders, or to the plan as a whole."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.model.day.past import Past
from vrptw_islands.islands.model.fleet import Kind, Window
from vrptw_islands.islands.model.geometry import Floats

Balance = Literal["hours", "stops", "load"]
FIRST, ANYWHERE, LAST = -1, 0, 1  # positions, which never fall along a route
POSITION_NAMES = {FIRST: "first", LAST: "last"}
USUAL_BALANCE_SLACK = 0.05


@dataclass(frozen=True, eq=False)
class WorkingDay:
    late_cost: Floats  # by stop, for a unit of time
    max_late: Floats  # 0 where a stop may not be late
    allows_lateness: bool  # anywhere in the whole problem, since that decides how every route is timed
    positions: NDArray[np.int8]
    pins: Mapping[int, frozenset[str]]  # by stop, names that a kind of vehicle `answers_to`
    preferences: Mapping[int, frozenset[str]]
    group_names: Mapping[int, str]  # by stop, as given
    groups: tuple[tuple[int, ...], ...]  # with the other end of each shipment that has one end in them
    move_cost: float | None  # None until a plan has shown what a stop costs
    balance: Balance | None
    balance_slack: float
    # The problem's own windows close sooner by this. Only outputs and stored files have the true ones.
    margin: float = 0.0
    true_due: Floats | None = None
    true_windows: Mapping[int, tuple[Window, ...]] = field(default_factory=dict)  # of the stops that have several
    split_orders: Mapping[str, tuple[int, ...]] = field(default_factory=dict)  # by the order's id, its parts
    never_late: frozenset[int] = frozenset()  # those whose max_late is given as 0
    past: Past = field(default_factory=Past)

    @cached_property
    def group_of(self) -> dict[int, tuple[int, ...]]:
        return {stop: group for group in self.groups for stop in group}

    def group_name(self, stop: int) -> str:
        return next(self.group_names[member] for member in self.group_of[stop] if member in self.group_names)

    def is_pinned_elsewhere(self, stop: int, kind: Kind) -> bool:
        return stop in self.pins and self.pins[stop].isdisjoint(kind.answers_to)

    def is_moved(self, stop: int, kind: Kind) -> bool:
        """Whether it prefers other vehicles."""
        return stop in self.preferences and self.preferences[stop].isdisjoint(kind.answers_to)

    @cached_property
    def has_costs(self) -> bool:
        return bool(self.late_cost.any()) or (bool(self.preferences) and self.move_cost != 0)
