"""The two paths that a run can take: plans of the whole problem on each island, or parts of one plan on all."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, cast

from vrptw_islands.islands.checking.bounds import FleetBound, general_fleet_bound
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.checking.violations import Rule
from vrptw_islands.islands.cooperation.coordinator import Coordinator
from vrptw_islands.islands.cooperation.links import Link
from vrptw_islands.islands.cooperation.messages import Overview, Snapshot
from vrptw_islands.islands.cooperation.part_coordinator import PartCoordinator
from vrptw_islands.islands.island import Island
from vrptw_islands.islands.island_loop import IslandLoop
from vrptw_islands.islands.large import mending
from vrptw_islands.islands.large.cooling import Cooling
from vrptw_islands.islands.large.data import LargeData, large_bytes, large_data
from vrptw_islands.islands.large.hand_out import HandOut
from vrptw_islands.islands.large.pacing import Pacing
from vrptw_islands.islands.large.threshold import is_large
from vrptw_islands.islands.large.warmup import call_untimed_kernels
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.part_loop import PartLoop
from vrptw_islands.islands.search.clock import Clock, WorkClock
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.data import SearchData, SolverData
from vrptw_islands.islands.search.individual import Goal, Individual
from vrptw_islands.islands.search.route_models import RouteModel, build_search_data, model_for, model_of
from vrptw_islands.islands.search.warmup import load_by_calling, load_kernels
from vrptw_islands.islands.settings import Settings

Say = Callable[[str], None]


@dataclass(frozen=True)
class Brief:
    """What every island of a run, and its coordinator, is told."""

    data: SolverData
    goal: Goal
    islands: int
    cooled_from: float = 0.0  # the share of all its search that the plan it starts from has behind it


@dataclass(frozen=True)
class Path(ABC):
    model: RouteModel

    @property
    def carried_rules(self) -> frozenset[Rule]:
        return self.model.carried_rules

    def load_kernels(self, say: Say = lambda _: None, warn: Say | None = None) -> bool:
        """Returns whether any had to be compiled."""
        return load_kernels(say, warn, self.model)

    @abstractmethod
    def data_bytes(self, problem: Problem, settings: Settings) -> int:
        """About, before it is built."""

    @abstractmethod
    def build_data(self, problem: Problem, settings: Settings) -> SolverData: ...

    @abstractmethod
    def fleet_bound(self, problem: Problem, data: SolverData) -> FleetBound: ...

    @abstractmethod
    def mend(self, brief: Brief, settings: Settings, problem: Problem, routes: Routes) -> tuple[Individual | None, int]:
        """A feasible plan with as much of these routes as can stay, and how many customers kept their places."""

    @abstractmethod
    def coordinator(
        self,
        brief: Brief,
        settings: Settings,
        known: Overview | None = None,
        publish: Callable[[Any], Any] = lambda value: value,
        now: Callable[[], float] = time.monotonic,
    ) -> Coordinator:
        """`publish` stores a value, and returns a reference to it."""

    @abstractmethod
    def island_slices(
        self, brief: Brief, settings: Settings, origin: Snapshot, link: Link, clock: Clock
    ) -> Iterator[Snapshot | None]:
        """One island's whole run. It pauses after every slice, now and then with a snapshot, and ends with one."""


class WholePlans(Path):
    def data_bytes(self, problem: Problem, settings: Settings) -> int:
        return self.model.data_bytes(problem, settings)

    def build_data(self, problem: Problem, settings: Settings) -> SolverData:
        return build_search_data(problem, settings)

    def fleet_bound(self, problem: Problem, data: SolverData) -> FleetBound:
        return self.model.fleet_bound(problem, cast(SearchData, data))

    def mend(self, brief: Brief, settings: Settings, problem: Problem, routes: Routes) -> tuple[Individual | None, int]:
        context = SearchContext(cast(SearchData, brief.data), settings, brief.goal, WorkClock(), 0)
        return self.model.mend(context, problem, routes)

    def coordinator(
        self,
        brief: Brief,
        settings: Settings,
        known: Overview | None = None,
        publish: Callable[[Any], Any] = lambda value: value,
        now: Callable[[], float] = time.monotonic,
    ) -> Coordinator:
        return Coordinator(settings, brief.islands, known, now)

    def island_slices(
        self, brief: Brief, settings: Settings, origin: Snapshot, link: Link, clock: Clock
    ) -> Iterator[Snapshot | None]:
        data, number = cast(SearchData, brief.data), origin.status.island
        island = Island(number, data, settings, brief.goal, origin=origin, islands=brief.islands, clock=clock)
        return IslandLoop(island, link, brief.islands, time.monotonic if settings.is_repeatable else clock.now).slices()


class PartByPart(Path):
    def load_kernels(self, say: Say = lambda _: None, warn: Say | None = None) -> bool:
        has_compiled = super().load_kernels(say, warn)
        return load_by_calling(call_untimed_kernels, "the kernels for large problems", say, warn) or has_compiled

    def data_bytes(self, problem: Problem, settings: Settings) -> int:
        return large_bytes(problem)

    def build_data(self, problem: Problem, settings: Settings) -> SolverData:
        return large_data(problem, settings)

    def fleet_bound(self, problem: Problem, data: SolverData) -> FleetBound:
        return general_fleet_bound(problem)

    def mend(self, brief: Brief, settings: Settings, problem: Problem, routes: Routes) -> tuple[Individual | None, int]:
        return mending.mend(cast(LargeData, brief.data), settings, brief.goal, routes)

    def coordinator(
        self,
        brief: Brief,
        settings: Settings,
        known: Overview | None = None,
        publish: Callable[[Any], Any] = lambda value: value,
        now: Callable[[], float] = time.monotonic,
    ) -> Coordinator:
        hand_out = HandOut(cast(LargeData, brief.data), brief.goal, settings, brief.islands, publish)
        return PartCoordinator(hand_out, settings, brief.islands, known, now)

    def island_slices(
        self, brief: Brief, settings: Settings, origin: Snapshot, link: Link, clock: Clock
    ) -> Iterator[Snapshot | None]:
        data = cast(LargeData, brief.data)
        cooling = Cooling(Pacing(data, settings, brief.islands), brief.cooled_from)
        return PartLoop(data, settings, brief.goal, cooling, origin, link, clock).slices()


def path_for(problem: Problem, settings: Settings) -> Path:
    return (PartByPart if is_large(problem, settings) else WholePlans)(model_for(problem))


def path_of(data: SolverData) -> Path:
    if isinstance(data, LargeData):
        return PartByPart(model_for(data.problem))
    return WholePlans(model_of(cast(SearchData, data)))


def island_clock(settings: Settings, elapsed: float) -> Clock:
    return WorkClock() if settings.is_repeatable else Clock(elapsed)
