"""How long a kind of vehicle stays at a stop, and what that costs."""

from vrptw_islands.islands.kernels.general.network import GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import GeneralPlan
from vrptw_islands.islands.kernels.jit import Record, inline, kernel


@inline
def task_time(net: GeneralNetwork, kind: Record, row: int, is_new_place: bool) -> float:
    stop = net.stops[row]
    time = stop.service + (stop.setup if is_new_place else 0.0)
    if net.has_task_types and row < net.sites:
        further = net.further_times[kind.task_offset + row]
        time += further.service + (further.setup if is_new_place else 0.0)
    return float(time)


@kernel
def task_cost(net: GeneralNetwork, plan: GeneralPlan, route: Record, with_setups: bool) -> float:
    kind, nodes, here, time = net.kinds[route.kind], plan.nodes, route.start, 0.0
    while here != route.end:
        place, here = net.stops[nodes[here].stop].place, nodes[here].succ
        if here < net.sites:
            time += task_time(net, kind, here, with_setups and net.stops[here].place != place)
    return float(kind.task_cost * time)
