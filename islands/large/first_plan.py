"""A large problem's first plan: from nothing, or from as much of the user's plan as can stay."""

from collections.abc import Generator
from random import Random

import numpy as np

from vrptw_islands.islands.large.areas import AreaPlanner
from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.routes import RouteSet, unserved_set
from vrptw_islands.islands.large.savings import savings_plan
from vrptw_islands.islands.search.clock import Clock
from vrptw_islands.islands.search.individual import Goal, Individual
from vrptw_islands.islands.settings import Settings


def first_plan(
    data: LargeData, settings: Settings, goal: Goal, clock: Clock, random: Random
) -> Generator[None, None, Individual | None]:
    routes: RouteSet | None
    if data.is_untimed:
        routes = yield from savings_plan(data, np.random.default_rng(random.getrandbits(64)))
    else:
        planner = AreaPlanner(data, settings, goal.available, clock, random)
        routes = yield from planner.completed(unserved_set(data.problem, data.order.tolist()))
    return None if routes is None else goal.judge(data, data.genes_of(routes))
