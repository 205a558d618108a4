"""Remove strings from neighbouring routes, and make the changes that greedy insertion never would."""

from typing import NamedTuple

from vrptw_islands.islands.kernels.general.filters import time_apart
from vrptw_islands.islands.kernels.general.network import (
    GeneralNetwork,
    length_from,
    length_to,
)
from vrptw_islands.islands.kernels.general.plan import GeneralPlan, link, move_to, spare_reload, touch
from vrptw_islands.islands.kernels.general.removal import KEPT_EXCESS, customer_at, refit, remove_mates, shed, unlink
from vrptw_islands.islands.kernels.general.summaries import update
from vrptw_islands.islands.kernels.general.tails import estimate_swap, swap_tails
from vrptw_islands.islands.kernels.general.trips import move_trip
from vrptw_islands.islands.kernels.jit import Record, inline, kernel, signed
from vrptw_islands.islands.kernels.rng import below, uniform
from vrptw_islands.islands.kernels.sentinels import UNLIMITED, UNROUTED
from vrptw_islands.islands.kernels.strings import (
    TIMELY_SHARE,
    Removal,
    RuinRules,
    choose_string,
    count_strings,
    note_gap,
)

_WHOLE_ROUTES, _WHOLE_CUSTOMERS = 2, 30  # at most, in one ruin
_MOST_MATES = 10  # once so many have followed their groups, no further group is removed


class FleetRules(NamedTuple):
    """The chances, in each step, of the moves that only fleets need."""

    vehicle_change: float
    whole_routes: float
    new_route: float
    reload_change: float
    unpaid_insertion: float
    recalled_prizes: float  # the most absent customers with prizes that a step tries
    prize_factor: float = 1.0  # on every prize, for now


@kernel
def ruin(
    net: GeneralNetwork,
    plan: GeneralPlan,
    removal: Removal,
    rules: RuinRules,
    moves: FleetRules,
    seed: int,
    rng: Record,
) -> bool:
    """Returns whether it has removed a whole route."""
    removal.counts.removed, removal.counts.gaps = 0, 0
    longest, strings = count_strings(rules, plan.totals.served, plan.totals.vehicles, rng)
    whole = 1 + below(rng, _WHOLE_ROUTES) if uniform(rng) < moves.whole_routes else 0
    vehicles = signed(plan.totals.vehicles)
    stop, near = net.stops[seed], net.nearest[seed]
    is_waiting = stop.loss > 0 and plan.nodes[seed].route == UNROUTED
    if (is_waiting or net.has_shipments) and uniform(rng) < TIMELY_SHARE:
        near = net.before[seed] if below(rng, 2) == 0 else net.after[seed]
    partner = stop.pickup + stop.delivery if is_waiting else 0
    for rank in range(-1, len(near)):
        customer = seed if rank < 0 else near[rank]
        index = plan.nodes[customer].route
        route = plan.routes[index]
        if index == UNROUTED or route.touched:
            continue
        touch(plan, index)
        if plan.totals.touched <= whole and removal.counts.removed + route.size <= _WHOLE_CUSTOMERS:
            back, ahead, spared, behind = plan.nodes[customer].position - 1, 0, 0, signed(route.size)
        else:
            back, ahead, spared, behind = choose_string(rules, route.size, plan.nodes[customer].position, longest, rng)
        _remove_string(net, plan, removal, index, customer, back, ahead, spared, behind)
        if partner != 0 and route.is_open:  # a shipment needs room for both its ends
            customer = _closest_on_route(net, plan, route, partner)
            position = plan.nodes[customer].position
            back, ahead, spared, behind = choose_string(rules, route.size, position, longest / 2, rng)
            _remove_string(net, plan, removal, index, customer, back, ahead, spared, behind)
        if net.kinds[route.kind].reload != 0 and route.is_open and uniform(rng) < moves.reload_change:
            _change_reload(net, plan, removal, index, rng)
        if plan.totals.touched >= max(strings, whole):
            break
    if net.has_groups:
        _remove_groups(net, plan, removal, rng)
    if net.has_reloads and plan.totals.touched > 0 and uniform(rng) < moves.reload_change:
        move_trip(net, plan, removal, plan.touched[below(rng, plan.totals.touched)], rng)
    elif uniform(rng) < rules.swap_probability:
        _swap_cut_tails(net, plan, removal, rng)
    if len(net.kinds) > 1 and plan.totals.touched > 0 and uniform(rng) < moves.vehicle_change:
        _change_vehicle(net, plan, removal, plan.touched[below(rng, plan.totals.touched)], rng)
    _note_passing_legs(net, plan, removal, rules, seed, rng)
    return bool(plan.totals.vehicles < vehicles)


@kernel
def _remove_groups(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, rng: Record) -> None:
    """Of some of those that were cut, until the ruin is large. The others' stops must go back to their route."""
    chance, most = uniform(rng), removal.counts.removed + _MOST_MATES
    for index in range(removal.counts.removed):
        v = signed(removal.removed[index])
        if net.stops[v].mate != 0 and removal.counts.removed < most and uniform(rng) < chance:
            remove_mates(net, plan, removal, v)


@inline
def _closest_on_route(net: GeneralNetwork, plan: GeneralPlan, route: Record, v: int) -> int:
    """The customer who is closest to v in time."""
    kind, here = net.kinds[route.kind], signed(plan.nodes[route.start].succ)
    least, closest = UNLIMITED, here
    while here != route.end:
        if here < net.sites:
            gap = time_apart(net, plan, kind, v, here)
            if gap < least:
                least, closest = gap, here
        here = signed(plan.nodes[here].succ)
    return int(closest)


