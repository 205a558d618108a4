"""Find vehicles for routes that name none."""

from collections.abc import Sequence

from vrptw_islands.islands.checking.checker import Routes, RouteVerdict, check_route
from vrptw_islands.islands.checking.costs import moves_on
from vrptw_islands.islands.model.problem import Problem


def assign_vehicles(problem: Problem, routes: Routes, known: dict[int, int]) -> dict[int, int]:
    """The position of each vehicle's route. `known` has the vehicles of some routes, by position.

    As many of the others as possible get a vehicle on which they break no rule, a cheap one by preference.
    """
    fleet = problem.fleet
    taken = set(known.values())
    free = [[number for number in numbers if number not in taken] for numbers in fleet.numbers]
    verdicts = {
        index: [check_route(problem, route, numbers[0]) for numbers in fleet.numbers]
        for index, route in enumerate(routes)
        if index not in known and len(route)
    }
    choices = {
        index: sorted(range(len(own)), key=_ranks(problem, routes[index], own).__getitem__)
        for index, own in verdicts.items()
    }
    drivers: list[list[int]] = [[] for _ in free]

    def place(index: int, seen: set[int]) -> bool:
        """Along an augmenting path."""
        fitting = [kind for kind in choices[index] if not verdicts[index][kind].violations and kind not in seen]
        seen.update(fitting)
        for kind in sorted(fitting, key=lambda kind: len(drivers[kind]) == len(free[kind])):
            if len(drivers[kind]) == len(free[kind]):
                if (moved := next((other for other in drivers[kind] if place(other, seen)), None)) is None:
                    continue
                drivers[kind].remove(moved)
            drivers[kind].append(index)
            return True
        return False

    surplus: list[int] = []
    for index in [index for index in choices if not place(index, set())]:
        kind = next((kind for kind in choices[index] if len(drivers[kind]) < len(free[kind])), None)
        (surplus if kind is None else drivers[kind]).append(index)
    driven = {number: index for index, number in known.items()} | dict(enumerate(surplus, len(fleet.names)))
    driven |= {number: index for pair in zip(free, drivers, strict=True) for number, index in zip(*pair, strict=False)}
    return driven


def _ranks(problem: Problem, route: Sequence[int], verdicts: Sequence[RouteVerdict]) -> list[tuple[int, int, float]]:
    """By kind of vehicle."""
    pairs = zip(problem.fleet.kinds, verdicts, strict=True)
    return [(len(verdict.violations), moves_on(problem, route, kind), verdict.cost) for kind, verdict in pairs]
