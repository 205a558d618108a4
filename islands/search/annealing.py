"""Cool a plan by ruin and recreate, on a schedule that ends on time and feasible."""

import math
from dataclasses import dataclass

import numpy as np

from vrptw_islands.islands.kernels.acceptance import AnnealParams, LoadPenalty
from vrptw_islands.islands.kernels.sentinels import UNLIMITED
from vrptw_islands.islands.search.annealing_state import NOMINAL_STEPS_A_SECOND, WorkingPlan
from vrptw_islands.islands.search.context import PlanSearch, SearchContext, Work
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.route_models import model_of

_FOCUS, _SETTLING_FOCUS = 0.12, 0.5
_PRICE_MOVES = 10.0  # about how far a route's price can move in one anneal, in powers of e
_LARGEST_STEP = 0.05
_TOLERANCES = 0.5, 0.04
_ABSENCE_PRICES, _ABSENCE_GROWTH = (2.5, 10.0), 1.3  # in a customer's cost
# From here on, urgency rises while no feasible plan is met and falls while one is, ever faster towards the end.
_SETTLING_FROM, _URGENCY_RATE, _MAX_URGENCY = 0.7, 2.5, 12.0
_FLOOR_POWER = 0.3
_SEEDING_CAUTION, _MAX_CAUTION = 3.0, 64.0
_FORGETTING_UNTIL = 0.3
_OVERTIME_SHARE, _OVERTIME_DEPTH = 0.2, 100
_SLICES = 50  # at least, so that a short anneal cools smoothly too


@dataclass(frozen=True)
class Schedule:
    """When an anneal runs. `heat` is the part of the full range of temperatures that it goes through."""

    began: float
    seconds: float
    heat: float = 1.0

    @property
    def end(self) -> float:
        return self.began + self.seconds

    def progress(self, now: float) -> float:
        return (now - self.began) / self.seconds

    def is_settling(self, now: float) -> bool:
        """Whether it is time to look for a feasible plan."""
        return self.progress(now) >= _SETTLING_FROM


@dataclass(frozen=True)
class PausedAnneal:
    """An anneal under way, in a form that can be stored, and taken up at any time."""

    working: WorkingPlan
    vehicles: int  # of the plan that it began with
    allows_absences: bool
    heat: float
    progress: float
    seconds: float  # of the whole schedule

    def schedule(self, now: float, seconds_left: float) -> Schedule:
        """The rest of it, stretched to fill the time."""
        seconds = max(seconds_left, 1e-3) / max(1 - self.progress, 1e-3)
        return Schedule(now - self.progress * seconds, seconds, self.heat)


