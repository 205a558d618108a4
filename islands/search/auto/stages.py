"""The stages between which `auto` chooses. Each makes plans by annealing, and then breeds them."""

import math
from collections.abc import Generator, Sequence
from typing import Protocol

from vrptw_islands.islands.search.annealing import Annealer, PausedAnneal
from vrptw_islands.islands.search.auto.breeding import Breeder
from vrptw_islands.islands.search.auto.choices import long_anneal_share
from vrptw_islands.islands.search.auto.descent import descended_plans
from vrptw_islands.islands.search.auto.lineage import Annealed, Lineage
from vrptw_islands.islands.search.auto.passes import Pass
from vrptw_islands.islands.search.auto.renewal import PartSearch, has_small_parts
from vrptw_islands.islands.search.auto.tunables import BREEDING, BUILDING, LONG_ANNEALS, RENEWAL, SIZES
from vrptw_islands.islands.search.context import PlanSearch, Work
from vrptw_islands.islands.search.fleet import fresh_plan
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.route_models import model_of
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.search.strategy import Strategy
from vrptw_islands.islands.search.tuning import InstanceProfile


class LongAnneal(Protocol):
    """One that islands may share, and that outlasts a fault."""

    unfinished: PausedAnneal | None

    def cool(self, annealer: Annealer, start: Individual, seconds: float) -> Work:
        """Go on with the unfinished one, if there is one."""

    def team_size(self, annealer: Annealer, start: Individual) -> int: ...


