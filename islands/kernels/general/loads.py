"""What is on board along a route, for several loads, returns and reloads."""

from vrptw_islands.islands.kernels.general.network import GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import GeneralPlan
from vrptw_islands.islands.kernels.jit import Record, inline, kernel


@kernel
def weigh_trips(net: GeneralNetwork, plan: GeneralPlan, route: Record) -> None:
    nodes, route.excess = plan.nodes, 0.0
    for load in range(plan.loads.shape[1]):
        first = route.start
        while first != route.end:
            # Forwards, loads count from what leaves the depot, which is known only at the trip's end.
            aboard, undelivered, peak, here = 0.0, 0.0, 0.0, first
            while here == first or here < net.sites:
                cargo, summary = net.cargo[nodes[here].stop, load], plan.loads[here, load]
                undelivered -= cargo.unload
                aboard += cargo.collect - cargo.unload
                peak = max(peak, aboard)
                summary.aboard, summary.undelivered, summary.peak_before = aboard, undelivered, peak
                here = nodes[here].succ
            route.excess += max(0.0, peak - undelivered - net.capacity[route.kind, load])
            last, peak = here, 0.0
            while here != first:
                here = nodes[here].pred
                summary = plan.loads[here, load]
                summary.aboard -= undelivered
                summary.undelivered -= undelivered
                summary.peak_before -= undelivered
                peak = summary.peak_after = max(peak, summary.aboard)
            first = last


@inline
def added_excess(net: GeneralNetwork, plan: GeneralPlan, route: Record, left: int, v: int) -> float:
    if not net.tracks_loads:
        demand = net.stops[v].demand
        return float(min(demand, max(0.0, route.load + demand - net.kinds[route.kind].capacity)))
    added = 0.0
    for load in range(plan.loads.shape[1]):
        cargo, summary, capacity = net.cargo[v, load], plan.loads[left, load], net.capacity[route.kind, load]
        peak = max(summary.peak_before + cargo.unload, summary.peak_after + cargo.collect)
        added += max(0.0, peak - max(capacity, summary.peak_before, summary.peak_after))
    return added


@inline
def added_excess_with_reload(
    net: GeneralNetwork, plan: GeneralPlan, route: Record, left: int, v: int, v_is_first: bool
) -> float:
    """The reload splits the trip behind `left`, so this can be negative."""
    added = 0.0
    for load in range(plan.loads.shape[1]):
        cargo, summary, capacity = net.cargo[v, load], plan.loads[left, load], net.capacity[route.kind, load]
        collected = summary.aboard - summary.undelivered
        first, second = summary.peak_before - summary.undelivered, summary.peak_after - collected
        if v_is_first:
            first = max(first + cargo.unload, collected + cargo.collect)
        else:
            second = max(summary.undelivered + cargo.unload, second + cargo.collect)
        added += max(0.0, first - capacity) + max(0.0, second - capacity)
        added -= max(0.0, summary.peak_before - capacity, summary.peak_after - capacity)
    return added
