"""2-opt within a route: drive a stretch backwards. Long routes with wide windows need it, and no ruin can do it."""

from vrptw_islands.islands.kernels.classic.network import Network
from vrptw_islands.islands.kernels.classic.plan import Plan, commit, link, refresh, touch
from vrptw_islands.islands.kernels.classic.timing import head, visit, warp_with_tail
from vrptw_islands.islands.kernels.jit import inline, kernel, signed


@inline
def offer_turn(net: Network, plan: Plan, v: int, w: int, threshold: float) -> bool:
    """Put two customers of one route side by side, if that adds less than `threshold`. Legs must be symmetric."""
    nodes = plan.nodes
    earlier, later = (v, w) if nodes[v].position < nodes[w].position else (w, v)
    if nodes[earlier].succ == later:
        return False
    for left, last in ((signed(earlier), signed(later)), (signed(nodes[earlier].pred), signed(nodes[later].pred))):
        one, other = nodes[left], nodes[last]
        added = net.distance[one.site, last] + net.distance[one.succ, nodes[other.succ].site] - one.leg - other.leg
        if added < threshold and _turn_if_on_time(net, plan, left, last):
            return True
    return False


@kernel
def _turn_if_on_time(net: Network, plan: Plan, left: int, last: int) -> bool:
    """The stretch from behind `left` to `last`."""
    nodes = plan.nodes
    trip, here, right = head(nodes[left]), last, signed(nodes[last].succ)
    while here != left and trip.warp == 0.0:
        trip, here = visit(net, trip, here), signed(nodes[here].pred)
    if warp_with_tail(net, trip, nodes[right]) > 0.0:
        return False
    touch(plan, nodes[left].route)
    tail, here = left, last
    while here != left:
        following = signed(nodes[here].pred)
        link(net, plan, tail, here)
        tail, here = here, following
    link(net, plan, tail, right)
    refresh(net, plan, nodes[left].route)
    commit(net, plan)
    return True
