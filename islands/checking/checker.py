"""Judge a plan by plain arithmetic. This shares nothing with the kernels."""

import weakref
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import chain, compress
from math import fsum, isinf
from typing import cast

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.checking.cargo import LOAD_TOLERANCE, loads_aboard
from vrptw_islands.islands.checking.costs import Costs, added_up, route_costs
from vrptw_islands.islands.checking.screening import screen
from vrptw_islands.islands.checking.ties import group_violations, tie_violations
from vrptw_islands.islands.checking.timing.timetable import goes_on_from, timetable
from vrptw_islands.islands.checking.timing.visits import Timetable
from vrptw_islands.islands.checking.violations import Rule, Violation
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.model.units import TOLERANCE

_SCREENED_FROM = 1500  # customers
_MOST_REMEMBERED = 1000  # routes of one problem
_REMEMBERING = weakref.WeakKeyDictionary[Problem, Callable[[tuple[int, ...], int], "RouteVerdict"]]()

# Stop numbers, without the start and the end. Route k is that of vehicle k, and a depot within it is a reload.
Routes = Sequence[Sequence[int]]


@dataclass(frozen=True)
class Verdict:
    vehicles: int
    distance: float
    violations: list[Violation]
    cost: float = 0.0  # with the prizes that are missed
    unserved: list[int] = field(default_factory=list)
    costs: Costs = field(default_factory=Costs)


@dataclass(frozen=True)
class RouteVerdict:
    timetable: Timetable
    aboard: Floats  # by visit and load, when the vehicle leaves
    distance: float
    costs: Costs
    violations: list[Violation]

    @property
    def cost(self) -> float:
        return self.costs.total


def check_plan(problem: Problem, routes: Routes) -> Verdict:
    visits = np.bincount(np.fromiter(chain.from_iterable(routes), np.intp), minlength=len(problem.ids))
    used = [vehicle for vehicle, route in enumerate(routes) if len(route)]
    customers = problem.customer_stops
    violations = [*_coverage_violations(problem, customers, visits), *_fleet_violations(problem, used)]
    violations += group_violations(problem, routes)
    doubtful, legs = _screened(problem, routes, used)
    costs = [Costs(distance=fsum(legs))]
    for vehicle in doubtful:
        verdict = check_route(problem, routes[vehicle], vehicle)
        violations += verdict.violations
        legs += [visit.leg for visit in verdict.timetable.visits]
        costs.append(verdict.costs)
    unserved = customers[visits[customers] == 0].tolist()
    terms = added_up([*costs, Costs(prizes=fsum(problem.needs.prizes_in_force[unserved]))])
    return Verdict(len(used), fsum(legs), violations, terms.total, unserved, terms)


def _screened(problem: Problem, routes: Routes, used: list[int]) -> tuple[list[int], list[float]]:
    """The vehicles whose routes need a closer look, and the legs of the others."""
    if problem.further_rules or problem.customers < _SCREENED_FROM or not used:
        return used, []
    is_sound, legs = screen(problem, [routes[vehicle] for vehicle in used], LOAD_TOLERANCE / 2)
    return list(compress(used, ~is_sound)), legs.tolist()


def remember_routes(problem: Problem) -> None:
    """For one whose plans are changed by hand, since each then has nearly all routes of the last."""
    if problem not in _REMEMBERING:
        weakly = weakref.ref(problem)
        _REMEMBERING[problem] = lru_cache(_MOST_REMEMBERED)(lambda *asked: _verdict(cast(Problem, weakly()), *asked))


def check_route(problem: Problem, route: Sequence[int], vehicle: int) -> RouteVerdict:
    remembering = _REMEMBERING.get(problem)
    return _verdict(problem, route, vehicle) if remembering is None else remembering(tuple(route), vehicle)


def _verdict(problem: Problem, route: Sequence[int], vehicle: int) -> RouteVerdict:
    kind = problem.fleet.kind(vehicle)
    day, aboard = timetable(problem, route, kind), loads_aboard(problem, route)
    has_past = kind.begun is not None and goes_on_from(kind.begun, route)
    if kind.begun is not None and has_past:
        aboard[: len(kind.begun.aboard)] = kind.begun.aboard
    distance = fsum(visit.leg for visit in day.visits)
    costs = route_costs(problem, route, kind, day)
    found = [
        *_cargo_violations(problem, route, kind, aboard),
        *_shipment_violations(problem, route),
        *_past_violations(problem, route, vehicle, has_past),
        *tie_violations(problem, route, kind),
        *_time_violations(problem, kind, day),
        *_limit_violations(problem, route, kind, day, distance),
    ]
    return RouteVerdict(day, aboard, distance, costs, [replace(each, vehicle=vehicle) for each in found])


