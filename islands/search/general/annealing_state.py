"""A general plan in an anneal."""

import math
from typing import cast

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.acceptance import AnnealParams
from vrptw_islands.islands.kernels.general.anneal import anneal_fleet, new_best_plan
from vrptw_islands.islands.kernels.general.genes import END, RELOAD, load_genes, store_genes
from vrptw_islands.islands.kernels.general.plan import GeneralPlan
from vrptw_islands.islands.kernels.general.recreate import construct
from vrptw_islands.islands.kernels.general.ruin import FleetRules
from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN, UNLIMITED, UNROUTED
from vrptw_islands.islands.kernels.strings import RuinRules
from vrptw_islands.islands.search.annealing_state import SHORT_ROUTE, AnnealingState, WorkingPlan, ruin_rules
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.general.data import GeneralData
from vrptw_islands.islands.search.individual import Individual

# While it is hot, prizes count for more. Else a route to a far cluster, which pays only as a whole, melts for good.
_MARKUPS, _TRUE_PRIZES_BELOW = (0.5, 2.0), 0.2  # for each factor of e above this temperature, in spacings
_DEARER_WITHOUT_HOURS = 2.0  # where only load keeps a route from growing
_DEARER_WITH_SHIPMENTS = 7.0  # only a route's peak is paid for, and the same overload elsewhere on it is then free
_LEAST_ACCESS = 0.45  # the share of vehicles that may serve a typical customer counts as no less
_SHIPMENT_RUIN = 0.7  # on its size, since each stop takes its partner along
_ABSENCE_PRICE = 20.0  # in a customer's cost, beyond that of a route of its own
# With few customers, the usual ruin takes most of a plan apart. And the best plan is met by wandering while it is
# warm, where a larger one has to freeze. These factors hold in full up to the first size, and fade until the second.
_SMALL_SIZES = 25, 50
_SMALL_RUIN, _SMALL_STRING, _SMALL_WIDTH, _SMALL_HOT, _SMALL_COLD = 0.4, 0.57, 0.33, 0.15, 3.6


