"""Cross two general plans by their arcs or by whole routes, and mend the child with a short, cold anneal."""

import numpy as np

from vrptw_islands.islands.kernels.acceptance import AnnealParams, LoadPenalty
from vrptw_islands.islands.kernels.general.crossover import exchange_arcs, exchange_routes, new_scratch
from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN, UNLIMITED
from vrptw_islands.islands.search.annealing_state import NOMINAL_STEPS_A_SECOND
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.crossover import Crossover
from vrptw_islands.islands.search.general.annealing_state import GeneralState
from vrptw_islands.islands.search.individual import Individual

_CHILDREN_SHARE = 0.25  # of the classic number, since each takes longer
_ARC_SHARE = 0.5
_MOST_CYCLES, _MOST_ROUTES = 6, 5
_STEPS_A_CHANGE, _FEWEST_STEPS, _MOST_STEPS = 4, 20, 200
_LOAD_PRICE = 4.0
_GIVE_UP_MARGIN = 3.0  # in a customer's cost


class Exchange(Crossover):
    def __init__(self, context: SearchContext) -> None:
        self._context, self._state, self._scratch = context, GeneralState(context), new_scratch(context.sites)
        self._params = AnnealParams(
            temperature=context.settings.annealing.end_temperature * context.data.spacing,
            crossings=context.settings.annealing.crossings,
            focus=0.5,
            penalty=LoadPenalty(self._state.price(_LOAD_PRICE), 1.0, 0.0, 0.1),
            absence_price=self._state.absence_price,
            absence_growth=0.0,
        )

    def cross(self, first: Individual, second: Individual, max_growth: float, is_thorough: bool) -> Individual | None:
        context, state, a, b = self._context, self._state, first.successors, second.successors
        context.clock.charge(1 / NOMINAL_STEPS_A_SECOND)
        if first == second:
            return None
        state.begin(first)
        differing, slots, best = np.flatnonzero(a != b), state.slots, None
        to_beat = (first.loss, max(first.vehicles, context.goal.enough_vehicles), first.score[1] + max_growth - 1e-7)
        for _ in range(max(1, round(_CHILDREN_SHARE * context.settings.breeding.children))):
            child = self._child(a, b, int(context.random.choice(differing)))
            state.load_genes(child, slots)
            state.reset(self._params.penalty.floor)
            waiting = state.plan.waiting[: state.plan.totals["waiting"]].copy()
            state.insert(waiting, looks_everywhere=False)
            margin = _GIVE_UP_MARGIN * context.data.customer_cost * (3 if is_thorough else 1)
            if state.plan.totals["cost"] > to_beat[2] + margin:
                context.clock.charge(_FEWEST_STEPS / NOMINAL_STEPS_A_SECOND)
                continue
            state.focus_on(changed := np.flatnonzero(child != a))
            steps = min(_FEWEST_STEPS + _STEPS_A_CHANGE * len(changed), _MOST_STEPS)
            state.run(self._params, steps)
            context.clock.charge(steps / NOMINAL_STEPS_A_SECOND)
            if state.has_best and state.best_score < to_beat:
                to_beat, best = state.best_score, state.best.genes.copy()  # type: ignore[assignment]
        return None if best is None else context.judge(best)

    def mutant(self, member: Individual, moves: int) -> Individual:
        state, hot = self._state, self._params._replace(temperature=self._context.data.customer_cost)
        state.begin(member)
        state.reset(FORBIDDEN)
        state.run(hot._replace(absence_price=UNLIMITED, penalty=hot.penalty._replace(floor=FORBIDDEN)), moves)
        return self._context.judge(state.export().successors.astype(np.int32))

    def _child(self, a: IntArray, b: IntArray, seed: int) -> IntArray:
        context, child = self._context, a.copy()
        if context.random.random() < _ARC_SHARE and not context.net.has_shipments:  # which arcs would part
            exchange_arcs(context.net, child, b, self._scratch, seed, context.random.randint(1, _MOST_CYCLES))
        else:
            routes = context.random.randint(1, _MOST_ROUTES)
            exchange_routes(context.net, child, b, self._scratch, seed, routes, context.rng)
        return child
