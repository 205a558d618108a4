"""A feasible plan in the compact form that populations hold and islands exchange."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.search.data import Measured, SolverData
from vrptw_islands.schemes.base import Score

_LOSS_RANK = 10_000_000  # in the first part of a score, a loss of 1 outweighs any number of vehicles


@dataclass(frozen=True)
class Individual:
    genes: bytes  # its successors, as `gene_type`: equal routes give equal bytes
    vehicles: int
    distance: float
    score: Score
    gene_type: str = SolverData.gene_type

    @property
    def successors(self) -> IntArray:
        return np.frombuffer(self.genes, self.gene_type).astype(np.int32)

    @property
    def loss(self) -> int:
        """From the customers who are left out, and have no prize."""
        return self.score[0] // _LOSS_RANK

    @property
    def tier(self) -> int:
        return tier_of(self.score)

    @cached_property
    def fingerprint(self) -> bytes:
        return hashlib.blake2b(self.genes, digest_size=8).digest()

    def __repr__(self) -> str:
        return f"Individual({self.vehicles} vehicles, distance {self.distance:.2f})"


def tier_of(score: Score) -> int:
    """Plans of one tier breed together: they have the same fleet, and all or none of them serve everyone."""
    return score[0] % _LOSS_RANK + _LOSS_RANK * (score[0] >= _LOSS_RANK)


@dataclass(frozen=True)
class Goal:
    """Customers who are left out count first, then vehicles above `enough_vehicles`, and then distance or cost."""

    enough_vehicles: int  # 0 when the fleet is to be as small as possible
    fewest_possible: int
    available: int
    tolerated_loss: int = 0  # a plan with more leaves out a customer who must be served

    @property
    def target(self) -> int:
        """The fleet at which removing routes stops."""
        return max(self.enough_vehicles, self.fewest_possible)

    def accepts(self, plan: Individual) -> bool:
        return plan.vehicles <= self.available and plan.loss <= self.tolerated_loss

    def judge(self, data: SolverData, successors: IntArray) -> Individual:
        return self.individual(data, data.measure(successors))

    def individual(self, data: SolverData, plan: Measured) -> Individual:
        genes = plan.successors.astype(data.gene_type)
        genes[0] = 0
        return Individual(genes.tobytes(), plan.vehicles, plan.distance, self.score(plan), data.gene_type)

    def score(self, plan: Measured) -> Score:
        return plan.loss * _LOSS_RANK + max(0, plan.vehicles - self.enough_vehicles), plan.cost


def routes_of(data: SolverData, individual: Individual) -> list[list[int]]:
    return data.routes_of(individual.successors)


def with_newcomer(members: Sequence[Individual], plan: Individual) -> list[Individual]:
    """In place of the worst member, if it is new and has the members' fleet."""
    joined = list(members)
    if len(joined) > 1 and plan not in joined and plan.tier == joined[0].tier:
        joined[max(range(len(joined)), key=lambda index: joined[index].score)] = plan
    return joined


def diversity(members: Sequence[Individual]) -> float:
    """The mean share of customers whose next stop differs between one member and the one after it."""
    if len(members) < 2:
        return 0.0
    genes = gene_table(members)
    return float((genes != np.roll(genes, 1, axis=0)).mean())


def gene_table(plans: Sequence[Individual]) -> np.ndarray:
    """One row a plan, with each customer's next site."""
    return np.array([np.frombuffer(plan.genes, plan.gene_type)[1:] for plan in plans])
