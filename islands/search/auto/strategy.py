"""The loop of `auto`: one stage after another, as the budget allows."""

import math
from collections.abc import Generator

from vrptw_islands.islands.search.annealing import Annealer, PausedAnneal
from vrptw_islands.islands.search.auto.choices import (
    Budget,
    NextStage,
    Occasion,
    affordable_size,
    first_size,
    is_worth_resuming,
    next_stage,
)
from vrptw_islands.islands.search.auto.passes import Pass
from vrptw_islands.islands.search.auto.profile import profile_instance
from vrptw_islands.islands.search.auto.stages import LongAnneal, Stages
from vrptw_islands.islands.search.auto.tunables import PASSES
from vrptw_islands.islands.search.context import SearchContext, Work
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.search.strategy import Strategy
from vrptw_islands.islands.search.tuning import InstanceProfile


class AutoStrategy(Strategy):
    nominal_seconds_a_customer = 0.01

    def __init__(self, context: SearchContext, long_anneal: LongAnneal, breeders: int = 1) -> None:
        """`breeders` counts the islands that share one population."""
        super().__init__(context)
        self._annealer, self._long_anneal, self._breeders = Annealer(context), long_anneal, breeders
        self._pass = Pass(self)
        self._stages = Stages(self, self._pass, self._annealer, long_anneal, breeders)
        self._fleet_credit, self._last_look = 0.0, math.inf

    def shorten(self) -> Work:
        self._pass.begin()
        occasion = Occasion.RESTORED if len(self.population.members) > 1 else Occasion.STALLED
        profile = yield from self._first_plans()
        while True:
            if self._pass.is_over:
                self._pass.begin()
                occasion = Occasion.NEW_PASS
            budget = self._budget(profile)
            match next_stage(budget, occasion):
                case NextStage.RESTART:
                    yield from self._stages.restart(budget.size, profile)
                case NextStage.ANNEAL_LONG:
                    yield from self._stages.anneal_long(profile)
                case NextStage.RENEW:
                    yield from self._stages.renew(profile)
            occasion = Occasion.STALLED

    def beside(self) -> None:
        """Go on trying for a smaller fleet, for a share of the time."""
        if self.fleet.is_finished or self.seconds_left < PASSES.last_fleet_share * self.total_seconds:
            return
        clock, share = self.context.clock, self.context.settings.fleet.later_share
        now = clock.now()
        self._fleet_credit += max(0.0, now - self._last_look) * share / (1 - share)
        if self._fleet_credit > 0:
            self.fleet.advance()
            self._fleet_credit -= clock.now() - now
        self._last_look = clock.now()

    def _first_plans(self) -> Generator[None, None, InstanceProfile]:
        """What the island was restored with is kept."""
        restored, had_bred = self.population.ranked, self.stage == Stage.MEMETIC
        self.stage = Stage.POPULATION
        paused = self._long_anneal.unfinished
        if paused is not None and self._can_go_on_with(paused):
            yield from self._stages.resume_long_anneal(paused)
            return InstanceProfile(math.inf, paused.allows_absences)
        self._long_anneal.unfinished = None
        profile = yield from profile_instance(self.context, self._annealer, self.best, self._pass.seconds_left)
        if size := first_size(self._budget(profile), len(restored), had_bred):
            yield from self._stages.populate(size, self.best, profile, restored[:size])
        else:
            yield from self._stages.anneal_long(profile)
        return profile

    def _can_go_on_with(self, paused: PausedAnneal) -> bool:
        enough = self.context.goal.enough_vehicles
        has_same_fleet = max(enough, paused.vehicles) == max(enough, self.best.vehicles)
        return has_same_fleet and is_worth_resuming(paused.progress, paused.seconds, self._pass.seconds_left)

    def _budget(self, profile: InstanceProfile) -> Budget:
        section, seconds_left = self.context.settings.population, self._pass.seconds_left
        anneals = section.time_share * seconds_left / self._annealer.seconds_for(profile.depth)
        return Budget(
            pass_seconds=self._pass.seconds,
            seconds_left=seconds_left,
            affordable_size=affordable_size(anneals, self._breeders, self.context.customers),
            chosen_size=section.size,
            ends_with_parts=self._pass.ends_with_parts,
        )
