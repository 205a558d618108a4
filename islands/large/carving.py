"""Choose the routes of the next part: those that touch a seed, those that touch these, and so on."""

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.routes import UNSERVED
from vrptw_islands.islands.large.tunables import CARVING, SIZES
from vrptw_islands.islands.large.whole_plan import FreeRoute, WholePlan

_OFFSETS = np.unique(np.geomspace(1, 1e6, 80).astype(np.int64))


class Carver:
    def __init__(self, data: LargeData, plan: WholePlan, random: np.random.Generator) -> None:
        self._data, self._plan, self._random = data, plan, random

    def around_oldest(self, size: int) -> list[FreeRoute]:
        """The route that has waited longest lies between recent parts, so the borders move."""
        return self._grown(self._with_own_vehicle(self._plan.take(next(iter(self._plan.free)))), size)

    def around_emptiest(self, size: int) -> list[FreeRoute]:
        """Where a route is likeliest to go. If its neighbours have too little room, it gets the emptiest anywhere."""
        plan = self._plan
        seed = plan.emptiest(int(self._random.geometric(1 / CARVING.mean_seed_rank)))[-1]
        routes = self._grown(self._with_own_vehicle(plan.take(seed.label)), round(CARVING.near_share * size))
        room, stops = sum(1 - min(abs(route.fill), 1.0) for route in routes), _size_of(routes)
        for route in plan.emptiest(len(routes)):
            if room >= CARVING.enough_room or stops + len(route.stops) > size or route.fill >= 1:
                break
            routes.append(plan.take(route.label))
            room, stops = room + 1 - abs(route.fill), stops + len(route.stops)
        return self._grown(routes, size)

    def _with_own_vehicle(self, seed: FreeRoute) -> list[FreeRoute]:
        """One who waits for certain vehicles gets the emptiest of them, which may be far away."""
        if seed.kind != UNSERVED or (kinds := self._data.asked_kinds.get(seed.label)) is None:
            return [seed]
        own = min((route for route in self._plan.free.values() if route.kind in kinds), default=None)
        return [seed] if own is None else [seed, self._plan.take(own.label)]

    def _grown(self, routes: list[FreeRoute], size: int) -> list[FreeRoute]:
        """In waves, each of which takes the free routes that have most of their stops beside the part."""
        plan, stops = self._plan, _size_of(routes)
        touched, newest = np.zeros(0, np.int32), list(routes)
        while stops < size or len(routes) < CARVING.fewest_routes:
            beside = plan.label_of[self._data.nearest[np.concatenate([route.stops for route in newest])]]
            touched = np.concatenate([touched, beside.ravel()])
            touched = touched[plan.free_sizes[touched] > 0]
            labels = self._most_touched(touched) if len(touched) else self._closest_in_order(routes[0])
            if not len(labels):
                break
            wanted = min(size - stops, CARVING.growth * stops)
            count = 1 + int(np.searchsorted(np.cumsum(plan.free_sizes[labels]), wanted))
            if self._data.problem.is_general and stops + plan.free_sizes[labels[:count]].sum() > SIZES.folded_from:
                break
            newest = [plan.take(label) for label in labels[:count].tolist()]
            routes, stops = routes + newest, stops + _size_of(newest)
        return routes

    def _most_touched(self, touched: NDArray[np.int32]) -> NDArray[np.int32]:
        labels, counts = np.unique(touched, return_counts=True)
        noise = self._random.lognormal(0.0, CARVING.noise, len(labels))
        return labels[np.argsort(-noise * counts / np.sqrt(self._plan.free_sizes[labels]))]

    def _closest_in_order(self, seed: FreeRoute) -> NDArray[np.int32]:
        """For a part that has used up its village, or is hemmed in by other parts."""
        data, plan = self._data, self._plan
        ranks = data.rank[self._random.choice(seed.stops)] + np.outer(_OFFSETS, (1, -1)).ravel()
        labels = plan.label_of[data.order[ranks[(ranks >= 0) & (ranks < len(data.order))]]]
        return np.compress(plan.free_sizes[labels] > 0, labels)[:1]


def _size_of(routes: list[FreeRoute]) -> int:
    return sum(len(route.stops) for route in routes)
