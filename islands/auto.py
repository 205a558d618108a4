"""The island algorithm fitted to the budget, with annealing to build and to renew individuals."""

import math

from islands.annealing import Annealer
from islands.messages import Stage
from islands.strategy import Strategy
from islands.workshop import Work, Workshop

_MIN_DEPTH = 60  # annealing steps a customer
_SKETCH_DEPTH, _SKETCH_SHARE = 40, 0.03
_SMALLEST_POPULATION, _LINEAR_POPULATION, _LARGEST_POPULATION = 8, 16, 200
_TRUNK_POPULATION = 6
_RENEWAL_SHARE = 0.025  # of the whole budget, for one new member
_RENEWAL_DEPTH = 600
_STALLED_GENERATIONS = 10
_HARVEST_SHARE = 0.15  # in this last part of the run, ever fewer members are improved
_LAST_FLEET_SHARE = 0.3  # with less than this left, a smaller fleet could not be made short


class AutoStrategy(Strategy):
    nominal_seconds_a_customer = 0.01

    def __init__(self, shop: Workshop) -> None:
        super().__init__(shop)
        self._annealer = Annealer(shop)
        self._fleet_credit, self._last_look = 0.0, math.inf

    def shorten(self) -> Work:
        yield from self._sketch()
        size = self._affordable_size()
        yield from self._populate(size) if size else self._grow_trunk()
        while True:
            yield from self._breed_until_stalled(math.inf if size else 0.0)
            if size := self._affordable_size():
                yield from self._populate(size)
            else:
                yield from self._renew()

    def beside(self) -> None:
        """Go on trying for a smaller fleet, for a share of the time."""
        if self.fleet.is_finished or self.seconds_left < _LAST_FLEET_SHARE * self.total_seconds:
            return
        clock, share = self.shop.clock, self.shop.settings.fleet.later_share
        now = clock.now()
        self._fleet_credit += max(0.0, now - self._last_look) * share / (1 - share)
        if self._fleet_credit > 0:
            self.fleet.advance()
            self._fleet_credit -= clock.now() - now
        self._last_look = clock.now()

    def _seconds_for(self, depth: float) -> float:
        return depth * self.shop.customers / self._annealer.steps_a_second

    def _affordable_size(self) -> int:
        """How many members can be annealed deeply enough to be worth crossing; 0 if too few.

        An anneal needs the more steps a customer, the more routes compete for the customers.
        """
        settings = self.shop.settings
        if settings.population.size is not None:
            return settings.population.size if self.generations == 0 or not self.population.members else 0
        depth = max(_MIN_DEPTH, settings.annealing.depth * self.best.vehicles**2)
        size = settings.population.time_share * self.seconds_left / self._seconds_for(depth)
        if size > _LINEAR_POPULATION:  # further time goes half into more members, and half into better ones
            size = min(math.sqrt(size * _LINEAR_POPULATION), _LARGEST_POPULATION, 2 * self.shop.customers + 8)
        return int(size) if size >= _SMALLEST_POPULATION else 0

    def _sketch(self) -> Work:
        """A quick anneal gives the user a fair plan early, and the island its own speed."""
        self.stage = Stage.POPULATION
        seconds = min(self._seconds_for(_SKETCH_DEPTH), _SKETCH_SHARE * self.seconds_left)
        yield from self._annealer.cool(self.best, seconds, self.shop.settings.annealing.start_temperature)

    def _populate(self, size: int) -> Work:
        self.stage, shop = Stage.POPULATION, self.shop
        until = shop.clock.now() + shop.settings.population.time_share * self.seconds_left
        self.population.members = members = []
        while len(members) < size:
            # Each member starts from the one before, so that they drift apart.
            start = members[-1] if members else self.best
            seconds = (until - shop.clock.now()) / (size - len(members))
            made = yield from self._annealer.cool(start, seconds, shop.settings.annealing.start_temperature)
            members.append(made or start)

    def _grow_trunk(self) -> Work:
        knobs = self.shop.settings.annealing
        yield from self._annealer.cool(self.best, knobs.trunk_share * self.seconds_left, knobs.start_temperature)
        self.population.members = [self.best] * _TRUNK_POPULATION

    def _renew(self) -> Work:
        """Reheat the best plan in place of the worst member. Crossing then takes over what turned out better."""
        shop, members = self.shop, self.population.members
        began = shop.clock.now()
        seconds = min(_RENEWAL_SHARE * self.total_seconds, self._seconds_for(_RENEWAL_DEPTH), 0.8 * self.seconds_left)
        temperature = shop.settings.annealing.reheat_temperature * 2 ** shop.random.uniform(-1, 1)
        made = yield from self._annealer.cool(self.best, seconds, temperature)
        members.sort(key=lambda member: member.score)
        members[0] = self.best
        copies = [index for index in range(1, len(members)) if members[index] == members[index - 1]]
        members[copies[-1] if copies else -1] = made or self.best
        yield from self._breed_until_stalled(0.25 * (shop.clock.now() - began))

    def _breed_until_stalled(self, patience: float) -> Work:
        """Stop when no member improves any more, or the best has not for `patience` seconds."""
        clock, population = self.shop.clock, self.population
        stalled, last_gain = 0, clock.now()
        while stalled < _STALLED_GENERATIONS and clock.now() - last_gain < patience:
            members, best = list(population.members), self.best
            harvest = self.seconds_left / (_HARVEST_SHARE * self.total_seconds)
            yield from self.generation(max(1, math.ceil(harvest * len(members))))
            stalled = stalled + 1 if members == population.members else 0
            if self.best is not best:
                last_gain = clock.now()
