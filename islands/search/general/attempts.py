"""Anneal with absence counters, or eject requests, until more customers are served or a route is gone."""

import numpy as np

from vrptw_islands.islands.kernels.general.ejection import eject_requests
from vrptw_islands.islands.kernels.general.genes import END, RELOAD
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN
from vrptw_islands.islands.search.annealing_state import NOMINAL_STEPS_A_SECOND
from vrptw_islands.islands.search.attempt import Attempt, absence_params
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.general.annealing_state import GeneralState
from vrptw_islands.islands.search.individual import Individual

# A place for a pair is found less often, so distance counts for less, and so does each failure.
_SHIPMENT_HEAT, _SHIPMENT_PRICE, _SHIPMENT_GROWTH = 1.6, 1.3, 0.18
_NOMINAL_EJECTIONS_A_SECOND, _PERTURBATION_MOVES = 1000.0, 30


class GeneralAttempt(Attempt):
    def __init__(self, context: SearchContext, serves_first: bool) -> None:
        """With `serves_first`, it removes a route only from a plan that leaves nobody out."""
        super().__init__(context)
        self._state, self._serves_first = GeneralState(context), serves_first
        self._params = absence_params(self._state)
        if context.net.has_shipments:
            self._params = self._params._replace(
                temperature=_SHIPMENT_HEAT * self._params.temperature,
                absence_price=_SHIPMENT_PRICE * self._params.absence_price,
                absence_growth=_SHIPMENT_GROWTH * self._params.absence_growth,
            )
        if context.settings.objective == "cost":  # a further vehicle is better than an absence, whatever it costs
            self._params = self._params._replace(absence_price=self._state.absence_price)

    @property
    def left_out(self) -> int:
        return int(self._state.plan.totals["waiting"])

    def _prepare(self, origin: Individual) -> None:
        state, genes = self._state, origin.successors
        state.load_genes(genes, self.context.goal.available)
        if origin.vehicles > 0 and not (self._serves_first and origin.loss):
            routes, lasts = state.route_of_sites, np.flatnonzero((genes >= END) & (genes < RELOAD))
            smallest = min(routes[lasts].tolist(), key=np.bincount(routes).__getitem__)
            state.load_genes(
                np.where(routes == smallest, np.arange(len(genes), dtype=np.int32), genes), origin.vehicles - 1
            )
        state.best.absences[:], state.best.score["tolerated_loss"] = 1, origin.loss
        state.reset(self._params.penalty.floor)

    def _search(self) -> Individual | None:
        state, origin = self._state, self.origin
        with self.context.clock.slice("absence", NOMINAL_STEPS_A_SECOND) as portion:
            portion.cut_at(state.run(self._params, portion.steps))
        found = state.best_individual()
        state.forget_best()
        return found if found and origin and found.score[0] < origin.score[0] else None


class RequestEjection(GeneralAttempt):
    """Ejection knows no priorities and no groups, so it is only for when everyone is to be served."""

    share = 0.1  # it reaches a smaller fleet less often than absence counters do

    def _prepare(self, origin: Individual) -> None:
        super()._prepare(origin)
        self._state.reset(FORBIDDEN)

    def _search(self) -> Individual | None:
        context, state = self.context, self._state
        with context.clock.slice("ejection", _NOMINAL_EJECTIONS_A_SECOND) as portion:
            portion.done = eject_requests(
                context.net,
                state.plan,
                state.removal,
                state.best.absences,
                _PERTURBATION_MOVES,
                portion.steps,
                context.rng,
            )
            if self.left_out:
                portion.cut_at(portion.done)
        return None if self.left_out else context.judge(state.export().successors.astype(np.int32))


def attempts(context: SearchContext) -> list[Attempt]:
    """Where some may stay out for good, the fleet is still to be as small as possible."""
    has_two_aims = context.goal.tolerated_loss > 0 and context.goal.enough_vehicles == 0
    found: list[Attempt] = [GeneralAttempt(context, serves_first) for serves_first in (True, False)[: 1 + has_two_aims]]
    if context.net.has_shipments and not (context.goal.tolerated_loss or context.net.has_groups):
        found.append(RequestEjection(context, True))
    return found
