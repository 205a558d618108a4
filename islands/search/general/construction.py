"""A first general plan, from nothing or from the user's. Whoever fits nowhere is left out."""

import numpy as np

from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.search.context import PlanSearch, SearchContext
from vrptw_islands.islands.search.general.annealing_state import GeneralState
from vrptw_islands.islands.search.individual import Individual

_BATCH = 200
_MOST_WORK_A_CUSTOMER = 10_000  # beyond this, evaluating every place would outlast a short run


def first_plan(context: SearchContext, until: float, partial: IntArray | None = None) -> PlanSearch:
    """Those who matter most come first, and of those the ones whom the fewest vehicles may serve."""
    state, net = GeneralState(context), context.net
    genes = np.arange(context.sites, dtype=np.int32) if partial is None else partial
    state.load_genes(genes, context.goal.available, most_excess=0.0)
    state.reset(FORBIDDEN)
    order = np.array(context.random.sample(range(1, context.sites), context.customers), np.int32)
    order = order[np.lexsort((net.kinds["count"] @ net.may_serve[:, order], -net.stops["loss"][order]))]
    while len(order):
        batch = order[:_BATCH]
        done = state.insert(batch, looks_everywhere=True)
        order = order[done:]
        if state.plan.totals["work"] > _MOST_WORK_A_CUSTOMER * done:
            state.plan.totals["is_rough"] = True
        if done < len(batch) or context.customers > 10 * _BATCH:
            yield
    context.clock.charge(context.customers * 1e-5)
    return context.judge(state.export().successors.astype(np.int32))


def mend(context: SearchContext, problem: Problem, routes: Routes) -> tuple[Individual | None, int]:
    """And how many customers kept their places."""
    kept = context.data.measure(context.data.successors_of(routes)).successors
    for _ in first_plan(context, 0.0, kept):
        pass
    return context.best, int(np.count_nonzero(kept != np.arange(context.sites)))
