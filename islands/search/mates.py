"""The other islands' members, when all islands breed as one population."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vrptw_islands.islands.search.individual import Individual, gene_table
from vrptw_islands.schemes.base import Score

_SENDERS = 24  # whose members an island keeps
_NEAR_COPY = 0.25  # of the mean difference between the best plan and the others


@dataclass(frozen=True)
class Subpopulation:
    """One island's members, in the order in which they were made. They travel as one object."""

    island: int
    restarts: int
    members: tuple[Individual, ...]

    @cached_property
    def best(self) -> Individual:
        return min(self.members, key=lambda member: member.score)

    @property
    def score(self) -> Score:
        return self.best.score

    @cached_property
    def fingerprint(self) -> bytes:
        labels = b"".join(member.fingerprint for member in self.members)
        return hashlib.blake2b(b"%d %d %s" % (self.island, self.restarts, labels), digest_size=8).digest()


Migrant = Individual | Subpopulation


class Mates:
    """Islands mate only after as many restarts, since a converged population would take a new one over."""

    def __init__(self) -> None:
        self.restarts = 0
        self._heard: dict[tuple[int, int], Subpopulation] = {}

    @property
    def subpopulations(self) -> list[Subpopulation]:
        return [each for each in self._heard.values() if each.restarts == self.restarts]

    @property
    def plans(self) -> list[Individual]:
        return list(dict.fromkeys(member for each in self.subpopulations for member in each.members))

    def take(self, subpopulation: Subpopulation) -> None:
        key = subpopulation.island, subpopulation.restarts
        self._heard.pop(key, None)
        self._heard[key] = subpopulation
        if len(self._heard) > _SENDERS:
            del self._heard[next(iter(self._heard))]

    def restart(self) -> None:
        self.restarts = max([self.restarts + 1, *(each.restarts for each in self._heard.values())])


class Elite:
    """The best of some plans, without near copies of better ones: those would crowd out all the rest at once."""

    def __init__(self, plans: Sequence[Individual], count: int) -> None:
        ranked = sorted(dict.fromkeys(plans), key=lambda plan: plan.score)
        genes, chosen = gene_table(ranked), [0]
        self._near = _NEAR_COPY * np.count_nonzero(genes != genes[0]) / max(1, len(ranked) - 1)
        for index in range(1, len(ranked)):
            if len(chosen) < count and np.count_nonzero(genes[chosen] != genes[index], axis=1).min() > self._near:
                chosen.append(index)
        self.plans = [ranked[index] for index in chosen]

    def near_copy(self, members: Sequence[Individual]) -> tuple[int, Individual] | None:
        """The position of the first member that nearly copies one of the elite, and that one."""
        genes = gene_table(self.plans)
        for index, member in enumerate(gene_table(members)):
            differences = np.count_nonzero(genes != member, axis=1)
            if differences.min() <= self._near:
                return index, self.plans[int(differences.argmin())]
        return None
