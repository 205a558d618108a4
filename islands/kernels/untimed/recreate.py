"""Put removed customers back, each at its cheapest place on a route that has room."""

import numpy as np

from vrptw_islands.islands.kernels.jit import Record, inline, signed, unsigned
from vrptw_islands.islands.kernels.places import NOWHERE
from vrptw_islands.islands.kernels.rng import uniform
from vrptw_islands.islands.kernels.strings import Removal, RuinRules, note_gap
from vrptw_islands.islands.kernels.untimed.plan import UntimedNetwork, UntimedPlan, link, site_of, touch


@inline
def recreate(
    net: UntimedNetwork, plan: UntimedPlan, removal: Removal, rules: RuinRules, budget: float, rng: Record
) -> bool:
    """Whether all found a place within the budget."""
    for number in range(unsigned(removal.counts.removed)):
        v = signed(removal.removed[number])
        cost, left = _cheapest_place(net, plan, removal, rules.width, v, budget, NOWHERE)
        if left != NOWHERE and uniform(rng) < rules.blink_probability:
            cost, left = _cheapest_place(net, plan, removal, rules.width, v, budget, left)
        if left == NOWHERE:
            return False
        _place(net, plan, v, left)
        note_gap(removal, v)
        budget -= cost
    return True


@inline
def _cheapest_place(
    net: UntimedNetwork, plan: UntimedPlan, removal: Removal, width: int, v: int, limit: float, overlooked: int
) -> tuple[float, int]:
    """The innermost loop. It looks where the ruin made room, and on both sides of v's neighbours."""
    nodes, routes, legs, near = plan.nodes, plan.routes, net.distance[v], net.nearest[v]
    room, cheapest, best = net.capacity - net.stops[v].demand, np.float32(limit), unsigned(NOWHERE)
    for number in range(unsigned(removal.counts.gaps)):
        left = unsigned(removal.gaps[number])
        node = nodes[left]
        cost = legs[site_of(net, left)] + legs[site_of(net, node.succ)] - node.leg
        if (cost < cheapest) & (routes[node.route].load <= room) & (left != unsigned(overlooked)):
            cheapest, best = cost, left
    for rank in range(unsigned(min(width, len(near)))):
        neighbour = near[rank]
        node = nodes[neighbour]
        behind = legs[site_of(net, node.succ)] - node.leg
        ahead = legs[site_of(net, node.pred)] - node.back
        cost, left = legs[neighbour] + min(behind, ahead), unsigned(neighbour if behind < ahead else node.pred)
        if (cost < cheapest) & (routes[node.route].load <= room) & (left != unsigned(overlooked)):
            cheapest, best = cost, left
    return float(np.float64(cheapest)), int(signed(best))


@inline
def _place(net: UntimedNetwork, plan: UntimedPlan, v: int, left: int) -> None:
    before, node = plan.nodes[unsigned(left)], plan.nodes[unsigned(v)]
    right, bridged = before.succ, np.float64(before.leg)
    link(net, plan, left, v)
    link(net, plan, v, right)
    node.route = before.route
    touch(plan, node.route)
    plan.routes[node.route].load += net.stops[v].demand
    plan.totals.pending_distance += np.float64(node.back) + np.float64(node.leg) - bridged
