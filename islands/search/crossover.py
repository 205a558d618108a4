"""What a population asks of a route model."""

from abc import ABC, abstractmethod

from vrptw_islands.islands.search.individual import Individual


class Crossover(ABC):
    @abstractmethod
    def cross(self, first: Individual, second: Individual, max_growth: float, is_thorough: bool) -> Individual | None:
        """The best feasible child of `first` with parts of `second`, if it costs less than `max_growth` more."""

    @abstractmethod
    def mutant(self, member: Individual, moves: int) -> Individual:
        """A feasible plan that is some random moves away."""
