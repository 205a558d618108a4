"""Judge a plan by plain arithmetic. This shares nothing with the kernels."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import fsum, isinf

import numpy as np

from vrptw_islands.islands.checking.timetable import TIME_TOLERANCE as TIME_TOLERANCE
from vrptw_islands.islands.checking.timetable import Timetable, timetable
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Floats, Problem

LOAD_TOLERANCE = 1e-9

# Stop numbers, without the start and the end. Route k is that of vehicle k, and a depot within it is a reload.
Routes = Sequence[Sequence[int]]


@dataclass(frozen=True)
class Verdict:
    vehicles: int
    distance: float
    faults: list[str]
    cost: float = 0.0  # with the prizes that are missed
    unserved: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class RouteVerdict:
    timetable: Timetable
    aboard: Floats  # by visit and load, when the vehicle leaves
    distance: float
    cost: float
    faults: list[str]


def check_plan(problem: Problem, routes: Routes) -> Verdict:
    fleet, visits = problem.fleet, Counter(stop for route in routes for stop in route)
    used = {vehicle: check_route(problem, route, vehicle) for vehicle, route in enumerate(routes) if len(route)}
    customers = problem.customer_stops.tolist()
    faults = [
        f"coverage: customer {problem.ids[stop]} is " + (f"visited {count} times" if count else "not visited")
        for stop in customers
        if (count := visits[stop]) > 1 or not (count or problem.needs.is_optional[stop])
    ]
    if problem.vehicles is not None and len(used) > problem.vehicles:
        faults.append(f"fleet: the plan uses {len(used)} vehicles, but there are {problem.vehicles}")
    elif len(fleet.kinds) > 1 and max(used, default=0) >= len(fleet.names):
        faults.append(f"fleet: the plan has a route {max(used) + 1}, but the last vehicle is {len(fleet.names)}")
    faults += [fault for verdict in used.values() for fault in verdict.faults]
    unserved = [stop for stop in customers if not visits[stop]]
    distance = fsum(visit.leg for verdict in used.values() for visit in verdict.timetable.visits)
    cost = fsum([*(verdict.cost for verdict in used.values()), *problem.needs.prizes_in_force[unserved]])
    return Verdict(len(used), distance, faults, cost, unserved)


def check_route(problem: Problem, route: Sequence[int], vehicle: int) -> RouteVerdict:
    kind = problem.fleet.kind(vehicle)
    who = f"vehicle {problem.fleet.name(vehicle)}" if problem.fleet.is_listed else f"route {vehicle + 1}"
    day, aboard = timetable(problem, route, kind), _aboard(problem, route)
    distance = fsum(visit.leg for visit in day.visits)
    legs = np.array([leg for leg in pairwise([kind.start, *route, kind.end]) if None not in leg], int).reshape(-1, 2)
    cost = kind.fixed_cost + fsum(problem.leg_cost(legs[:, 0], legs[:, 1], kind))
    cost += problem.time_cost(kind) * day.duration if kind.time_cost else 0.0
    faults = [
        *_cargo_faults(problem, route, kind, aboard),
        *_shipment_faults(problem, route),
        *_time_faults(problem, kind, day),
        *_limit_faults(problem, route, kind, day, distance),
    ]
    return RouteVerdict(day, aboard, distance, cost, [f"{rule}: {who} {fault}" for rule, fault in faults])


def _aboard(problem: Problem, route: Sequence[int]) -> Floats:
    stops, needs = [0, *route, 0], problem.needs
    aboard = np.zeros((len(stops), len(needs.loads)))
    for first, last in pairwise(index for index, stop in enumerate(stops) if stop in problem.depots):
        undelivered = np.cumsum(needs.unload[stops[last:first:-1]], axis=0)[::-1]
        aboard[first:last] = undelivered + np.cumsum(needs.collect[stops[first:last]], axis=0)
    return aboard


def _cargo_faults(problem: Problem, route: Sequence[int], kind: Kind, aboard: Floats) -> Iterator[tuple[str, str]]:
    needs = problem.needs
    for name, load, capacity in zip(needs.loads, aboard.max(axis=0), kind.capacity, strict=True):
        if load > capacity + max(LOAD_TOLERANCE, 1e-14 * capacity * len(route)):
            holder, what = "it" if problem.fleet.is_listed else "a vehicle", f" of {name}" * (len(needs.loads) > 1)
            yield "capacity", f"carries {load:.10g}{what}, but {holder} holds {capacity:.10g}"
    for stop in route:
        if lacking := needs.skills[stop] - kind.skills:
            yield "skills", f"serves customer {problem.ids[stop]} without {', '.join(sorted(lacking))}"
        if stop in problem.depots and (kind.reload is None or stop != kind.start):
            yield "reload", f"calls at the depot {problem.ids[stop]} on its way, where it may not reload"


def _shipment_faults(problem: Problem, route: Sequence[int]) -> Iterator[tuple[str, str]]:
    needs, ids, aboard = problem.needs, problem.ids, []
    for stop in (*route, 0):
        if stop in needs.pickups:
            aboard.append(stop)
        elif stop in problem.depots:
            for pickup in aboard:
                yield (
                    "shipment",
                    f"collects at {ids[pickup]}, but does not deliver to {ids[needs.partners[pickup]]} on that trip",
                )
            aboard = []
        elif stop in needs.partners and needs.partners[stop] in aboard:
            aboard.remove(needs.partners[stop])
        elif stop in needs.partners:
            yield "shipment", f"delivers to {ids[stop]} before it has collected at {ids[needs.partners[stop]]}"


def _time_faults(problem: Problem, kind: Kind, day: Timetable) -> Iterator[tuple[str, str]]:
    show, (start, *visits) = problem.show_time, day.visits
    if start.is_late:
        yield "release", f"cannot leave before {show(start.departure)}, but must by {show(kind.leave_by)}"
    for visit in visits:
        stop, is_end = visit.stop, visit is visits[-1]
        depot = "its end" if stop is None else f"the depot {problem.ids[stop]}" if problem.depots[1:] else "the depot"
        place = depot if stop is None or stop in problem.depots else f"customer {problem.ids[stop]}"
        if isinf(visit.leg) or isinf(visit.arrival):
            yield "closed leg", f"has no way to {place} from the stop before"
            return
        due = kind.due if is_end or stop is None else kind.leave_by if stop in problem.depots else problem.due[stop]
        if visit.start > due + TIME_TOLERANCE:
            if stop is not None and due == problem.due[stop]:
                yield "time window", f"reaches {place} at {show(visit.start)}, but it closes at {show(due)}"
            else:
                yield "shift", f"reaches {place} at {show(visit.start)}, but its shift ends at {show(due)}"
    if day.lacks_break:
        yield "break", "has no time for its break"


def _limit_faults(
    problem: Problem, route: Sequence[int], kind: Kind, day: Timetable, distance: float
) -> Iterator[tuple[str, str]]:
    stops = sum(stop not in problem.depots for stop in route)
    for rule, verb, amount, limit in (
        ("duration", "takes", day.duration, kind.max_duration),
        ("driving", "drives for", day.driving, kind.max_driving),
        ("distance", "drives", distance, kind.max_distance),
        ("stops", "serves", stops, kind.max_stops),
    ):
        if amount > limit + TIME_TOLERANCE:
            yield rule, f"{verb} {amount:.10g}, but its limit is {limit:.10g}"
