"""The island algorithm fitted to the budget, with annealing to build and to renew individuals."""

import math
from collections.abc import Generator, Sequence
from typing import Protocol

from vrptw_islands.islands.search.annealing import Annealer, PausedAnneal
from vrptw_islands.islands.search.context import PlanSearch, SearchContext, Work
from vrptw_islands.islands.search.descent import descended_plans
from vrptw_islands.islands.search.fleet import fresh_plan
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.lineage import Annealed, Lineage
from vrptw_islands.islands.search.profile import profile_instance
from vrptw_islands.islands.search.renewal import PartSearch, has_small_parts
from vrptw_islands.islands.search.route_models import model_of
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.search.strategy import Strategy
from vrptw_islands.islands.search.tuning import InstanceProfile

_SMALLEST_POPULATION, _LINEAR_POPULATION, _LARGEST_POPULATION = 6, 20, 200
_FEWEST_OWN_MEMBERS = 4  # of a shared population: coarse shapes are selected between one member and the next
_FIRST_MEMBER_WEIGHT = 3  # it sets the coarse shape of those that follow
_SHARED_FIRST_WEIGHT = 0.6, 1.6  # many islands try short ones, which end in turn so that each can learn of others
_CROSSES_WITH_BEST = 8
_DESCENDING_SHARE = 0.85  # of many islands
_FRESH_POPULATION, _FRESH_SHARE = 24, 0.03  # a restart that can afford this many leaves the best plan behind
_DRAFT_SHARE, _DRAFT_DEPTH = 0.04, 400
_RENEWAL_DEPTH, _RENEWAL_SHARE = 600, 0.025

# Reheating small parts gains more than the end of a deep anneal, or of breeding, would.
_SHALLOW_DEPTH, _SHARE_A_DOUBLING, _LEAST_ANNEAL_SHARE = 500, 0.13, 0.48
_PARTS_SHARE, _PARTS_SHARE_AFTER_ANNEAL = 0.25, 0.8  # of the time that is left when breeding begins
_RESTART_SHARE = 0.35  # with less than this left, parts gain more than a new population
_MATES_SECONDS, _MATES_SHARE = 0.02, 0.04  # for each island, until its members have been heard of

_THOROUGH_BELOW = 0.08  # the share of members that a generation improves
_STALLED_GENERATIONS = 8
_CLOSING_SHARE = 0.22  # in this last part of a pass, ever fewer members are improved
_ANEW_SHARE = 0.5  # with more than this left, a restored island starts a long anneal afresh
_RESUMED_FROM = 0.1  # an anneal that has made less progress is begun again, since the budget may be another
_LAST_FLEET_SHARE = 0.3  # with less than this left, a smaller fleet could not be made short
_PASS_SHARE = 0.45  # of the patience, so that a whole pass has failed before the run can end


class LongAnneal(Protocol):
    """One that islands may share, and that outlasts a fault."""

    unfinished: PausedAnneal | None

    def cool(self, annealer: Annealer, start: Individual, seconds: float) -> Work:
        """Go on with the unfinished one, if there is one."""

    def team_size(self, annealer: Annealer, start: Individual) -> int: ...


