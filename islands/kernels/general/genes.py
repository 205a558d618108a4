"""A general plan as one number a customer, which says what follows it.

That is the next customer's site, plus RELOAD if the vehicle reloads on the way; or END plus the route's kind of
vehicle; or the customer's own site if it is not served. One in another island's part has -1.
"""

from vrptw_islands.islands.kernels.general.network import GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import (
    GeneralPlan,
    commit,
    count_absence,
    make_empty,
    move_to,
    open_route,
    spare_reload,
)
from vrptw_islands.islands.kernels.general.removal import drop_parted_groups, refit, shed
from vrptw_islands.islands.kernels.general.summaries import refresh
from vrptw_islands.islands.kernels.jit import IntArray, Record, entry, inline, kernel, signed
from vrptw_islands.islands.kernels.sentinels import UNROUTED
from vrptw_islands.islands.kernels.strings import Removal

# Run directories store genes, so these two cannot change without a new format. No site may reach END.
END = 20_001
RELOAD = 1 << 15
TARGET = RELOAD - 1  # the bits of a gene without RELOAD


@entry
def load_genes(
    net: GeneralNetwork, plan: GeneralPlan, removal: Removal, genes: IntArray, most_excess: float, rng: Record
) -> None:
    """`free` and `most_vehicles` say what it may use. What breaks a rule, or goes round in a circle, is left out."""
    _clear(net, plan)
    removal.keys[:] = 0.0  # whether a customer follows another
    removal.counts.routed = 0
    for v in range(1, net.sites):
        plan.owned[v] = genes[v] >= 0
        if plan.owned[v]:
            plan.totals.served += 1
            count_absence(net, plan, v, True)
            removal.routed[removal.counts.routed] = v
            removal.counts.routed += 1
            if genes[v] & TARGET < END:
                removal.keys[genes[v] & TARGET] = 1.0
    for first in range(1, net.sites):
        if plan.owned[first] and removal.keys[first] == 0.0:
            removal.counts.removed, removal.counts.gaps = 0, 0
            index = _load_route(net, plan, genes, first)
            if index != UNROUTED:
                refit(net, plan, removal, index)
                shed(net, plan, removal, index, most_excess, rng)
                while plan.routes[index].is_parted:
                    drop_parted_groups(net, plan, removal, index)
                    shed(net, plan, removal, index, most_excess, rng)
                commit(net, plan)


@inline
def _clear(net: GeneralNetwork, plan: GeneralPlan) -> None:
    totals = plan.totals
    for node in range(totals.saved_nodes):
        if node < net.sites or node >= totals.first_reload:
            plan.nodes[node].route = plan.nodes[totals.saved_nodes + node].route = UNROUTED
    for index in range(totals.top + 1):
        for route in (plan.routes[index], plan.routes[totals.saved_routes + index]):
            route.is_open = route.touched = False
            route.cost = route.excess = route.measure = 0.0
    totals.cost, totals.loss, totals.squares, totals.top = 0.0, 0.0, 0.0, len(net.kinds)
    totals.vehicles, totals.violations, totals.served, totals.waiting, totals.touched, totals.moved = 0, 0, 0, 0, 0, 0
    for kind in range(len(net.kinds)):
        offer = plan.routes[kind + 1]
        make_empty(net, plan, kind + 1, kind)
        refresh(net, plan, kind + 1)
        offer.entry = net.kinds[kind].fixed_cost + net.kinds[kind].distance_cost * offer.distance
        offer.cost = offer.day_cost = offer.excess = offer.overrun = offer.delay = offer.measure = 0.0


@inline
def _load_route(net: GeneralNetwork, plan: GeneralPlan, genes: IntArray, first: int) -> int:
    """On another kind of vehicle, if its own has run out."""
    nodes, here, kinds = plan.nodes, first, len(net.kinds)
    while here < END:
        here = genes[here] & TARGET
    kind, tries = here - END, kinds
    while plan.free[kind] <= 0 and tries > 0:
        kind, tries = (kind + 1) % kinds, tries - 1
    if tries == 0 or plan.totals.vehicles >= plan.totals.most_vehicles:
        return UNROUTED
    index = open_route(net, plan, kind)
    left, here, reloads = signed(plan.routes[index].start), first, False
    while here < END:
        node = spare_reload(net, plan, net.kinds[kind]) if reloads else here
        nodes[left].succ, nodes[node].pred, left = node, left, node
        move_to(plan, node, index)
        here, reloads = (here, False) if reloads else (genes[here] & TARGET, genes[here] >= RELOAD)
    nodes[left].succ, nodes[plan.routes[index].end].pred = plan.routes[index].end, left
    return index


@kernel
def write_genes(net: GeneralNetwork, plan: GeneralPlan, genes: IntArray) -> None:
    nodes = plan.nodes
    for v in range(1, net.sites):
        following = signed(nodes[v].succ)
        if nodes[v].route == UNROUTED:
            genes[v] = v if plan.owned[v] else -1
        elif following >= plan.totals.first_reload:
            genes[v] = RELOAD + nodes[following].succ
        else:
            genes[v] = following if following < net.sites else END + plan.routes[nodes[v].route].kind


@entry
def store_genes(net: GeneralNetwork, plan: GeneralPlan, genes: IntArray) -> None:
    write_genes(net, plan, genes)
