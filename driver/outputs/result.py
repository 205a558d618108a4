"""The plan that a run returns."""

from dataclasses import dataclass, field

from driver.outputs.plan import Plan
from islands.cooperation.messages import Status
from islands.model.problem import Problem
from islands.settings import Settings


@dataclass(frozen=True)
class Improvement:
    elapsed: float
    vehicles: int
    distance: float


@dataclass(frozen=True, repr=False)
class Result(Plan):
    """A plan that the independent checker has passed, and how it was found."""

    problem: Problem
    settings: Settings
    stops: list[list[int]]
    distance: float
    elapsed: float
    statuses: list[Status] = field(default_factory=list)
    history: list[Improvement] = field(default_factory=list)
    fleet_bound: int = 0
    interrupted: bool = False
    earlier_generations: int = 0  # before the run was resumed
    earlier_migrations: int = 0
    island_histories: dict[int, list[Improvement]] = field(default_factory=dict)  # thinned

    @property
    def islands(self) -> int:
        return len(self.statuses)

    @property
    def seed(self) -> int:
        return self.settings.seed

    @property
    def generations(self) -> int:
        """Of the island that ran the most."""
        return self.earlier_generations + max((status.generations for status in self.statuses), default=0)

    @property
    def migrations(self) -> int:
        """Immigrants that arrived, over all islands."""
        return self.earlier_migrations + sum(status.migrations for status in self.statuses)

    @property
    def searching_share(self) -> float:
        return min((status.searching_share for status in self.statuses), default=1.0)

    def __repr__(self) -> str:
        return f"Result({self.vehicles} vehicles, distance {self.distance:.2f}, after {self.elapsed:.1f} s)"