def _coverage_violations(
    problem: Problem, customers: NDArray[np.intp], visits: NDArray[np.intp]
) -> Iterator[Violation]:
    for stop in customers[visits[customers] != 1].tolist():
        if visits[stop] > 1:
            yield Violation(Rule.REPEATED, stop=stop, amount=int(visits[stop]), limit=1)
        elif not problem.needs.is_optional[stop]:
            yield Violation(Rule.UNVISITED, stop=stop)


def _past_violations(problem: Problem, route: Sequence[int], vehicle: int, has_past: bool) -> Iterator[Violation]:
    past = problem.day.past
    if not has_past and (vehicle in past.broken or problem.fleet.kind(vehicle).begun is not None):
        yield Violation(Rule.PAST)
    if past.goods:
        yield from (Violation(Rule.GOODS, stop=stop) for stop in route if past.goods.get(stop, vehicle) != vehicle)


def _fleet_violations(problem: Problem, used: list[int]) -> Iterator[Violation]:
    fleet = problem.fleet
    if problem.vehicles is not None and len(used) > problem.vehicles:
        yield Violation(Rule.FLEET_SIZE, amount=len(used), limit=problem.vehicles)
    elif len(fleet.kinds) > 1 and max(used, default=0) >= len(fleet.names):
        yield Violation(Rule.NO_SUCH_VEHICLE, amount=max(used) + 1, limit=len(fleet.names))


def _cargo_violations(problem: Problem, route: Sequence[int], kind: Kind, aboard: Floats) -> Iterator[Violation]:
    needs = problem.needs
    for name, load, capacity in zip(needs.loads, aboard.max(axis=0).tolist(), kind.capacity, strict=True):
        if load > capacity + max(LOAD_TOLERANCE, 1e-14 * capacity * len(route)):
            yield Violation(Rule.CAPACITY, amount=load, limit=capacity, unit=name)
    settled = 0 if kind.begun is None else len(kind.begun.visits) - 1  # one that is back may load again
    for index, stop in enumerate(route):
        if not needs.skills[stop] <= kind.skills:
            yield Violation(Rule.SKILLS, stop=stop)
        if stop in problem.depots and index >= settled and (kind.reload is None or stop != kind.reload_stop):
            yield Violation(Rule.RELOAD, stop=stop)


def _shipment_violations(problem: Problem, route: Sequence[int]) -> Iterator[Violation]:
    needs = problem.needs
    aboard: list[int] = []
    for stop in (*route, 0):
        if stop in needs.pickups:
            aboard.append(stop)
        elif stop in problem.depots:
            yield from (Violation(Rule.UNDELIVERED, stop=pickup) for pickup in aboard)
            aboard = []
        elif stop in needs.partners and needs.partners[stop] in aboard:
            aboard.remove(needs.partners[stop])
        elif stop in needs.partners:
            yield Violation(Rule.UNCOLLECTED, stop=stop)


def _time_violations(problem: Problem, kind: Kind, day: Timetable) -> Iterator[Violation]:
    start, *visits = day.visits
    if start.is_late and kind.begun is not None:
        yield Violation(Rule.UNLOADED)
    elif start.is_late:
        yield Violation(Rule.RELEASE, amount=start.departure, limit=kind.leave_by, unit=problem.time_unit)
    for visit in visits:
        stop = visit.stop
        if isinf(visit.leg) or isinf(visit.arrival):
            yield Violation(Rule.CLOSED_LEG, stop=stop)
            return
        if stop is None or visit is visits[-1]:
            due = kind.due
        elif stop in problem.depots:
            due = kind.reload_by
        else:
            due = float(problem.due[stop])
        if visit.is_late:
            rule = _rule_of_closing(problem, stop, due)
            due = float(problem.true_due[stop]) if stop is not None and rule is not Rule.SHIFT else due
            yield Violation(rule, stop=stop, amount=visit.start, limit=due, unit=problem.time_unit)
    if day.lacks_break:
        yield Violation(Rule.BREAK)


def _rule_of_closing(problem: Problem, stop: int | None, due: float) -> Rule:
    if stop is None or due != problem.due[stop]:
        return Rule.SHIFT
    if problem.day.max_late[stop]:
        return Rule.MAX_LATE
    return Rule.TIME_WINDOW if due == problem.true_due[stop] else Rule.MARGIN


def _limit_violations(
    problem: Problem, route: Sequence[int], kind: Kind, day: Timetable, distance: float
) -> Iterator[Violation]:
    stops = sum(stop not in problem.depots and stop not in problem.day.past.hidden for stop in route)
    for rule, amount, limit, unit in (
        (Rule.DURATION, day.duration, kind.max_duration, problem.time_unit),
        (Rule.DRIVING, day.driving, kind.max_driving, problem.time_unit),
        (Rule.DISTANCE, distance, kind.max_distance, problem.distance_unit),
        (Rule.STOPS, stops, kind.max_stops, ""),
    ):
        if amount > limit + (problem.time_tolerance if rule is Rule.DURATION else TOLERANCE):
            yield Violation(rule, amount=amount, limit=limit, unit=unit)
