"""To the search, vehicles that are alike are one. Give each route the one that had most of its stops before."""

from collections import Counter

from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.model.problem import Problem


def on_their_vehicles(problem: Problem, routes: list[list[int]], earlier: Routes) -> list[list[int]]:
    """Where no fleet is listed, routes only have numbers, and those are left without a gap."""
    fleet = problem.fleet
    vehicles = len(fleet.names) if fleet.is_listed else sum(map(bool, routes))
    if not any(map(len, earlier)) or len(routes) > len(fleet.names):
        return routes
    had = {stop: old for old, route in enumerate(earlier[:vehicles]) for stop in route if stop not in problem.depots}
    overlaps = Counter((new, had[stop]) for new, route in enumerate(routes) for stop in route if stop in had)
    placed: dict[int, list[int]] = {}
    waiting = {new: route for new, route in enumerate(routes) if route}
    for (new, old), _ in overlaps.most_common():
        if new in waiting and old not in placed and fleet.kind_number(new) == fleet.kind_number(old):
            placed[old] = waiting.pop(new)
    free = [iter([vehicle for vehicle in numbers if vehicle not in placed]) for numbers in fleet.numbers]
    placed |= {next(free[fleet.kind_number(new)]): route for new, route in waiting.items()}
    return [placed.get(vehicle, []) for vehicle in range(max(placed, default=-1) + 1)]
