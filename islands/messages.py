"""What islands, the coordinator and the driver tell each other."""

from dataclasses import dataclass, field
from enum import StrEnum

from islands.individual import Individual
from schemes.base import Offer, Score


class Stage(StrEnum):
    STARTING = "starting"
    FLEET = "fleet"
    POPULATION = "population"
    MEMETIC = "memetic"
    DONE = "done"


@dataclass(frozen=True)
class Status:
    island: int
    stage: Stage = Stage.STARTING
    vehicles: int | None = None
    score: Score | None = None
    population: int = 0
    generations: int = 0
    migrations: int = 0  # immigrants received
    diversity: float = 0.0
    searching_share: float = 1.0  # of the memetic stage's wall time


@dataclass(frozen=True)
class Report:
    """From an island to the coordinator."""

    status: Status
    best: Individual | None = None  # by value, and only if it beats the coordinator's
    turn: int | None = None  # set when the island co-operates
    emigrant: Offer | None = None  # only if the island's best has changed since it was last sent


@dataclass(frozen=True)
class Reply:
    best_score: Score | None = None
    smaller_fleet: Individual | None = None
    immigrants: list[Offer] = field(default_factory=list)
    stop: bool = False


@dataclass(frozen=True)
class Overview:
    """From the coordinator to the driver."""

    statuses: list[Status]
    best: Individual | None
