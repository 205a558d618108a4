"""Remove routes one at a time, by two searches that succeed on different instances."""

from abc import ABC, abstractmethod

import numpy as np

from islands.kernels.anneal import Climate, Tariff
from islands.kernels.ejection import new_ejection
from islands.kernels.guided_ejection import EjectionRules, empty_pool
from islands.kernels.local_search import UNLIMITED
from islands.kernels.plan import Plan
from islands.kernels.pool import Pool, dissolve_route, new_pool
from islands.search.annealing_state import NOMINAL_STEPS_A_SECOND, Furnace
from islands.search.construction import first_plan
from islands.search.context import Making, Workshop
from islands.search.individual import Individual

_NOMINAL_EJECTIONS_A_SECOND = 2000.0
_EJECTIONS_BY_ROUTE_LENGTH = ((30, 5), (50, 4), (100, 3))

# The absence search's temperature and prices, in the terrain's units.
_TEMPERATURE, _LOAD_PRICE, _ABSENCE_PRICE, _ABSENCE_GROWTH = 2.0, 5.0, 20.0, 0.3


class Attempt(ABC):
    """One try at doing without one of a plan's routes."""

    def __init__(self, shop: Workshop, plan: Plan, pool: Pool) -> None:
        self.shop, self.plan, self.pool = shop, plan, pool
        self.origin: Individual | None = None
        self.seconds = 0.0  # spent since the last `begin`

    @property
    def left_out(self) -> int:
        return int(self.pool.state["size"])

    def begin(self, origin: Individual) -> None:
        self.origin, self.seconds = origin, 0.0
        self.shop.load(self.plan, origin, with_spares=False)
        self._dissolve_route()

    def advance(self) -> Individual | None:
        """Work for one slice. Returns a plan with fewer routes, if it has found one."""
        began = self.shop.clock.now()
        found = self._search()
        self.seconds += self.shop.clock.now() - began
        return found

    @abstractmethod
    def _search(self) -> Individual | None: ...

    def _dissolve_route(self) -> None:
        shop, slots = self.shop, int(self.plan.totals["slots"])
        sizes = self.plan.routes["size"][1 : slots + 1]
        index = shop.random.randrange(slots) if shop.settings.preset == "paper" else int(np.argmin(sizes))
        self.pool.state["size"], self.pool.failures[:] = 0, 1
        dissolve_route(shop.net, self.plan, self.pool, 1 + index)


class EjectionAttempt(Attempt):
    def __init__(self, shop: Workshop) -> None:
        super().__init__(shop, shop.new_plan(), new_pool(shop.sites))
        self._room = new_ejection(shop.sites)

    def _search(self) -> Individual | None:
        shop, knobs = self.shop, self.shop.settings.fleet
        route_length = shop.customers / self.plan.totals["slots"]
        most = knobs.max_ejections or next((k for length, k in _EJECTIONS_BY_ROUTE_LENGTH if route_length <= length), 2)
        rules = EjectionRules(
            width=knobs.neighbours,
            max_ejections=most,
            enumeration_work=knobs.enumeration_work,
            perturbation_draws=knobs.perturbation_moves,
            perturbation_growth=(knobs.perturbation_growth or UNLIMITED) * shop.terrain.spacing,
            distance_weight=knobs.distance_weight / shop.terrain.pace,
        )
        with shop.clock.slice("ejection", _NOMINAL_EJECTIONS_A_SECOND) as portion:
            portion.done = empty_pool(shop.net, self.plan, self.pool, self._room, rules, portion.steps, shop.rng)
        return None if self.left_out else shop.take(self.plan)


class AbsenceAttempt(Attempt):
    """Annealing in which customers may stay out. It keeps routes short, which frees time on them."""

    def __init__(self, shop: Workshop) -> None:
        self._furnace = furnace = Furnace(shop)
        super().__init__(shop, furnace.plan, furnace.pool)
        spacing = shop.terrain.spacing
        self._climate = Climate(
            temperature=_TEMPERATURE * spacing,
            crossings=shop.settings.annealing.crossings,
            focus=0.3,
            tariff=Tariff(furnace.price(_LOAD_PRICE), furnace.mean_demand, 0.05, 0.01),
            absence_price=_ABSENCE_PRICE * spacing,
            absence_growth=_ABSENCE_GROWTH * spacing,
        )

    def begin(self, origin: Individual) -> None:
        super().begin(origin)
        self._furnace.ignite(self._climate.tariff.floor)

    def _search(self) -> Individual | None:
        with self.shop.clock.slice("absence", NOMINAL_STEPS_A_SECOND) as portion:
            self._furnace.burn(self._climate, portion.steps)
        return self._furnace.yield_so_far()


class FleetSearch:
    """Works on the island's best plan, wherever that came from."""

    def __init__(self, shop: Workshop) -> None:
        self._shop = shop
        self._attempts: list[Attempt] = [EjectionAttempt(shop)]
        if shop.settings.fleet.absence_search:
            self._attempts.append(AbsenceAttempt(shop))
        self._vehicles = self._fewest_left_out = 0
        self.last_progress = shop.clock.now()

    @property
    def is_finished(self) -> bool:
        return self._shop.best is not None and self._shop.best.vehicles <= self._shop.goal.target

    @property
    def is_close(self) -> bool:
        return self._fewest_left_out <= 2

    def advance(self) -> None:
        best = self._shop.best
        assert best is not None
        if best.vehicles != self._vehicles:
            self._vehicles, self._fewest_left_out = best.vehicles, self._shop.customers
            self.last_progress = self._shop.clock.now()
            for attempt in self._attempts:
                attempt.origin, attempt.seconds = None, 0.0
        attempt = min(self._attempts, key=lambda attempt: attempt.seconds)
        if attempt.origin is None:
            attempt.begin(best)
        if attempt.advance() is None and attempt.left_out < self._fewest_left_out:
            self._fewest_left_out, self.last_progress = attempt.left_out, self._shop.clock.now()


def fresh_plan(attempt: EjectionAttempt, like: Individual, until: float) -> Making:
    """A plan of its own with a fleet as good as `like`'s, or None if time runs out."""
    start = yield from first_plan(attempt.shop, until)
    if start is None:
        return None
    while start.score[0] > like.score[0]:
        attempt.begin(start)
        smaller = None
        while smaller is None:
            if attempt.shop.clock.now() >= until:
                return None
            smaller = attempt.advance()
            yield
        start = smaller
    return start
