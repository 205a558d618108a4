"""A feasible plan in the compact form that populations hold and islands exchange."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.kernels.network import DEPOT
from vrptw_islands.islands.search.data import SearchData
from vrptw_islands.schemes.base import Score


@dataclass(frozen=True)
class Individual:
    genes: bytes  # each customer's next site, as 16-bit numbers: equal routes give equal bytes
    vehicles: int
    distance: float
    score: Score

    @property
    def successors(self) -> IntArray:
        return np.frombuffer(self.genes, "<u2").astype(np.int32)

    @cached_property
    def fingerprint(self) -> bytes:
        return hashlib.blake2b(self.genes, digest_size=8).digest()

    def __repr__(self) -> str:
        return f"Individual({self.vehicles} vehicles, distance {self.distance:.2f})"


@dataclass(frozen=True)
class Goal:
    """Vehicles above `enough_vehicles` count first, and then distance."""

    enough_vehicles: int  # 0 when the fleet is to be as small as possible
    fewest_possible: int
    available: int

    @property
    def target(self) -> int:
        """The fleet at which removing routes stops."""
        return max(self.enough_vehicles, self.fewest_possible)

    def judge(self, data: SearchData, successors: IntArray) -> Individual:
        following, distance = successors[1:], data.net.distance
        is_first = _firsts(successors)
        length = float(distance[np.arange(1, len(successors)), following].sum() + distance[DEPOT, is_first].sum())
        vehicles = int(np.count_nonzero(is_first))
        genes = bytes(2) + following.astype("<u2").tobytes()
        return Individual(genes, vehicles, length, (max(0, vehicles - self.enough_vehicles), length))


def routes_of(data: SearchData, individual: Individual) -> list[list[int]]:
    """The routes in the problem's own numbering, in the order of their first stops."""
    successors, stop_of_site = individual.successors, data.stop_of_site.tolist()
    following, routes = successors.tolist(), []
    for site in np.flatnonzero(_firsts(successors)).tolist():
        route = []
        while site != DEPOT:
            route.append(stop_of_site[site])
            site = following[site]
        routes.append(route)
    return sorted(routes)


def successors_of(data: SearchData, routes: Sequence[Sequence[int]]) -> IntArray:
    """The inverse of `routes_of`. A customer on no route gets -1."""
    site_of_stop, successors = np.argsort(data.stop_of_site), np.full(data.sites, -1, np.int32)
    for route in routes:
        sites = site_of_stop[[*route, DEPOT]]
        successors[sites[:-1]] = sites[1:]
    return successors


def with_newcomer(members: Sequence[Individual], plan: Individual) -> list[Individual]:
    """In place of the worst member, if it is new and has the members' fleet."""
    joined = list(members)
    if len(joined) > 1 and plan not in joined and plan.score[0] == joined[0].score[0]:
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
    return np.array([np.frombuffer(plan.genes, "<u2")[1:] for plan in plans])


def _firsts(successors: IntArray) -> np.ndarray:
    is_first = np.ones(len(successors), bool)
    is_first[successors[1:]] = False
    is_first[DEPOT] = False
    return is_first
