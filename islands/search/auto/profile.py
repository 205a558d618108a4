"""A few quick anneals give the user a fair plan early, and show an island what kind of instance it has."""

from collections.abc import Generator

from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.route_models import model_of
from vrptw_islands.islands.search.tuning import InstanceProfile, Probes

_PROBE_DEPTH = 40  # annealing steps for each customer
_PROBE_SHARE = 0.02  # of the budget, at most


def profile_instance(
    context: SearchContext, annealer: Annealer, start: Individual, budget: float
) -> Generator[None, None, InstanceProfile]:
    seconds = min(annealer.seconds_for(_PROBE_DEPTH), _PROBE_SHARE * budget)
    annealer.allows_absences = False
    first = (yield from annealer.cool(start, seconds)) or start
    second = (yield from annealer.cool(start, seconds)) or start
    tuning = model_of(context.data).tuning
    if tuning.probes_fresh_routes and start.vehicles >= context.goal.enough_vehicles:
        yield from annealer.cool_afresh(second, seconds)
    return tuning.read_probes(context, Probes(start, first, second))
