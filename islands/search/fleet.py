"""Remove routes one at a time, by two searches that succeed on different instances."""

from abc import ABC, abstractmethod

import numpy as np

from vrptw_islands.islands.kernels.anneal import AnnealParams, LoadPenalty
from vrptw_islands.islands.kernels.ejection import new_ejection
from vrptw_islands.islands.kernels.guided_ejection import EjectionRules, empty_pool
from vrptw_islands.islands.kernels.local_search import UNLIMITED
from vrptw_islands.islands.kernels.plan import Plan
from vrptw_islands.islands.kernels.pool import Pool, dissolve_route, new_pool
from vrptw_islands.islands.search.annealing_state import NOMINAL_STEPS_A_SECOND, AnnealingState
from vrptw_islands.islands.search.construction import first_plan
from vrptw_islands.islands.search.context import PlanSearch, SearchContext
from vrptw_islands.islands.search.individual import Individual

_NOMINAL_EJECTIONS_A_SECOND = 2000.0
_EJECTIONS_BY_ROUTE_LENGTH = ((30, 5), (50, 4), (100, 3))

# The absence search's temperature and prices, in units of the spacing.
_TEMPERATURE, _LOAD_PRICE, _ABSENCE_PRICE, _ABSENCE_GROWTH = 2.0, 5.0, 20.0, 0.3


class Attempt(ABC):
    """One try at doing without one of a plan's routes."""

    def __init__(self, context: SearchContext, plan: Plan, pool: Pool) -> None:
        self.context, self.plan, self.pool = context, plan, pool
        self.origin: Individual | None = None
        self.seconds = 0.0  # spent since the last `begin`

    @property
    def left_out(self) -> int:
        return int(self.pool.state["size"])

    def begin(self, origin: Individual) -> None:
        self.origin, self.seconds = origin, 0.0
        self.context.load(self.plan, origin, with_spares=False)
        self._dissolve_route()

    def advance(self) -> Individual | None:
        """Work for one slice. Returns a plan with fewer routes, if it has found one."""
        began = self.context.clock.now()
        found = self._search()
        self.seconds += self.context.clock.now() - began
        return found

    @abstractmethod
    def _search(self) -> Individual | None: ...

    def _dissolve_route(self) -> None:
        context, slots = self.context, int(self.plan.totals["slots"])
        sizes = self.plan.routes["size"][1 : slots + 1]
        index = context.random.randrange(slots) if context.settings.preset == "paper" else int(np.argmin(sizes))
        self.pool.state["size"], self.pool.failures[:] = 0, 1
        dissolve_route(context.net, self.plan, self.pool, 1 + index)


class EjectionAttempt(Attempt):
    def __init__(self, context: SearchContext) -> None:
        super().__init__(context, context.new_plan(), new_pool(context.sites))
        self._room = new_ejection(context.sites)

    def _search(self) -> Individual | None:
        context, section = self.context, self.context.settings.fleet
        route_length = context.customers / self.plan.totals["slots"]
        most = section.max_ejections or next(
            (k for length, k in _EJECTIONS_BY_ROUTE_LENGTH if route_length <= length), 2
        )
        rules = EjectionRules(
            width=section.neighbours,
            max_ejections=most,
            enumeration_work=section.enumeration_work,
            perturbation_draws=section.perturbation_moves,
            perturbation_growth=(section.perturbation_growth or UNLIMITED) * context.data.spacing,
            distance_weight=section.distance_weight / context.data.pace,
        )
        with context.clock.slice("ejection", _NOMINAL_EJECTIONS_A_SECOND) as portion:
            portion.done = empty_pool(context.net, self.plan, self.pool, self._room, rules, portion.steps, context.rng)
        return None if self.left_out else context.take(self.plan)


class AbsenceAttempt(Attempt):
    """Annealing in which customers may stay out. It keeps routes short, which frees time on them."""

    def __init__(self, context: SearchContext) -> None:
        self._state = state = AnnealingState(context)
        super().__init__(context, state.plan, state.pool)
        spacing = context.data.spacing
        self._params = AnnealParams(
            temperature=_TEMPERATURE * spacing,
            crossings=context.settings.annealing.crossings,
            focus=0.3,
            penalty=LoadPenalty(state.price(_LOAD_PRICE), state.mean_demand, 0.05, 0.01),
            absence_price=_ABSENCE_PRICE * spacing,
            absence_growth=_ABSENCE_GROWTH * spacing,
        )

    def begin(self, origin: Individual) -> None:
        super().begin(origin)
        self._state.reset(self._params.penalty.floor)

    def _search(self) -> Individual | None:
        with self.context.clock.slice("absence", NOMINAL_STEPS_A_SECOND) as portion:
            self._state.run(self._params, portion.steps)
        return self._state.best_individual()


class FleetSearch:
    """Works on the island's best plan, wherever that came from."""

    def __init__(self, context: SearchContext) -> None:
        self._context = context
        self._attempts: list[Attempt] = [EjectionAttempt(context)]
        if context.settings.fleet.absence_search:
            self._attempts.append(AbsenceAttempt(context))
        self._vehicles = self._fewest_left_out = 0
        self.last_progress = context.clock.now()

    @property
    def is_finished(self) -> bool:
        return self._context.best is not None and self._context.best.vehicles <= self._context.goal.target

    @property
    def is_close(self) -> bool:
        return self._fewest_left_out <= 2

    def advance(self) -> None:
        best = self._context.best
        assert best is not None
        if best.vehicles != self._vehicles:
            self._vehicles, self._fewest_left_out = best.vehicles, self._context.customers
            self.last_progress = self._context.clock.now()
            for attempt in self._attempts:
                attempt.origin, attempt.seconds = None, 0.0
        attempt = min(self._attempts, key=lambda attempt: attempt.seconds)
        if attempt.origin is None:
            attempt.begin(best)
        if attempt.advance() is None and attempt.left_out < self._fewest_left_out:
            self._fewest_left_out, self.last_progress = attempt.left_out, self._context.clock.now()


def fresh_plan(attempt: EjectionAttempt, like: Individual, until: float) -> PlanSearch:
    """A plan of its own with a fleet as good as `like`'s, or None if time runs out."""
    start = yield from first_plan(attempt.context, until)
    if start is None:
        return None
    while start.score[0] > like.score[0]:
        attempt.begin(start)
        smaller = None
        while smaller is None:
            if attempt.context.clock.now() >= until:
                return None
            smaller = attempt.advance()
            yield
        start = smaller
    return start