class Stages:
    def __init__(
        self, strategy: Strategy, this_pass: Pass, annealer: Annealer, long_anneal: LongAnneal, breeders: int
    ) -> None:
        self._strategy, self._pass, self._breeders = strategy, this_pass, breeders
        self._context, self._population = strategy.context, strategy.population
        self._annealer, self._long_anneal = annealer, long_anneal
        self._breeder = Breeder(strategy, this_pass, breeders)
        self._parts = PartSearch(self._context, annealer, self._population)
        self._parts_failed = False

    @property
    def _best(self) -> Individual:
        return self._strategy.best

    def restart(self, size: int, profile: InstanceProfile) -> Work:
        fresh = None
        if size * self._breeders >= SIZES.fresh:
            until = self._context.clock.now() + BUILDING.fresh_share * self._pass.seconds_left
            fresh = yield from fresh_plan(self._context, self._best, until)
        self._population.mates.restart()
        yield from self.populate(size, fresh or self._best, profile)

    def populate(self, size: int, start: Individual, profile: InstanceProfile, kept: Sequence[Individual] = ()) -> Work:
        """Anneal one member after another."""
        self._strategy.stage = Stage.POPULATION
        context, members, annealer = self._context, self._population.members, self._annealer
        until = context.clock.now() + context.settings.population.time_share * self._pass.seconds_left
        members[:] = kept
        starts = [start]
        if profile.has_short_routes and not kept:
            starts = yield from self._starts(start, size, until)
        lineage = Lineage(starts[0], kept, size, profile.needs_absences, starts[1:])
        while len(members) < size:
            parent = lineage.parent(self._population.mates, context.random)
            annealer.allows_absences = lineage.allows_absences(parent, context.random)
            weight = self._weight_of_member(len(members), len(starts), size)
            seconds = (until - context.clock.now()) * weight / (weight + size - len(members) - 1)
            made = yield from annealer.cool(parent.member, seconds)
            lineage.add(Annealed(made, annealer.allows_absences) if made else parent)
            members.append(made or parent.member)
            yield from self._cross_with_best()
            if context.clock.now() >= until:  # anneals that ran into overtime have used the others' time
                members += context.random.choices(members, k=size - len(members))
        yield from self._breeder.converge(BREEDING.parts_share)

    def _weight_of_member(self, number: int, starts: int, size: int) -> float:
        """Its time, beside that of each later one."""
        if number == 0 and self._breeders > size:
            return self._context.random.uniform(*BUILDING.shared_first_weights)
        return max(1.0, BUILDING.first_weight / starts) if number < starts else 1.0

    def _starts(self, start: Individual, size: int, until: float) -> Generator[None, None, list[Individual]]:
        """Plans of different coarse shapes. A few islands try several each, and many islands one each."""
        context, are_many = self._context, self._breeders > size
        if are_many and context.random.random() >= BUILDING.descending_share:
            return [start]
        seconds = until - context.clock.now()
        descended = yield from descended_plans(context, self._annealer, self._best, seconds, not are_many)
        return descended if descended and are_many else [start, *descended]

    def _cross_with_best(self) -> Work:
        """For the user who stops early. The children stay out of the population, which they would take over."""
        population = self._population
        drawn = self._context.random.choices(population.members + population.mates.plans, k=BUILDING.crosses_with_best)
        for mate in (population.members[-1], *drawn):
            population.improved(self._best, mate)
            yield

    def anneal_long(self, profile: InstanceProfile) -> Work:
        """A short one comes first, which gives a draft and shows whether absentees can be brought back."""
        self._strategy.stage = Stage.POPULATION
        self._population.members = []
        annealer = self._annealer
        annealer.allows_absences = bool(profile.needs_absences)
        seconds = min(
            LONG_ANNEALS.draft_share * self._pass.seconds_left, annealer.seconds_for(LONG_ANNEALS.draft_depth)
        )
        if not (yield from annealer.cool(self._best, seconds)):
            annealer.allows_absences = False
        yield from self._finish_long_anneal()

    def resume_long_anneal(self, paused: PausedAnneal) -> Work:
        self._annealer.allows_absences = paused.allows_absences
        yield from self._finish_long_anneal(at_most=(1 - paused.progress) * paused.seconds)

    def _finish_long_anneal(self, at_most: float = math.inf) -> Work:
        annealer, share = self._annealer, self._context.settings.annealing.trunk_share
        if self._pass.ends_with_parts:
            team_seconds = self._long_anneal.team_size(annealer, self._best) * self._pass.seconds_left
            share = min(share, long_anneal_share(team_seconds / annealer.seconds_for(1)))
        yield from self._long_anneal.cool(annealer, self._best, min(share * self._pass.seconds_left, at_most))
        self._population.members = [self._best] * SIZES.smallest
        yield from self._breeder.converge(BREEDING.parts_share_after_anneal)

    def renew(self, profile: InstanceProfile) -> Work:
        """Reheat the best plan in place of the worst member. Crossing then takes over what turned out better."""
        context, annealer = self._context, self._annealer
        members, began, before = self._population.members, context.clock.now(), self._best
        seconds = min(
            RENEWAL.share * self._pass.seconds,
            annealer.seconds_for(RENEWAL.depth),
            RENEWAL.most_share * self._pass.seconds_left,
        )
        tries_whole = self._parts_failed and seconds >= annealer.seconds_for(profile.depth)
        if has_small_parts(context, before) and not tries_whole:
            made = yield from self._reheat_parts(began + seconds)
            self._parts_failed = self._best is before
            patience = 0.0
        else:
            heat = min(1.0, context.settings.annealing.reheat * context.random.uniform(*RENEWAL.heat_spread))
            made = yield from annealer.cool(self._best, seconds, heat)
            self._parts_failed = False
            patience = RENEWAL.patience_share * (context.clock.now() - began)
        members.sort(key=lambda member: member.score)
        members[0] = self._best
        copies = [index for index in range(1, len(members)) if members[index] == members[index - 1]]
        members[copies[-1] if copies else -1] = made or self._best
        yield from self._breeder.until_stalled(patience)

    def _reheat_parts(self, until: float) -> PlanSearch:
        """Islands shorten different parts of one plan, and merge what the others have found."""
        context, population = self._context, self._population
        members, merge = population.members, model_of(context.data).merge
        own = members.index(population.best)
        while context.clock.now() < until:
            for other in (members[own], *(each.best for each in population.mates.subpopulations)):
                merge(context, self._best, other)
            members[own] = self._best
            if self._breeders > 1:
                self._strategy.turn += 1
            yield from self._parts.step()
        return self._parts.current
