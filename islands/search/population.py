"""An island's individuals, and one generation of the paper's Algorithm 1."""

import math
from itertools import cycle

from vrptw_islands.islands.kernels.sentinels import UNLIMITED
from vrptw_islands.islands.search.context import SearchContext, Work
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.mates import Elite, Mates
from vrptw_islands.islands.search.route_models import model_of


class Population:
    def __init__(self, context: SearchContext) -> None:
        self._context, self.crossover = context, model_of(context.data).crossover(context)
        self.members: list[Individual] = []
        self.mates = Mates()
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
        return self.crossover.cross(first, second, max_growth, self.is_thorough)

    def mutant(self, member: Individual, moves: int) -> Individual:
        return self.crossover.mutant(member, moves)
