"""Judge a plan by plain arithmetic. This shares nothing with the kernels."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, isinf

from vrptw_islands.islands.model.problem import Problem

TIME_TOLERANCE = 1e-6
LOAD_TOLERANCE = 1e-9

Routes = Sequence[Sequence[int]]  # stop numbers, without the depot


@dataclass(frozen=True)
class Visit:
    stop: int
    leg: float  # the distance from the stop before
    arrival: float
    start: float
    departure: float


@dataclass(frozen=True)
class Verdict:
    vehicles: int
    distance: float
    faults: list[str]


def drive(problem: Problem, route: Sequence[int], delay: float = 0.0) -> list[Visit]:
    """Leave the depot `delay` after it opens and serve everyone as early as possible. The last visit is the return."""
    origins, targets = [0, *route], [*route, 0]
    lengths, times = problem.distance(origins, targets).tolist(), problem.duration(origins, targets).tolist()
    visits, clock = [], float(problem.ready[0]) + delay
    for stop, length, time in zip(targets, lengths, times, strict=True):
        arrival = clock + time
        start = max(arrival, float(problem.ready[stop]))
        clock = start + float(problem.service[stop])
        visits.append(Visit(stop, length, arrival, start, clock))
    return visits


def check_plan(problem: Problem, routes: Routes) -> Verdict:
    used = [(number, route) for number, route in enumerate(routes, 1) if len(route)]
    faults, legs = _coverage_faults(problem, routes), []
    if problem.vehicles is not None and len(used) > problem.vehicles:
        faults.append(f"fleet: the plan uses {len(used)} vehicles, but there are {problem.vehicles}")
    for number, route in used:
        visits = drive(problem, route)
        legs += [visit.leg for visit in visits]
        faults += _route_faults(problem, number, visits)
    return Verdict(len(used), fsum(legs), faults)


def _coverage_faults(problem: Problem, routes: Routes) -> list[str]:
    visits = Counter(stop for route in routes for stop in route)
    return [
        f"coverage: customer {problem.ids[stop]} is " + (f"visited {count} times" if count else "not visited")
        for stop in range(1, problem.customers + 1)
        if (count := visits[stop]) != 1
    ]


def _route_faults(problem: Problem, number: int, visits: list[Visit]) -> list[str]:
    faults = []
    load = fsum(problem.demand[visit.stop] for visit in visits)
    if load > problem.capacity + max(LOAD_TOLERANCE, 1e-14 * problem.capacity):
        faults.append(f"capacity: route {number} carries {load:.10g}, but a vehicle holds {problem.capacity:.10g}")
    for visit in visits:
        place = f"customer {problem.ids[visit.stop]}" if visit.stop else "the depot"
        if isinf(visit.leg) or isinf(visit.arrival):
            return [*faults, f"closed leg: route {number} has no way to {place} from the stop before"]
        if visit.arrival > (due := problem.due[visit.stop]) + TIME_TOLERANCE:
            arrival, closing = problem.show_time(visit.arrival), problem.show_time(due)
            faults.append(f"time window: route {number} reaches {place} at {arrival}, but it closes at {closing}")
    return faults
