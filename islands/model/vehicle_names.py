"""The names by which an order can ask for vehicles: the id of one, the id of a row of the fleet, or a driver."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.values.labels import storable_id
from vrptw_islands.islands.model.vehicle import Vehicle

_SEPARATORS = re.compile(r"[,;|\n]")
_NUMBERED = re.compile(r"(?:(.+)-)?([1-9][0-9]{0,4})")


def text_of(name: object) -> str:
    return " ".join(str(storable_id(name)).split())


class VehicleNames:
    def __init__(self, vehicles: Sequence[Vehicle]) -> None:
        self._vehicles = vehicles

    def among(self, given: Any) -> tuple[frozenset[str], list[str]]:
        """The known names as the fleet spells them, and the others. A text that is no name is a list."""
        if isinstance(given, str):
            texts = [given] if self._spelled(given) else _SEPARATORS.split(given)
        else:
            texts = list(map(text_of, given if isinstance(given, Iterable) else [given]))
        found = {text.strip(): self._spelled(text) for text in texts if text.strip()}
        return frozenset(filter(None, found.values())), [text for text, name in found.items() if name is None]

    def _spelled(self, text: str) -> str | None:
        key = text_of(text).casefold()
        if key in self._plain or (numbered := _NUMBERED.fullmatch(key)) is None:
            return self._plain.get(key)
        row, number = numbered[1], int(numbered[2])
        if row is None:
            return key if number <= self._unnamed else None
        count = self._counts.get(row, 0)
        return f"{self._plain[row]}-{number}" if count is None or (count != 1 and number <= count) else None

    @cached_property
    def _plain(self) -> dict[str, str]:
        names = [text_of(name) for each in self._vehicles for name in (each.driver, each.id) if name is not None]
        return {name.casefold(): name for name in names}

    @cached_property
    def _counts(self) -> dict[str, int | None]:
        return {text_of(each.id).casefold(): each.count for each in self._vehicles if each.id is not None}

    @cached_property
    def _unnamed(self) -> float:
        """How many vehicles there are, if they are known by their numbers alone."""
        if any(each.id is not None for each in self._vehicles):
            return 0
        return sum(float("inf") if each.count is None else each.count for each in self._vehicles)


def highest_number(names: Iterable[str]) -> int:
    """That ends any of them, as 7 does van-7."""
    return max((int(match[2]) for match in map(_NUMBERED.fullmatch, names) if match), default=0)


def without(fleet: Sequence[Vehicle] | None, given: Any) -> list[Vehicle]:
    """Those vehicles stay known by name, but are not available. One of several alike takes its row's last number."""
    if not fleet:
        raise InputError(f"{option('without')} names vehicles of a fleet. Without one, give {option('vehicles')}")
    names = VehicleNames(fleet)
    found = [names.among(each) for each in ([given] if isinstance(given, str | int) else given)]
    if strangers := [name for _, unknown in found for name in unknown]:
        raise InputError(f"{option('without')} names {strangers[0]!r}, which is no vehicle and no driver")
    gone, counted = {name.casefold() for known, _ in found for name in known}, 0
    remaining = []
    for vehicle in fleet:
        own = {text_of(name).casefold() for name in (vehicle.id, vehicle.driver) if name is not None}
        prefix = "" if vehicle.id is None else f"{text_of(vehicle.id).casefold()}-"
        first = counted if vehicle.id is None else 0
        singles = sum(f"{prefix}{first + copy + 1}" in gone for copy in range(vehicle.count or 0))
        counted += vehicle.count or 0
        count = 0 if own & gone else vehicle.count and vehicle.count - singles
        remaining.append(replace(vehicle, count=count))
    return remaining
