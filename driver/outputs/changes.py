"""What differs between two plans for one day: as data, and in words."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from vrptw_islands.driver.inputs.plans.record import TimedPlan
from vrptw_islands.driver.outputs.schedule import shown_time
from vrptw_islands.driver.outputs.wording import counted, label, listed, short_time
from vrptw_islands.islands.model.problem import Problem, StopId
from vrptw_islands.islands.model.values.labels import storable_id

_NOTICEABLE = 10.0  # minutes


class Slot(NamedTuple):
    vehicle: str
    time: float


class Change(NamedTuple):
    stop: int
    old: Slot | None  # None where it is not served
    new: Slot | None

    @property
    def has_other_time(self) -> bool:
        return self.old is None or self.new is None or abs(self.new.time - self.old.time) > _NOTICEABLE + 1e-6

    @property
    def has_other_vehicle(self) -> bool:
        return (self.old and self.old.vehicle) != (self.new and self.new.vehicle)


@dataclass(frozen=True)
class Changes:
    problem: Problem
    old: TimedPlan
    new: TimedPlan

    @cached_property
    def all(self) -> list[Change]:
        """Each stop whose vehicle changed, or whose time did by over ten minutes. The soonest comes first."""
        old, new, past = _slots(self.old), _slots(self.new), self.problem.day.past
        stops = [*self.problem.customer_stops.tolist(), *(past.cancelled - past.collections)]
        names = ((stop, str(storable_id(self.problem.ids[stop]))) for stop in stops)
        both = (Change(stop, old.get(name), new.get(name)) for stop, name in names if name in old or name in new)
        found = [each for each in both if each.has_other_time or each.has_other_vehicle]
        return sorted(found, key=lambda each: min(slot.time if slot else math.inf for slot in (each.old, each.new)))

    @cached_property
    def new_sheets(self) -> list[str]:
        """The vehicles whose stops, or whose times, are no longer those of their sheets."""
        changed = {slot.vehicle for each in self.all for slot in (each.old, each.new) if slot}
        vehicles = dict.fromkeys([*self.new, *self.old])
        ids = {name: [[call.id for call in plan.get(name, [])] for plan in (self.old, self.new)] for name in vehicles}
        return [name for name, (old, new) in ids.items() if name in changed or old != new]

    def as_rows(self) -> list[dict[str, Any]]:
        return [
            {"id": self.problem.ids[each.stop], **self._side("old", each.old), **self._side("new", each.new)}
            for each in self.all
        ]

    def _side(self, name: str, slot: Slot | None) -> dict[str, Any]:
        vehicle = None if slot is None else self._ids.get(slot.vehicle, slot.vehicle)
        return {
            f"{name}_vehicle": vehicle,
            f"{name}_time": None if slot is None else shown_time(self.problem, slot.time),
        }

    @cached_property
    def _ids(self) -> dict[str, StopId]:
        fleet = self.problem.fleet
        return {str(name): name for name in map(fleet.name, range(len(fleet.names)))}

    def what_happened(self, change: Change) -> str:
        if change.new is None:
            return "cancelled" if change.stop in self.problem.day.past.cancelled else "left out"
        if change.old is None:
            return "new"
        when = ["later" if change.new.time > change.old.time else "earlier"] * change.has_other_time
        return ", ".join([*["other vehicle"] * change.has_other_vehicle, *when])

    def to_ring(self) -> list[Change]:
        """The customers whose time is news to them."""
        return [each for each in self.all if each.has_other_time and each.stop not in self.problem.day.past.cancelled]

    def slot_in_words(self, slot: Slot | None) -> str:
        return "" if slot is None else f"{short_time(self.problem, slot.time)}, {label(slot.vehicle, 60)}"

    def sentences(self) -> list[str]:
        """Who takes over what, and which drivers need a new sheet."""
        if not self.new_sheets:
            return ["Nothing changes."]
        drivers = listed([self._driver(name) for name in self.new_sheets])
        return [*self._hand_overs(), f"A new sheet is needed for {drivers}."]

    def _hand_overs(self) -> Iterator[str]:
        groups: dict[tuple[str, str], list[str]] = defaultdict(list)
        for each in (each for each in self.all if each.has_other_vehicle):
            taker = self.what_happened(each) if each.new is None else self._driver(each.new.vehicle)
            giver = "" if each.old is None else self._driver(each.old.vehicle)
            groups[taker if each.new else taker.capitalize() + ":", giver].append(
                label(self.problem.ids[each.stop], 60)
            )
        for (taker, giver), names in sorted(groups.items()):
            if taker.endswith(":"):
                yield f"{taker} {listed(names)}, from {giver}."
            elif giver:
                yield f"{taker} takes over {counted(len(names), 'stop')} from {giver}: {listed(names)}."
            else:
                yield f"{taker} gets {counted(len(names), 'new stop')}: {listed(names)}."

    def _driver(self, name: str) -> str:
        driver = self._drivers.get(name)
        shown = label(name if not name.isdecimal() else f"vehicle {name}", 60)
        return f"{shown} ({label(driver, 60)})" if driver else shown

    @cached_property
    def _drivers(self) -> dict[str, str | None]:
        fleet = self.problem.fleet
        return {str(fleet.name(vehicle)): fleet.entry(vehicle).driver for vehicle in range(len(fleet.names))}


def _slots(plan: TimedPlan) -> dict[str | None, Slot]:
    return {call.id: Slot(name, call.start) for name, calls in plan.items() for call in calls if call.role == "stop"}