@kernel
def _remove_string(
    net: GeneralNetwork,
    plan: GeneralPlan,
    removal: Removal,
    index: int,
    here: int,
    back: int,
    ahead: int,
    spared: int,
    behind: int,
) -> None:
    """Go `back` customers. Then remove `ahead` of them, pass `spared`, and remove `behind`."""
    nodes, kind = plan.nodes, net.kinds[plan.routes[index].kind]
    while back > 0:
        here = signed(nodes[here].pred)
        back -= int(here < net.sites)
    left, count, has_reload, first_moved = signed(nodes[here].pred), 0, False, signed(plan.totals.moved)
    while count < ahead + spared + behind:
        following = signed(nodes[here].succ)
        has_reload |= max(nodes[here].pred, following) >= plan.totals.first_reload
        if here < net.sites:
            if not ahead <= count < ahead + spared:
                unlink(net, plan, removal, kind, here)
                if count == 0 or count == ahead + spared or nodes[here].pred >= net.sites:
                    note_gap(removal, nodes[here].pred)
            count += 1
        here = following
    if has_reload or (net.has_shipments and net.has_reloads):
        refit(net, plan, removal, index)
        return
    if net.has_shipments:
        left, here = _remove_partners(net, plan, removal, kind, first_moved, left, here)
    update(net, plan, index, left, here)


@inline
def _remove_partners(
    net: GeneralNetwork, plan: GeneralPlan, removal: Removal, kind: Record, first_moved: int, left: int, right: int
) -> tuple[int, int]:
    """The other stops of shipments that were just cut. Returns the nodes between which the route has now changed."""
    nodes = plan.nodes
    for entry in range(first_moved, plan.totals.moved):
        stop = net.stops[plan.moved[entry]]
        partner = nodes[stop.pickup + stop.delivery]
        if partner.route != UNROUTED:
            unlink(net, plan, removal, kind, stop.pickup + stop.delivery)
            # Positions are still those from before the ruin.
            left = signed(partner.pred) if partner.position <= nodes[left].position else left
            right = signed(partner.succ) if right < net.sites and partner.position >= nodes[right].position else right
    return left, right


@inline
def _change_reload(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, index: int, rng: Record) -> None:
    """Drop a reload at either end of the trip that was cut, or add one anywhere."""
    nodes, route = plan.nodes, plan.routes[index]
    kind, here, choice = net.kinds[route.kind], signed(removal.gaps[removal.counts.gaps - 1]), below(rng, 5)
    if choice == 0 or nodes[here].route == UNROUTED:
        here, reload = customer_at(plan, route, 1 + below(rng, route.size)), spare_reload(net, plan, kind)
        link(net, plan, kind, reload, nodes[here].succ)
        link(net, plan, kind, here, reload)
        move_to(plan, reload, index)
    else:
        here = signed(nodes[here].succ) if choice > 2 else here
        while here < net.sites:
            here = signed(nodes[here].succ if choice > 2 else nodes[here].pred)
        if here < plan.totals.first_reload:
            return
        unlink(net, plan, removal, kind, here)
        note_gap(removal, nodes[here].pred)
    refit(net, plan, removal, index)


@inline
def _swap_cut_tails(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, rng: Record) -> None:
    first, second, seen = 0, 0, 0
    for index in range(removal.counts.gaps):
        for other in range(index):
            v, w = signed(removal.gaps[index]), signed(removal.gaps[other])
            if estimate_swap(net, plan, v, w, UNLIMITED) < UNLIMITED:
                seen += 1
                if below(rng, seen) == 0:
                    first, second = v, w
    if seen > 0:
        swap_tails(net, plan, removal, first, second)


@kernel
def _change_vehicle(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, index: int, rng: Record) -> None:
    """For a free one of another kind or depot, or for that of another route."""
    route, kinds, totals = plan.routes[index], len(net.kinds), plan.totals
    kind, other = (route.kind + 1 + below(rng, kinds - 1)) % kinds, index
    if not route.is_open:
        return
    if plan.free[kind] == 0 or below(rng, 4) == 0:
        other = signed(plan.touched[below(rng, totals.touched)])
        if other == index or below(rng, 2) == 0:
            other = kinds + 1 + below(rng, totals.top - kinds)
        if not plan.routes[other].is_open or plan.routes[other].kind == route.kind:
            return
        route.kind, plan.routes[other].kind = plan.routes[other].kind, route.kind
    else:
        plan.free[route.kind] += 1
        plan.free[kind] -= 1
        route.kind = kind
    for changed in (index, other):
        if plan.routes[changed].is_open:
            refit(net, plan, removal, changed)
            shed(net, plan, removal, changed, KEPT_EXCESS, rng)


@inline
def _note_passing_legs(
    net: GeneralNetwork, plan: GeneralPlan, removal: Removal, rules: RuinRules, seed: int, rng: Record
) -> None:
    """A leg from a depot can be a cheap place though both its ends are far away, which no neighbour list shows."""
    nodes, first, count = plan.nodes, len(net.kinds) + 1, plan.totals.top - len(net.kinds)
    index = first + below(rng, count)
    for _ in range(min(rules.passing_routes, count)):
        index = index + 1 if index < plan.totals.top else first
        route = plan.routes[index]
        if route.touched or not route.is_open:
            continue
        kind = net.kinds[route.kind]
        for left in (route.start, nodes[route.end].pred):
            node = nodes[left]
            detour = length_to(net, kind, node.site, seed) - node.leg
            detour += length_from(net, kind, seed, nodes[node.succ].site)
            if kind.distance_cost * detour < rules.passing_detour:
                note_gap(removal, left)
