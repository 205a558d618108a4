"""The three stages that both presets go through, and the budget that they share."""

import math
from abc import ABC, abstractmethod

from vrptw_islands.islands.search.context import SearchContext, Work
from vrptw_islands.islands.search.fleet import FleetSearch
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.population import Population
from vrptw_islands.islands.search.route_models import model_of
from vrptw_islands.islands.search.stage import Stage


class Strategy(ABC):
    # Without a time limit, the stages are sized as if the run had this long for each customer.
    nominal_seconds_a_customer: float

    def __init__(self, context: SearchContext) -> None:
        self.context, self.population, self.fleet = context, Population(context), FleetSearch(context)
        self.stage = Stage.STARTING
        self.generations = self.turn = self.since_turn = 0
        settings = context.settings
        self.interval = settings.interval
        nominal = settings.nominal_time or max(0.5, self.nominal_seconds_a_customer * context.customers)
        self.total_seconds = settings.time_limit or nominal

    @property
    def best(self) -> Individual:
        assert self.context.best is not None
        return self.context.best

    @property
    def seconds_left(self) -> float:
        settings = self.context.settings
        if settings.time_limit is not None:
            return settings.time_limit - self.context.clock.now()
        return self.total_seconds * (1 - self.generations / (settings.generations or 1))

    @property
    def progress(self) -> float:
        by_generations = self.generations / (self.context.settings.generations or math.inf)
        return min(1.0, max(by_generations, 1 - self.seconds_left / self.total_seconds))

    @property
    def is_over(self) -> bool:
        limit = self.context.settings.generations
        return self.seconds_left <= 0 or (limit is not None and self.generations >= limit)

    def shrink_fleet(self) -> Work:
        self.stage, clock, section = Stage.FLEET, self.context.clock, self.context.settings.fleet
        seconds = min(self.total_seconds, self.context.settings.likely_seconds)
        # A run that may end early would otherwise wait for this stage twice: in the head start, and on Ray.
        began = 0.0 if self.context.best is not None and seconds < self.total_seconds else clock.now()
        seconds *= self.context.data.fleet_effort
        first_plan = model_of(self.context.data).first_plan
        if self.context.best is None and (yield from first_plan(self.context, self.total_seconds)) is None:
            return
        while not self.fleet.is_finished:
            patience = section.patience * seconds * (2 if self.fleet.is_close else 1)
            until = min(began + section.time_share * seconds, self.fleet.last_progress + patience)
            if clock.now() >= (until if self.context.goal.accepts(self.best) else self.total_seconds):
                return
            self.fleet.advance()
            yield

    @abstractmethod
    def shorten(self) -> Work:
        """Build a population at the best plan's fleet, and evolve it for ever. Restored members are kept."""

    def beside(self) -> None:
        """One slice of any work that goes on beside `shorten`."""
        return

    def generation(self, elite_share: float = 1.0) -> Work:
        self.stage = Stage.MEMETIC
        yield from self.population.generation(elite_share)
        self.generations += 1
        self.since_turn += 1
        if self.since_turn >= self.interval:
            self.turn, self.since_turn = self.turn + 1, 0
        yield