class Annealer:
    def __init__(self, context: SearchContext) -> None:
        self._context, self.state = context, model_of(context.data).annealing_state(context)
        self._urgency = 0.0
        self._caution = 1.0  # a factor on the price of absence, raised when an anneal ends without a feasible plan
        self.allows_absences = False
        self.steps = 0

    @property
    def steps_a_second(self) -> float:
        return self._context.clock.rate("anneal", NOMINAL_STEPS_A_SECOND)

    def seconds_for(self, steps_a_customer: float) -> float:
        return steps_a_customer * self._context.customers / self.steps_a_second

    def schedule(self, seconds: float, heat: float = 1.0) -> Schedule:
        return Schedule(self._context.clock.now(), max(seconds, 1e-3), heat)

    def cool(self, start: Individual, seconds: float, heat: float = 1.0) -> PlanSearch:
        """The best feasible plan on the way, or None."""
        schedule = self.schedule(seconds, heat)
        self.begin(start, schedule)
        return (yield from self.finish(schedule))

    def cool_afresh(self, like: Individual, seconds: float) -> PlanSearch:
        """A new plan with as many routes, spread as the demand is: annealing hardly moves a route across the map."""
        schedule, habits = self.schedule(seconds), (self.allows_absences, self._caution)
        self.begin(like, schedule)
        self.state.seed_routes(like.vehicles)
        self.allows_absences, self._caution = True, _SEEDING_CAUTION
        made = yield from self.finish(schedule)
        self.allows_absences, self._caution = habits
        return made

    def begin(self, start: Individual, schedule: Schedule) -> None:
        self.state.begin(start)
        self._urgency = 0.0
        self.state.reset(self._params(schedule, 0.0).penalty.floor)

    def follow(self, schedule: Schedule, until: float, adapts_urgency: bool = True, slices: int = _SLICES) -> Work:
        clock, state = self._context.clock, self.state
        while (now := clock.now()) < until:
            progress, feasible_steps = schedule.progress(now), state.feasible_steps
            with clock.slice("anneal", NOMINAL_STEPS_A_SECOND, min(schedule.seconds / slices, until - now)) as portion:
                portion.cut_at(state.run(self._params(schedule, progress), portion.steps))
            self.steps += portion.done
            if progress < _FORGETTING_UNTIL:  # or the start itself would win, and a population be all copies
                if state.wanders:
                    state.best_individual()
                state.forget_best()
            elif adapts_urgency:
                self.adapt_urgency(schedule, now, state.feasible_steps > feasible_steps)
            yield

    def adapt_urgency(self, schedule: Schedule, since: float, was_feasible: bool, haste: float = 1.0) -> None:
        """By whether a feasible plan has been met since that time."""
        progress, now = schedule.progress(since), self._context.clock.now()
        change = haste * _URGENCY_RATE * (schedule.progress(now) - progress) / max(1 - progress, 0.03)
        urgency = min(max(self._urgency + (-change if was_feasible else change), 0.0), _MAX_URGENCY)
        self._urgency = urgency if schedule.is_settling(since) else 0.0

    def finish(self, schedule: Schedule) -> PlanSearch:
        """Follow the schedule to its end, and into overtime until a feasible plan turns up."""
        state = self.state
        reported: tuple[float, ...] = (math.inf,)
        overtime = max(_OVERTIME_SHARE * schedule.seconds, self.seconds_for(_OVERTIME_DEPTH))
        for _ in self.follow(schedule, schedule.end + overtime):
            if state.has_best and state.best_score < reported:
                reported = state.best_score
                state.best_individual()
            yield
            if state.has_best and self._context.clock.now() >= schedule.end:
                break
        self._caution = max(1.0, self._caution / 1.2) if state.has_best else min(2 * self._caution, _MAX_CAUTION)
        return state.best_individual()

    def _params(self, schedule: Schedule, progress: float) -> AnnealParams:
        """As the plan cools, violations get dearer, and less of them is tolerated."""
        section, data, state = self._context.settings.annealing, self._context.data, self.state
        cooled, steps = 1 - schedule.heat * max(0.0, 1 - progress), schedule.seconds * self.steps_a_second
        hot = state.hot_factor * section.start_temperature * data.customer_cost
        cold = state.cold_factor * section.end_temperature * data.spacing
        boost = math.exp(self._urgency)
        markup = boost**_FLOOR_POWER
        shortness = state.shortness
        load_price = _between(shortness**2 * section.start_load_price, shortness * section.end_load_price, cooled)
        penalty = LoadPenalty(
            floor=markup * state.price(load_price),
            unit=state.mean_demand,
            tolerance=float(np.interp(progress, (0, _SETTLING_FROM), _TOLERANCES)) / markup,
            step=min(boost * _PRICE_MOVES * state.vehicles / steps, _LARGEST_STEP),
        )
        absence = self._caution * markup * data.customer_cost * _between(*_ABSENCE_PRICES, cooled)
        return AnnealParams(
            temperature=_between(hot, cold, cooled),
            crossings=section.crossings,
            focus=_SETTLING_FOCUS if progress >= _SETTLING_FROM else _FOCUS,
            penalty=penalty,
            absence_price=absence if self.allows_absences else UNLIMITED,
            absence_growth=boost * _ABSENCE_GROWTH * data.customer_cost * self._context.customers / steps,
        )


def _between(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)
