"""Whether a plan has no room for a stop that it leaves out, or no time."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.checking.cargo import LOAD_TOLERANCE, loads_aboard
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.model.problem import Floats, Problem


class Shortages:
    """The routes are judged as they are, beside one vehicle of each kind that the plan could still use."""

    def __init__(self, problem: Problem, routes: Routes) -> None:
        fleet, self._problem = problem.fleet, problem
        used = {vehicle: route for vehicle, route in enumerate(routes) if len(route)}
        may_grow = problem.vehicles is None or len(used) < problem.vehicles
        spare = [next((each for each in numbers if each not in used), None) for numbers in fleet.numbers if may_grow]
        self._routes = used | {vehicle: () for vehicle in spare if vehicle is not None}
        self._kinds = [fleet.kind(vehicle) for vehicle in self._routes]
        self._known: dict[object, str] = {}

    def of(self, stop: int, vehicles: str) -> str:
        """`vehicles` are words for those that may serve it."""
        needs = self._problem.needs
        partner = needs.partners.get(stop, stop)
        skills = needs.skills[stop] | needs.skills[partner]
        pins = (self._problem.day.pins.get(end) for end in (stop, partner))
        key = (skills, *pins, partner != stop, *needs.unload[stop], *abs(needs.collect[stop]))
        if key not in self._known:
            is_able = [all(self._problem.may_serve(kind, end) for end in (stop, partner)) for kind in self._kinds]
            self._known[key] = self._shortage(stop, np.array(is_able, bool), vehicles)
        return self._known[key]

    def _shortage(self, stop: int, is_able: NDArray[np.bool_], vehicles: str) -> str:
        needs = self._problem.needs
        if not is_able.any():
            return f"no more {vehicles} may be used"
        lacks = self._lacks(stop)
        has_room = is_able & ~lacks.any(axis=1)
        if not has_room.any():
            short = [name for load, name in enumerate(needs.loads) if lacks[is_able, load].any()]
            by_load = f" (by {' or '.join(short)})" if len(needs.loads) > 1 else ""
            return f"room was lacking: the {vehicles} are too full for it{by_load}"
        may_stop = has_room & (self._stops_left >= (2 if stop in needs.partners else 1))
        if not may_stop.any():
            return f"the {vehicles} that could carry it are at their limit of stops"
        has_range = any(self._kinds[index].max_distance < math.inf for index in np.flatnonzero(may_stop))
        lacking = "time or distance" if has_range else "time"
        return f"{lacking} was lacking: some {vehicles} could carry it, but none was found to fit it into its day"

    def _lacks(self, stop: int) -> NDArray[np.bool_]:
        """By vehicle and load. A delivery fits best at the start, a return at the end, and a shipment anywhere."""
        needs, (first, last, emptiest) = self._problem.needs, self._room
        if stop in needs.partners:
            return np.asarray(abs(needs.collect[stop]) > emptiest)
        return np.asarray((needs.unload[stop] > first) | (needs.collect[stop] > last))

    @cached_property
    def _room(self) -> Floats:
        """What is free at the start, at the end and at the emptiest, by vehicle and load."""
        room = []
        for kind, route in zip(self._kinds, self._routes.values(), strict=True):
            aboard = loads_aboard(self._problem, route if kind.reload is None else ())[:-1]
            room.append(np.add(kind.capacity, LOAD_TOLERANCE) - np.array([aboard[0], aboard[-1], aboard.min(axis=0)]))
        return np.stack(room, axis=1)

    @cached_property
    def _stops_left(self) -> Floats:
        served = [sum(stop not in self._problem.depots for stop in route) for route in self._routes.values()]
        return np.array([kind.max_stops - count for kind, count in zip(self._kinds, served, strict=True)])
