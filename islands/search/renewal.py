"""Shorten a cool plan by reheating a few of its routes at a time."""

import numpy as np

from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.context import PlanSearch, SearchContext
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.parts import FEWEST_ROUTES, customers_around

_PART_SIZES = 30, 80  # in customers
_FEWEST_PARTS = 4
_HEATS = 0.45, 0.8
_DEPTH = 150  # steps for each customer of the part
_SLICES = 20


def has_small_parts(context: SearchContext, plan: Individual) -> bool:
    return min(context.customers // _PART_SIZES[1], plan.vehicles // FEWEST_ROUTES) >= _FEWEST_PARTS


def reheat_part(context: SearchContext, annealer: Annealer, plan: Individual) -> PlanSearch:
    """The plan with one random part annealed anew. None if that part never became feasible."""
    random, state = context.random, annealer.state
    state.begin(plan)
    mine = customers_around(context.net, state.route_of_sites, random.randint(*_PART_SIZES), random)
    schedule = annealer.schedule(_DEPTH * len(mine) / annealer.steps_a_second, random.uniform(*_HEATS))
    annealer.begin(plan, schedule)
    whole = state.export()
    state.keep_part(whole, mine, spares=plan.vehicles < context.goal.enough_vehicles)
    yield from annealer.follow(schedule, schedule.end, slices=_SLICES)
    part = state.export_best()
    return None if part is None else context.judge(whole.with_part(part).successors.astype(np.int32))
