"""No plan reaches the user unless the checker has passed it."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace

from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.checking.reasons import why_left_out
from vrptw_islands.islands.checking.sentences import sentence
from vrptw_islands.islands.checking.violations import Rule
from vrptw_islands.islands.model.errors import NoPlanError
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.search.individual import Individual

_MOST_NAMED = 10
_MOST_EARLIER_PLANS = 64


class RejectedPlanError(NoPlanError):
    """The search and the checker disagree, which is a bug."""


class EarlierPlans:
    """The plans that were the best in their turn, to fall back on. The older they are, the fewer are kept."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self._warn, self._has_warned = warn, False
        self._plans: list[Individual] = []
        self.last_passed: Individual | None = None

    def add(self, plan: Individual | None) -> None:
        if plan is not None:
            self._plans.append(plan)
        if len(self._plans) > _MOST_EARLIER_PLANS:
            del self._plans[1 : _MOST_EARLIER_PLANS // 2 : 2]

    def fall_back(self, draft_of: Callable[[Individual], Result], rejection: RejectedPlanError) -> Result:
        candidates = {*self._plans, *filter(None, [self.last_passed])}
        for plan in sorted(candidates, key=lambda plan: plan.score):
            with suppress(NoPlanError):
                result = checked(draft_of(plan))
                self.last_passed = plan
                if not self._has_warned:
                    self._warn(f"Note: {rejection}. The last plan that passed is kept instead.")
                self._has_warned = True
                return result
        raise rejection


def checked(draft: Result, excused: Collection[Rule] = ()) -> Result:
    """With the checker's own distance."""
    problem = draft.problem
    if problem.customers and not (draft.stops or draft.history):
        raise NoPlanError("no feasible plan was found, though it is not proved that none exists")
    if problem.vehicles is not None and draft.vehicles > problem.vehicles:
        raise NoPlanError(
            f"no plan with {problem.vehicles} vehicles was found, though it is not proved that none exists: "
            f"the smallest fleet found has {draft.vehicles}. Allow more vehicles, or more time"
        )
    verdict = check_plan(problem, draft.stops)
    if missing := [stop for stop in verdict.unserved if not problem.needs.is_optional[stop]]:
        reasons = why_left_out(problem, missing[:_MOST_NAMED], draft.stops)
        raise NoPlanError(
            "no plan that serves everyone was found, though it is not proved that none exists. "
            f"The best leaves out {len(missing)}:"
            + "".join(f"\n  customer {problem.ids[stop]}: {reason}" for stop, reason in reasons.items())
            + f"\nAllow more vehicles or more time, or take that plan with {option('allow_unserved', True)}."
        )
    if broken := [each for each in verdict.violations if each.rule not in excused]:
        fault = sentence(problem, broken[0])
        raise RejectedPlanError(f"the checker rejects the best plan, which is a bug ({fault})")
    return replace(draft, distance=verdict.distance)
