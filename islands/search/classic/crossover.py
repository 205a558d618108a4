"""EAX with repair and education, and the paper's mutation."""

import numpy as np

from vrptw_islands.islands.kernels.classic.breeding import BreedingRules, breed, new_crossover_buffers
from vrptw_islands.islands.kernels.classic.local_search import perturb
from vrptw_islands.islands.kernels.classic.neighbourhood import Weights
from vrptw_islands.islands.kernels.classic.plan import new_plan
from vrptw_islands.islands.kernels.sentinels import UNLIMITED
from vrptw_islands.islands.search.classic.plans import load, take
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.crossover import Crossover
from vrptw_islands.islands.search.individual import Individual

_NOMINAL_SECONDS_A_CHILD = 2e-4
_TIE_BREAK = 1e-6  # distance decides between repairs that relieve equally
_DRAWS_A_MOVE = 50
_THOROUGH_MARGIN = 3


class EdgeAssembly(Crossover):
    def __init__(self, context: SearchContext) -> None:
        self._context, self._plan, self.buffers = context, new_plan(context.sites), new_crossover_buffers(context.sites)
        self._child = np.zeros(context.sites, np.int32)
        section = context.settings.breeding
        # The paper's weights are plain numbers. Next to distance, they need its units.
        time_unit = context.data.pace if section.distance_weight else 1.0
        demand = float(np.mean(context.net.stops["demand"][1:]))
        load_unit = context.data.spacing / demand if section.distance_weight and demand else 1.0
        margin = section.give_up_margin
        self._quick_rules = BreedingRules(
            children=section.children,
            single_probability=section.single_probability,
            width=section.neighbours,
            repair_weights=Weights(
                section.distance_weight or _TIE_BREAK, section.load_weight * load_unit, section.warp_weight * time_unit
            ),
            mutation_draws=section.mutation_moves,
            give_up_margin=UNLIMITED if margin is None else margin * context.data.customer_cost,
            repair_cost=section.repair_cost,
        )
        self._thorough_rules = self._quick_rules._replace(
            width=context.settings.neighbours.count,
            give_up_margin=_THOROUGH_MARGIN * self._quick_rules.give_up_margin,
            repair_cost=0.0,
        )

    def cross(self, first: Individual, second: Individual, max_growth: float, is_thorough: bool) -> Individual | None:
        context, rules = self._context, self._thorough_rules if is_thorough else self._quick_rules
        context.clock.charge(_NOMINAL_SECONDS_A_CHILD * (1 if first == second else rules.children))
        if first == second:
            return None
        load(context, self._plan, first)
        parents = first.successors, second.successors
        found = breed(context.net, self._plan, self.buffers, rules, *parents, max_growth, self._child, context.rng)
        return context.judge(self._child) if found else None

    def mutant(self, member: Individual, moves: int) -> Individual:
        context, plan = self._context, self._plan
        load(context, plan, member)
        perturb(
            context.net, plan, context.settings.neighbours.count, moves, _DRAWS_A_MOVE * moves, UNLIMITED, context.rng
        )
        return member if plan.totals["violations"] else take(context, plan)
