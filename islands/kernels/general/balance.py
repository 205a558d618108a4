"""The measure of a route whose square is paid for while a plan is balanced. The evaluator prices that of hours."""

from vrptw_islands.islands.kernels.general.network import BY_HOURS, BY_LOAD, BY_STOPS, GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import GeneralPlan
from vrptw_islands.islands.kernels.jit import Record, inline, kernel


@kernel
def weigh_balance(net: GeneralNetwork, plan: GeneralPlan, route: Record, duration: float) -> None:
    if net.balance == BY_HOURS:
        route.measure = duration
        return
    route.measure = float(route.size) if net.balance == BY_STOPS else _fullest_share(net, plan, route)
    route.cost += net.balance_weight * route.measure**2


@inline
def _fullest_share(net: GeneralNetwork, plan: GeneralPlan, route: Record) -> float:
    if not net.tracks_loads:
        return float(route.load * net.shares[route.kind, 0])
    fullest, here = 0.0, route.start
    while here != route.end:
        for load in range(plan.loads.shape[1]):
            fullest = max(fullest, plan.loads[here, load].aboard * net.shares[route.kind, load])
        here = plan.nodes[here].succ
    return fullest


@inline
def added_imbalance(net: GeneralNetwork, plan: GeneralPlan, route: Record, v: int, left: int) -> float:
    """Its price, for a stop that is no shipment and brings no reload."""
    if net.balance != BY_LOAD:
        return added_imbalance_of_stops(net, route, 1)
    fullest = route.measure if net.tracks_loads else (route.load + net.stops[v].demand) * net.shares[route.kind, 0]
    for load in range(plan.loads.shape[1] if net.tracks_loads else 0):
        cargo, summary = net.cargo[v, load], plan.loads[left, load]
        peak = max(summary.peak_before + cargo.unload, summary.peak_after + cargo.collect)
        fullest = max(fullest, peak * net.shares[route.kind, load])
    return float(net.balance_weight * (fullest**2 - route.measure**2))


@inline
def added_imbalance_of_stops(net: GeneralNetwork, route: Record, stops: int) -> float:
    """For a shipment or a reload, what the load adds is known only once it is in."""
    return float(net.balance_weight * stops * (2 * route.size + stops)) if net.balance == BY_STOPS else 0.0
