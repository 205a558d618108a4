"""A large problem as islands and the coordinator know it. Everything in it grows only linearly."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.large.measures import costs_of, distances_of
from vrptw_islands.islands.large.proximity import nearest_customers, spatial_order
from vrptw_islands.islands.large.routes import RELOAD, UNSERVED, RouteSet, read_genes, write_genes
from vrptw_islands.islands.model.excerpts import anonymous
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.search.data import Measured, SolverData, is_symmetric
from vrptw_islands.islands.settings import Settings

_NEIGHBOURS = 8  # by which routes are known to touch
_BYTES_A_STOP = 600  # at the most, while the first plan is made


@dataclass(frozen=True)
class LargeData(SolverData):
    """Stops keep the problem's numbers. `routes.py` says what a plan's successors are."""

    gene_type: ClassVar[str] = "<i4"

    problem: Problem  # with no name and no ids
    order: IntArray  # the customers, with those who are near each other together
    nearest: IntArray
    counts_cost: bool
    is_untimed: bool  # only the load can bind, and every leg is as long as the leg back

    @property
    def shared_bytes(self) -> int:
        return large_bytes(self.problem)

    @cached_property
    def tolerated_loss(self) -> int:
        return self._optional_loss(self.order)

    @cached_property
    def is_depot(self) -> NDArray[np.bool_]:
        return np.isin(np.arange(len(self.problem.ids)), self.problem.depots)

    @cached_property
    def rank(self) -> IntArray:
        """Each customer's place in `order`."""
        rank = np.zeros(len(self.problem.ids), np.int32)
        rank[self.order] = np.arange(len(self.order))
        return rank

    @cached_property
    def asked_kinds(self) -> dict[int, tuple[int, ...]]:
        """By stop, those that it is pinned to, or else prefers."""
        day, kinds_of_name = self.problem.day, defaultdict(list)
        for number, kind in enumerate(self.problem.fleet.kinds):
            for name in kind.answers_to:
                kinds_of_name[name].append(number)
        names_by_stop = {**day.preferences, **day.pins}
        kinds = {
            names: tuple(sorted({kind for name in names for kind in kinds_of_name[name]}))
            for names in set(names_by_stop.values())
        }
        asked = {stop: kinds[names] for stop, names in names_by_stop.items() if kinds[names]}
        return {member: own for stop, own in asked.items() for member in self.problem.bundle_of(stop)} | asked

    def loss_of(self, unserved: IntArray) -> int:
        """One customer who must be served outweighs all others, and one step of priority any number of those."""
        required = int(np.count_nonzero(~self.problem.needs.is_optional[unserved]))
        return required * (1 + self.tolerated_loss) + self._optional_loss(unserved)

    def _optional_loss(self, stops: IntArray) -> int:
        needs = self.problem.needs
        counted = stops[needs.is_optional[stops] & np.isnan(needs.prize[stops])]
        return len(counted) + int(needs.priority[counted].sum()) * len(needs.priority)

    def fills(self, routes: RouteSet) -> Floats:
        """The share of its vehicle that each route takes, by its fullest load. Without loads, by its stops."""
        needs, kinds = self.problem.needs, self.problem.fleet.kinds
        loads = np.add.reduceat(np.maximum(needs.unload[routes.stops], needs.collect[routes.stops]), routes.starts)
        capacities = np.array([kinds[kind].capacity for kind in routes.kinds.tolist()])
        shares: Floats = (loads / np.maximum(capacities, 1e-9)).max(axis=1)
        return shares if shares.any() else routes.sizes / routes.sizes.max()

    def genes_of(self, routes: RouteSet) -> IntArray:
        genes = np.arange(len(self.problem.ids), dtype=np.int32)
        write_genes(routes, self.is_depot, genes)
        return genes

    def measure(self, successors: IntArray) -> Measured:
        routes = read_genes(self.problem, successors)
        distance = float(distances_of(self.problem, routes).sum())
        cost = float(costs_of(self.problem, routes, self.counts_cost).sum())
        return Measured(successors, routes.vehicles, distance, cost, self.loss_of(routes.unserved))

    def routes_of(self, successors: IntArray) -> list[list[int]]:
        """Each at its vehicle's number. Those of one kind are in the order of their first stops."""
        routes, fleet = read_genes(self.problem, successors), self.problem.fleet
        if len(fleet.kinds) == 1:
            return [route.tolist() for route in routes.chosen(routes.kinds != UNSERVED).apart()]
        free = [iter(numbers) for numbers in fleet.numbers]
        pairs = zip(routes.kinds.tolist(), routes.apart(), strict=True)
        driven = {next(free[kind]): route.tolist() for kind, route in pairs if kind != UNSERVED}
        return [driven.get(number, []) for number in range(max(driven, default=-1) + 1)]

    def successors_of(self, routes: Sequence[Sequence[int]]) -> IntArray:
        """Of routes that visit nobody twice."""
        trimmed = {vehicle: self._trimmed(route) for vehicle, route in enumerate(routes)}
        driven = {vehicle: route for vehicle, route in trimmed.items() if route}
        return self.genes_of(RouteSet.of(list(driven.values()), map(self.problem.fleet.kind_number, driven)))

    def _trimmed(self, route: Sequence[int]) -> list[int]:
        """Without any reload that has no customer in front of it, or none behind."""
        depots, kept = self.problem.depots, list[int]()
        for stop in route:
            if stop not in depots or (kept and kept[-1] not in depots):
                kept.append(stop)
        return kept[:-1] if kept and kept[-1] in depots else kept

    def is_plan(self, successors: IntArray, is_whole: bool) -> bool:
        stops, kinds = len(self.problem.ids), len(self.problem.fleet.kinds)
        followers = successors[successors >= 0] % RELOAD
        if successors.min() < -kinds or followers.max() >= stops or len(np.unique(followers)) < len(followers):
            return False
        routes = read_genes(self.problem, successors)
        used = np.bincount(routes.kinds[routes.kinds != UNSERVED], minlength=kinds)
        has_vehicles = kinds == 1 or (used <= list(map(len, self.problem.fleet.numbers))).all()
        return bool(has_vehicles and np.count_nonzero(~self.is_depot[routes.stops]) == len(self.order))


def large_data(problem: Problem, settings: Settings) -> LargeData:
    order = spatial_order(problem)
    nearest = nearest_customers(problem, order, _NEIGHBOURS)
    return LargeData(anonymous(problem), order, nearest, settings.objective == "cost", is_untimed(problem))


def is_untimed(problem: Problem) -> bool:
    if problem.is_general or problem.due.min() < math.inf:
        return False
    matrices = [matrix for matrix in (problem.distances, problem.durations) if matrix is not None]
    return all(np.isfinite(matrix.max()) for matrix in matrices) and all(map(is_symmetric, matrices[:1]))


def large_bytes(problem: Problem) -> int:
    travel = problem.travel
    matrices = [travel.distances, travel.durations, *(matrix for own in travel.profiles.values() for matrix in own)]
    given = sum({id(matrix): matrix.nbytes for matrix in matrices if matrix is not None}.values())
    return given + _BYTES_A_STOP * len(problem.ids)
