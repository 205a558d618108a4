"""Between individuals and the plan that the classic kernels edit."""

import numpy as np

from vrptw_islands.islands.kernels.classic.plan import Plan, load_plan, store_plan
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Individual

_SPARE_ROUTES = 10


def load(context: SearchContext, plan: Plan, individual: Individual, with_spares: bool = True) -> None:
    """Where only distance counts, the plan gets empty routes to grow into."""
    slots = min(context.goal.enough_vehicles, 2 * individual.vehicles + _SPARE_ROUTES) if with_spares else 0
    load_plan(context.net, plan, individual.successors, slots)


def take(context: SearchContext, plan: Plan) -> Individual:
    successors = np.zeros(context.sites, np.int32)
    store_plan(plan, successors)
    return context.judge(successors)
