"""Take customers and reloads off a route, and fit a route to its vehicle."""

from vrptw_islands.islands.kernels.general.filters import is_late
from vrptw_islands.islands.kernels.general.network import GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import GeneralPlan, link, move_to, stand_for, touch
from vrptw_islands.islands.kernels.general.summaries import refresh
from vrptw_islands.islands.kernels.general.ties import fits_position, lacks_mate, mark_customers, next_mate
from vrptw_islands.islands.kernels.jit import Record, inline, kernel, signed
from vrptw_islands.islands.kernels.rng import below
from vrptw_islands.islands.kernels.sentinels import UNROUTED
from vrptw_islands.islands.kernels.strings import Removal, note_gap

KEPT_EXCESS = 1.0  # in customers, on a route that was given a smaller vehicle or another's trip


@inline
def unlink(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, kind: Record, node: int) -> None:
    """The route's summaries are the caller's to update."""
    link(net, plan, kind, plan.nodes[node].pred, plan.nodes[node].succ)
    note_removed(net, plan, removal, node)


@inline
def note_removed(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, node: int) -> None:
    """A shipment is listed by its pickup."""
    move_to(plan, node, UNROUTED)
    if node < net.sites and net.stops[node].pickup == 0:
        removal.removed[removal.counts.removed] = node
        removal.counts.removed += 1


@inline
def _drop_parted(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, route: Record) -> None:
    """Both ends of each shipment that is not collected and then delivered on one trip."""
    nodes, listed, here = plan.nodes, removal.listed, signed(route.start)
    whole = removal.counts.scans = removal.counts.scans + 1
    while here != route.end:
        if here >= net.sites:
            removal.counts.scans += 1
        elif net.stops[here].delivery != 0:
            listed[here] = removal.counts.scans
        elif net.stops[here].pickup != 0 and listed[net.stops[here].pickup] == removal.counts.scans:
            listed[here] = listed[net.stops[here].pickup] = whole
        here = signed(nodes[here].succ)
    here = signed(nodes[route.start].succ)
    while here != route.end:
        if here < net.sites and net.stops[here].tally != 0.0 and listed[here] != whole:
            left, right = nodes[here].pred, nodes[here].succ
            nodes[left].succ, nodes[right].pred = right, left
            note_removed(net, plan, removal, here)
        here = signed(nodes[here].succ)


@kernel
def refit(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, index: int) -> None:
    """Give a route its kind's depots and legs. Those who may not be where they are leave it, and needless reloads."""
    nodes, route = plan.nodes, plan.routes[index]
    kind, left = net.kinds[route.kind], signed(route.start)
    touch(plan, index)
    if net.has_shipments:
        _drop_parted(net, plan, removal, route)
    stand_for(net, plan, route.start, kind.start)
    stand_for(net, plan, route.end, kind.end)
    while left != route.end:
        here = signed(nodes[left].succ)
        is_reload = here >= plan.totals.first_reload
        if is_reload:
            stand_for(net, plan, here, kind.reload)
        link(net, plan, kind, left, here)
        if (is_reload and (kind.reload == 0 or left >= net.sites)) or (
            here < net.sites and not (net.may_serve[route.kind, here] and _keeps_position(net, plan, here))
        ):
            unlink(net, plan, removal, kind, here)
        else:
            left = here
    if nodes[route.end].pred >= plan.totals.first_reload:
        unlink(net, plan, removal, kind, nodes[route.end].pred)
    refresh(net, plan, index)


@inline
def _keeps_position(net: GeneralNetwork, plan: GeneralPlan, v: int) -> bool:
    """Of two neighbours that are out of order, the marked one leaves. A shipment is left to `shed`."""
    if not net.has_positions or net.stops[v].position == 0 or net.stops[v].pickup + net.stops[v].delivery != 0:
        return True
    return fits_position(net, plan, v, plan.nodes[v].pred, plan.nodes[v].succ)


@kernel
def drop_parted_groups(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, index: int) -> None:
    """Those stops whose next mate is missing, so it takes several turns."""
    route = plan.routes[index]
    mark_customers(net, plan, route)
    here = signed(plan.nodes[route.start].succ)
    while here != route.end:
        if here < net.sites and lacks_mate(net, plan, here):
            unlink(net, plan, removal, net.kinds[route.kind], here)
        here = signed(plan.nodes[here].succ)
    refit(net, plan, removal, index)


@inline
def remove_mates(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, v: int) -> None:
    """The rest of v's group, so that it can change its vehicle."""
    mate, index = next_mate(net, v, v), UNROUTED
    while mate != 0:
        if plan.nodes[mate].route != UNROUTED:
            index = signed(plan.nodes[mate].route)
            unlink(net, plan, removal, net.kinds[plan.routes[index].kind], mate)
            note_gap(removal, plan.nodes[mate].pred)
        mate = next_mate(net, v, mate)
    if index != UNROUTED:
        refit(net, plan, removal, index)


@kernel
def shed(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, index: int, most_excess: float, rng: Record) -> None:
    """Remove customers until the route breaks no rule: those who are late, or else a string."""
    nodes, route, victim = plan.nodes, plan.routes[index], 0
    while route.is_broken or route.excess > most_excess:
        if is_late(nodes[route.end]):
            victim = signed(nodes[route.start].succ)
            while not is_late(nodes[victim]):
                victim = signed(nodes[victim].succ)
            if victim >= net.sites or (nodes[victim].pred < net.sites and below(rng, 2) == 0):
                victim = signed(nodes[victim].pred)
        elif not 0 < victim < net.sites:
            victim = customer_at(plan, route, 1 + below(rng, route.size))
        following = signed(nodes[victim].succ)
        unlink(net, plan, removal, net.kinds[route.kind], victim)
        refit(net, plan, removal, index)
        note_gap(removal, nodes[victim].pred)
        victim = following if following < net.sites else signed(nodes[victim].pred)
        victim = victim if nodes[victim].route != UNROUTED else 0


@inline
def customer_at(plan: GeneralPlan, route: Record, position: int) -> int:
    here = signed(route.start)
    while plan.nodes[here].position < position:
        here = signed(plan.nodes[here].succ)
    return int(here)
