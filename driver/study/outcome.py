"""What is kept of one run of a study."""

from typing import ClassVar, NamedTuple

from pydantic import NonNegativeFloat, NonNegativeInt

from vrptw_islands.driver.outputs.plan_data import Improvement
from vrptw_islands.driver.runs.store.bundles import Stored
from vrptw_islands.driver.study.grid import Trial

STUDY_FORMAT = 1


class Sample(NamedTuple):
    elapsed: float
    diversity: float  # the mean of the islands that have a population


class Outcome(Stored):
    newest_format: ClassVar[int] = STUDY_FORMAT
    format_version: int = STUDY_FORMAT

    trial: Trial
    error: str | None = None  # then the rest is empty
    chosen_scheme: str = ""  # it differs from the trial's where that is auto
    routes: list[list[int]] = []
    distance: NonNegativeFloat = 0.0
    elapsed: NonNegativeFloat = 0.0
    generations: NonNegativeInt = 0
    migrations: NonNegativeInt = 0
    history: list[Improvement] = []
    samples: list[Sample] = []
    warnings: list[str] = []
    cost: NonNegativeFloat | None = None  # where that is the objective
    loss: NonNegativeInt = 0  # from the customers who are left out

    @property
    def vehicles(self) -> int:
        return sum(map(bool, self.routes))

    @property
    def value(self) -> float:
        """What is compared at equal fleets."""
        return self.distance if self.cost is None else self.cost

    @property
    def convergence_time(self) -> float:
        """As the paper has it: when the best plan of all islands last improved."""
        return self.history[-1].elapsed if self.history else 0.0
