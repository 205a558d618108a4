"""Judge the rules that tie a stop to vehicles, to an end of its route, or to other stops."""

from collections.abc import Iterator, Sequence

from vrptw_islands.islands.checking.violations import Rule, Violation
from vrptw_islands.islands.model.day.rules import FIRST, LAST
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Problem


def tie_violations(problem: Problem, route: Sequence[int], kind: Kind) -> Iterator[Violation]:
    day = problem.day
    if day.pins:
        yield from (Violation(Rule.PIN, stop=stop) for stop in route if day.is_pinned_elsewhere(stop, kind))
    if not day.positions[list(route)].any():
        return
    customers = [stop for stop in route if stop not in problem.depots and stop not in day.past.hidden]
    for position, inwards in ((FIRST, customers), (LAST, customers[::-1])):
        has_passed_another = False
        for stop in inwards:
            if day.positions[stop] != position:
                has_passed_another = True
            elif has_passed_another:
                yield Violation(Rule.POSITION, stop=stop)


def group_violations(problem: Problem, routes: Sequence[Sequence[int]]) -> Iterator[Violation]:
    """One for each stop that is not on the vehicle of its group's first served stop."""
    if not problem.day.groups:
        return
    vehicle_of = {stop: vehicle for vehicle, route in enumerate(routes) for stop in route}
    for group in problem.day.groups:
        vehicle = next((vehicle_of[stop] for stop in group if stop in vehicle_of), None)
        yield from (Violation(Rule.TOGETHER, vehicle, stop) for stop in group if vehicle_of.get(stop) != vehicle)
