"""The island algorithm fitted to the budget, with annealing to build and to renew individuals."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.context import PlanSearch, SearchContext, Work
from vrptw_islands.islands.search.fleet import EjectionAttempt, fresh_plan
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.profile import InstanceProfile, profile_instance
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.search.strategy import Strategy

_SMALLEST_POPULATION, _LINEAR_POPULATION, _LARGEST_POPULATION = 6, 16, 200
_FIRST_MEMBER_WEIGHT = 3  # it sets the coarse shape of those that follow
_RECENT_MEMBERS, _SWITCH_PROBABILITY = 4, 0.3
_FRESH_POPULATION, _FRESH_SHARE = 24, 0.03  # a restart that can afford this many leaves the best plan behind
_DRAFT_SHARE = 0.04
_RENEWAL_DEPTH, _RENEWAL_SHARE = 600, 0.025

_THOROUGH_BELOW = 0.08  # the share of pairs that improve a member
_STALLED_GENERATIONS = 8
_CLOSING_SHARE = 0.25  # in this last part of the run, ever fewer members are improved
_ANEW_SHARE = 0.5  # with more than this left, a restored island starts a long anneal afresh
_LAST_FLEET_SHARE = 0.3  # with less than this left, a smaller fleet could not be made short

LongAnneal = Callable[[Annealer, Individual, float], PlanSearch]  # cools a plan for so many seconds


class _Annealed(NamedTuple):
    member: Individual
    with_absences: bool


class AutoStrategy(Strategy):
    nominal_seconds_a_customer = 0.01

    def __init__(self, context: SearchContext, long_anneal: LongAnneal = Annealer.cool) -> None:
        super().__init__(context)
        self._annealer, self._long_anneal = Annealer(context), long_anneal
        self._fleet_credit, self._last_look = 0.0, math.inf

    def shorten(self) -> Work:
        restored, had_bred = self.population.ranked, self.stage == Stage.MEMETIC
        self.stage, chosen_size = Stage.POPULATION, self.context.settings.population.size
        profile = yield from profile_instance(self.context, self._annealer, self.best, self.seconds_left)
        size = chosen_size or self._affordable_size(profile)
        if may_anneal_anew := len(restored) > 1:
            size = chosen_size or len(restored) + (0 if had_bred else size)
        yield from self._populate(size, self.best, profile, restored[:size]) if size else self._anneal_once(profile)
        while True:
            if size:
                yield from self._converge()
            size = 0 if chosen_size else self._affordable_size(profile)
            if may_anneal_anew and not (size or chosen_size) and self.seconds_left > _ANEW_SHARE * self.total_seconds:
                yield from self._anneal_once(profile)
            may_anneal_anew = False
            fresh = (yield from self._fresh_start()) if size >= _FRESH_POPULATION else None
            yield from self._populate(size, fresh or self.best, profile) if size else self._renew()

    def beside(self) -> None:
        """Go on trying for a smaller fleet, for a share of the time."""
        if self.fleet.is_finished or self.seconds_left < _LAST_FLEET_SHARE * self.total_seconds:
            return
        clock, share = self.context.clock, self.context.settings.fleet.later_share
        now = clock.now()
        self._fleet_credit += max(0.0, now - self._last_look) * share / (1 - share)
        if self._fleet_credit > 0:
            self.fleet.advance()
            self._fleet_credit -= clock.now() - now
        self._last_look = clock.now()

    def _affordable_size(self, profile: InstanceProfile) -> int:
        """How many members can be annealed deeply enough; 0 if too few."""
        seconds = self.context.settings.population.time_share * self.seconds_left
        size = seconds / self._annealer.seconds_for(profile.depth)
        if size > _LINEAR_POPULATION:  # further time goes half into more members, and half into better ones
            size = min(math.sqrt(size * _LINEAR_POPULATION), _LARGEST_POPULATION, 2 * self.context.customers + 8)
        return int(size) if size >= _SMALLEST_POPULATION else 0

    def _fresh_start(self) -> PlanSearch:
        until = self.context.clock.now() + _FRESH_SHARE * self.seconds_left
        return fresh_plan(EjectionAttempt(self.context), self.best, until)

    def _populate(
        self, size: int, start: Individual, profile: InstanceProfile, kept: Sequence[Individual] = ()
    ) -> Work:
        """Each member is annealed from the best of the last few: their coarse shape drifts, and is selected."""
        self.stage, context, members, annealer = Stage.POPULATION, self.context, self.population.members, self._annealer
        until = context.clock.now() + context.settings.population.time_share * self.seconds_left
        members[:] = kept
        lineage = [_Annealed(member, bool(profile.needs_absences)) for member in kept]
        while len(members) < size:
            parent = min(
                lineage[-_RECENT_MEMBERS:],
                key=lambda annealed: annealed.member.score,
                default=_Annealed(start, bool(profile.needs_absences)),
            )
            switches = profile.needs_absences is None and context.random.random() < _SWITCH_PROBABILITY
            annealer.allows_absences = parent.with_absences != switches
            weight = 1 if members else _FIRST_MEMBER_WEIGHT
            seconds = (until - context.clock.now()) * weight / (weight + size - len(members) - 1)
            made = yield from annealer.cool(parent.member, seconds)
            lineage.append(_Annealed(made, annealer.allows_absences) if made else parent)
            members.append(lineage[-1].member)
            if context.clock.now() >= until:  # anneals that ran into overtime have used the others' time
                members += context.random.choices(members, k=size - len(members))

    def _converge(self) -> Work:
        """The best plan of an earlier population joins only at the end, or it would take this one over."""
        members = self.population.members
        yield from self._breed_until_stalled(math.inf)
        if self.best not in members:
            members[members.index(max(members, key=lambda member: member.score))] = self.best
            yield from self._breed_until_stalled(math.inf)

    def _anneal_once(self, profile: InstanceProfile) -> Work:
        """A hot plan is not feasible, so a draft comes first, for the user who stops early."""
        self.stage, self.population.members, annealer = Stage.POPULATION, [], self._annealer
        annealer.allows_absences = bool(profile.needs_absences)
        if not (yield from annealer.cool(self.best, _DRAFT_SHARE * self.seconds_left)):
            annealer.allows_absences = False  # the whole run must not hang on getting them back in
        cool: LongAnneal = Annealer.cool if annealer.allows_absences else self._long_anneal
        yield from cool(annealer, self.best, self.context.settings.annealing.trunk_share * self.seconds_left)
        self.population.members = [self.best] * _SMALLEST_POPULATION

    def _renew(self) -> Work:
        """Reheat the best plan in place of the worst member. Crossing then takes over what turned out better."""
        context, members = self.context, self.population.members
        began = context.clock.now()
        seconds = min(
            _RENEWAL_SHARE * self.total_seconds, self._annealer.seconds_for(_RENEWAL_DEPTH), 0.8 * self.seconds_left
        )
        heat = min(1.0, context.settings.annealing.reheat * context.random.uniform(0.7, 1.3))
        made = yield from self._annealer.cool(self.best, seconds, heat)
        members.sort(key=lambda member: member.score)
        members[0] = self.best
        copies = [index for index in range(1, len(members)) if members[index] == members[index - 1]]
        members[copies[-1] if copies else -1] = made or self.best
        yield from self._breed_until_stalled(0.25 * (context.clock.now() - began))

    def _breed_until_stalled(self, patience: float) -> Work:
        """Stop when no member improves any more, or the best has not for `patience` seconds."""
        clock, population = self.context.clock, self.population
        stalled, last_gain, success = 0, clock.now(), 1.0
        while stalled < _STALLED_GENERATIONS and clock.now() - last_gain <= patience:
            members, best = list(population.members), self.best
            improving = min(len(members), math.ceil(len(members) * self.seconds_left / self._closing_seconds))
            population.is_thorough = success < _THOROUGH_BELOW or stalled > _STALLED_GENERATIONS / 2
            yield from self.generation(max(1, improving))
            improved = sum(old is not new for old, new in zip(members, population.members, strict=True))
            stalled, success = 0 if improved else stalled + 1, 0.8 * success + 0.2 * improved / len(members)
            if self.best is not best:
                last_gain = clock.now()

    @property
    def _closing_seconds(self) -> float:
        return _CLOSING_SHARE * self.total_seconds
