"""The algorithm as Nalepa and Blocho (2015) give it."""

from islands.construction import first_plan
from islands.fleet import EjectionAttempt, eject_down_to
from islands.messages import Stage
from islands.strategy import Strategy
from islands.workshop import Work


class PaperStrategy(Strategy):
    nominal_seconds_a_customer = 0.5

    def shorten(self) -> Work:
        yield from self._populate()
        while True:
            yield from self.generation()

    def _populate(self) -> Work:
        self.stage, shop, knobs = Stage.POPULATION, self.shop, self.shop.settings.population
        self.population.members = members = [self.best]
        size, vehicles = knobs.size or 2, max(self.best.vehicles, shop.goal.enough_vehicles)
        until, attempt = shop.clock.now() + knobs.time_share * self.total_seconds, EjectionAttempt(shop)
        while len(members) < size and shop.clock.now() < until:
            start = yield from first_plan(shop, until)
            if start is not None and (found := (yield from eject_down_to(attempt, start, vehicles, until))):
                members.append(found)
            yield
        found_by_search = list(members)
        while len(members) < size:
            members.append(self.population.mutant(shop.random.choice(found_by_search), knobs.fill_moves))
            yield
