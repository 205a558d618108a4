"""What has happened in a day that is planned again. Each vehicle's own part is with its kind."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property


@dataclass(frozen=True, eq=False)
class Past:
    now: float | None = None  # None while nothing has left
    done: frozenset[int] = frozenset()
    cancelled: frozenset[int] = frozenset()
    broken: frozenset[int] = frozenset()  # vehicles
    goods: Mapping[int, int] = field(default_factory=dict)  # by stop, the vehicle that has them on board
    # These two kinds of stop are no customers. Each has the id and the position of another.
    collections: frozenset[int] = frozenset()  # of one order's goods from a broken vehicle, as a shipment's pickup
    passes: frozenset[int] = frozenset()  # where a leg ends and nobody is served
    last_resorts: frozenset[int] = frozenset()  # whose lateness is avoided, but is no part of the cost

    @cached_property
    def hidden(self) -> frozenset[int]:
        return self.cancelled | self.collections | self.passes
