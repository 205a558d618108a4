"""A first feasible plan, whatever its fleet."""

import numpy as np

from vrptw_islands.islands.kernels.acceptance import AnnealParams, LoadPenalty
from vrptw_islands.islands.kernels.classic.plan import load_plan
from vrptw_islands.islands.kernels.classic.recreate import construct
from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.kernels.sentinels import UNLIMITED
from vrptw_islands.islands.search.annealing_state import NOMINAL_STEPS_A_SECOND, ruin_rules
from vrptw_islands.islands.search.classic.annealing_state import ClassicState
from vrptw_islands.islands.search.classic.plans import take
from vrptw_islands.islands.search.context import PlanSearch, SearchContext

_BATCH = 200
_VIOLATION_PRICE = 100.0
_TEMPERATURE = 10.0


def first_plan(context: SearchContext, until: float, partial: IntArray | None = None) -> PlanSearch:
    """The paper starts from one route a customer. Cheapest insertion is quicker, and copes where that is late.

    `partial` has the successors of routes to start from, and -1 for the customers on none.
    """
    state = ClassicState(context, warp_price=_VIOLATION_PRICE * context.data.pace)
    plan = state.plan
    if partial is None and context.settings.preset == "paper" and context.settings.objective == "vehicles":
        load_plan(context.net, plan, np.zeros(context.sites, np.int32), 0)
        if not plan.totals["violations"]:
            return take(context, plan)
    partial = np.full(context.sites, -1, np.int32) if partial is None else partial
    load_plan(context.net, plan, partial, context.customers)
    order = np.array(context.random.sample(range(1, context.sites), context.customers), np.int32)
    order = order[partial[order] < 0]
    for top in range(0, len(order), _BATCH):
        construct(context.net, plan, ruin_rules(context), order[top : top + _BATCH], context.rng)
        if context.customers > 10 * _BATCH:
            yield
    context.clock.charge(context.customers * 1e-5)
    if not plan.totals["violations"]:
        return take(context, plan)
    return (yield from _untangle(state, until))


def _untangle(state: ClassicState, until: float) -> PlanSearch:
    """Some customers can be reached in time only through others: anneal the time warp away."""
    context, price = state.context, state.price(_VIOLATION_PRICE)
    penalty = LoadPenalty(price, state.mean_demand, 0.05, 0.01)
    state.reset(price)
    while (found := state.best_individual()) is None and context.clock.now() < until:
        # Any temperature from cold to very hot, since a closed leg dwarfs every other cost.
        temperature = context.data.spacing * _TEMPERATURE ** context.random.uniform(0, 4)
        with context.clock.slice("untangle", NOMINAL_STEPS_A_SECOND) as portion:
            state.run(AnnealParams(temperature, 1, 0.5, penalty, UNLIMITED, 0.0), portion.steps)
        yield
    return found
