"""The lines along which routes are drawn: the streets where there are roads, and else straight."""

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from vrptw_islands.driver.inputs.roads.legs import places_of
from vrptw_islands.driver.inputs.roads.maps import map_folder
from vrptw_islands.driver.inputs.roads.shapes import shapes_on
from vrptw_islands.driver.inputs.roads.streets import streets_within
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Floats, Problem

_SURROUNDINGS = 0.5  # of the routes' longer side: streets are drawn this far beyond them
_LEAST_DEGREES = 0.004


@dataclass(frozen=True)
class RouteLines:
    legs: dict[int, list[Floats]]  # by vehicle, in the problem's coordinates
    follow_streets: bool = False


def route_lines(problem: Problem, routes: Routes) -> RouteLines:
    """Where the roads are out of reach, the plan is still drawn."""
    driven = {vehicle: route for vehicle, route in enumerate(routes) if len(route)}
    if problem.roads is not None:
        try:
            return lines_along(problem, driven, follow_streets=True)
        except InputError as error:
            logging.getLogger("vrptw_islands").warning("Legs are drawn straight, for want of the roads: %s", error)
    return lines_along(problem, driven, follow_streets=False)


def lines_along(problem: Problem, routes: Mapping[int, Sequence[int]], follow_streets: bool) -> RouteLines:
    assert problem.coordinates is not None
    places, legs = places_of(problem) if follow_streets else [], {}
    for vehicle, route in routes.items():
        kind = problem.fleet.kind(vehicle)
        tour = problem.path(route or [kind.start or kind.end or 0], vehicle)
        if follow_streets:
            legs[vehicle + 1] = _on_streets(problem, places, tour, kind)
        else:
            legs[vehicle + 1] = [problem.coordinates[[*leg]] for leg in pairwise(tour)]
    return RouteLines(legs, follow_streets)


def _on_streets(problem: Problem, places: list[tuple[float, float]], tour: list[int], kind: Kind) -> list[Floats]:
    """A plan that is only being checked may have a leg that no street makes."""
    assert problem.roads is not None
    roads = problem.roads.for_profile(kind.profile)
    lines: list[Floats] = []
    for is_closed, group in groupby(pairwise(tour), lambda leg: math.isinf(problem.duration(leg[0], leg[1], kind))):
        legs = [(places[origin], places[target]) for origin, target in group]
        stretch = [legs[0][0], *(target for _, target in legs)]
        lines += map(np.array, legs) if is_closed else shapes_on(roads).along(stretch)
    return lines


def joined(legs: Sequence[Floats]) -> Floats:
    return np.vstack([legs[0][:1], *(leg[1:] for leg in legs)])


def streets_around(problem: Problem, lines: RouteLines) -> list[list[Floats]]:
    """By rank, the largest roads first. There are none without a map file."""
    if problem.roads is None or problem.roads.digest is None:
        return []
    points = np.vstack([places_of(problem), *(leg for legs in lines.legs.values() for leg in legs)])
    low, high = points.min(axis=0), points.max(axis=0)
    stretch = np.array([1 / max(math.cos(math.radians(low[1])), 0.01), 1.0])
    side = max(float(((high - low) / stretch).max()), _LEAST_DEGREES)
    reach = (0.5 + _SURROUNDINGS) * side * stretch
    return streets_within(map_folder(problem.roads), (low + high) / 2 - reach, (low + high) / 2 + reach)
