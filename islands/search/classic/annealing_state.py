"""A classic plan in an anneal."""

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.acceptance import AnnealParams
from vrptw_islands.islands.kernels.classic.anneal import anneal, new_best_feasible, set_load_price
from vrptw_islands.islands.kernels.classic.plan import load_plan, new_plan, store_plan
from vrptw_islands.islands.kernels.classic.pool import new_pool
from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.kernels.sentinels import DEPOT, FORBIDDEN
from vrptw_islands.islands.kernels.strings import new_removal
from vrptw_islands.islands.search.annealing_state import SHORT_ROUTE, AnnealingState, WorkingPlan, ruin_rules
from vrptw_islands.islands.search.classic.plans import load
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Individual


class ClassicState(AnnealingState):
    def __init__(self, context: SearchContext, warp_price: float = FORBIDDEN) -> None:
        super().__init__(context)
        self.plan, self.pool = new_plan(context.sites), new_pool(context.sites)
        self._removal = new_removal(context.sites, len(self.plan.nodes), np.uint16)
        self._rules = ruin_rules(context, warp_price)
        self.mean_demand = float(np.mean(context.net.stops["demand"][1:])) or 1.0
        self.shortness = min(1.0, SHORT_ROUTE * context.goal.fewest_possible / context.customers)
        self.forget_best()

    @property
    def vehicles(self) -> int:
        return int(self.plan.totals["vehicles"])

    @property
    def slots(self) -> int:
        return int(self.plan.totals["slots"])

    @property
    def feasible_steps(self) -> int:
        return int(self.best.score["feasible_steps"])

    @property
    def best_score(self) -> tuple[float, ...]:
        return (float(self.best.score["distance"]),)

    def begin(self, start: Individual) -> None:
        load(self.context, self.plan, start)
        self.pool.state["size"], self.pool.failures[:] = 0, 0

    def reset(self, load_price: float) -> None:
        set_load_price(self.plan, load_price)
        self.forget_best()

    def forget_best(self) -> None:
        self.best = new_best_feasible(self.context.sites, self.context.goal.enough_vehicles)

    def run(self, params: AnnealParams, steps: int) -> int:
        context = self.context
        anneal(context.net, self.plan, self.pool, self._removal, self._rules, params, self.best, steps, context.rng)
        return steps

    def seed_routes(self, vehicles: int) -> None:
        """One customer a route, evenly by demand along the sites' spatial order. All others wait in the pool."""
        context = self.context
        loads = np.cumsum(context.net.stops["demand"][1:] + 1e-3 * self.mean_demand)
        marks = (np.arange(vehicles) + context.random.random()) * loads[-1] / vehicles
        successors = np.full(context.sites, -1, np.int32)
        successors[1 + np.searchsorted(loads[:-1], marks)] = DEPOT
        load_plan(context.net, self.plan, successors, vehicles)
        self._fill_pool(successors)

    def _current(self) -> IntArray:
        successors = np.zeros(self.context.sites, np.int32)
        store_plan(self.plan, successors)
        return successors

    def _best(self) -> IntArray:
        return self.best.successors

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

    def keep_part(self, whole: WorkingPlan, mine: NDArray[np.intp], spares: int, turn: int = 0, parts: int = 1) -> None:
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