class AutoStrategy(Strategy):
    """A pass builds plans and breeds them. It is the whole run, unless the run may end early."""

    nominal_seconds_a_customer = 0.01

    def __init__(self, context: SearchContext, long_anneal: LongAnneal, breeders: int = 1) -> None:
        """`breeders` counts the islands that share one population."""
        super().__init__(context)
        self._annealer, self._long_anneal, self._breeders = Annealer(context), long_anneal, breeders
        self._parts = PartSearch(context, self._annealer, self.population)
        self._fleet_credit, self._last_look, self._parts_failed = 0.0, math.inf, False
        self._pass_seconds, self._after_pass = self.total_seconds, 0.0

    def shorten(self) -> Work:
        self._begin_pass()
        is_restored = len(self.population.members) > 1
        profile = yield from self._first_plans()
        may_anneal_anew = is_restored and self._pass_left > _ANEW_SHARE * self._pass_seconds
        while True:
            if is_new_pass := self._is_pass_over:
                self._begin_pass()
            chosen_size = self.context.settings.population.size
            size = chosen_size * is_new_pass if chosen_size else self._affordable_size(profile)
            if size and not (self._ends_with_parts and self._pass_left < _RESTART_SHARE * self._pass_seconds):
                yield from self._restart(size, profile)
            elif is_new_pass or (may_anneal_anew and not chosen_size):
                yield from self._anneal_long(profile)
            else:
                yield from self._renew(profile)
            may_anneal_anew = False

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

    def _begin_pass(self) -> None:
        settings, left = self.context.settings, self.seconds_left
        seconds = _PASS_SHARE * settings.patience if settings.patience and settings.time_limit else math.inf
        self._pass_seconds = min(seconds, self.total_seconds)
        self._after_pass = max(0.0, left - seconds)

    @property
    def _pass_left(self) -> float:
        return self.seconds_left - self._after_pass

    @property
    def _is_pass_over(self) -> bool:
        return self._after_pass > 0 and self._pass_left <= 0

    @property
    def _ends_with_parts(self) -> bool:
        """Time can be set aside for them only where time is the limit."""
        return not self.context.settings.is_repeatable and has_small_parts(self.context, self.best)

    def _first_plans(self) -> Generator[None, None, InstanceProfile]:
        """What the island was restored with is kept."""
        restored, had_bred, paused = self.population.ranked, self.stage == Stage.MEMETIC, self._long_anneal.unfinished
        self.stage, chosen_size = Stage.POPULATION, self.context.settings.population.size
        if paused is not None and self._is_worth_resuming(paused):
            self._annealer.allows_absences = paused.allows_absences
            yield from self._finish_long_anneal(at_most=(1 - paused.progress) * paused.seconds)
            return InstanceProfile(math.inf, paused.allows_absences)
        self._long_anneal.unfinished = None
        profile = yield from profile_instance(self.context, self._annealer, self.best, self._pass_left)
        size = chosen_size or self._affordable_size(profile)
        if len(restored) > 1:
            size = chosen_size or len(restored) + (0 if had_bred else size)
        yield from self._populate(size, self.best, profile, restored[:size]) if size else self._anneal_long(profile)
        return profile

    def _is_worth_resuming(self, paused: PausedAnneal) -> bool:
        has_same_fleet = (
            len({max(self.context.goal.enough_vehicles, each.vehicles) for each in (paused, self.best)}) == 1
        )
        return has_same_fleet and paused.progress >= _RESUMED_FROM and self._pass_left < 3 * paused.seconds

    def _affordable_size(self, profile: InstanceProfile) -> int:
        """How many members this island can anneal deeply enough; 0 if too few."""
        seconds = self.context.settings.population.time_share * self._pass_left
        own = seconds / self._annealer.seconds_for(profile.depth)
        if own < _FEWEST_OWN_MEMBERS or own * self._breeders < _SMALLEST_POPULATION:
            return 0
        # Further time goes half into more members, and half into better ones.
        size = min(own, math.sqrt(own * _LINEAR_POPULATION / self._breeders))
        return int(min(max(size, _FEWEST_OWN_MEMBERS), _LARGEST_POPULATION, 2 * self.context.customers + 8))

    def _restart(self, size: int, profile: InstanceProfile) -> Work:
        fresh = None
        if size * self._breeders >= _FRESH_POPULATION:
            until = self.context.clock.now() + _FRESH_SHARE * self._pass_left
            fresh = yield from fresh_plan(self.context, self.best, until)
        self.population.mates.restart()
        yield from self._populate(size, fresh or self.best, profile)

    def _populate(
        self, size: int, start: Individual, profile: InstanceProfile, kept: Sequence[Individual] = ()
    ) -> Work:
        """Anneal one member after another, and then breed them."""
        self.stage, context, members, annealer = Stage.POPULATION, self.context, self.population.members, self._annealer
        until = context.clock.now() + context.settings.population.time_share * self._pass_left
        members[:] = kept
        starts = [start]
        if profile.has_short_routes and not kept:
            starts = yield from self._starts(start, size, until)
        lineage = Lineage(starts[0], kept, size, profile.needs_absences, starts[1:])
        while len(members) < size:
            parent = lineage.parent(self.population.mates, context.random)
            annealer.allows_absences = lineage.allows_absences(parent, context.random)
            weight = max(1.0, _FIRST_MEMBER_WEIGHT / len(starts)) if len(members) < len(starts) else 1.0
            if not members and self._breeders > size:
                weight = context.random.uniform(*_SHARED_FIRST_WEIGHT)
            seconds = (until - context.clock.now()) * weight / (weight + size - len(members) - 1)
            made = yield from annealer.cool(parent.member, seconds)
            lineage.add(Annealed(made, annealer.allows_absences) if made else parent)
            members.append(made or parent.member)
            yield from self._cross_with_best()
            if context.clock.now() >= until:  # anneals that ran into overtime have used the others' time
                members += context.random.choices(members, k=size - len(members))
        yield from self._converge(_PARTS_SHARE)

    def _starts(self, start: Individual, size: int, until: float) -> Generator[None, None, list[Individual]]:
        """Plans of different coarse shapes. A few islands try several each, and many islands one each."""
        context, are_many = self.context, self._breeders > size
        if are_many and context.random.random() >= _DESCENDING_SHARE:
            return [start]
        descended = yield from descended_plans(
            context, self._annealer, self.best, until - context.clock.now(), not are_many
        )
        return descended if descended and are_many else [start, *descended]

    def _cross_with_best(self) -> Work:
        """For the user who stops early. The children stay out of the population, which they would take over."""
        plans = self.population.members + self.population.mates.plans
        for mate in (self.population.members[-1], *self.context.random.choices(plans, k=_CROSSES_WITH_BEST)):
            self.population.improved(self.best, mate)
            yield

    def _converge(self, parts_share: float) -> Work:
        """The best plan of an earlier population joins only at the end, or it would take this one over."""
        members, reserve = self.population.members, parts_share * self._pass_left * self._ends_with_parts
        wait = min(_MATES_SECONDS * (self._breeders + 10), _MATES_SHARE * self._pass_seconds)
        wait *= self._breeders > 1 and not self.context.settings.is_repeatable
        yield from self._breed_until_stalled(math.inf, reserve, wait)
        if self.best not in members:
            members[members.index(max(members, key=lambda member: member.score))] = self.best
            yield from self._breed_until_stalled(math.inf, reserve)

    def _anneal_long(self, profile: InstanceProfile) -> Work:
        """A short one comes first, which gives a draft and shows whether absentees can be brought back."""
        self.stage, self.population.members, annealer = Stage.POPULATION, [], self._annealer
        annealer.allows_absences = bool(profile.needs_absences)
        seconds = min(_DRAFT_SHARE * self._pass_left, annealer.seconds_for(_DRAFT_DEPTH))
        if not (yield from annealer.cool(self.best, seconds)):
            annealer.allows_absences = False
        yield from self._finish_long_anneal()

    def _finish_long_anneal(self, at_most: float = math.inf) -> Work:
        annealer, share = self._annealer, self.context.settings.annealing.trunk_share
        if self._ends_with_parts:
            depth = self._long_anneal.team_size(annealer, self.best) * self._pass_left / annealer.seconds_for(1)
            doublings = math.log2(max(1.0, depth / _SHALLOW_DEPTH))
            share = min(share, max(1 - _SHARE_A_DOUBLING * doublings, _LEAST_ANNEAL_SHARE))
        yield from self._long_anneal.cool(annealer, self.best, min(share * self._pass_left, at_most))
        self.population.members = [self.best] * _SMALLEST_POPULATION
        yield from self._converge(_PARTS_SHARE_AFTER_ANNEAL)

    def _renew(self, profile: InstanceProfile) -> Work:
        """Reheat the best plan in place of the worst member. Crossing then takes over what turned out better."""
        context, members, annealer = self.context, self.population.members, self._annealer
        began, before = context.clock.now(), self.best
        seconds = min(_RENEWAL_SHARE * self._pass_seconds, annealer.seconds_for(_RENEWAL_DEPTH), 0.8 * self._pass_left)
        tries_whole = self._parts_failed and seconds >= annealer.seconds_for(profile.depth)
        if has_small_parts(context, before) and not tries_whole:
            made = yield from self._reheat_parts(began + seconds)
            self._parts_failed, patience = self.best is before, 0.0
        else:
            heat = min(1.0, context.settings.annealing.reheat * context.random.uniform(0.7, 1.3))
            made = yield from annealer.cool(self.best, seconds, heat)
            self._parts_failed, patience = False, 0.25 * (context.clock.now() - began)
        members.sort(key=lambda member: member.score)
        members[0] = self.best
        copies = [index for index in range(1, len(members)) if members[index] == members[index - 1]]
        members[copies[-1] if copies else -1] = made or self.best
        yield from self._breed_until_stalled(patience)

    def _reheat_parts(self, until: float) -> PlanSearch:
        """Islands shorten different parts of one plan, and merge what the others have found."""
        context, members = self.context, self.population.members
        own, merge = members.index(self.population.best), model_of(context.data).merge
        while context.clock.now() < until:
            for other in (members[own], *(each.best for each in self.population.mates.subpopulations)):
                merge(context, self.best, other)
            members[own] = self.best
            self.turn += self._breeders > 1
            yield from self._parts.step()
        return self._parts.current

    def _breed_until_stalled(self, patience: float, reserve: float = 0.0, wait: float = 0.0) -> Work:
        """Stop when no member improves any more, when the best has not for `patience`, or when `reserve` is left.

        A stall counts only once it has lasted for `wait`. All three are seconds.
        """
        clock, population = self.context.clock, self.population
        stalled, success, last_gain, last_change = 0, 1.0, clock.now(), clock.now()
        closing = max(
            1e-6, min(_CLOSING_SHARE * self._pass_seconds, self._pass_left - reserve if reserve else math.inf)
        )
        while True:
            members, best = list(population.members), self.best
            population.is_thorough = success < _THOROUGH_BELOW or stalled > _STALLED_GENERATIONS / 2
            yield from self.generation(max(0.0, self._pass_left - reserve) / closing)
            improved = sum(old is not new for old, new in zip(members, population.members, strict=True))
            stalled, success = 0 if improved else stalled + 1, 0.8 * success + 0.2 * improved / len(members)
            now = clock.now()
            last_gain, last_change = last_gain if self.best is best else now, now if improved else last_change
            has_stalled = stalled >= _STALLED_GENERATIONS and now - last_change >= wait
            if has_stalled or now - last_gain >= patience or self._pass_left <= reserve:
                return
