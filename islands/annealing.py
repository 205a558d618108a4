"""Cool a plan by ruin and recreate, on a schedule that ends on time and feasible."""

import numpy as np

from islands.individual import Individual
from islands.kernels.anneal import Champion, Climate, Tariff, anneal, new_champion, set_load_price
from islands.kernels.local_search import FORBIDDEN, UNLIMITED
from islands.kernels.pool import new_pool
from islands.kernels.ruin import RuinRules, new_rubble
from islands.workshop import Making, Workshop

NOMINAL_STEPS_A_SECOND = 100_000.0

_FOCUS = 0.03
_PRICE_MOVES = 10.0  # about how far a route's price can move in one anneal, in powers of e
_LARGEST_STEP = 0.05
_ABSENCE_PRICES, _ABSENCE_GROWTH = (2.5, 10.0), 1.3  # in a customer's cost
# From here on the search goes after the last violations, into overtime if it must.
_SETTLING_FROM, _SETTLING_FOCUS, _SETTLING_STEP = 0.9, 0.5, 0.002
_OVERTIME_SHARE, _OVERTIME_DEPTH = 0.2, 100
_FORGETTING_UNTIL = 0.3
_MAX_CAUTION = 64.0
_SLICES = 50  # at least, so that a short anneal cools smoothly too


def ruin_rules(shop: Workshop, warp_price: float = FORBIDDEN) -> RuinRules:
    knobs = shop.settings.ruin.model_dump()
    knobs["passing_detour"] *= shop.terrain.customer_cost
    return RuinRules(**knobs, width=shop.settings.neighbours.count, warp_price=warp_price)


class Furnace:
    """A plan, and all that the annealing kernel needs to work on it."""

    def __init__(self, shop: Workshop, warp_price: float = FORBIDDEN) -> None:
        self.shop, self.plan, self.pool = shop, shop.new_plan(), new_pool(shop.sites)
        self._rubble, self._rules = new_rubble(shop.sites), ruin_rules(shop, warp_price)
        self.mean_demand = float(np.mean(shop.net.stops["demand"][1:])) or 1.0
        self.champion = self._no_champion()

    @property
    def is_feasible(self) -> bool:
        return not (self.plan.totals["violations"] or self.pool.state["size"])

    def price(self, customers: float) -> float:
        """Per unit of load, if one customer too many is to cost as much as serving this many."""
        return customers * self.shop.terrain.customer_cost / self.mean_demand

    def ignite(self, load_price: float) -> None:
        set_load_price(self.plan, load_price)
        self.forget()

    def forget(self) -> None:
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
        self._caution = 1.0  # a factor on prices, raised when an anneal fails to become feasible again
        self.allows_absences = False
        self.steps = 0

    @property
    def steps_a_second(self) -> float:
        return self._shop.clock.rate("anneal", NOMINAL_STEPS_A_SECOND)

    def seconds_for(self, steps_a_customer: float) -> float:
        return steps_a_customer * self._shop.customers / self.steps_a_second

    def cool(self, start: Individual, seconds: float, heat: float = 1.0) -> Making:
        """The best feasible plan on the way, or None. `heat` is the part of the full schedule to go through."""
        shop, furnace, clock = self._shop, self._furnace, self._shop.clock
        shop.load(furnace.plan, start)
        furnace.pool.state["size"], furnace.pool.failures[:] = 0, 0
        seconds, began, reported = max(seconds, 1e-3), clock.now(), start.distance
        furnace.ignite(self._climate(0.0, heat, seconds).tariff.floor)
        limit = 1 + max(_OVERTIME_SHARE, self.seconds_for(_OVERTIME_DEPTH) / seconds)
        while (progress := (clock.now() - began) / seconds) < 1 or not furnace.is_feasible:
            if progress > limit:
                break
            with clock.slice("anneal", NOMINAL_STEPS_A_SECOND, seconds / _SLICES) as portion:
                furnace.burn(self._climate(progress, heat, seconds), portion.steps)
            self.steps += portion.steps
            if furnace.champion.score["distance"] < reported:
                reported = furnace.champion.score["distance"]
                furnace.yield_so_far()
            if progress < _FORGETTING_UNTIL:  # or the start itself would win, and a population be all copies
                furnace.forget()
            yield
        self._caution = max(1.0, self._caution / 1.2) if furnace.is_feasible else min(2 * self._caution, _MAX_CAUTION)
        return furnace.yield_so_far()

    def _climate(self, progress: float, heat: float, seconds: float) -> Climate:
        """As the plan cools, violations get dearer, and less of them is tolerated."""
        knobs, terrain, furnace = self._shop.settings.annealing, self._shop.terrain, self._furnace
        cooled, steps = 1 - heat * max(0.0, 1 - progress), seconds * self.steps_a_second
        hot, cold = knobs.start_temperature * terrain.customer_cost, knobs.end_temperature * terrain.spacing
        floor = self._caution * furnace.price(_between(knobs.start_load_price, knobs.end_load_price, cooled))
        step = _PRICE_MOVES * int(furnace.plan.totals["vehicles"]) / steps
        growth = _ABSENCE_GROWTH * terrain.customer_cost * self._shop.customers / steps
        focus = _FOCUS
        if progress >= _SETTLING_FROM:
            step, growth, focus = max(5 * step, _SETTLING_STEP), 30 * growth, _SETTLING_FOCUS
        tolerance = 0.5 - 0.45 * min(1.0, progress / _SETTLING_FROM)
        absence = self._caution * terrain.customer_cost * _between(*_ABSENCE_PRICES, cooled)
        return Climate(
            temperature=_between(hot, cold, cooled),
            crossings=knobs.crossings,
            focus=focus,
            tariff=Tariff(floor, furnace.mean_demand, tolerance, min(step, _LARGEST_STEP)),
            absence_price=absence if self.allows_absences else UNLIMITED,
            absence_growth=growth,
        )


def _between(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)
