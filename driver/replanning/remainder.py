"""What is left of a day, as an ordinary problem.

A vehicle that is under way starts at its anchor, when its day began. Its first stop is a *stand-in* there, which is
pinned to it, takes as long as the day so far, and collects what it has to bring home. Orders that are at a depot are
released only later, so it can have those only after a reload. A shipment on board gets a new pickup at the anchor.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from vrptw_islands.driver.replanning.timed_plans import name_of
from vrptw_islands.driver.replanning.whole_day import Day, future_of, joined
from vrptw_islands.islands.checking.checker import Routes, check_route
from vrptw_islands.islands.model.day.building import groups_of
from vrptw_islands.islands.model.excerpts import excerpt, with_copies
from vrptw_islands.islands.model.fleet import Begun, Kind
from vrptw_islands.islands.model.geometry import Floats
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.source import Source

_A_MOMENT = 1e-3


class Remainder:
    """Its `problem` has its own numbers of stops and vehicles."""

    def __init__(self, day: Day, move_cost: float, pinned: Collection[int] = (), kept: Collection[int] = ()) -> None:
        """The `pinned` stops keep the vehicles that they have, and the `kept` vehicles their whole routes."""
        self._day, whole = day, day.problem
        self._kept = {vehicle: self._future(vehicle) for vehicle in kept if vehicle not in whole.day.past.broken}
        kinds = {vehicle: kind for vehicle in range(len(whole.fleet.names)) if (kind := self._rules_of(vehicle))}
        self._stand_ins: dict[int, list[int]] = {}  # by vehicle, with the new pickups
        extended = self._with_stand_ins(kinds)
        numbers = {kind: number for number, kind in enumerate(dict.fromkeys(kinds.values()))}
        self._vehicles = sorted(kinds, key=lambda vehicle: numbers[kinds[vehicle]])
        preferences = {
            stop: self._name(vehicle) for vehicle in kinds for stop in self._future(vehicle) if stop not in whole.depots
        }
        pins = {**extended.day.pins, **{stop: preferences[stop] for stop in pinned if stop in preferences}}
        extended = extended.amended(
            pins=pins, kinds=tuple(numbers), preferences={**whole.day.preferences, **preferences}, move_cost=move_cost
        )
        customers = [*self._open_stops(), *(stop for own in self._stand_ins.values() for stop in own)] if kinds else []
        counts = Counter(numbers[kinds[vehicle]] for vehicle in self._vehicles)
        self.problem, self._stops = whole, np.zeros(0, np.intp)
        self.is_empty = not customers
        if customers:
            part, self._stops = excerpt(extended, np.array(customers), counts)
            self.problem = self._named(part, extended)

    def _rules_of(self, vehicle: int) -> Kind | None:
        """None if it can do no more."""
        whole = self._day.problem
        kind = whole.fleet.kind(vehicle)
        own = kind if kind.begun is None else kind.begun.rest
        if own is None or vehicle in whole.day.past.broken or vehicle in self._kept:
            return None
        if own.ready > min(own.leave_by, own.due):
            return None
        has_room = min(own.max_duration, own.max_distance, own.max_driving, own.max_stops) > 0
        return own if has_room or self._under_way(vehicle) else None

    def _under_way(self, vehicle: int) -> Begun | None:
        begun = self._day.problem.fleet.kind(vehicle).begun
        return begun if begun is not None and begun.is_under_way else None

    def _name(self, vehicle: int) -> frozenset[str]:
        return frozenset([name_of(self._day.problem, vehicle)])

    def _future(self, vehicle: int) -> list[int]:
        routes = self._day.routes
        return future_of(self._day.problem, vehicle, routes[vehicle]) if vehicle < len(routes) else []

    def _settled(self) -> set[int]:
        return {stop for kind in self._day.problem.fleet.kinds if kind.begun for stop in kind.begun.route}

    def _open_stops(self) -> list[int]:
        """A delivery whose goods are beyond the reach of any vehicle is not among them."""
        whole, settled = self._day.problem, self._settled()
        needs, past = whole.needs, whole.day.past
        wanted = {*whole.customer_stops.tolist(), *(past.collections & needs.pickups)} - settled
        wanted.difference_update(*self._kept.values())
        is_carried = {stop: holder in self._stand_ins for stop, holder in past.goods.items()}
        return sorted(stop for stop in wanted if is_carried.get(stop, needs.partners.get(stop) not in settled))

    def _with_stand_ins(self, kinds: dict[int, Kind]) -> Problem:
        """It changes `kinds`, so that each vehicle under way starts at a depot of its own."""
        whole, goods = self._day.problem, self._day.problem.day.past.goods
        under_way = {vehicle: begun for vehicle in kinds if (begun := self._under_way(vehicle))}
        deliveries = {
            vehicle: [stop for stop in goods if goods[stop] == vehicle and stop in whole.needs.partners]
            for vehicle in under_way
        }
        places = [begun.route[-1] for vehicle, begun in under_way.items() for _ in range(2 + len(deliveries[vehicle]))]
        problem, copies = with_copies(whole, places), iter(range(len(whole.ids), len(whole.ids) + len(places)))
        arrays = {name: getattr(problem, name).copy() for name in ("ready", "due", "service")}
        arrays |= {name: getattr(problem.needs, name).copy() for name in ("collect", "is_optional", "priority")}
        positions, settled = problem.day.positions.copy(), self._settled()
        shipments = [pair for pair in whole.needs.shipments if settled.isdisjoint(pair)]
        pins = {**self._pins_by_position(kinds), **{stop: self._name(vehicle) for stop, vehicle in goods.items()}}
        for vehicle, begun in under_way.items():
            start, stand_in, *pickups = (next(copies) for _ in range(2 + len(deliveries[vehicle])))
            own, kind = [stand_in, *pickups], kinds[vehicle]
            arrays["ready"][own] = arrays["due"][own] = [kind.ready, *[begun.anchor.departure] * len(pickups)]
            beside = self._stops_at(begun.route[-1], kind)  # one that takes no time could come before the stand-in
            arrays["service"][beside] = np.maximum(arrays["service"][beside], _A_MOMENT)
            arrays["service"][stand_in], arrays["is_optional"][stand_in] = begun.anchor.departure - kind.ready, False
            arrays["collect"][pickups] = -np.minimum(whole.needs.collect[deliveries[vehicle]], 0.0)
            arrays["collect"][stand_in] = self._homebound(vehicle, begun)
            arrays["is_optional"][deliveries[vehicle]] = True
            arrays["priority"][pickups] = 1 + whole.needs.priority.max()
            on_board = [stop for stop in goods if goods[stop] == vehicle]
            positions[own] = min([self._last_position(begun), *positions[on_board]])
            shipments += zip(pickups, deliveries[vehicle], strict=True)
            pins |= dict.fromkeys(own, self._name(vehicle))
            kinds[vehicle], self._stand_ins[vehicle] = (
                replace(kind, start=start, max_stops=kind.max_stops + len(own)),
                own,
            )
        positions *= bool(whole.day.positions.any())
        groups = groups_of(whole.day.group_names, shipments)
        return problem.amended(positions=positions, shipments=tuple(shipments), pins=pins, groups=groups, **arrays)

    def _stops_at(self, place: int, kind: Kind) -> list[int]:
        whole = self._day.problem
        durations = whole.duration(np.full_like(whole.customer_stops, place), whole.customer_stops, kind)
        return whole.customer_stops[durations == 0].tolist()  # type: ignore[no-any-return]

    def _last_position(self, begun: Begun) -> int:
        """That of the last stop that it has served: first, last or neither."""
        whole = self._day.problem
        served = [stop for stop in begun.route if stop not in whole.depots and stop not in whole.day.past.hidden]
        return int(whole.day.positions[served[-1]]) if served else -1

    def _pins_by_position(self, kinds: dict[int, Kind]) -> dict[int, frozenset[str]]:
        """A vehicle at a depot has no stand-in, so these keep from it what should have come before its last stop."""
        whole, pins = self._day.problem, dict(self._day.problem.day.pins)
        begun = {vehicle: whole.fleet.kind(vehicle).begun for vehicle in kinds}
        reached = {vehicle: self._last_position(own) for vehicle, own in begun.items() if own and not own.is_under_way}
        for stop in whole.customer_stops.tolist():
            if barred := {vehicle for vehicle, position in reached.items() if position > whole.day.positions[stop]}:
                allowed = (
                    each for each in kinds.keys() - barred if not whole.day.is_pinned_elsewhere(stop, kinds[each])
                )
                pins[stop] = frozenset(name_of(whole, vehicle) for vehicle in allowed)
        return pins

    def _homebound(self, vehicle: int, begun: Begun) -> Floats:
        """What is on board and for nobody: returns, and the goods of orders that were cancelled."""
        whole = self._day.problem
        own = [stop for stop, holder in whole.day.past.goods.items() if holder == vehicle]
        deliveries = [stop for stop in own if stop in whole.needs.partners]
        bound = whole.needs.unload[own].sum(axis=0) - np.minimum(whole.needs.collect[deliveries], 0.0).sum(axis=0)
        return np.asarray(np.clip(begun.aboard[-1] - bound, 0.0, whole.fleet.kind(vehicle).capacity))

    def _named(self, part: Problem, extended: Problem) -> Problem:
        """With the user's ids and names, for messages."""
        whole, fleet = self._day.problem, self._day.problem.fleet
        size = len(self._vehicles)
        if fleet.size is not None and fleet.size < len(fleet.names):
            off_the_road = sum(bool(kind.begun) for kind in fleet.kinds) - len(self._stand_ins)
            off_the_road += sum(bool(own) and not fleet.kind(vehicle).begun for vehicle, own in self._kept.items())
            size = max(1, len(self._stand_ins), min(size, fleet.size - off_the_road))
        ids = tuple(extended.ids[stop] for stop in self._stops.tolist())
        part = part.amended(
            ids=ids, names=[fleet.name(vehicle) for vehicle in self._vehicles], size=size, given_names={}
        )
        part.source = Source(whole.name, set_objective=whole.set_objective)
        return part.reclassified()

    def start(self) -> list[list[int]]:
        """As much of the old plan as breaks no rule."""
        number_of = {stop: number for number, stop in enumerate(self._stops.tolist())}
        routes = []
        for index, vehicle in enumerate(self._vehicles):
            own = [
                number_of[stop]
                for stop in (*self._stand_ins.get(vehicle, ()), *self._future(vehicle))
                if stop in number_of
            ]
            routes.append(self._feasible_part(own, index, fixed=int(vehicle in self._stand_ins)))
        return routes

    def _feasible_part(self, route: list[int], vehicle: int, fixed: int) -> list[int]:
        problem = self.problem
        while True:
            present = set(route)
            route = without_idle_reloads(
                problem, [stop for stop in route if present.issuperset(problem.bundle_of(stop))]
            )
            if len(route) <= fixed or not (violations := check_route(problem, route, vehicle).violations):
                return route
            blamed = violations[0].stop
            route.pop(route.index(blamed) if blamed in route[fixed:] else -1)

    def whole_routes(self, routes: Routes) -> list[list[int]]:
        whole, size = self._day.problem, len(self._day.problem.ids)
        futures = {
            vehicle: [stop for stop in self._stops[list(route)].tolist() if stop < size]
            for vehicle, route in zip(self._vehicles, routes, strict=False)
        }
        futures |= self._kept
        found = [joined(whole, vehicle, futures.get(vehicle, [])) for vehicle in range(len(whole.fleet.names))]
        return found[: max((vehicle + 1 for vehicle, route in enumerate(found) if route), default=0)]

    def in_whole_numbers(self, reasons: dict[int, str]) -> dict[int, str]:
        return {int(self._stops[stop]): reason for stop, reason in reasons.items()}


def without_idle_reloads(problem: Problem, route: Sequence[int], is_under_way: bool = False) -> list[int]:
    """Those that no stop follows, or precedes."""
    kept: list[int] = []
    for stop in route:
        if stop not in problem.depots or (kept[-1] not in problem.depots if kept else is_under_way):
            kept.append(stop)
    return kept[:-1] if kept and kept[-1] in problem.depots else kept
