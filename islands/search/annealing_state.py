"""A plan, and all that the annealing kernel needs to work on it."""

import numpy as np

from islands.cooperation.messages import Melt
from islands.kernels.anneal import Climate, anneal, new_champion, set_load_price
from islands.kernels.jit import IntArray
from islands.kernels.local_search import FORBIDDEN, UNLIMITED
from islands.kernels.network import DEPOT
from islands.kernels.plan import load_plan, store_plan
from islands.kernels.pool import new_pool
from islands.kernels.ruin import RuinRules, new_rubble
from islands.search.context import Workshop
from islands.search.individual import Individual

NOMINAL_STEPS_A_SECOND = 100_000.0


def ruin_rules(shop: Workshop, warp_price: float = FORBIDDEN) -> RuinRules:
    knobs = shop.settings.ruin.model_dump()
    knobs["passing_detour"] *= shop.terrain.customer_cost
    width = knobs.pop("neighbours")
    return RuinRules(**knobs, width=width, warp_price=warp_price)


class Furnace:
    def __init__(self, shop: Workshop, warp_price: float = FORBIDDEN) -> None:
        self.shop, self.plan, self.pool = shop, shop.new_plan(), new_pool(shop.sites)
        self._rubble, self._rules = new_rubble(shop.sites), ruin_rules(shop, warp_price)
        self.mean_demand = float(np.mean(shop.net.stops["demand"][1:])) or 1.0
        self.forget()

    @property
    def has_champion(self) -> bool:
        return bool(self.champion.score["distance"] < UNLIMITED)

    def price(self, customers: float) -> float:
        """Per unit of load, if one customer too many is to cost as much as serving this many."""
        return customers * self.shop.terrain.customer_cost / self.mean_demand

    def ignite(self, load_price: float) -> None:
        set_load_price(self.plan, load_price)
        self.forget()

    def forget(self) -> None:
        self.champion = new_champion(self.shop.sites, self.shop.goal.enough_vehicles)

    def burn(self, climate: Climate, steps: int) -> None:
        shop = self.shop
        anneal(shop.net, self.plan, self.pool, self._rubble, self._rules, climate, self.champion, steps, shop.rng)

    def yield_so_far(self) -> Individual | None:
        """The best feasible plan since `forget`. Not for a part of a plan."""
        return self.shop.judge(self.champion.successors) if self.has_champion else None

    def sow(self, vehicles: int) -> None:
        """One customer a route, evenly by demand along the sites' spatial order. All others wait in the pool."""
        shop = self.shop
        loads = np.cumsum(shop.net.stops["demand"][1:] + 1e-3 * self.mean_demand)
        marks = (np.arange(vehicles) + shop.random.random()) * loads[-1] / vehicles
        successors = np.full(shop.sites, -1, np.int32)
        successors[1 + np.searchsorted(loads[:-1], marks)] = DEPOT
        load_plan(shop.net, self.plan, successors, vehicles)
        waiting = np.flatnonzero(successors < 0)[1:]
        self.pool.customers[: len(waiting)], self.pool.state["size"] = waiting, len(waiting)

    def draw(self) -> Melt:
        successors = np.zeros(self.shop.sites, np.int32)
        store_plan(self.plan, successors)
        return self._melt(successors)

    def draw_champion(self) -> Melt | None:
        return self._melt(self.champion.successors) if self.has_champion else None

    def _melt(self, successors: IntArray) -> Melt:
        prices = self.plan.routes["load_price"][self.plan.nodes["route"][: self.shop.sites]]
        return Melt(successors.astype(np.int16), prices.astype(np.float32))

    def pour(self, melt: Melt, slots: int) -> None:
        load_plan(self.shop.net, self.plan, melt.successors.astype(np.int32), slots)
        for routes in (self.plan.routes, self.plan.saved_routes):
            routes["load_price"][self.plan.nodes["route"][: self.shop.sites]] = melt.prices
        self.forget()
