"""How the classic model's search divides its time."""

from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import diversity
from vrptw_islands.islands.search.tuning import InstanceProfile, ModelTuning, Probes

_RIGID_DEPTH_FACTOR = 3
_PACKING_DEPTH = 1.0  # times the squared number of routes
_PACKED = 0.96  # of the fleet's capacity
_SHORT_ROUTE = 20
_RIGID_DIVERSITY = 0.45


def _read_probes(context: SearchContext, probes: Probes) -> InstanceProfile:
    full_loads = float(context.net.stops["demand"].sum() / context.net.capacity)
    vehicles = min(probes.first.vehicles, probes.second.vehicles)
    depth = context.settings.annealing.depth
    is_short = context.customers < _SHORT_ROUTE * vehicles
    if full_loads > _PACKED * vehicles and is_short:
        # Where two anneals also disagree widely, EAX repairs few children, and one long anneal wins.
        is_rigid = diversity([probes.first, probes.second]) > _RIGID_DIVERSITY
        depth = max(depth, _PACKING_DEPTH * vehicles**2) if is_rigid else _RIGID_DEPTH_FACTOR * depth
        return InstanceProfile(depth, False, is_short)
    if vehicles < context.goal.enough_vehicles:
        return InstanceProfile(depth, False)
    if vehicles >= full_loads + 1:  # time sets the fleet, and such a plan hardly moves unless customers stay out
        return InstanceProfile(_RIGID_DEPTH_FACTOR * depth, True, is_short)
    return InstanceProfile(depth, None, is_short)


TUNING = ModelTuning(_read_probes, probes_fresh_routes=True, has_strong_crossover=True, patience_factor=1.0)
