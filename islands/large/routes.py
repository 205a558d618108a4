"""Some routes of a large plan, and the whole plan as one 32-bit number a stop, which says what follows it.

That is the next customer, plus RELOAD if the vehicle reloads on the way; or -1 less the kind of vehicle, at the end of
a route; or the stop itself, if it is a depot or is not served.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.model.problem import Floats, Problem

RELOAD = 1 << 30
UNSERVED = -1  # the kind of a "route" that holds one customer, one shipment or one group, whom no vehicle serves


@dataclass(frozen=True)
class RouteSet:
    stops: IntArray  # one route after another. A depot within one is a reload
    sizes: IntArray  # none is 0
    kinds: IntArray

    @classmethod
    def of(cls, routes: Sequence[Sequence[int]], kinds: Iterable[int]) -> Self:
        sizes = np.fromiter(map(len, routes), np.int32, len(routes))
        return cls(np.fromiter(chain.from_iterable(routes), np.int32), sizes, np.fromiter(kinds, np.int32))

    @classmethod
    def joined(cls, sets: Sequence["RouteSet"]) -> Self:
        return cls(*(np.concatenate([getattr(each, name) for each in sets]) for name in ("stops", "sizes", "kinds")))

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def starts(self) -> NDArray[np.int64]:
        return np.cumsum(self.sizes, dtype=np.int64) - self.sizes

    @property
    def vehicles(self) -> int:
        return int(np.count_nonzero(self.kinds != UNSERVED))

    @property
    def unserved(self) -> IntArray:
        return self.chosen(self.kinds == UNSERVED).stops

    def chosen(self, is_chosen: NDArray[np.bool_]) -> "RouteSet":
        return RouteSet(self.stops[np.repeat(is_chosen, self.sizes)], self.sizes[is_chosen], self.kinds[is_chosen])

    def apart(self) -> list[IntArray]:
        return [self.stops[start:end] for start, end in pairwise([*self.starts.tolist(), len(self.stops)])]

    def sums(self, by_visit: Floats) -> Floats:
        """For each route."""
        return np.add.reduceat(by_visit, self.starts) if len(self) else np.zeros(0)


def write_genes(routes: RouteSet, is_depot: NDArray[np.bool_], genes: IntArray) -> None:
    """Those of these routes' customers."""
    is_reload = is_depot[routes.stops]
    following = np.roll(routes.stops, -1)
    following = np.where(np.roll(is_reload, -1), RELOAD + np.roll(routes.stops, -2), following)
    following[routes.starts + routes.sizes - 1] = -1 - routes.kinds
    genes[routes.stops[~is_reload]] = following[~is_reload]
    genes[routes.unserved] = routes.unserved


def read_genes(problem: Problem, genes: IntArray) -> RouteSet:
    """All routes in the order of their first stops, and then all who are not served."""
    is_first = np.ones(len(genes), bool)
    is_first[genes[genes >= 0] % RELOAD] = False
    following, reload_stops = genes.tolist(), [kind.reload_stop or 0 for kind in problem.fleet.kinds]
    routes, kinds = [], []
    for gene in np.flatnonzero(is_first).tolist():
        route = []
        while gene >= 0:
            if gene >= RELOAD:
                route.append(-1)
                gene -= RELOAD
            route.append(gene)
            gene = following[gene]
        kinds.append(-1 - gene)
        routes.append([reload_stops[-1 - gene] if stop < 0 else stop for stop in route] if -1 in route else route)
    absent = np.setdiff1d(np.flatnonzero(genes == np.arange(len(genes))), problem.depots)
    return RouteSet.joined([RouteSet.of(routes, kinds), unserved_set(problem, absent.tolist())])


def unserved_set(problem: Problem, customers: Iterable[int]) -> RouteSet:
    """Those who are served or left out together stay together. Each such bundle is listed by its first stop."""
    bundles = (bundle for stop in customers if (bundle := problem.bundle_of(stop))[0] == stop)
    return RouteSet.of(routes := list(bundles), [UNSERVED] * len(routes))
