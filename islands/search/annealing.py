"""Cool a plan by ruin and recreate, on a schedule that ends on time and feasible."""

import math

import numpy as np

from islands.cooperation.messages import Schedule
from islands.kernels.anneal import Climate, Tariff
from islands.kernels.local_search import UNLIMITED
from islands.search.annealing_state import NOMINAL_STEPS_A_SECOND, Furnace
from islands.search.context import Making, Work, Workshop
from islands.search.individual import Individual

_FOCUS, _SETTLING_FOCUS = 0.12, 0.5
_PRICE_MOVES = 10.0  # about how far a route's price can move in one anneal, in powers of e
_LARGEST_STEP = 0.05
_TOLERANCES = 0.5, 0.04
_ABSENCE_PRICES, _ABSENCE_GROWTH = (2.5, 10.0), 1.3  # in a customer's cost
# From here on, urgency rises while no feasible plan is met and falls while one is, ever faster towards the end.
_SETTLING_FROM, _URGENCY_RATE, _MAX_URGENCY = 0.7, 2.5, 12.0
_FLOOR_POWER = 0.3
_SOWING_CAUTION, _MAX_CAUTION = 3.0, 64.0
_FORGETTING_UNTIL = 0.3
_OVERTIME_SHARE, _OVERTIME_DEPTH = 0.2, 100
_SLICES = 50  # at least, so that a short anneal cools smoothly too


class Annealer:
    def __init__(self, shop: Workshop) -> None:
        self._shop, self.furnace = shop, Furnace(shop)
        self._urgency = 0.0
        self._caution = 1.0  # a factor on the price of absence, raised when an anneal ends without a feasible plan
        self.allows_absences = False
        self.steps = 0

    @property
    def steps_a_second(self) -> float:
        return self._shop.clock.rate("anneal", NOMINAL_STEPS_A_SECOND)

    def seconds_for(self, steps_a_customer: float) -> float:
        return steps_a_customer * self._shop.customers / self.steps_a_second

    def schedule(self, seconds: float, heat: float = 1.0) -> Schedule:
        return Schedule(self._shop.clock.now(), max(seconds, 1e-3), heat)

    def cool(self, start: Individual, seconds: float, heat: float = 1.0) -> Making:
        """The best feasible plan on the way, or None."""
        schedule = self.schedule(seconds, heat)
        self.begin(start, schedule)
        return (yield from self.finish(schedule))

    def cool_afresh(self, like: Individual, seconds: float) -> Making:
        """A new plan with as many routes, spread as the demand is: annealing hardly moves a route across the map."""
        schedule, habits = self.schedule(seconds), (self.allows_absences, self._caution)
        self.begin(like, schedule)
        self.furnace.sow(like.vehicles)
        self.allows_absences, self._caution = True, _SOWING_CAUTION
        made = yield from self.finish(schedule)
        self.allows_absences, self._caution = habits
        return made

    def begin(self, start: Individual, schedule: Schedule) -> None:
        furnace = self.furnace
        self._shop.load(furnace.plan, start)
        furnace.pool.state["size"], furnace.pool.failures[:] = 0, 0
        self._urgency = 0.0
        furnace.ignite(self._climate(schedule, 0.0).tariff.floor)

    def follow(self, schedule: Schedule, until: float) -> Work:
        clock, furnace = self._shop.clock, self.furnace
        while (now := clock.now()) < until:
            progress, challenges = schedule.progress(now), furnace.champion.score["challenges"]
            with clock.slice("anneal", NOMINAL_STEPS_A_SECOND, min(schedule.seconds / _SLICES, until - now)) as portion:
                furnace.burn(self._climate(schedule, progress), portion.steps)
            self.steps += portion.steps
            if progress < _FORGETTING_UNTIL:  # or the start itself would win, and a population be all copies
                furnace.forget()
            elif progress >= _SETTLING_FROM:
                change = _URGENCY_RATE * (schedule.progress(clock.now()) - progress) / max(1 - progress, 0.03)
                was_feasible = furnace.champion.score["challenges"] > challenges
                self._urgency = min(max(self._urgency + (-change if was_feasible else change), 0.0), _MAX_URGENCY)
            yield

    def finish(self, schedule: Schedule) -> Making:
        """Follow the schedule to its end, and into overtime until a feasible plan turns up."""
        furnace, reported = self.furnace, UNLIMITED
        overtime = max(_OVERTIME_SHARE * schedule.seconds, self.seconds_for(_OVERTIME_DEPTH))
        for _ in self.follow(schedule, schedule.end + overtime):
            if furnace.champion.score["distance"] < reported:
                reported = furnace.champion.score["distance"]
                furnace.yield_so_far()
            yield
            if furnace.has_champion and self._shop.clock.now() >= schedule.end:
                break
        self._caution = max(1.0, self._caution / 1.2) if furnace.has_champion else min(2 * self._caution, _MAX_CAUTION)
        return furnace.yield_so_far()

    def _climate(self, schedule: Schedule, progress: float) -> Climate:
        """As the plan cools, violations get dearer, and less of them is tolerated."""
        knobs, terrain, furnace = self._shop.settings.annealing, self._shop.terrain, self.furnace
        cooled, steps = 1 - schedule.heat * max(0.0, 1 - progress), schedule.seconds * self.steps_a_second
        hot, cold = knobs.start_temperature * terrain.customer_cost, knobs.end_temperature * terrain.spacing
        boost = math.exp(self._urgency)
        markup = boost**_FLOOR_POWER
        tariff = Tariff(
            floor=markup * furnace.price(_between(knobs.start_load_price, knobs.end_load_price, cooled)),
            unit=furnace.mean_demand,
            tolerance=float(np.interp(progress, (0, _SETTLING_FROM), _TOLERANCES)) / markup,
            step=min(boost * _PRICE_MOVES * int(furnace.plan.totals["vehicles"]) / steps, _LARGEST_STEP),
        )
        absence = self._caution * markup * terrain.customer_cost * _between(*_ABSENCE_PRICES, cooled)
        return Climate(
            temperature=_between(hot, cold, cooled),
            crossings=knobs.crossings,
            focus=_SETTLING_FOCUS if progress >= _SETTLING_FROM else _FOCUS,
            tariff=tariff,
            absence_price=absence if self.allows_absences else UNLIMITED,
            absence_growth=boost * _ABSENCE_GROWTH * terrain.customer_cost * self._shop.customers / steps,
        )


def _between(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)
