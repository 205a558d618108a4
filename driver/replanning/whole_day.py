"""Apply one replanning's time and events to a day. The problem that comes of it judges plans for the whole day."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.plans.given import stop_numbers
from vrptw_islands.driver.inputs.plans.record import Step
from vrptw_islands.driver.replanning.progress import Journey, Progress
from vrptw_islands.driver.replanning.remaining_rules import begun_day
from vrptw_islands.driver.replanning.timed_plans import name_of, routes_of, vehicles_by_name
from vrptw_islands.driver.runs.move_cost import cost_a_stop
from vrptw_islands.islands.checking.checker import check_route
from vrptw_islands.islands.model.day.building import groups_of
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.excerpts import with_copies
from vrptw_islands.islands.model.fleet import Kind, Visit
from vrptw_islands.islands.model.problem import Problem

_LAST_RESORT = 1000.0  # a minute's lateness, in the mean cost of a stop


@dataclass(frozen=True)
class Day:
    problem: Problem
    routes: list[list[int]]  # by vehicle, as far as the old plan still holds


def after_step(problem: Problem, step: Step) -> Day:
    return _Turn(problem, step).day()


class _Turn:
    def __init__(self, problem: Problem, step: Step) -> None:
        self._step, self._routes, vehicles = step, routes_of(problem, step.plan), vehicles_by_name(problem)
        if strangers := [name for name in (*step.late, *step.broken) if name not in vehicles]:
            raise InputError(f"the plan is for another fleet: there is no vehicle {strangers[0]!r}")
        self._delays = {vehicles[name]: delay for name, delay in step.late.items()}
        self._broken = problem.day.past.broken | {vehicles[name] for name in step.broken}
        self._cancelled = self._with_partners(problem, step)
        self._before = problem
        self._problem = problem if step.now is None else _allowing_lateness(problem, self._routes)
        self._progress = {vehicle: own for vehicle in range(len(self._routes)) if (own := self._progress_of(vehicle))}

    @staticmethod
    def _with_partners(problem: Problem, step: Step) -> frozenset[int]:
        number_of = stop_numbers(problem)
        if strangers := [name for name in step.cancelled if name not in number_of]:
            raise InputError(f"the plan is for other orders: there is no order {strangers[0]!r}")
        stops = [number_of[name] for name in step.cancelled]
        return frozenset([*stops, *(problem.needs.partners.get(stop, stop) for stop in stops)])

    def _progress_of(self, vehicle: int) -> Progress | None:
        problem, route = self._problem, self._routes[vehicle]
        if self._step.now is None or not route or vehicle in problem.day.past.broken:
            return None
        journey = Journey(problem, problem.fleet.kind(vehicle), route, self._step.plan[name_of(problem, vehicle)])
        return journey.progress(
            self._step.now, self._delays.get(vehicle, 0.0), vehicle in self._broken, self._cancelled
        )

    def day(self) -> Day:
        past, depots = self._problem.day.past, self._problem.depots
        done = past.done.union(*(own.done for own in self._progress.values())).difference(depots)
        if served := sorted((self._cancelled & done) - past.collections):
            raise InputError(f"{self._problem.ids[served[0]]} cannot be cancelled, since it is done")
        goods = {stop: vehicle for vehicle in self._progress for stop in self._goods_on(vehicle)}
        self._amend_past(
            now=self._step.now, done=done, broken=self._broken, cancelled=past.cancelled | (self._cancelled - done)
        )
        self._add_passes()
        self._withdraw_cancelled()
        self._leave_goods_at_broken({stop: vehicle for stop, vehicle in goods.items() if vehicle in self._broken})
        self._amend_past(goods={stop: vehicle for stop, vehicle in goods.items() if vehicle not in self._broken})
        self._release_from_now()
        self._give_vehicles_their_days()
        self._settle_ties()
        return Day(self._problem.reclassified(), [self._kept_route(vehicle) for vehicle in range(len(self._routes))])

    def _amend_past(self, **changes: Any) -> None:
        self._problem = self._problem.amended(past=replace(self._problem.day.past, **changes))

    def _goods_on(self, vehicle: int) -> list[int]:
        """The stops for which it has something on board: those of its trip, and any that an earlier plan left out."""
        problem, own, needs = self._problem, self._progress[vehicle], self._problem.needs
        if own.visits[-1].stop in (None, *problem.depots):
            return []
        served = [visit.stop for visit in own.visits[: len(own.visits) - own.is_pass]]
        trip = takewhile(lambda stop: stop not in problem.depots, own.ahead)
        goods = [stop for stop in trip if brings_goods(problem, stop)]
        goods += [needs.partners[stop] for stop in served if stop in needs.pickups]
        begun = problem.fleet.kind(vehicle).begun
        if begun is not None and not any(stop in problem.depots for stop in served[len(begun.visits) :]):
            goods += [stop for stop, holder in problem.day.past.goods.items() if holder == vehicle]
        return [stop for stop in dict.fromkeys(goods) if stop not in served and stop not in self._cancelled]

    def _add_passes(self) -> None:
        passing = {vehicle: own for vehicle, own in self._progress.items() if own.is_pass}
        first, passes = len(self._problem.ids), self._problem.day.past.passes
        self._problem = with_copies(self._problem, [own.ahead[0] for own in passing.values()])
        self._amend_past(passes=passes | {*range(first, len(self._problem.ids))})
        for copy, own in enumerate(passing.values(), first):
            own.visits[-1] = replace(own.visits[-1], stop=copy)

    def _withdraw_cancelled(self) -> None:
        needs, prize = self._problem.needs, self._problem.needs.prize.copy()
        prize[list(self._cancelled)] = math.nan
        shipments = tuple(pair for pair in needs.shipments if self._cancelled.isdisjoint(pair))
        self._problem = self._problem.amended(prize=prize, shipments=shipments)

    def _leave_goods_at_broken(self, holders: dict[int, int]) -> None:
        """Each order's goods become a shipment from where the vehicle stands."""
        first, places = len(self._problem.ids), [self._progress[each].visits[-1].stop or 0 for each in holders.values()]
        problem = with_copies(self._problem, places)
        needs, pairs = problem.needs, list(enumerate(holders, first))
        unload, collect, release, positions = (
            each.copy() for each in (needs.unload, needs.collect, needs.release, problem.day.positions)
        )
        for pickup, stop in pairs:
            collect[pickup] = unload[stop] - np.minimum(collect[stop], 0.0) * (stop in needs.partners)
            collect[stop], unload[stop] = collect[stop] - unload[stop], 0.0
            release[stop], positions[pickup] = -math.inf, min(0, positions[stop])
        shipments = (*(pair for pair in needs.shipments if pair[1] not in holders), *pairs)
        self._problem = problem.amended(
            unload=unload, collect=collect, release=release, positions=positions, shipments=shipments
        )
        self._amend_past(collections=problem.day.past.collections | {pickup for pickup, _ in pairs})

    def _release_from_now(self) -> None:
        """What is on no vehicle has yet to be loaded."""
        problem, past = self._problem, self._problem.day.past
        if past.now is None:
            return
        release = problem.needs.release.copy()
        waiting = [stop for stop in problem.customer_stops.tolist() if brings_goods(problem, stop)]
        release[waiting] = np.maximum(release[waiting], past.now)
        release[list(past.goods)] = -math.inf
        self._problem = problem.amended(release=release)

    def _give_vehicles_their_days(self) -> None:
        """Each that has a route, or an event, becomes a kind of its own, which answers to its name."""
        problem, fleet = self._problem, self._problem.fleet
        special = {*self._delays, *self._broken, *(vehicle for vehicle, route in enumerate(self._routes) if route)}
        idle = [self._not_yet_left(kind, self._step.now) for kind in fleet.kinds]
        kinds = [
            self._own_kind(vehicle) if vehicle in special else idle[number]
            for vehicle, number in enumerate(fleet.kind_numbers)
        ]
        number_of = {kind: number for number, kind in enumerate(dict.fromkeys(kinds))}
        self._problem = problem.amended(kinds=tuple(number_of), kind_numbers=[number_of[kind] for kind in kinds])

    def _own_kind(self, vehicle: int) -> Kind:
        problem, now, name = self._problem, self._step.now, name_of(self._problem, vehicle)
        kind = problem.fleet.kind(vehicle)
        if vehicle in self._before.day.past.broken:
            return kind
        kind = replace(kind, begun=None, answers_to=kind.answers_to | {name})
        if now is None or (own := self._progress.get(vehicle)) is None:
            planned = (
                self._step.plan[name][0].departure if name in self._step.plan else max(kind.ready, now or -math.inf)
            )
            return self._not_yet_left(kind, planned + self._delays[vehicle] if vehicle in self._delays else now)
        visits, aboard = own.visits, check_route(self._before, own.route, vehicle).aboard
        if own.is_pass:
            aboard[len(visits) - 1] = aboard[len(visits) - 2]
        has_stopped = vehicle in self._broken and visits[-1].stop not in (None, kind.end)
        if has_stopped:
            kind, last = replace(kind, end=None, end_opens=-math.inf), visits[-1].departure
            visits = [*visits, Visit(None, 0.0, last, last, last)]
        return replace(kind, begun=begun_day(problem, kind, visits, aboard, now, goes_on=vehicle not in self._broken))

    @staticmethod
    def _not_yet_left(kind: Kind, earliest: float | None) -> Kind:
        if earliest is None or earliest <= kind.ready or kind.begun is not None:
            return kind
        return replace(kind, ready=earliest)

    def _settle_ties(self) -> None:
        """A group that has begun is pinned to its vehicle. A broken vehicle's pins and groups lapse."""
        problem, day, fleet = self._problem, self._problem.day, self._problem.fleet
        sound = (fleet.kind_number(vehicle) for vehicle in range(len(fleet.names)) if vehicle not in self._broken)
        lapsed = set[str]().union(*(fleet.kind(vehicle).answers_to for vehicle in self._broken))
        lapsed = lapsed.difference(*(fleet.kinds[kind].answers_to for kind in set(sound)))
        stranded = {stop for vehicle in self._broken & self._progress.keys() for stop in self._routes[vehicle]}
        pins = {stop: names for stop, names in day.pins.items() if not names <= lapsed}
        free = stranded | day.past.cancelled
        for vehicle, own in self._progress.items():
            mates = {mate for visit in own.visits for mate in day.group_of.get(visit.stop or 0, ())}
            free |= mates
            if vehicle not in self._broken:
                pins |= dict.fromkeys(mates, frozenset([name_of(problem, vehicle)]))
        group_names = {stop: name for stop, name in day.group_names.items() if stop not in free}
        self._problem = problem.amended(
            pins=pins, group_names=group_names, groups=groups_of(group_names, problem.needs.shipments)
        )

    def _kept_route(self, vehicle: int) -> list[int]:
        problem, own = self._problem, self._progress.get(vehicle)
        begun = problem.fleet.kind(vehicle).begun
        ahead = [
            stop
            for stop in (self._routes[vehicle] if own is None else own.ahead)
            if stop not in problem.day.past.cancelled
        ]
        return joined(problem, vehicle, [] if vehicle in self._broken or (begun and not begun.rest) else ahead)


