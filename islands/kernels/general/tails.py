"""Two routes swap their tails, and each keeps its vehicle and its end."""

from vrptw_islands.islands.kernels.general.filters import is_on_time_for, lateness_of_joining
from vrptw_islands.islands.kernels.general.network import GeneralNetwork, length_from
from vrptw_islands.islands.kernels.general.plan import GeneralPlan
from vrptw_islands.islands.kernels.general.removal import refit
from vrptw_islands.islands.kernels.jit import inline, kernel, signed
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN
from vrptw_islands.islands.kernels.strings import Removal


@inline
def estimate_swap(net: GeneralNetwork, plan: GeneralPlan, v: int, w: int, limit: float) -> float:
    """Of the tails behind two nodes. It is exact for two routes of one kind with only windows and one load."""
    one, other = plan.nodes[v], plan.nodes[w]
    first, second = plan.routes[one.route], plan.routes[other.route]
    if one.route == other.route or not (first.is_open and second.is_open):
        return FORBIDDEN
    if net.has_shipments and one.load + other.load > 0.0:  # it would part a pair
        return FORBIDDEN
    if first.kind == second.kind and max(v, w) < net.sites:
        kind = net.kinds[first.kind]
        crossed = length_from(net, kind, one.site, plan.nodes[other.succ].site) - one.leg
        crossed += length_from(net, kind, other.site, plan.nodes[one.succ].site) - other.leg
        cost = float(first.distance_cost * crossed)
    else:
        cost = _joined_cost(net, plan, v, w) + _joined_cost(net, plan, w, v)
    if cost >= limit or not (_is_on_time(net, plan, v, w) and _is_on_time(net, plan, w, v)):
        return FORBIDDEN
    if net.has_lateness:
        enough = limit - cost + first.lateness + second.lateness
        cost += lateness_of_joining(net, plan, net.kinds[first.kind], one, signed(other.succ), enough)
        cost += lateness_of_joining(net, plan, net.kinds[second.kind], other, signed(one.succ), enough)
    if not net.tracks_loads:
        moved = (first.load - one.load) - (second.load - other.load)
        cost += first.load_price * (
            max(0.0, first.load - moved - net.kinds[first.kind].capacity) - first.excess + first.overrun
        )
        cost += second.load_price * (
            max(0.0, second.load + moved - net.kinds[second.kind].capacity) - second.excess + second.overrun
        )
    return cost


@inline
def _joined_cost(net: GeneralNetwork, plan: GeneralPlan, v: int, w: int) -> float:
    """The change of v's route, when it goes on with what is behind w."""
    nodes = plan.nodes
    head, route, donor = nodes[v], plan.routes[nodes[v].route], plan.routes[nodes[w].route]
    kind, end = net.kinds[route.kind], nodes[route.end].site
    if nodes[w].succ == donor.end:
        if v == route.start:
            return float(-route.cost)
        rest = length_from(net, kind, head.site, end)
    else:
        following, last = nodes[nodes[w].succ], nodes[nodes[donor.end].pred]
        rest = length_from(net, kind, head.site, following.site) + last.driven - following.driven
        rest += last.leg if route.kind == donor.kind else length_from(net, kind, last.site, end)
    return float(kind.distance_cost * (head.driven + rest - route.distance))


@inline
def _is_on_time(net: GeneralNetwork, plan: GeneralPlan, v: int, w: int) -> bool:
    head, route = plan.nodes[v], plan.routes[plan.nodes[v].route]
    right, kind = plan.nodes[w].succ, net.kinds[route.kind]
    following = plan.nodes[route.end if right == plan.routes[plan.nodes[w].route].end else right]
    return is_on_time_for(net, kind, head.site, head.departure, following)


@kernel
def swap_tails(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, v: int, w: int) -> None:
    nodes, first, second = plan.nodes, plan.nodes[v].route, plan.nodes[w].route
    _swap_successors(plan, v, w)
    # Each has the other's end now.
    _swap_successors(plan, nodes[plan.routes[first].end].pred, nodes[plan.routes[second].end].pred)
    refit(net, plan, removal, first)
    refit(net, plan, removal, second)


@inline
def _swap_successors(plan: GeneralPlan, v: int, w: int) -> None:
    one, other = plan.nodes[v], plan.nodes[w]
    one.succ, other.succ = other.succ, one.succ
    plan.nodes[one.succ].pred, plan.nodes[other.succ].pred = v, w
