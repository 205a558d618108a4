"""Reach a known fleet once more, from a short plan with more routes, and keep the plan short on the way.

The fleet stage is quick, but scrambles which route is where at what hour, and annealing does not undo that.
"""

from collections.abc import Generator

from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.context import PlanSearch, SearchContext
from vrptw_islands.islands.search.fleet import one_route_fewer
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.route_models import model_of

# A depth is a number of annealing steps for each customer, and a share is one of the time for a whole population.
_FIRST_ANNEAL_DEPTH, _FIRST_ANNEAL_SHARE = 70, 0.06
_INTERIM_DEPTH, _INTERIM_HEAT, _INTERIM_ANNEALS = 20, 0.7, 5
_FIRST_PLAN_SHARE, _FURTHER_PLANS_SHARE, _MOST_PLANS = 0.6, 0.3, 3
_PATIENCE_DEPTH, _PATIENCE_SHARE = 1200, 0.15
_COSTLY_FLEET = 1.06  # times the distance with more routes. Below this, the fleet stage has done little harm


def descended_plans(
    context: SearchContext, annealer: Annealer, like: Individual, seconds: float, wants_several: bool
) -> Generator[None, None, list[Individual]]:
    """Plans with `like`'s fleet, if that is costly in distance. `seconds` is the time for a whole population."""
    clock, found = context.clock, list[Individual]()
    began = clock.now()
    if not context.settings.fleet.absence_search:
        return found
    patience = min(_FIRST_PLAN_SHARE * seconds, max(annealer.seconds_for(_PATIENCE_DEPTH), _PATIENCE_SHARE * seconds))
    until, annealer.allows_absences = began + patience, False
    first = yield from model_of(context.data).first_plan(context, until)
    if first is None or first.tier <= like.tier + 1:
        return found
    while len(found) < (_MOST_PLANS if wants_several else 1):
        annealed = yield from annealer.cool(
            first, min(annealer.seconds_for(_FIRST_ANNEAL_DEPTH), _FIRST_ANNEAL_SHARE * seconds)
        )
        if annealed is None or (not found and like.distance < _COSTLY_FLEET * annealed.distance):
            break
        if (plan := (yield from _descend(context, annealer, annealed, like, until))) is None:
            break
        found.append(plan)
        until = began + _FURTHER_PLANS_SHARE * seconds
        if clock.now() + (clock.now() - began) / len(found) > until:
            break
    return found


def _descend(
    context: SearchContext, annealer: Annealer, plan: Individual, like: Individual, until: float
) -> PlanSearch:
    """By absence counters alone, which keep routes short, with a mild anneal before each of the last few removals."""
    attempt = model_of(context.data).attempts(context)[-1]
    while plan.tier > like.tier:
        if (smaller := (yield from one_route_fewer(attempt, plan, until))) is None:
            return None
        plan = smaller
        if 0 < plan.tier - like.tier <= _INTERIM_ANNEALS:
            plan = (yield from annealer.cool(plan, annealer.seconds_for(_INTERIM_DEPTH), _INTERIM_HEAT)) or plan
    return plan
