"""One island: a search that can be paused after every slice, and that takes in other islands' plans."""

import math
from collections.abc import Sequence
from dataclasses import replace

from vrptw_islands.islands.cooperation.joint_anneal import JointAnneal
from vrptw_islands.islands.cooperation.messages import Snapshot, Status
from vrptw_islands.islands.search.auto.strategy import AutoStrategy
from vrptw_islands.islands.search.clock import Clock, WorkClock
from vrptw_islands.islands.search.context import SearchContext, Work
from vrptw_islands.islands.search.data import SearchData
from vrptw_islands.islands.search.individual import Goal, Individual, diversity, tier_of, with_newcomer
from vrptw_islands.islands.search.mates import Mates, Migrant, Subpopulation
from vrptw_islands.islands.search.paper import PaperStrategy
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.settings import Settings
from vrptw_islands.schemes import Course

_EARLY_TURN_SECONDS = 0.2
_SLICES_FOR_A_FIRST_PLAN = 40  # after a stop: a second or two


class Island:
    def __init__(
        self,
        number: int,
        data: SearchData,
        settings: Settings,
        goal: Goal,
        elapsed: float = 0.0,
        origin: Snapshot | None = None,
        islands: int = 1,
        clock: Clock | None = None,
    ) -> None:
        self.number, self.settings = number, settings
        self.clock = clock or (WorkClock() if settings.is_repeatable else Clock(elapsed))
        self._context = SearchContext(data, settings, goal, self.clock, number)
        self._scheme = settings.new_scheme()
        self.joint_anneal = JointAnneal(self._context, islands if self._scheme.migrates else 1)
        self._breeders = islands if self._scheme.shares_population else 1
        self._strategy = (
            PaperStrategy(self._context)
            if settings.preset == "paper"
            else AutoStrategy(self._context, self.joint_anneal, self._breeders)
        )
        self._migrations, self._last_early_turn = 0, 0.0
        self._last_stage = Stage.STARTING
        self._slices_left = math.inf
        if origin is not None:
            self._restore(origin)
        self._work = self._search()

    @property
    def stage(self) -> Stage:
        return self._strategy.stage

    @property
    def is_done(self) -> bool:
        return self.stage == Stage.DONE

    @property
    def best(self) -> Individual | None:
        return self._context.best

    @property
    def turn(self) -> int:
        """How many times the island has been due to co-operate."""
        return self._strategy.turn if self._scheme.migrates else 0

    def step(self) -> None:
        """Search for one slice. The first one is always taken, so that the shortest limit still gives a plan."""
        is_alive = next(self._work, False) is None
        self._slices_left -= 1
        is_over = self._strategy.is_over or self._slices_left < math.inf
        if not is_alive or self._slices_left <= 0 or (is_over and self.best is not None):
            self.finish()
        elif self._breeders > 1 and self.stage == Stage.POPULATION and self._strategy.population.members:
            self._take_early_turn()

    def _take_early_turn(self) -> None:
        """A shared population is built together, too."""
        if (now := self.clock.now()) - self._last_early_turn >= _EARLY_TURN_SECONDS:
            self._strategy.turn, self._last_early_turn = self._strategy.turn + 1, now

    def stop(self) -> None:
        """At once, unless its first plan is still being built."""
        self._slices_left = min(self._slices_left, _SLICES_FOR_A_FIRST_PLAN)
        if self.best is not None:
            self.finish()

    def finish(self) -> None:
        self._work.close()
        self._last_stage = self._last_stage if self.is_done else self.stage
        self._strategy.stage = Stage.DONE

    @property
    def shares_population(self) -> bool:
        return self._scheme.shares_population

    def emigrant(self) -> Migrant | None:
        population = self._strategy.population
        if not population.members:
            return None
        if self.shares_population:
            return Subpopulation(self.number, population.mates.restarts, tuple(population.members))
        return population.best

    def adopt(self, plan: Individual) -> None:
        self._context.note(plan)

    def welcome(self, plan: Individual) -> None:
        self.adopt(plan)
        members = self._strategy.population.members
        members[:] = with_newcomer(members, plan)

    def follow(self, course: Course) -> None:
        self._scheme.follow(course)
        self._strategy.interval = max(1, course.interval)

    def receive(self, immigrants: Sequence[Migrant]) -> None:
        self._migrations += len(immigrants)
        population, plans = self._strategy.population, []
        fleet = population.best.tier if population.members else None
        for immigrant in immigrants:
            self.adopt(immigrant.best if isinstance(immigrant, Subpopulation) else immigrant)
            if isinstance(immigrant, Subpopulation) and tier_of(immigrant.score) == fleet:
                population.mates.take(immigrant)
            elif tier_of(immigrant.score) == fleet:
                plans.append(immigrant)
        if population.members and self.stage == Stage.MEMETIC:
            self._scheme.receive(population, plans, self._context.random)

    def status(self) -> Status:
        best, members = self.best, self._strategy.population.members
        return Status(
            island=self.number,
            stage=self.stage,
            vehicles=best.vehicles if best else None,
            score=best.score if best else None,
            distance=best.distance if best else None,
            population=len(members),
            generations=self._strategy.generations,
            migrations=self._migrations,
            diversity=diversity(members),
            progress=self._strategy.progress,
        )

    def snapshot(self) -> Snapshot:
        status = replace(self.status(), stage=self._last_stage if self.is_done else self.stage)
        members = tuple(self._strategy.population.members)
        return Snapshot(status, self.best, members, self._context.random_state, self.joint_anneal.unfinished)

    def _restore(self, origin: Snapshot) -> None:
        context, strategy, status = self._context, self._strategy, origin.status
        context.best, strategy.population.members = origin.best, list(origin.members)
        strategy.generations, self._migrations = status.generations, status.migrations
        strategy.turn, strategy.since_turn = divmod(status.generations, self.settings.interval)
        if origin.best is not None and context.goal.accepts(origin.best):
            strategy.stage = status.stage
        self.joint_anneal.unfinished = origin.anneal
        if origin.random_state is not None:
            context.random_state = origin.random_state

    def _search(self) -> Work:
        strategy = self._strategy
        if self.stage in (Stage.STARTING, Stage.FLEET):
            yield from strategy.shrink_fleet()
        while self.best is not None and self._context.goal.accepts(self.best):
            # A smaller fleet, found here or elsewhere, takes over: the population is built anew.
            fleet, population = self.best.tier, strategy.population
            population.members = [member for member in population.members if member.tier == fleet]
            for _ in strategy.shorten():
                strategy.beside()
                yield
                if self.best.tier != fleet:
                    population.members, population.mates = [], Mates()
                    break
