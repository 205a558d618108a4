"""The island algorithm fitted to the budget, with annealing to build and to renew individuals."""

import math

from islands.annealing import Annealer
from islands.individual import diversity
from islands.messages import Stage
from islands.strategy import Strategy
from islands.trunk import Trunk
from islands.workshop import Work, Workshop

# A depth is a number of annealing steps for each customer.
_SKETCH_DEPTH, _SKETCH_SHARE = 40, 0.02
_RIGID_DEPTH_FACTOR = 3
_PACKING_DEPTH = 0.4  # times the squared number of routes
_RENEWAL_DEPTH, _RENEWAL_SHARE = 600, 0.025

_PACKED = 0.96  # of the fleet's capacity
_FIRST_MEMBER_WEIGHT = 3  # it sets the coarse shape of those who follow
_SHORT_ROUTE = 20
_RIGID_DIVERSITY = 0.45
_SMALLEST_POPULATION, _LINEAR_POPULATION, _LARGEST_POPULATION = 6, 16, 200
_STALLED_GENERATIONS = 10
_HARVEST_SHARE = 0.25  # in this last part of the run, ever fewer members are improved
_LAST_FLEET_SHARE = 0.3  # with less than this left, a smaller fleet could not be made short


class AutoStrategy(Strategy):
    nominal_seconds_a_customer = 0.01

    def __init__(self, shop: Workshop) -> None:
        super().__init__(shop)
        self._annealer = Annealer(shop)
        self._depth = shop.settings.annealing.depth  # that an individual needs to be worth crossing
        self._fleet_credit, self._last_look = 0.0, math.inf

    def shorten(self) -> Work:
        yield from self._survey()
        size = self.shop.settings.population.size or self._affordable_size()
        yield from self._populate(size) if size else self._grow_trunk()
        while True:
            if size:
                yield from self._converge()
            size = 0 if self.shop.settings.population.size else self._affordable_size()
            yield from self._populate(size) if size else self._renew()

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

    def _survey(self) -> Work:
        """Two quick anneals give the user a fair plan early, and show the island what kind of instance it has."""
        self.stage, annealer, shop, start = Stage.POPULATION, self._annealer, self.shop, self.best
        seconds = min(annealer.seconds_for(_SKETCH_DEPTH), _SKETCH_SHARE * self.seconds_left)
        annealer.allows_absences = False
        first = (yield from annealer.cool(start, seconds)) or start
        second = (yield from annealer.cool(start, seconds)) or start
        vehicles, loads = self.best.vehicles, shop.net.stops["demand"].sum() / shop.net.capacity
        # Where time and not load sets the fleet, leaving customers out for a while is what lets a plan move.
        annealer.allows_absences = vehicles >= max(shop.goal.enough_vehicles, loads + 1)
        is_packed = loads > _PACKED * vehicles and shop.customers < _SHORT_ROUTE * vehicles
        self._depth = shop.settings.annealing.depth
        if is_packed and diversity([first, second]) > _RIGID_DIVERSITY:
            # Short, full routes that two anneals disagree on: EAX repairs few children, and a long anneal wins.
            self._depth = max(self._depth, _PACKING_DEPTH * vehicles**2)
        elif is_packed or annealer.allows_absences:
            self._depth *= _RIGID_DEPTH_FACTOR

    def _affordable_size(self) -> int:
        """How many members can be annealed deeply enough; 0 if too few."""
        seconds = self.shop.settings.population.time_share * self.seconds_left
        size = seconds / self._annealer.seconds_for(self._depth)
        if size > _LINEAR_POPULATION:  # further time goes half into more members, and half into better ones
            size = min(math.sqrt(size * _LINEAR_POPULATION), _LARGEST_POPULATION, 2 * self.shop.customers + 8)
        return int(size) if size >= _SMALLEST_POPULATION else 0

    def _populate(self, size: int) -> Work:
        self.stage, shop, members = Stage.POPULATION, self.shop, self.population.members
        until = shop.clock.now() + shop.settings.population.time_share * self.seconds_left
        members.clear()
        while len(members) < size:
            # Each member starts from the one before, so that they drift apart.
            start = members[-1] if members else self.best
            weight = 1 if members else _FIRST_MEMBER_WEIGHT
            share = weight / (weight + size - len(members) - 1)
            made = yield from self._annealer.cool(start, share * (until - shop.clock.now()))
            members.append(made or start)
            if shop.clock.now() >= until:  # anneals that ran into overtime have used the others' time
                members += shop.random.choices(members, k=size - len(members))

    def _converge(self) -> Work:
        """The best plan of an earlier population joins only at the end, or it would take this one over."""
        members = self.population.members
        yield from self._breed_until_stalled(math.inf)
        if self.best not in members:
            members[members.index(max(members, key=lambda member: member.score))] = self.best
            yield from self._breed_until_stalled(math.inf)

    def _grow_trunk(self) -> Work:
        annealer, seconds = self._annealer, self.shop.settings.annealing.trunk_share * self.seconds_left
        yield from (annealer.cool if annealer.allows_absences else Trunk(self.shop, annealer).grow)(self.best, seconds)
        self.population.members = [self.best] * _SMALLEST_POPULATION

    def _renew(self) -> Work:
        """Reheat the best plan in place of the worst member. Crossing then takes over what turned out better."""
        shop, members = self.shop, self.population.members
        began = shop.clock.now()
        seconds = min(
            _RENEWAL_SHARE * self.total_seconds, self._annealer.seconds_for(_RENEWAL_DEPTH), 0.8 * self.seconds_left
        )
        heat = min(1.0, shop.settings.annealing.reheat * shop.random.uniform(0.7, 1.3))
        made = yield from self._annealer.cool(self.best, seconds, heat)
        members.sort(key=lambda member: member.score)
        members[0] = self.best
        copies = [index for index in range(1, len(members)) if members[index] == members[index - 1]]
        members[copies[-1] if copies else -1] = made or self.best
        yield from self._breed_until_stalled(0.25 * (shop.clock.now() - began))

    def _breed_until_stalled(self, patience: float) -> Work:
        """Stop when no member improves any more, or the best has not for `patience` seconds."""
        clock, population = self.shop.clock, self.population
        stalled, last_gain = 0, clock.now()
        while stalled < _STALLED_GENERATIONS and clock.now() - last_gain <= patience:
            members, best = list(population.members), self.best
            harvest = self.seconds_left / (_HARVEST_SHARE * self.total_seconds)
            yield from self.generation(max(1, math.ceil(harvest * len(members))))
            stalled = stalled + 1 if members == population.members else 0
            if self.best is not best:
                last_gain = clock.now()
