"""What the parts of one island's search have in common."""

from collections.abc import Generator
from dataclasses import dataclass
from random import Random
from typing import TypeAlias, TypeVar, cast

from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.kernels.rng import new_rng
from vrptw_islands.islands.search.clock import Clock
from vrptw_islands.islands.search.data import SearchData
from vrptw_islands.islands.search.individual import Goal, Individual
from vrptw_islands.islands.settings import Settings

# The search is written as generators that pause after every slice of work.
Work: TypeAlias = Generator[None, None, None]
PlanSearch: TypeAlias = Generator[None, None, Individual | None]
Found = TypeVar("Found")


def finished(search: Generator[None, None, Found]) -> Found:
    """What it finds, with no pause."""
    try:
        while True:
            next(search)
    except StopIteration as end:
        return cast(Found, end.value)


@dataclass(frozen=True)
class RandomState:
    python: tuple[int, ...]
    kernels: int


class SearchContext:
    def __init__(self, data: SearchData, settings: Settings, goal: Goal, clock: Clock, number: int) -> None:
        self.data, self.settings, self.goal, self.clock = data, settings, goal, clock
        self.net, self.sites, self.customers = data.net, data.sites, data.sites - 1
        self.random = Random(f"{settings.seed} {number}")
        self.rng = new_rng(self.random.getrandbits(64))
        self.best: Individual | None = None

    @property
    def random_state(self) -> RandomState:
        return RandomState(self.random.getstate()[1], int(self.rng["state"]))

    @random_state.setter
    def random_state(self, state: RandomState) -> None:
        self.random.setstate((Random.VERSION, state.python, None))
        self.rng["state"] = state.kernels

    def judge(self, successors: IntArray) -> Individual:
        """Every plan that the search makes passes here, so none is better than `best` unnoticed."""
        individual = self.goal.judge(self.data, successors)
        self.note(individual)
        return individual

    def note(self, individual: Individual) -> None:
        if self.best is None or individual.score < self.best.score:
            self.best = individual
