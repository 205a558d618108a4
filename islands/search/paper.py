"""The algorithm as Nalepa and Blocho (2015) give it."""

from vrptw_islands.islands.search.classic.attempts import EjectionAttempt
from vrptw_islands.islands.search.context import Work
from vrptw_islands.islands.search.fleet import fresh_plan
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.search.strategy import Strategy


class PaperStrategy(Strategy):
    nominal_seconds_a_customer = 0.5

    def shorten(self) -> Work:
        yield from self._populate()
        while True:
            yield from self.generation()

    def _populate(self) -> Work:
        self.stage, context, section = Stage.POPULATION, self.context, self.context.settings.population
        size, restored = section.size or 2, self.population.members
        if self.best not in restored or len(restored) > size:
            restored = sorted(restored if self.best in restored else [self.best, *restored], key=lambda m: m.score)
        # Copies stay, since the paper adds no new material to a population that has converged.
        self.population.members = members = restored[:size]
        until, attempt = context.clock.now() + section.time_share * self.total_seconds, EjectionAttempt(context)
        while len(members) < size and context.clock.now() < until:
            if found := (yield from fresh_plan(context, members[0], until, attempt)):
                members.append(found)
            yield
        found_by_search = list(members)
        while len(members) < size:
            members.append(self.population.mutant(context.random.choice(found_by_search), section.fill_moves))
            yield