class GeneralState(AnnealingState):
    """An anneal from a plan that leaves customers out allows no overload, and serves more wherever it can."""

    shares_absentees = True

    def __init__(self, context: SearchContext) -> None:
        super().__init__(context)
        self.data = data = cast(GeneralData, context.data)
        self.plan, self.removal = data.new_plan()
        self.best, (self._rules, moves) = new_best_plan(context.sites), _rules_for(context, data)
        self._moves = (
            moves if data.net.stops["prize"].any() else moves._replace(unpaid_insertion=0.0, recalled_prizes=0.0)
        )
        self._markup, self.wanders = 0.0, context.customers < _SMALL_SIZES[1]
        self.hot_factor, self.cold_factor = _if_small(context, _SMALL_HOT), _if_small(context, _SMALL_COLD)
        self.mean_demand, self.shortness = 1.0, min(1.0, SHORT_ROUTE / data.stops_a_load)
        self.absence_price = 2 * data.route_cost + _ABSENCE_PRICE * data.customer_cost
        self.best.score["enough_vehicles"], self._is_short = context.goal.enough_vehicles, False
        self.forget_best()

    @property
    def vehicles(self) -> int:
        return int(self.plan.totals["vehicles"])

    @property
    def slots(self) -> int:
        return int(self.plan.totals["most_vehicles"])

    @property
    def feasible_steps(self) -> int:
        return int(self.best.score["feasible_steps"])

    @property
    def best_score(self) -> tuple[float, ...]:
        return tuple(float(self.best.score[field]) for field in ("loss", "vehicles", "cost"))

    @property
    def route_of_sites(self) -> NDArray[np.intp]:
        return route_labels(self.data, self.plan)

    def price(self, customers: float) -> float:
        factor = 1.0 if self.data.has_hours else _DEARER_WITHOUT_HOURS
        return super().price(customers) * (_DEARER_WITH_SHIPMENTS if self.data.net.has_shipments else factor)

    def begin(self, start: Individual) -> None:
        self._is_short, self.best.absences[:] = start.loss > 0, 0
        self._markup = self.context.random.uniform(*_MARKUPS)
        self.best.score["tolerated_loss"] = math.inf if self._is_short else 0.0
        self.load_genes(start.successors, self.context.goal.enough_vehicles or start.vehicles)

    def load_genes(
        self,
        genes: IntArray,
        most_vehicles: int,
        free: NDArray[np.integer] | None = None,
        most_excess: float = UNLIMITED,
    ) -> None:
        plan, net = self.plan, self.data.net
        plan.free[:], plan.totals["most_vehicles"] = net.kinds["count"] if free is None else free, most_vehicles
        load_genes(net, plan, self.removal, genes, most_excess, self.context.rng)

    def reset(self, load_price: float) -> None:
        self.plan.routes["load_price"] = self.plan.totals["load_price"] = FORBIDDEN if self._is_short else load_price
        self.forget_best()

    def forget_best(self) -> None:
        self.best.score["loss"], self.best.score["feasible_steps"] = UNLIMITED, 0

    def run(self, params: AnnealParams, steps: int) -> int:
        if self._is_short:
            penalty = params.penalty._replace(floor=FORBIDDEN)
            params = params._replace(penalty=penalty, absence_price=self.absence_price, absence_growth=0.0)
        warmth = math.log(max(1.0, params.temperature / (_TRUE_PRIZES_BELOW * self.data.spacing)))
        net, rng, moves = self.data.net, self.context.rng, self._moves._replace(prize_factor=1 + self._markup * warmth)
        return anneal_fleet(net, self.plan, self.removal, self._rules, moves, params, self.best, steps, rng)

    def insert(self, customers: IntArray, looks_everywhere: bool) -> int:
        """Those of them who are absent, each at its cheapest place, if there is one. Returns how far it has got."""
        return construct(self.data.net, self.plan, self.removal, customers, looks_everywhere, self.context.rng)

    def focus_on(self, customers: NDArray[np.integer]) -> None:
        """Ruin only around these."""
        self.removal.routed[: len(customers)], self.removal.counts["routed"] = customers, len(customers)

    def seed_routes(self, vehicles: int) -> None:
        self.load_genes(np.arange(self.context.sites, dtype=np.int32), self.slots)

    def load(self, working: WorkingPlan, slots: int) -> None:
        self._load_working(working.successors, working.prices, slots)

    def keep_part(self, whole: WorkingPlan, mine: NDArray[np.intp], spares: int, turn: int = 0, parts: int = 1) -> None:
        genes, kinds = np.full_like(whole.successors, -1), len(self.plan.free)
        genes[mine] = whole.successors[mine]
        used = np.bincount(genes[(genes >= END) & (genes < RELOAD)] - END, minlength=kinds)
        free = used + (self.plan.free + (turn + np.arange(kinds)) % parts) // parts
        self._load_working(genes, whole.prices, int(used.sum()) + spares, free)

    def _load_working(
        self,
        genes: NDArray[np.integer],
        prices: NDArray[np.float32],
        slots: int,
        free: NDArray[np.integer] | None = None,
    ) -> None:
        self.load_genes(genes.astype(np.int32), slots, free)
        routes = self.plan.nodes["route"][: self.context.sites]
        for half in np.split(self.plan.routes, 2):
            half["load_price"][routes] = prices
        self.forget_best()

    def _current(self) -> IntArray:
        genes = np.zeros(self.context.sites, np.int32)
        store_genes(self.data.net, self.plan, genes)
        return genes

    def _best(self) -> IntArray:
        return self.best.genes

    def _working_plan(self, successors: IntArray) -> WorkingPlan:
        routes = self.plan.nodes["route"][: self.context.sites]
        prices = np.where(routes == UNROUTED, self.plan.totals["load_price"], self.plan.routes["load_price"][routes])
        return WorkingPlan(successors.copy(), prices.astype(np.float32))


def _if_small(context: SearchContext, factor: float) -> float:
    return float(factor ** np.interp(context.customers, _SMALL_SIZES, (1.0, 0.0)))


def _rules_for(context: SearchContext, data: GeneralData) -> tuple[RuinRules, FleetRules]:
    """Where few vehicles may serve a customer, it must look further, and a route seldom suits another vehicle."""
    rules, moves, counts = (
        ruin_rules(context),
        FleetRules(**context.settings.moves.model_dump()),
        data.net.kinds["count"],
    )
    access = max(_LEAST_ACCESS, float(np.median(counts @ data.net.may_serve[:, 1:] / counts.sum())))
    scale = _SHIPMENT_RUIN if data.net.has_shipments else 1.0
    rules = rules._replace(
        width=max(1, round(_if_small(context, _SMALL_WIDTH) * rules.width / access)),
        mean_removed=scale * _if_small(context, _SMALL_RUIN) * rules.mean_removed / math.sqrt(access),
        max_string=max(1.0, _if_small(context, _SMALL_STRING) * rules.max_string * math.sqrt(access)),
    )
    return rules, moves._replace(vehicle_change=moves.vehicle_change * access, whole_routes=moves.whole_routes * access)


def route_labels(data: GeneralData, plan: GeneralPlan) -> NDArray[np.intp]:
    """By site. A customer, a shipment or a group on no route counts as one by itself."""
    routes, pickups = plan.nodes["route"][: data.sites].astype(np.intp), data.net.stops["pickup"][: data.sites]
    own = plan.totals["top"] + 1 + np.where(pickups == 0, np.arange(data.sites), pickups)
    for sites in data.groups:
        own[sites] = own[sites].min()
    labels: NDArray[np.intp] = np.where(routes == UNROUTED, own, routes)
    return labels
