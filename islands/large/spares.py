"""Share the free vehicles among the parts that are out, so that all their results fit the fleet together."""

import math

import numpy as np

from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.messages import Part
from vrptw_islands.islands.large.routes import RouteSet
from vrptw_islands.islands.large.whole_plan import WholePlan
from vrptw_islands.islands.search.individual import Goal

_LEAST_WANTED, _WANTED_SHARE = 2, 0.25  # of a part's routes
_MOST_KINDS = 24  # each adds to a part's tables, and perhaps a depot to its matrix


class SpareVehicles:
    def __init__(self, data: LargeData, goal: Goal, plan: WholePlan, islands: int, random: np.random.Generator) -> None:
        self._goal, self._plan, self._islands, self._random = goal, plan, islands, random
        self._asked_kinds = data.asked_kinds
        self._unlent = np.bincount(data.problem.fleet.kind_numbers)  # by kind, whether in use or not
        self._unlent_in_all = goal.available

    def lend(self, routes: RouteSet, seeks_fewer: bool) -> Part:
        waiting = len(routes) - routes.vehicles
        wanted = waiting + max(_LEAST_WANTED, math.ceil(_WANTED_SHARE * routes.vehicles))
        free = self._unlent - self._plan.in_use
        kinds = np.flatnonzero(free > 0)
        if len(kinds) > _MOST_KINDS:
            asked = {kind for stop in routes.stops.tolist() for kind in self._asked_kinds.get(stop, ())}
            drawn = self._random.choice(kinds, _MOST_KINDS, replace=False)
            kinds = np.union1d(drawn, self._random.permutation(kinds[np.isin(kinds, list(asked))])[:_MOST_KINDS])
        spare_kinds = {kind: self._share(int(free[kind]), wanted) for kind in kinds.tolist()}
        may_grow = waiting > 0 or (self._goal.enough_vehicles > 0 and not seeks_fewer)
        spares = self._share(self._unlent_in_all - self._plan.vehicles, wanted) if may_grow else 0
        part = Part(routes, spare_kinds, min(spares, sum(spare_kinds.values())), seeks_fewer)
        self._count(part, -1)
        return part

    def take_back(self, part: Part) -> None:
        self._count(part, 1)

    def _share(self, free: int, wanted: int) -> int:
        return min(wanted, math.ceil(max(0, free) / self._islands))

    def _count(self, part: Part, sign: int) -> None:
        self._unlent_in_all += sign * part.spares
        for kind, count in part.spare_kinds.items():
            self._unlent[kind] += sign * count