def joined(problem: Problem, vehicle: int, future: Sequence[int]) -> list[int]:
    """A vehicle's route for the whole day, with this as the part that is still to come."""
    begun = problem.fleet.kind(vehicle).begun
    if begun is None:
        return list(future)
    is_back = len(begun.visits) > len(begun.route) + 1
    return [*begun.route, *[begun.anchor.stop or 0] * (is_back and len(future) > 0), *future]


def future_of(problem: Problem, vehicle: int, route: Sequence[int]) -> list[int]:
    begun = problem.fleet.kind(vehicle).begun
    return list(route if begun is None else route[len(begun.visits) - 1 :])


def brings_goods(problem: Problem, stop: int) -> bool:
    """From a depot. An order with no load is taken to bring something."""
    needs = problem.needs
    if stop in needs.partners or stop in problem.day.past.hidden:
        return False
    return bool(needs.unload[stop].any() or not needs.collect[stop].any())


def _allowing_lateness(problem: Problem, routes: list[list[int]]) -> Problem:
    """And absence, with those who had to be served before all others."""
    day, needs = problem.day, problem.needs
    if day.past.now is not None:
        return problem
    is_customer = np.isin(np.arange(len(problem.ids)), problem.customer_stops)
    is_hard = is_customer & (day.max_late == 0) & np.isfinite(problem.due)
    is_hard[list(day.never_late)] = False
    price = _LAST_RESORT * (cost_a_stop(problem, "cost", routes) or 1.0)
    is_required = is_customer & ~needs.is_optional
    highest = 1 + needs.priority[needs.is_optional].sum() if needs.is_optional.any() else 0
    return problem.amended(
        late_cost=np.where(is_hard, price, day.late_cost),
        max_late=np.where(is_hard, math.inf, day.max_late),
        allows_lateness=day.allows_lateness or bool(is_hard.any()),
        past=replace(day.past, last_resorts=frozenset(np.flatnonzero(is_hard).tolist())),
        is_optional=needs.is_optional | is_required,
        prize=np.where(is_required, math.nan, needs.prize),
        priority=np.where(is_required, highest, needs.priority),
    )
