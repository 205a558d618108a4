"""The cheapest places in one route for a pickup and its delivery.

One pass backwards finds the least that the delivery can cost behind each node. A pickup's place is then followed only
for as long as that could still win, and nobody is late, so the whole takes little more than linear time.
Both tests assume that no detour is shorter than the direct leg. Where one is, they may overlook a place.
"""

import numpy as np

from vrptw_islands.islands.kernels.general.day import shortest_day
from vrptw_islands.islands.kernels.general.insertion import ALONE, Place, splice, time_change
from vrptw_islands.islands.kernels.general.network import NEVER, GeneralNetwork, inbound, next_opening, outbound
from vrptw_islands.islands.kernels.general.plan import GeneralPlan, link
from vrptw_islands.islands.kernels.jit import Record, inline, kernel, unsigned
from vrptw_islands.islands.kernels.rng import uniform


@inline
def cheapest_for_shipment(
    net: GeneralNetwork, plan: GeneralPlan, route: Record, v: int, best: Place, blink: float, rng: Record
) -> Place:
    """Or `best`, if that is cheaper. v is the pickup."""
    nodes, kind, pickup = plan.nodes, net.kinds[route.kind], net.stops[v]
    w, rate, pace = pickup.delivery + 0, kind.distance_cost, kind.slowness
    delivery = net.stops[w]
    if route.entry >= best.cost or route.size + 2 > kind.max_stops or not net.may_serve[route.kind, v]:
        return best
    first, is_bounded = route.start + 0, False
    while first != route.end:
        left = first if route.size == 0 else _next_pickup_place(net, plan, route, kind, v, first, best.cost)
        if left == route.end:
            break
        node = nodes[left]
        first, there = node.succ + 0, inbound(net, net.distance, kind, node.site, v) - node.leg
        detour = there + outbound(net.distance, kind, v, nodes[first].site)
        clock = next_opening(net, pickup, node.departure + pace * inbound(net, net.duration, kind, node.site, v))[0]
        clock += pickup.service
        if not is_bounded:  # most routes never get this far
            _bound_deliveries(net, plan, route, kind, w, left)
            is_bounded = True
        here, site, leg = v, v, 0.0  # the delivery would go behind `here`
        excess, behind, length = _first_excess(net, plan, route, left, v), first, there
        while clock <= delivery.due:
            target = nodes[behind]
            extra = (
                length + inbound(net, net.distance, kind, site, w) + outbound(net.distance, kind, w, target.site) - leg
            )
            cost = route.entry + rate * extra + route.load_price * excess
            if cost < best.cost and route.distance + extra <= kind.max_distance:
                done = next_opening(net, delivery, clock + pace * inbound(net, net.duration, kind, site, w))[0]
                if done + delivery.service + pace * outbound(net.duration, kind, w, target.site) <= target.latest:
                    if kind.is_timed or not kind.is_summarised:
                        cost += _time_cost(net, plan, route, v, left, here)
                    if cost < best.cost and uniform(rng) >= blink:
                        best = Place(cost, left, here)
            least = plan.scratch[behind] if behind < net.sites else NEVER
            if least == NEVER or route.entry + rate * (detour + least) >= best.cost:
                break
            clock += pace * outbound(net.duration, kind, v, target.site) if here == v else nodes[here].leg_time
            if clock > target.latest:
                break
            clock = next_opening(net, net.stops[behind], clock)[0] + net.stops[behind].service
            excess = _further_excess(net, plan, route, behind, v)
            here, site, leg, behind, length = behind, behind, target.leg, target.succ + 0, detour
    return best


@inline
def _next_pickup_place(
    net: GeneralNetwork, plan: GeneralPlan, route: Record, kind: Record, v: int, first: int, limit: float
) -> int:
    """From `first` on, where v alone would be on time and cost less than `limit`. Else the route's end."""
    nodes, pickup, left, end = plan.nodes, net.stops[v], unsigned(first), unsigned(route.end)
    node, ready, due, service, pace = nodes[left], pickup.ready, pickup.due, pickup.service, kind.slowness
    times = net.duration[unsigned(kind.offset + v)]
    while left != end and node.departure <= due:
        following = nodes[node.succ]
        if following.latest >= ready + service:
            there = times[node.site] if net.is_symmetric else inbound(net, net.duration, kind, node.site, v)
            begin = max(node.departure + pace * there, ready)
            if begin <= min(due, following.latest - service - pace * times[following.site]):
                detour = inbound(net, net.distance, kind, node.site, v) + outbound(
                    net.distance, kind, v, following.site
                )
                if route.entry + kind.distance_cost * (detour - node.leg) < limit:
                    break
        left, node = unsigned(node.succ), following
    return int(np.int64(left if node.departure <= due else end))


@inline
def _bound_deliveries(net: GeneralNetwork, plan: GeneralPlan, route: Record, kind: Record, w: int, first: int) -> None:
    """Put in `scratch` the least detour to w alone that is on time, from each node on, back to `first`."""
    nodes, delivery, least, here = plan.nodes, net.stops[w], NEVER, unsigned(route.end)
    ready, due, service, pace = delivery.ready, delivery.due, delivery.service, kind.slowness
    while here != unsigned(first):
        following, here = nodes[here], unsigned(nodes[here].pred)
        node = nodes[here]
        if node.departure <= due and following.latest >= ready + service:
            begin = max(node.departure + pace * inbound(net, net.duration, kind, node.site, w), ready)
            if begin <= min(due, following.latest - service - pace * outbound(net.duration, kind, w, following.site)):
                detour = inbound(net, net.distance, kind, node.site, w) - node.leg
                least = min(least, detour + outbound(net.distance, kind, w, following.site))
        plan.scratch[here] = least


@inline
def _first_excess(net: GeneralNetwork, plan: GeneralPlan, route: Record, left: int, v: int) -> float:
    for load in range(plan.loads.shape[1]):
        plan.scratch[plan.totals.saved_nodes + load] = 0.0
    return _further_excess(net, plan, route, left, v)


@inline
def _further_excess(net: GeneralNetwork, plan: GeneralPlan, route: Record, node: int, v: int) -> float:
    """What the shipment adds, now that it is also on the leg from this node."""
    added = 0.0
    for load in range(plan.loads.shape[1]):
        summary, index = plan.loads[node, load], plan.totals.saved_nodes + load
        room = max(net.capacity[route.kind, load], summary.peak_before, summary.peak_after) - summary.aboard
        plan.scratch[index] = max(plan.scratch[index], net.cargo[v, load].collect - room)
        added += plan.scratch[index]
    return added


@kernel
def _time_cost(net: GeneralNetwork, plan: GeneralPlan, route: Record, v: int, left: int, second: int) -> float:
    nodes, kind, w = plan.nodes, net.kinds[route.kind], net.stops[v].delivery
    splice(net, plan, kind, v, left, ALONE)
    splice(net, plan, kind, w, second, ALONE)
    duration = shortest_day(net, plan, route)
    for added in (w + 0, v):
        link(net, plan, kind, nodes[added].pred, nodes[added].succ)
    return time_change(route, kind, duration)
