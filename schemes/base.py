"""What a scheme is, and what it may see of the master and of an island."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any, Protocol

Score = tuple[int, float]  # lower is better


class Plan(Protocol):
    """An individual. Equal plans have the same routes."""

    @property
    def score(self) -> Score: ...


class Habitat(Protocol):
    """The receiving island's population."""

    @property
    def members(self) -> Sequence[Plan]: ...

    def replace(self, index: int, plan: Any) -> None: ...

    def cross(self, first: Any, second: Any) -> Plan | None:
        """The best feasible child that EAX makes from `first` with arcs of `second`."""


@dataclass(frozen=True)
class Offer:
    """An emigrant as the master knows it: its label, and a reference that only receivers open."""

    island: int
    score: Score
    fingerprint: bytes
    reference: Any = None


@dataclass(frozen=True)
class Vitals:
    """How an island's search is going."""

    diversity: float  # the share of arcs in which its members differ
    generations: int
    progress: float  # the share of the budget that it has spent


@dataclass(frozen=True)
class Course:
    """How an island co-operates from now on."""

    manner: str
    interval: int


@dataclass
class Master:
    """What the master knows when an island co-operates."""

    seed: int
    population: int
    islands: list[int] = field(default_factory=list)  # those that are searching, in order
    latest: dict[int, Offer] = field(default_factory=dict)  # each island's last emigrant
    pool: list[Offer] = field(default_factory=list)  # the best distinct emigrants so far, best first
    pool_share: float = 0.1
    best_count: int | None = None
    interval: int = 1  # as in the settings
    vitals: dict[int, Vitals] = field(default_factory=dict)  # of each island that is breeding

    def accept(self, offer: Offer) -> None:
        self.latest[offer.island] = offer
        self.pool = best_distinct([*self.pool, offer], self.population)


class Scheme:
    """Independent runs: nothing is sent. Other schemes override what they need.

    The master and each island have a copy of their own, so they share no attributes.
    """

    name = "independent"
    migrates = False
    # If so, an island offers all its members and breeds with those that it gets. `receive` is given none of them.
    shares_population = False

    def __init_subclass__(cls) -> None:
        cls.name, cls.migrates = vars(cls).get("name", cls.__name__), vars(cls).get("migrates", True)

    def steer(self, master: Master, island: int) -> Course | None:
        """On the master, before `select`: a course for the island, which its copy is told to `follow`."""
        return None

    def follow(self, course: Course) -> None:
        """On the island, before `receive`."""

    def select(self, master: Master, island: int, turn: int) -> list[Offer]:
        """On the master: the immigrants for an island's `turn`th co-operation. It gets each only once."""
        return []

    def receive(self, habitat: Habitat, immigrants: Sequence[Plan], rng: Random) -> None:
        """On the island: take the immigrants in."""


def best_distinct(offers: Iterable[Offer], count: int) -> list[Offer]:
    distinct: dict[bytes, Offer] = {}
    for offer in sorted(offers, key=lambda offer: offer.score):
        distinct.setdefault(offer.fingerprint, offer)
    return list(distinct.values())[:count]


def best_first(habitat: Habitat) -> list[int]:
    members = habitat.members
    return sorted(range(len(members)), key=lambda index: members[index].score)
