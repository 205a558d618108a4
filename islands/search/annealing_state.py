"""A plan, and all that the annealing kernel needs to work on it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.anneal import AnnealParams, anneal, new_best_feasible, set_load_price
from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.kernels.local_search import FORBIDDEN, UNLIMITED
from vrptw_islands.islands.kernels.network import DEPOT
from vrptw_islands.islands.kernels.plan import load_plan, store_plan
from vrptw_islands.islands.kernels.pool import new_pool
from vrptw_islands.islands.kernels.ruin import RuinRules, new_removal
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Individual

NOMINAL_STEPS_A_SECOND = 100_000.0


@dataclass(frozen=True)
class WorkingPlan:
    """A plan, or some of its routes, in the middle of an anneal. Routes may be overloaded."""

    successors: NDArray[np.int16]  # -1 for the customers of other parts, or for those left out
    prices: NDArray[np.float32]  # of overload on each customer's route

    def with_part(self, part: "WorkingPlan") -> "WorkingPlan":
        theirs = part.successors >= 0
        return WorkingPlan(
            np.where(theirs, part.successors, self.successors), np.where(theirs, part.prices, self.prices)
        )


def ruin_rules(context: SearchContext, warp_price: float = FORBIDDEN) -> RuinRules:
    section = context.settings.ruin.model_dump()
    section["passing_detour"] *= context.data.customer_cost
    width = section.pop("neighbours")
    return RuinRules(**section, width=width, warp_price=warp_price)


class AnnealingState:
    def __init__(self, context: SearchContext, warp_price: float = FORBIDDEN) -> None:
        self.context, self.plan, self.pool = context, context.new_plan(), new_pool(context.sites)
        self._removal, self._rules = new_removal(context.sites), ruin_rules(context, warp_price)
        self.mean_demand = float(np.mean(context.net.stops["demand"][1:])) or 1.0
        self.forget_best()

    @property
    def has_best(self) -> bool:
        return bool(self.best.score["distance"] < UNLIMITED)

    def price(self, customers: float) -> float:
        """Per unit of load, if one customer too many is to cost as much as serving this many."""
        return customers * self.context.data.customer_cost / self.mean_demand

    def reset(self, load_price: float) -> None:
        set_load_price(self.plan, load_price)
        self.forget_best()

    def forget_best(self) -> None:
        self.best = new_best_feasible(self.context.sites, self.context.goal.enough_vehicles)

    def run(self, params: AnnealParams, steps: int) -> None:
        context = self.context
        anneal(context.net, self.plan, self.pool, self._removal, self._rules, params, self.best, steps, context.rng)

    def best_individual(self) -> Individual | None:
        """The best feasible plan since `forget_best`. Not for a part of a plan."""
        return self.context.judge(self.best.successors) if self.has_best else None

    def seed_routes(self, vehicles: int) -> None:
        """One customer a route, evenly by demand along the sites' spatial order. All others wait in the pool."""
        context = self.context
        loads = np.cumsum(context.net.stops["demand"][1:] + 1e-3 * self.mean_demand)
        marks = (np.arange(vehicles) + context.random.random()) * loads[-1] / vehicles
        successors = np.full(context.sites, -1, np.int32)
        successors[1 + np.searchsorted(loads[:-1], marks)] = DEPOT
        load_plan(context.net, self.plan, successors, vehicles)
        self._fill_pool(successors)

    def export(self) -> WorkingPlan:
        successors = np.zeros(self.context.sites, np.int32)
        store_plan(self.plan, successors)
        return self._working_plan(successors)

    def export_best(self) -> WorkingPlan | None:
        return self._working_plan(self.best.successors) if self.has_best else None

    def _working_plan(self, successors: IntArray) -> WorkingPlan:
        prices = self.plan.routes["load_price"][self.route_of_sites]
        return WorkingPlan(successors.astype(np.int16), prices.astype(np.float32))

    def load(self, working: WorkingPlan, slots: int) -> None:
        """Customers on no route wait in the pool."""
        self._load_routes(working, slots)
        self._fill_pool(working.successors)

    @property
    def route_of_sites(self) -> NDArray[np.uint16]:
        return np.asarray(self.plan.nodes["route"][: self.context.sites])

    def keep_part(self, whole: WorkingPlan, mine: NDArray[np.intp], spares: int) -> None:
        """Load only the routes of these customers, with room for `spares` new ones."""
        successors = np.full_like(whole.successors, -1)
        successors[mine] = whole.successors[mine]
        self._load_routes(WorkingPlan(successors, whole.prices), int(np.count_nonzero(successors == DEPOT)) + spares)

    def _fill_pool(self, successors: NDArray[np.signedinteger]) -> None:
        waiting = 1 + np.flatnonzero(successors[1:] < 0)
        self.pool.customers[: len(waiting)], self.pool.state["size"] = waiting, len(waiting)

    def _load_routes(self, working: WorkingPlan, slots: int) -> None:
        load_plan(self.context.net, self.plan, working.successors.astype(np.int32), slots)
        for routes in (self.plan.routes, self.plan.saved_routes):
            routes["load_price"][self.route_of_sites] = working.prices
        self.forget_best()
