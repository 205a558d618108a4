"""How the general model's search divides its time."""

from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.tuning import InstanceProfile, ModelTuning, Probes

_DEPTH_FACTOR = 25  # its crossover gains less, so one long anneal wins for longer
_PATIENCE_FACTOR = 2.0  # its steps take longer


def _read_probes(context: SearchContext, probes: Probes) -> InstanceProfile:
    depth = _DEPTH_FACTOR * context.settings.annealing.depth
    if probes.start.loss:
        return InstanceProfile(depth, needs_absences=False)
    time_binds = context.net.kinds["is_timed"].any() or context.net.has_shipments
    return InstanceProfile(depth, needs_absences=True if time_binds else None)


TUNING = ModelTuning(
    _read_probes, probes_fresh_routes=False, has_strong_crossover=False, patience_factor=_PATIENCE_FACTOR
)
