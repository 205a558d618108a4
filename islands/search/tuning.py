"""What the search needs to know of a route model in order to divide its time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Individual


class Probes(NamedTuple):
    """A plan, and what two quick anneals have made of it."""

    start: Individual
    first: Individual
    second: Individual


@dataclass(frozen=True)
class InstanceProfile:
    depth: float  # the annealing steps for each customer that a member needs to be worth crossing
    needs_absences: bool | None  # whether an anneal should leave customers out for a while; None: try both
    has_short_routes: bool = False  # annealing then hardly changes where they lie


@dataclass(frozen=True)
class ModelTuning:
    read_probes: Callable[[SearchContext, Probes], InstanceProfile]
    probes_fresh_routes: bool  # whether a third quick anneal, from routes spread anew, is worth its time
    has_strong_crossover: bool  # then several teams of islands gain more than one very deep anneal
    patience_factor: float  # on the time without a better plan after which a run ends
