"""Do without one of a classic plan's routes: by guided ejection search, or by annealing with absences."""

import numpy as np

from vrptw_islands.islands.kernels.classic.ejection import new_ejection
from vrptw_islands.islands.kernels.classic.guided_ejection import EjectionRules, empty_pool
from vrptw_islands.islands.kernels.classic.plan import Plan, new_plan
from vrptw_islands.islands.kernels.classic.pool import Pool, dissolve_route, new_pool
from vrptw_islands.islands.kernels.sentinels import UNLIMITED
from vrptw_islands.islands.search.annealing_state import NOMINAL_STEPS_A_SECOND
from vrptw_islands.islands.search.attempt import Attempt, absence_params
from vrptw_islands.islands.search.classic.annealing_state import ClassicState
from vrptw_islands.islands.search.classic.plans import load, take
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Individual

_NOMINAL_EJECTIONS_A_SECOND = 2000.0
_EJECTIONS_BY_ROUTE_LENGTH = ((30, 5), (50, 4), (100, 3))


class _RouteRemoval(Attempt):
    def __init__(self, context: SearchContext, plan: Plan, pool: Pool) -> None:
        super().__init__(context)
        self.plan, self.pool = plan, pool

    @property
    def left_out(self) -> int:
        return int(self.pool.state["size"])

    def _prepare(self, origin: Individual) -> None:
        load(self.context, self.plan, origin, with_spares=False)
        context, slots = self.context, int(self.plan.totals["slots"])
        sizes = self.plan.routes["size"][1 : slots + 1]
        index = context.random.randrange(slots) if context.settings.preset == "paper" else int(np.argmin(sizes))
        self.pool.state["size"], self.pool.failures[:] = 0, 1
        dissolve_route(context.net, self.plan, self.pool, 1 + index)


class EjectionAttempt(_RouteRemoval):
    def __init__(self, context: SearchContext) -> None:
        super().__init__(context, new_plan(context.sites), new_pool(context.sites))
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
        return None if self.left_out else take(context, self.plan)


class AbsenceAttempt(_RouteRemoval):
    def __init__(self, context: SearchContext) -> None:
        self._state = state = ClassicState(context)
        super().__init__(context, state.plan, state.pool)
        self._params = absence_params(state)

    def _prepare(self, origin: Individual) -> None:
        super()._prepare(origin)
        self._state.reset(self._params.penalty.floor)

    def _search(self) -> Individual | None:
        with self.context.clock.slice("absence", NOMINAL_STEPS_A_SECOND) as portion:
            self._state.run(self._params, portion.steps)
        return self._state.best_individual()


def attempts(context: SearchContext) -> list[Attempt]:
    return [EjectionAttempt(context), *([AbsenceAttempt(context)] if context.settings.fleet.absence_search else [])]
