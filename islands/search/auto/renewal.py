"""Shorten a cool plan by reheating a few of its routes at a time."""

import math

import numpy as np

from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.context import PlanSearch, SearchContext, Work
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.parts import FEWEST_ROUTES, customers_around
from vrptw_islands.islands.search.population import Population
from vrptw_islands.islands.search.route_models import model_of

_PART_SIZES = 30, 80  # in customers
_WIDER_SIZES = 50, 140
_FEWEST_PARTS = 4
_HEATS = 0.45, 0.8
_DEPTH = 150  # steps for each customer of the part
_SLICES = 20
_STALLED_AFTER = 6  # parts in a row that have not shortened the best plan
_TEMPERATURE = 0.5  # at which a whole part is accepted, in units of the spacing
_LARGEST_LAG = 0.0025  # of the best plan's cost


def has_small_parts(context: SearchContext, plan: Individual) -> bool:
    return min(context.customers // _PART_SIZES[1], plan.vehicles // FEWEST_ROUTES) >= _FEWEST_PARTS


def reheat_part(
    context: SearchContext, annealer: Annealer, plan: Individual, sizes: tuple[int, int] = _PART_SIZES
) -> PlanSearch:
    """The plan with one random part annealed anew. None if that part never became feasible."""
    random, state = context.random, annealer.state
    state.begin(plan)
    mine = customers_around(context.net, state.route_of_sites, random.randint(*sizes), random)
    schedule = annealer.schedule(_DEPTH * len(mine) / annealer.steps_a_second, random.uniform(*_HEATS))
    annealer.begin(plan, schedule)
    whole = state.export()
    state.keep_part(whole, mine, spares=plan.vehicles < context.goal.enough_vehicles)
    yield from annealer.follow(schedule, schedule.end, slices=_SLICES)
    part = state.export_best()
    return None if part is None else context.judge(whole.with_part(part).successors.astype(np.int32))


class PartSearch:
    """Reheats one part after another. Once the best plan stalls, it goes on from a plan that may get a little worse."""

    def __init__(self, context: SearchContext, annealer: Annealer, population: Population) -> None:
        self._context, self._annealer, self._population = context, annealer, population
        self._merge = model_of(context.data).merge
        self._failures = 0
        self.current: Individual | None = None

    def step(self) -> Work:
        context, best = self._context, self._best
        if self.current is None or self.current.score > (best.score[0], best.score[1] * (1 + _LARGEST_LAG)):
            self.current, self._failures = best, 0
        is_stalled = self._failures >= _STALLED_AFTER
        start = self.current if is_stalled else best
        made = yield from reheat_part(context, self._annealer, start, _WIDER_SIZES if is_stalled else _PART_SIZES)
        if made is not None:
            self._merge(context, self._best, made)
        if not is_stalled:
            self.current, self._failures = self._best, self._failures + 1 if self._best is best else 0
        elif made is not None:
            allowance = -_TEMPERATURE * context.data.spacing * math.log(1 - context.random.random())
            is_accepted = made.score < (start.score[0], start.score[1] + allowance)
            self.current = made if is_accepted else self._merge(context, start, made)
            # A part that is worse as a whole often holds a few better arcs.
            self._population.improved(self._best, made)
            yield
            self._population.improved(made, self._best)

    @property
    def _best(self) -> Individual:
        assert self._context.best is not None
        return self._context.best
