"""The plan that a run returns."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from islands.messages import Status
from islands.problem import Problem, StopId
from islands.settings import Settings


@dataclass(frozen=True)
class Improvement:
    elapsed: float
    vehicles: int
    distance: float


@dataclass(frozen=True, repr=False)
class Result:
    """A plan that the independent checker has passed, and how it was found."""

    problem: Problem
    settings: Settings
    stops: list[list[int]]  # the routes as positions in the problem, where the depot is 0
    distance: float
    elapsed: float
    statuses: list[Status] = field(default_factory=list)
    history: list[Improvement] = field(default_factory=list)
    fleet_bound: int = 0
    interrupted: bool = False
    earlier_generations: int = 0  # before the run was resumed
    earlier_migrations: int = 0

    @property
    def vehicles(self) -> int:
        return len(self.stops)

    @property
    def routes(self) -> list[list[StopId]]:
        """The user's ids, without the depot."""
        return [[self.problem.ids[stop] for stop in route] for route in self.stops]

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

    def save(self, path: str | PathLike[str]) -> None:
        """Write the plan in the format that the suffix names."""
        from driver.formats.outputs import save

        save(self, Path(path))

    def __repr__(self) -> str:
        return f"Result({self.vehicles} vehicles, distance {self.distance:.2f}, after {self.elapsed:.1f} s)"
