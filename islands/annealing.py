"""Cool a plan by ruin and recreate, on a schedule that ends on time and feasible."""

import numpy as np

from islands.individual import Individual
from islands.kernels.anneal import Champion, Climate, Tariff, anneal, new_champion, set_load_price
from islands.kernels.local_search import FORBIDDEN, UNLIMITED
from islands.kernels.pool import new_pool
from islands.kernels.ruin import RuinRules, new_rubble
from islands.workshop import Making, Workshop

NOMINAL_STEPS_A_SECOND = 100_000.0

_SETTLING_FROM = 0.9  # from here on, the search goes after the last overloads
_OVERTIME = 0.3
_PRICE_MOVES = 10.0  # how far a route's price can move in one anneal, in powers of e
_SETTLING_STEP = 0.002
_SLICES = 50  # at least, so that a short anneal cools smoothly too


def ruin_rules(shop: Workshop, warp_price: float = FORBIDDEN) -> RuinRules:
    return RuinRules(**shop.settings.ruin.model_dump(), width=shop.settings.neighbours.count, warp_price=warp_price)


class Furnace:
    """A plan, and all that the annealing kernel needs to work on it."""

    def __init__(self, shop: Workshop, warp_price: float = FORBIDDEN) -> None:
        self.shop, self.plan, self.pool = shop, shop.new_plan(), new_pool(shop.sites)
        self._rubble, self._rules = new_rubble(shop.sites), ruin_rules(shop, warp_price)
        self.mean_demand = float(np.mean(shop.net.stops["demand"][1:])) or 1.0
        self.champion = self._no_champion()

    def price(self, spacings: float) -> float:
        """Per unit of load, if one customer too many is to cost this many typical legs."""
        return spacings * self.shop.terrain.spacing / self.mean_demand

    def ignite(self, load_price: float) -> None:
        set_load_price(self.plan, load_price)
        self.champion = self._no_champion()

    def burn(self, climate: Climate, steps: int) -> None:
        anneal(
            self.shop.net, self.plan, self.pool, self._rubble, self._rules, climate, self.champion, steps, self.shop.rng
        )

    def yield_so_far(self) -> Individual | None:
        """The best feasible plan since `ignite`."""
        return self.shop.judge(self.champion.successors) if self.champion.score["distance"] < UNLIMITED else None

    def _no_champion(self) -> Champion:
        return new_champion(self.shop.sites, self.shop.goal.enough_vehicles)


class Annealer:
    def __init__(self, shop: Workshop) -> None:
        self._shop, self._furnace = shop, Furnace(shop)
        self._caution = 1.0  # a factor on prices, raised when an anneal fails to shed its overloads

    @property
    def steps_a_second(self) -> float:
        return self._shop.clock.rate("anneal", NOMINAL_STEPS_A_SECOND)

    def cool(self, start: Individual, seconds: float, temperature: float) -> Making:
        """The best feasible plan on the way down from `temperature`, or None if there was none."""
        shop, furnace, clock = self._shop, self._furnace, self._shop.clock
        shop.load(furnace.plan, start)
        furnace.ignite(self._floor(temperature))
        seconds, began, reported = max(seconds, 1e-3), clock.now(), start.distance
        while (progress := (clock.now() - began) / seconds) < 1 + _OVERTIME:
            if progress >= 1 and not furnace.plan.totals["violations"]:
                break
            climate = self._climate(progress, temperature, seconds)
            with clock.slice("anneal", NOMINAL_STEPS_A_SECOND, seconds / _SLICES) as portion:
                furnace.burn(climate, portion.steps)
            if furnace.champion.score["distance"] < reported:
                reported = furnace.champion.score["distance"]
                furnace.yield_so_far()
            yield
        else:
            self._caution = min(2 * self._caution, 100.0)
        return furnace.yield_so_far()

    def _floor(self, temperature: float) -> float:
        """Overload gets dearer as the plan cools."""
        knobs = self._shop.settings.annealing
        span = np.log(knobs.start_temperature / knobs.end_temperature)
        cooled = min(1.0, max(0.0, float(np.log(knobs.start_temperature / temperature) / span))) if span else 1.0
        return self._caution * self._furnace.price(_between(knobs.start_load_price, knobs.end_load_price, cooled))

    def _climate(self, progress: float, start_temperature: float, seconds: float) -> Climate:
        knobs, furnace = self._shop.settings.annealing, self._furnace
        temperature = _between(start_temperature, knobs.end_temperature, min(progress, 1.0))
        ruins_a_route = seconds * self.steps_a_second / max(1, furnace.plan.totals["vehicles"])
        step, focus = _PRICE_MOVES / ruins_a_route, 0.03
        if progress >= _SETTLING_FROM:
            step, focus = max(5 * step, _SETTLING_STEP), 0.5
        tolerance = 0.5 - 0.45 * min(1.0, progress / _SETTLING_FROM)
        tariff = Tariff(self._floor(temperature), furnace.mean_demand, tolerance, min(float(step), 0.05))
        return Climate(temperature * self._shop.terrain.spacing, knobs.crossings, focus, tariff, UNLIMITED, 0.0)


def _between(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)
