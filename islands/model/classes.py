"""Tell from a problem's numbers which of Solomon's six classes it is like."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from vrptw_islands.islands.model.problem import Floats, Problem

Layout = Literal["clustered", "random", "mixed"]

_LETTERS = {"clustered": "C", "random": "R", "mixed": "RC"}
_LONG_ROUTE = 20  # stops; the benchmarks have about 11, or 37 and more
_NEIGHBOURS = 4
_MOST_LEGS = 2_000_000
_MEAN_LEG_IN_UNIT_SQUARE = 0.5214


@dataclass(frozen=True)
class InstanceClass:
    layout: Layout
    stops_a_route: float

    @property
    def has_long_routes(self) -> bool:
        return self.stops_a_route >= _LONG_ROUTE

    @property
    def name(self) -> str:
        return _LETTERS[self.layout] + ("2" if self.has_long_routes else "1")

    def __str__(self) -> str:
        routes = f"{'long' if self.has_long_routes else 'short'} routes of up to {self.stops_a_route:.0f} stops"
        return f"{self.layout} customers and {routes} (class {self.name})"


def classify(problem: Problem) -> InstanceClass:
    customers = problem.customer_stops
    if problem.customers <= 2 * _NEIGHBOURS:
        return InstanceClass("random", _stops_a_route(problem, hop=0.0))
    sample = np.random.default_rng(0).permutation(customers)[: _MOST_LEGS // problem.customers, None]
    legs = np.where(sample == customers, math.inf, problem.distance(sample, customers))
    nearest = np.argpartition(legs, _NEIGHBOURS, axis=1)[:, :_NEIGHBOURS]
    hops = problem.duration(sample, customers[nearest])
    layout = _layout(np.take_along_axis(legs, nearest, axis=1).mean(axis=1), _finite_mean(legs), problem.customers)
    return InstanceClass(layout, _stops_a_route(problem, _finite_mean(hops)))


def _layout(spacings: Floats, mean_leg: float, customers: int) -> Layout:
    """By each customer's spacing, beside what it would be if all were scattered evenly over the same area."""
    side = mean_leg / _MEAN_LEG_IN_UNIT_SQUARE
    even = side * np.mean([math.sqrt(rank / (math.pi * customers)) for rank in range(1, _NEIGHBOURS + 1)])
    crowded, lonely = np.mean(spacings < 0.6 * even), np.mean(spacings > even)
    if crowded >= 0.26 and lonely >= 0.22:
        return "mixed"
    return "random" if crowded < 0.15 and lonely >= 0.33 else "clustered"


def _stops_a_route(problem: Problem, hop: float) -> float:
    """As many as the load and the length of the day allow."""
    demand, pace = problem.demand.sum(), problem.service.sum() / max(1, problem.customers) + hop
    by_load = problem.customers * problem.capacity / demand if demand else math.inf
    by_time = (problem.due[0] - problem.ready[0]) / pace if pace else math.inf
    return float(min(problem.customers, by_load, by_time))


def _finite_mean(values: Floats) -> float:
    finite = values[np.isfinite(values)]
    return float(finite.mean()) if finite.size else 0.0
