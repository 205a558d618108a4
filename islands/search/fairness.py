"""Anneal a plan towards the least sum of squares of its routes' measure, within a limit on its cost.

That sum is part of the price, and its weight rises for as long as the plan stays within the limit.
"""

import math
from collections.abc import Generator
from dataclasses import replace

from vrptw_islands.islands.kernels.acceptance import AnnealParams
from vrptw_islands.islands.kernels.general.network import BY_HOURS, BY_LOAD, BY_STOPS
from vrptw_islands.islands.model.day.rules import Balance
from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.general.annealing_state import GeneralState
from vrptw_islands.islands.search.individual import Individual

_MEASURES = {"hours": BY_HOURS, "stops": BY_STOPS, "load": BY_LOAD}
_HEATS = (0.55, 0.7, 0.4)  # of one anneal after another
# Full heat finds fairer plans, but a larger plan might not cool from it to within its limit on the cost.
_MOST_FULLY_HEATED = 200  # customers
_WEIGHT_STEP = 1.15
_LEAST_SHARE, _MOST_SHARE = 0.01, 50.0  # of the weighted squares, beside the cost
_OVERTIME = 1.1  # on an anneal's time
_ROUNDING = 1e-9


class FairState(GeneralState):
    def __init__(self, context: SearchContext, measure: Balance, start: Individual, most_cost: float) -> None:
        super().__init__(context)
        self._measure, self._share, self._unit = _MEASURES[measure], 1.0, 0.0
        self.best.score["most_cost"] = most_cost * (1 + _ROUNDING)
        self._weigh()
        self.begin(start)
        self.first_squares = float(self.plan.totals["squares"])
        self._unit = max(start.score[1], self.data.customer_cost) / (self.first_squares or 1.0)

    @property
    def best_score(self) -> tuple[float, ...]:
        return float(self.best.score["squares"]), float(self.best.score["cost"])

    def forget_best(self) -> None:
        super().forget_best()
        self.best.score["squares"] = math.inf

    def run(self, params: AnnealParams, steps: int) -> int:
        self._weigh()
        self._reprice()
        # Where hours are paid for again, every leg is dearer.
        scale = 1 + self._share * (1.0 if self._measure == BY_HOURS else 0.1)
        penalty = params.penalty._replace(floor=scale * params.penalty.floor)
        done = super().run(params._replace(temperature=scale * params.temperature, penalty=penalty), steps)
        totals = self.plan.totals
        is_cheap = totals["cost"] - self.data.net.balance_weight * totals["squares"] <= self.best.score["most_cost"]
        self._share = min(max(self._share * _WEIGHT_STEP ** (1 if is_cheap else -1), _LEAST_SHARE), _MOST_SHARE)
        return done

    def _reprice(self) -> None:
        """Under the new weight. Loading forgets the best plan, which is to stay."""
        best = self.best.score.copy()
        self.load(self.export(), self.slots)
        for name in ("squares", "feasible_steps"):
            self.best.score[name] = best[name]

    def _weigh(self) -> None:
        net = self.data.net._replace(balance=self._measure, balance_weight=self._share * self._unit)
        self.data = replace(self.data, net=net)


def fairer_plans(
    context: SearchContext, measure: Balance, start: Individual, most_cost: float, seconds: float
) -> Generator[None, None, list[Individual]]:
    """With the same customers and as many vehicles, the fairest first. All are fairer than `start`, or cheaper."""
    annealer, until = Annealer(context), context.clock.now() + seconds
    annealer.state = state = FairState(context, measure, start, most_cost)
    found, to_beat = [start], (state.first_squares, start.score[1])
    heats = (1.0,) if context.customers <= _MOST_FULLY_HEATED else _HEATS
    for number, heat in enumerate(heats):
        own_seconds = (until - context.clock.now()) / (len(heats) - number) / _OVERTIME
        if own_seconds <= 0:
            break
        plan = yield from annealer.cool(found[0], own_seconds, heat)
        if plan is not None and _is_better(state.best_score, to_beat):
            found, to_beat = [plan, *found], (state.best_score[0], state.best_score[1])
    return found[:-1]


def _is_better(score: tuple[float, ...], other: tuple[float, ...]) -> bool:
    """Each is a sum of squares and a cost."""
    is_as_fair = math.isclose(score[0], other[0], rel_tol=_ROUNDING)
    return score[1] < other[1] * (1 - _ROUNDING) if is_as_fair else score[0] < other[0]
