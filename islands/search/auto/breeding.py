"""Run generations for as long as they gain."""

import math

from vrptw_islands.islands.search.auto.passes import Pass
from vrptw_islands.islands.search.auto.tunables import BREEDING
from vrptw_islands.islands.search.context import Work
from vrptw_islands.islands.search.strategy import Strategy


class Breeder:
    def __init__(self, strategy: Strategy, this_pass: Pass, breeders: int) -> None:
        self._strategy, self._pass, self._breeders = strategy, this_pass, breeders

    def converge(self, parts_share: float) -> Work:
        """The best plan of an earlier population joins only at the end, or it would take this one over."""
        strategy, members = self._strategy, self._strategy.population.members
        reserve = parts_share * self._pass.seconds_left if self._pass.ends_with_parts else 0.0
        yield from self.until_stalled(reserve=reserve, wait=self._wait_for_mates())
        if strategy.best not in members:
            worst = max(members, key=lambda member: member.score)
            members[members.index(worst)] = strategy.best
            yield from self.until_stalled(reserve=reserve)

    def _wait_for_mates(self) -> float:
        if self._breeders == 1 or self._strategy.context.settings.is_repeatable:
            return 0.0
        seconds = BREEDING.mates_seconds * (self._breeders + BREEDING.mates_overhead)
        return min(seconds, BREEDING.mates_share * self._pass.seconds)

    def until_stalled(self, patience: float = math.inf, reserve: float = 0.0, wait: float = 0.0) -> Work:
        """Stop when no member improves any more, when the best has not for `patience`, or when `reserve` is left.

        A stall counts only once it has lasted for `wait`. All three are seconds.
        """
        strategy, this_pass = self._strategy, self._pass
        clock, population = strategy.context.clock, strategy.population
        stalled, success = 0, 1.0
        last_gain = last_change = clock.now()
        closing = BREEDING.closing_share * this_pass.seconds
        if reserve:
            closing = min(closing, this_pass.seconds_left - reserve)
        while True:
            members, best = list(population.members), strategy.best
            population.is_thorough = success < BREEDING.thorough_below or stalled > BREEDING.stalled_generations / 2
            yield from strategy.generation(max(0.0, this_pass.seconds_left - reserve) / max(1e-6, closing))
            improved = sum(old is not new for old, new in zip(members, population.members, strict=True))
            success = 0.8 * success + 0.2 * improved / len(members)
            stalled = 0 if improved else stalled + 1
            now = clock.now()
            if strategy.best is not best:
                last_gain = now
            if improved:
                last_change = now
            has_stalled = stalled >= BREEDING.stalled_generations and now - last_change >= wait
            if has_stalled or now - last_gain >= patience or this_pass.seconds_left <= reserve:
                return
