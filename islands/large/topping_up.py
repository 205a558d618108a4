"""Fill up the routes of a first plan, from the outside in, with stops from routes that are nearer the depot.

Savings leave each village a route that is partly empty. Far from the depot that is dear, and an anneal, whose steps
are as small as the gaps between neighbours, cannot move the room to the next village.
"""

from collections.abc import Generator

import numpy as np

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.large.proximity import nearest_customers
from vrptw_islands.islands.large.routes import RouteSet
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.search.data import LOAD_SLACK

_NEAR_ENDS = 48
_SAMPLED_ROUTES = 400  # of all that are nearer the depot, for a route that has left its village behind
_ROUTES_A_SLICE = 200


class ToppingUp:
    def __init__(self, problem: Problem, routes: RouteSet, random: np.random.Generator) -> None:
        self._problem, self._random = problem, random
        self._to_depot: Floats = problem.distance(np.arange(len(problem.ids)), 0)
        apart = routes.apart()
        outward = np.argsort(-routes.sums(self._to_depot[routes.stops]) / routes.sizes, kind="stable")
        self._routes = [apart[index] for index in outward.tolist()]
        self._ends = np.array([route[[0, -1]] for route in self._routes])  # 0 once a route is gone
        self._route_of = np.zeros(len(problem.ids), np.int32)
        self._route_of[self._ends] = np.arange(len(routes))[:, None]
        self._first_ends = self._ends.copy()
        self._nearest = nearest_customers(problem, np.unique(self._ends), _NEAR_ENDS)

    def run(self) -> Generator[None, None, RouteSet]:
        for index in range(len(self._routes) - 1):
            while len(self._routes[index]) and self._top_up(index):
                pass
            if index % _ROUTES_A_SLICE == 0:
                yield
        routes = [route for route in self._routes if len(route)]
        sizes = np.array(list(map(len, routes)), np.int32)
        return RouteSet(np.concatenate(routes), sizes, np.zeros_like(sizes))

    def _top_up(self, index: int) -> bool:
        """From one other route. A unit of room is worth its share of the way to where it is filled, and back."""
        problem, to_depot, route = self._problem, self._to_depot, self._routes[index]
        room = problem.capacity + LOAD_SLACK - problem.demand[route].sum()
        others = self._candidates(index)
        ends = self._ends[others].ravel()
        own = route[[0, -1], None]
        detours = problem.distance(own, ends) + to_depot[ends] - to_depot[own]
        gains = 2 * to_depot[ends] * min(1.0, room / problem.capacity) - detours
        gains[:, (ends == 0) | (problem.demand[ends] > room)] = 0.0
        if not gains.size or not gains.max() > 0:
            return False
        own_end, choice = np.unravel_index(np.argmax(gains), gains.shape)
        other = int(others[choice // 2])
        giver = self._routes[other][:: -1 if choice % 2 else 1]
        count = int(np.searchsorted(np.cumsum(problem.demand[giver]), room, side="right"))
        self._routes[index] = np.concatenate([route[:: 1 if own_end else -1], giver[:count]])
        self._routes[other] = rest = giver[count:]
        self._ends[other] = rest[[0, -1]] if len(rest) else 0
        return True

    def _candidates(self, index: int) -> IntArray:
        near = self._route_of[self._nearest[self._first_ends[index]]].ravel()
        sampled = self._random.integers(index + 1, len(self._routes), _SAMPLED_ROUTES, np.int32)
        return np.concatenate([near[near > index], sampled])
