"""One long anneal that islands share: in each round, each cools its own part of the routes."""

from collections.abc import Generator
from dataclasses import replace
from random import Random

import numpy as np
from numpy.typing import NDArray

from islands.cooperation.messages import Assignment, Melt, Piece
from islands.cooperation.teams import Teams
from islands.kernels.network import DEPOT
from islands.search.annealing import Annealer
from islands.search.context import Making, Workshop
from islands.search.individual import Individual

_FEWEST_ROUTES_A_PART = 10
_HEAT = 0.9  # the start has been through the hottest part already
_LONGEST_REST = 0.05


class Trunk:
    def __init__(self, shop: Workshop, annealer: Annealer) -> None:
        self._shop, self._annealer = shop, annealer
        self._alone = Teams()

    def grow(self, start: Individual, seconds: float) -> Making:
        shop, annealer, furnace = self._shop, self._annealer, self._annealer.furnace
        most = min(shop.customers // shop.settings.annealing.part_size, start.vehicles // _FEWEST_ROUTES_A_PART)
        schedule = annealer.schedule(seconds, _HEAT)
        annealer.begin(start, schedule)
        slots = int(furnace.plan.totals["slots"])
        piece = Piece(start.score[0], most if shop.has_company else 1, schedule, shop.clock.now(), 0, furnace.draw())
        shop.founding = piece
        while True:
            task = yield from self._trade(piece)
            if task.harvest is not None:
                shop.judge(task.harvest.successors.astype(np.int32))
            furnace.pour(task.whole, slots)
            if task.until is None:
                return (yield from annealer.finish(task.schedule))
            self._keep_own_part(task, slots)
            yield from annealer.follow(task.schedule, task.until)
            part, feasible = furnace.draw(), furnace.draw_champion()
            piece = replace(piece, now=shop.clock.now(), round=task.round, melt=part, feasible=feasible)
            shop.founding = replace(piece, schedule=task.schedule, round=0, melt=task.whole, feasible=None)

    def _trade(self, piece: Piece) -> Generator[None, None, Assignment]:
        shop = self._shop
        if piece.largest_team < 2 and (task := self._alone.exchange(0, piece)):
            return task
        shop.piece, shop.assignment = piece, None
        yield
        while shop.assignment is None or shop.assignment.fleet != piece.fleet:
            if shop.piece is None:
                shop.clock.rest(min((shop.clock.now() - piece.now) / 8, _LONGEST_REST))
                shop.piece = replace(piece, now=shop.clock.now(), melt=None, feasible=None)
            yield
        return shop.assignment

    def _keep_own_part(self, task: Assignment, slots: int) -> None:
        """Every member draws the same borders, from the round's number."""
        shop, furnace = self._shop, self._annealer.furnace
        if task.parts == 1:
            return
        route_of, random = furnace.plan.nodes["route"][: shop.sites], Random(f"{shop.settings.seed} {task.round}")
        mine = customers_of_part(shop.net.distance, route_of, task.rank, task.parts, random)
        successors = np.full_like(task.whole.successors, -1)
        successors[mine] = task.whole.successors[mine]
        spares = (slots - furnace.plan.totals["vehicles"] + (task.rank + task.round) % task.parts) // task.parts
        furnace.pour(Melt(successors, task.whole.prices), int(np.count_nonzero(successors == DEPOT) + spares))


def customers_of_part(
    distance: NDArray[np.float64], route_of: NDArray[np.uint16], rank: int, parts: int, random: Random
) -> NDArray[np.intp]:
    """Halve the routes again and again, by which of two random customers they are closer to."""
    customers = np.arange(1, len(route_of))
    while parts > 1 and len(customers):
        pole, *others = (customers[random.randrange(len(customers))] for _ in range(4))
        opposite = max(others, key=lambda other: distance[pole, other])
        routes = route_of[customers]
        sizes = np.bincount(routes)
        leaning = np.bincount(routes, distance[pole, customers] - distance[opposite, customers]) / np.maximum(sizes, 1)
        order, lower = np.argsort(leaning, kind="stable"), parts // 2
        is_lower = np.zeros(len(sizes), bool)
        is_lower[order] = np.cumsum(sizes[order]) - sizes[order] / 2 < len(customers) * lower / parts
        if rank < lower:
            customers, parts = customers[is_lower[routes]], lower
        else:
            customers, rank, parts = customers[~is_lower[routes]], rank - lower, parts - lower
    return customers
