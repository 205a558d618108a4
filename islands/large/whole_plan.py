"""The plan that all islands work on. Taking routes out and putting them back costs only as much as those routes."""

import heapq
from collections import OrderedDict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.messages import PartResult
from vrptw_islands.islands.large.routes import UNSERVED, RouteSet, read_genes, write_genes
from vrptw_islands.islands.search.data import Measured
from vrptw_islands.islands.search.individual import Individual


class FreeRoute(NamedTuple):
    """One that is in no part. The emptiest sorts first."""

    fill: float
    serial: int
    label: int  # its first stop
    kind: int
    stops: IntArray


class WholePlan:
    """It is feasible at every moment: a route that is out in a part stays as it was until the part is back."""

    def __init__(self, data: LargeData, start: Individual) -> None:
        self._data, self.genes = data, start.successors
        self.vehicles, self.loss = start.vehicles, start.loss
        self.distance, self.cost = start.distance, start.score[1]
        self.label_of = np.zeros(len(self.genes), np.int32)  # by stop. A depot has 0, which is never free
        self.free_sizes = np.zeros(len(self.genes), np.int32)  # by label, and 0 where no free route has it
        self.free: OrderedDict[int, FreeRoute] = OrderedDict()  # the one that has waited longest comes first
        self._by_fill: list[FreeRoute] = []  # a heap, from which routes that have left are dropped only when met
        self._serial = 0
        routes = read_genes(data.problem, self.genes)
        self.in_use = np.bincount(routes.kinds[routes.kinds != UNSERVED], minlength=len(data.problem.fleet.kinds))
        self.put_back(routes)

    @property
    def measured(self) -> Measured:
        return Measured(self.genes, self.vehicles, self.distance, self.cost, self.loss)

    def take(self, label: int) -> FreeRoute:
        self.free_sizes[label] = 0
        return self.free.pop(label)

    def put_back(self, routes: RouteSet) -> None:
        labels = routes.stops[routes.starts]
        self.label_of[routes.stops] = np.repeat(labels, routes.sizes) * ~self._data.is_depot[routes.stops]
        self.free_sizes[labels] = routes.sizes
        is_optional = self._data.problem.needs.is_optional[labels]
        fills = np.where(routes.kinds == UNSERVED, np.where(is_optional, 1.0, -1.0), self._data.fills(routes))
        for fill, label, kind, stops in zip(
            fills.tolist(), labels.tolist(), routes.kinds.tolist(), routes.apart(), strict=True
        ):
            self._serial += 1
            # A copy, or one route would keep its whole part in memory.
            self.free[label] = route = FreeRoute(fill, self._serial, label, kind, stops.copy())
            heapq.heappush(self._by_fill, route)
        if len(self._by_fill) > 2 * (len(self.free) + self.vehicles):
            self._by_fill = sorted(self.free.values())

    def replace(self, old: RouteSet, result: PartResult) -> None:
        new, data = result.routes, self._data
        write_genes(new, data.is_depot, self.genes)
        self.vehicles += new.vehicles - old.vehicles
        self.loss += data.loss_of(new.unserved) - data.loss_of(old.unserved)
        self.distance += float(result.distances.sum()) - result.distance_before
        self.cost += float(result.costs.sum()) - result.cost_before
        for sign, routes in ((-1, old), (1, new)):
            np.add.at(self.in_use, routes.kinds[routes.kinds != UNSERVED], sign)
        self.put_back(new)

    def emptiest(self, count: int) -> list[FreeRoute]:
        """Of the free routes. A customer who must be served, and is not, comes before any."""
        found = list(self._pop_emptiest(count))
        for route in found:
            heapq.heappush(self._by_fill, route)
        return found

    def _pop_emptiest(self, count: int) -> Iterator[FreeRoute]:
        while count and self._by_fill:
            route = heapq.heappop(self._by_fill)
            if self.free.get(route.label) is route:
                count -= 1
                yield route


def route_set(routes: Sequence[FreeRoute]) -> RouteSet:
    sizes = np.array([len(route.stops) for route in routes], np.int32)
    kinds = np.array([route.kind for route in routes], np.int32)
    return RouteSet(np.concatenate([route.stops for route in routes]), sizes, kinds)
