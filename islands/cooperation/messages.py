"""What islands, the coordinator and the driver tell each other."""

from dataclasses import dataclass, field

from vrptw_islands.islands.large.messages import PartRequest, PartTask
from vrptw_islands.islands.search.annealing import PausedAnneal, Schedule
from vrptw_islands.islands.search.annealing_state import WorkingPlan
from vrptw_islands.islands.search.context import RandomState
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.schemes.base import Course, Offer, Score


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
    lost_migrants: int = 0
    progress: float = 0.0  # the share of its budget that is spent
    distance: float | None = None


@dataclass(frozen=True)
class Snapshot:
    """What an island goes on from. The stage is never DONE."""

    status: Status
    best: Individual | None
    members: tuple[Individual, ...] = ()
    random_state: RandomState | None = None
    anneal: PausedAnneal | None = None  # a long one that is under way


@dataclass(frozen=True)
class Migration:
    sender: int
    receiver: int
    score: Score


@dataclass(frozen=True)
class Founding:
    """The joint anneal that an island would start, unless there is one to join."""

    fleet: int
    anneal: PausedAnneal
    end: float
    largest_team: int
    shortest_round: float


@dataclass(frozen=True)
class PartReport:
    """An island's part of a joint anneal after a round. Without a part or a founding, it only asks again."""

    now: float
    round: int = 0
    working: WorkingPlan | None = None
    feasible: WorkingPlan | None = None  # the best feasible state of the part in this round
    founding: Founding | None = None


@dataclass(frozen=True)
class Assignment:
    """A round of a joint anneal."""

    fleet: int
    round: int
    whole: WorkingPlan
    best_feasible: WorkingPlan | None  # a feasible plan, if every part of the last round had one
    schedule: Schedule
    until: float | None  # None: finish the whole plan alone
    rank: int
    parts: int
    anneal: PausedAnneal  # what to go on from after a fault. While a draft is cooled, `whole` is another plan


@dataclass(frozen=True)
class Report:
    """From an island to the coordinator."""

    status: Status
    best: Individual | None = None  # by value, and only if it beats the coordinator's
    turn: int | None = None  # set when the island co-operates
    emigrant: Offer | None = None  # only if the island's best has changed since it was last sent
    part: PartReport | None = None
    request: PartRequest | None = None  # on a large problem


@dataclass(frozen=True)
class Reply:
    best_score: Score | None = None
    smaller_fleet: Individual | None = None
    course: Course | None = None
    immigrants: list[Offer] = field(default_factory=list)
    stop: bool = False
    assignment: Assignment | None = None
    # A coordinator that has replaced another starts with no emigrants and no teams.
    wants_emigrant: bool = False
    has_no_team: bool = False
    added_plans: list[Individual] = field(default_factory=list)  # plans that the user has added
    task: PartTask | None = None
    whole_plan: Individual | None = None  # of a large problem, for an island that is done


@dataclass(frozen=True)
class Overview:
    """From the coordinator to the driver."""

    statuses: list[Status]
    best: Individual | None
    migrations: list[Migration] = field(default_factory=list)  # since the last overview
    silences: dict[int, float] = field(default_factory=dict)  # for how long each slow island has not been heard
