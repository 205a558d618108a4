"""An island's individuals, and one generation of the paper's Algorithm 1."""

import math
from itertools import cycle

import numpy as np

from vrptw_islands.islands.kernels.breeding import BreedingRules, breed, new_crossover_buffers
from vrptw_islands.islands.kernels.local_search import UNLIMITED, perturb
from vrptw_islands.islands.kernels.neighbourhood import Weights
from vrptw_islands.islands.search.context import SearchContext, Work
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.mates import Elite, Mates

_NOMINAL_SECONDS_A_CHILD = 2e-4
_TIE_BREAK = 1e-6  # distance decides between repairs that relieve equally
_DRAWS_A_MOVE = 50
_THOROUGH_MARGIN = 3


class Population:
    def __init__(self, context: SearchContext) -> None:
        self._context, self._plan, self.buffers = context, context.new_plan(), new_crossover_buffers(context.sites)
        self._child = np.zeros(context.sites, np.int32)
        self.members: list[Individual] = []
        self.mates = Mates()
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
        self.is_thorough = False  # for when the quick rules find nothing more

    @property
    def best(self) -> Individual:
        return min(self.members, key=lambda member: member.score)

    @property
    def ranked(self) -> list[Individual]:
        return sorted(self.members, key=lambda member: member.score)

    def replace(self, index: int, plan: Individual) -> None:
        self.members[index] = plan
        self._context.note(plan)

    def generation(self, elite_share: float = 1.0) -> Work:
        """AB-selection: each member is A once and B once. Mates are only B. Below a share of 1, only the best are A."""
        random, mates = self._context.random, self.mates.plans
        parents = self.members + mates
        order = random.sample(range(len(parents)), len(parents))
        firsts = [index for index in order[1:] + order[:1] if index < len(self.members)]
        count = max(1, math.ceil(elite_share * len(parents)))
        if count < len(parents) and mates:
            firsts = self._own_elite(Elite(parents, count))
        elif count < len(parents):
            firsts = sorted(order, key=lambda index: parents[index].score)[:count]
        for first, second in zip(cycle(firsts), order):
            self.members[first] = self.improved(self.members[first], parents[second])
            yield

    def _own_elite(self, elite: Elite) -> list[int]:
        """An island that has none of the elite takes a copy of one, so that its time goes where it counts."""
        members = self.members
        if own := [index for index, member in enumerate(members) if member in elite.plans]:
            return own
        worst = max(range(len(members)), key=lambda index: members[index].score)
        index, model = elite.near_copy(members) or (worst, self._context.random.choice(elite.plans))
        members[index] = self.improved(model, members[index])
        return [index]

    def improved(self, plan: Individual, mate: Individual) -> Individual:
        child = self.cross(plan, mate, max_growth=0.0)
        return child if child is not None and child.score < plan.score else plan

    def cross(self, first: Individual, second: Individual, max_growth: float = UNLIMITED) -> Individual | None:
        context, rules = self._context, self._thorough_rules if self.is_thorough else self._quick_rules
        context.clock.charge(_NOMINAL_SECONDS_A_CHILD * (1 if first == second else rules.children))
        if first == second:
            return None
        context.load(self._plan, first)
        parents = first.successors, second.successors
        found = breed(context.net, self._plan, self.buffers, rules, *parents, max_growth, self._child, context.rng)
        return context.judge(self._child) if found else None

    def mutant(self, member: Individual, moves: int) -> Individual:
        context = self._context
        context.load(self._plan, member)
        perturb(
            context.net,
            self._plan,
            context.settings.neighbours.count,
            moves,
            _DRAWS_A_MOVE * moves,
            UNLIMITED,
            context.rng,
        )
        return member if self._plan.totals["violations"] else context.take(self._plan)
