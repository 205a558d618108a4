"""What the rules of a working day come to in a plan: who is late, who works overtime, and how even the routes are."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from vrptw_islands.driver.outputs.schedule import Call, Trip, trips_of
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.model.problem import Problem


@dataclass(frozen=True)
class DayFigures:
    """No route is timed for a rule that the problem does not have."""

    problem: Problem
    routes: Routes

    @property
    def late(self) -> list[Call]:
        trips = self._trips if self.problem.day.allows_lateness else []
        return [call for trip in trips for call in trip.calls if 0 < call.late_by < math.inf]

    @property
    def with_overtime(self) -> list[Trip]:
        has_rule = any(kind.overtime_after < math.inf for kind in self.problem.fleet.kinds)
        return [
            trip for trip in (self._trips if has_rule else []) if self.problem.time_tolerance < trip.overtime < math.inf
        ]

    @property
    def moved(self) -> list[int]:
        day, fleet = self.problem.day, self.problem.fleet
        routes = enumerate(self.routes) if day.preferences else ()
        return [stop for vehicle, route in routes for stop in route if day.is_moved(stop, fleet.kind(vehicle))]

    @cached_property
    def _trips(self) -> list[Trip]:
        return trips_of(self.problem, self.routes)


class Spread(NamedTuple):
    """Of the balanced measure. A day is in the problem's unit of time, and a load is a share."""

    least: float
    most: float
    distance: float
    cost: float


def spread_of(problem: Problem, routes: Routes) -> Spread:
    trips = trips_of(problem.departing("late"), routes)
    by_measure: dict[str, list[float]] = {
        "hours": [trip.duration for trip in trips],
        "stops": [len(trip.customers) for trip in trips],
        "load": [trip.fullest or 0.0 for trip in trips],
    }
    measures = by_measure[problem.day.balance or "hours"]
    prizes = problem.needs.prizes_in_force
    missed = prizes.sum() - sum(prizes[list(route)].sum() for route in routes)
    cost = math.fsum(trip.cost for trip in trips) + float(missed)
    return Spread(min(measures, default=0), max(measures, default=0), math.fsum(trip.distance for trip in trips), cost)
