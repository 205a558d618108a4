"""Even out a finished plan's routes: all at once, or in a large plan a few neighbours at a time."""

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from math import fsum

import numpy as np

from vrptw_islands.islands.checking.checker import Routes, check_route
from vrptw_islands.islands.large.proximity import spatial_order
from vrptw_islands.islands.large.threshold import LARGE_FROM
from vrptw_islands.islands.model.day.rules import Balance
from vrptw_islands.islands.model.excerpts import anonymous, excerpt
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.clock import Clock
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.fairness import fairer_plans
from vrptw_islands.islands.search.individual import Goal, routes_of
from vrptw_islands.islands.search.route_models import build_search_data
from vrptw_islands.islands.settings import Settings

_PART_SIZE, _FEWEST_ROUTES = 300, 4
_LARGEST_PART = 5000  # stops
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Balancing:
    problem: Problem
    measure: Balance
    settings: Settings
    clock: Clock

    def of(self, routes: Routes, seconds: float) -> Generator[None, None, list[list[int]]]:
        """Each part may cost the same share more. Those for which no time is left stay as they are."""
        plan = {vehicle: list(route) for vehicle, route in enumerate(routes) if len(route)}
        until, left, parts = self.clock.now() + seconds, sum(map(len, routes)), list(self._parts(routes))
        spares = [vehicle for vehicle in range(len(self.problem.fleet.names)) if vehicle not in plan and not parts[1:]]
        prizes = 0.0 if parts[1:] else self._missed_prizes(routes)
        for vehicles in parts:
            old = {vehicle: plan.pop(vehicle) for vehicle in vehicles}
            size, now = sum(map(len, old.values())), self.clock.now()
            is_due = now < until and len(old) + len(spares) > 1 and size <= _LARGEST_PART
            plan |= (yield from self._part(old, spares, prizes, now + (until - now) * size / left)) if is_due else old
            left -= size
        return [plan.get(vehicle, []) for vehicle in range(max(plan, default=-1) + 1)]

    def _parts(self, routes: Routes) -> Iterator[list[int]]:
        used = [vehicle for vehicle, route in enumerate(routes) if len(route)]
        if self.problem.customers < LARGE_FROM:
            yield used
            return
        rank = np.zeros(len(self.problem.ids))
        rank[spatial_order(self.problem)] = np.arange(self.problem.customers)
        part, size = list[int](), 0
        for vehicle in sorted(used, key=lambda vehicle: np.median(rank[list(routes[vehicle])])):
            part, size = [*part, vehicle], size + len(routes[vehicle])
            if size >= _PART_SIZE and len(part) >= _FEWEST_ROUTES:
                yield part
                part, size = [], 0
        yield from filter(None, [part])

    def _part(
        self, old: dict[int, list[int]], spares: Sequence[int], prizes: float, until: float
    ) -> Generator[None, None, dict[int, list[int]]]:
        """Routes are by vehicle."""
        fleet = self.problem.fleet
        vehicles = sorted([*old, *spares], key=lambda vehicle: (fleet.kind_number(vehicle), vehicle not in old))
        customers = np.setdiff1d(np.concatenate(list(old.values())), self.problem.depots)
        part, stops = excerpt(self.problem, customers, Counter(map(fleet.kind_number, vehicles)))
        part = anonymous(part.amended(is_optional=np.zeros(len(stops), bool)))
        goal = Goal(enough_vehicles=len(old), fewest_possible=len(old), available=len(old))
        context = SearchContext(build_search_data(part, self.settings), self.settings, goal, self.clock, 0)
        number_of = {stop: number for number, stop in enumerate(stops.tolist())}
        own_routes = [[number_of[stop] for stop in old.get(vehicle, [])] for vehicle in vehicles]
        start, value = context.judge(context.data.successors_of(own_routes)), self._value(old)
        if start.loss:  # only the checker's wider tolerance allows it
            return old
        allowance = self.problem.day.balance_slack * (value + prizes)
        seconds = until - self.clock.now()
        for plan in (yield from fairer_plans(context, self.measure, start, start.score[1] + allowance, seconds)):
            found = zip(vehicles, routes_of(context.data, plan), strict=False)
            new = {vehicle: stops[route].tolist() for vehicle, route in found if route}
            if self._value(new) <= (value + allowance) * (1 + _ROUNDING):  # which leaves out moves and the margin
                return new
        return old

    def _value(self, plan: dict[int, list[int]]) -> float:
        """As it is reported."""
        verdicts = (check_route(self.problem, route, vehicle) for vehicle, route in plan.items())
        return fsum(each.cost if self.settings.objective == "cost" else each.distance for each in verdicts)

    def _missed_prizes(self, routes: Routes) -> float:
        prizes = self.problem.needs.prizes_in_force
        missed = prizes.sum() - sum(prizes[list(route)].sum() for route in routes)
        return float(missed) if self.settings.objective == "cost" else 0.0
