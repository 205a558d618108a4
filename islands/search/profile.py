"""A few quick anneals give the user a fair plan early, and show an island what kind of instance it has."""

from collections.abc import Generator
from dataclasses import dataclass

from vrptw_islands.islands.search.annealing import Annealer
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Individual, diversity

# A depth is a number of annealing steps for each customer.
_PROBE_DEPTH, _PROBE_SHARE = 40, 0.02
_RIGID_DEPTH_FACTOR = 3
_GENERAL_DEPTH_FACTOR = 25  # its crossover gains less, so one long anneal wins for longer
_PACKING_DEPTH = 1.0  # times the squared number of routes

_PACKED = 0.96  # of the fleet's capacity
_SHORT_ROUTE = 20
_RIGID_DIVERSITY = 0.45


@dataclass(frozen=True)
class InstanceProfile:
    depth: float  # that a member needs to be worth crossing
    needs_absences: bool | None  # whether an anneal should leave customers out for a while; None: try both
    has_short_routes: bool = False  # annealing then hardly changes where they lie


def profile_instance(
    context: SearchContext, annealer: Annealer, start: Individual, budget: float
) -> Generator[None, None, InstanceProfile]:
    seconds = min(annealer.seconds_for(_PROBE_DEPTH), _PROBE_SHARE * budget)
    annealer.allows_absences = False
    first = (yield from annealer.cool(start, seconds)) or start
    second = (yield from annealer.cool(start, seconds)) or start
    if (loads := context.data.full_loads) is None:
        time_binds = bool(context.net.kinds["is_timed"].any() or context.net.has_shipments)
        return InstanceProfile(
            _GENERAL_DEPTH_FACTOR * context.settings.annealing.depth, False if start.loss else time_binds or None
        )
    if start.vehicles >= context.goal.enough_vehicles:
        yield from annealer.cool_afresh(second, seconds)
    vehicles, depth = min(first.vehicles, second.vehicles), context.settings.annealing.depth
    is_short = context.customers < _SHORT_ROUTE * vehicles
    if loads > _PACKED * vehicles and is_short:
        # Where two anneals also disagree widely, EAX repairs few children, and one long anneal wins.
        is_rigid = diversity([first, second]) > _RIGID_DIVERSITY
        depth = max(depth, _PACKING_DEPTH * vehicles**2) if is_rigid else _RIGID_DEPTH_FACTOR * depth
        return InstanceProfile(depth, False, is_short)
    if vehicles < context.goal.enough_vehicles:
        return InstanceProfile(depth, False)
    if vehicles >= loads + 1:  # time sets the fleet, and such a plan hardly moves unless customers stay out
        return InstanceProfile(_RIGID_DEPTH_FACTOR * depth, True, is_short)
    return InstanceProfile(depth, None, is_short)
