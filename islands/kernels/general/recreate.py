"""Find a customer's cheapest place, among those nearby or among all."""

from vrptw_islands.islands.kernels.general.filters import can_precede, could_fit, hours_of
from vrptw_islands.islands.kernels.general.insertion import (
    AFTER_RELOAD,
    ALONE,
    BEFORE_RELOAD,
    Place,
    insert,
    price_alone,
    price_with_reload,
)
from vrptw_islands.islands.kernels.general.network import GeneralNetwork, length_from, length_to
from vrptw_islands.islands.kernels.general.plan import (
    GeneralPlan,
    can_open,
    commit,
    has_worked_enough,
    is_pending_sound,
    limit_evaluations,
    pending_cost,
    rollback,
)
from vrptw_islands.islands.kernels.general.shipments import cheapest_for_shipment
from vrptw_islands.islands.kernels.general.ties import next_mate, route_of_group, suits
from vrptw_islands.islands.kernels.jit import IntArray, Record, entry, inline, kernel, signed, unsigned
from vrptw_islands.islands.kernels.places import NOWHERE, list_places_by_neighbours
from vrptw_islands.islands.kernels.rng import below, uniform
from vrptw_islands.islands.kernels.sentinels import UNLIMITED, UNROUTED
from vrptw_islands.islands.kernels.strings import Removal

_MOST_OFFERS = 12  # that one insertion looks at
_ROUNDING = 1e-6
_MOST_DOUBT = 2.0  # times what the least bound fell short by
_OWN_VEHICLE_SHARE = 0.15
_BY_BOUNDS, _EVALUATED, _ON_A_NEW_ROUTE = 0, 1, 2  # a construction's attempts


@inline
def list_places_nearby(
    net: GeneralNetwork, plan: GeneralPlan, removal: Removal, width: int, v: int, rng: Record
) -> int:
    """Where the ruin made room, at the depots of its routes, beside v's neighbours, and on free vehicles."""
    nodes, places, count = plan.nodes, removal.gaps, signed(removal.counts.gaps)
    for index in range(plan.totals.touched):
        route = plan.routes[plan.touched[index]]
        places[count], places[count + 1] = route.start, nodes[route.end].pred
        count += 2
        here = route.start
        while net.has_reloads and route.is_open and here != route.end:
            if here >= plan.totals.first_reload:
                places[count], places[count + 1] = here, nodes[here].pred
                count += 2
            here = nodes[here].succ
    count = list_offers(net, plan, removal, count, _MOST_OFFERS, v, rng)
    if net.stops[v].is_choosy and uniform(rng) < _OWN_VEHICLE_SHARE:
        count = _list_own_vehicle(net, plan, removal, count, v, rng)
    if net.stops[v].delivery != 0:  # each neighbour brings its whole route
        width = (width + 2) // 3
        count = list_places_by_neighbours(net, plan, removal, width, net.stops[v].delivery, count)
    count = list_places_by_neighbours(net, plan, removal, width, v, count)
    return _without_repeats(removal, count) if net.has_reloads or net.has_dear_days else count


@inline
def _without_repeats(removal: Removal, count: int) -> int:
    """It pays where places are evaluated. The ruin's own gaps stay as they are."""
    places, kept = removal.gaps, signed(removal.counts.gaps)
    scan = removal.counts.scans = removal.counts.scans + 1
    for index in range(count):
        place = places[index]
        if index >= removal.counts.gaps and removal.listed[place] != scan:
            places[kept] = place
            kept += 1
        removal.listed[place] = scan
    return int(kept)


@inline
def list_offers(
    net: GeneralNetwork, plan: GeneralPlan, removal: Removal, count: int, most: int, v: int, rng: Record
) -> int:
    """Of kinds that may serve v."""
    kinds, full = len(net.kinds), count + most
    if plan.totals.vehicles >= plan.totals.most_vehicles:
        return count
    kind = below(rng, kinds) if kinds > most else 0
    for _ in range(kinds):
        if can_open(plan, kind) and count < full and net.may_serve[kind, v]:
            removal.gaps[count] = plan.routes[kind + 1].start
            count += 1
        kind = kind + 1 if kind + 1 < kinds else 0
    return count


@kernel
def _list_own_vehicle(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, count: int, v: int, rng: Record) -> int:
    """All places on one vehicle that v asks for. Its route may have none of v's neighbours."""
    index = 1 + below(rng, plan.totals.top)
    for _ in range(plan.totals.top):
        route = plan.routes[index]
        if route.is_open and (route.size > 0 or can_open(plan, route.kind)) and suits(net, route.kind, v):
            return _list_route(plan, removal, route, count)
        index = index + 1 if index < plan.totals.top else 1
    return count


@inline
def _list_route(plan: GeneralPlan, removal: Removal, route: Record, count: int) -> int:
    here = route.start
    while route.is_open and here != route.end:
        removal.gaps[count] = here
        count, here = count + 1, plan.nodes[here].succ
    return count


@kernel
def cheapest_place(
    net: GeneralNetwork,
    plan: GeneralPlan,
    removal: Removal,
    first: int,
    count: int,
    blink: float,
    v: int,
    limit: float,
    rng: Record,
) -> Place:
    """Of those in `removal.gaps` from `first` to before `count`. NOWHERE if all cost `limit`.

    A stop whose group is on a route has the places on that route instead.
    """
    stop = net.stops[v]
    limit_evaluations(plan)
    if stop.mate != 0 and route_of_group(net, plan, v) != UNROUTED:
        first, count = count, _list_route(plan, removal, plan.routes[route_of_group(net, plan, v)], count)
    if stop.delivery != 0:
        return _cheapest_with_delivery(net, plan, removal, first, count, blink, v, limit, rng)
    # Where days are dear to evaluate, the place with the least bound comes first. It mostly costs just that.
    best, plan.totals.defers_evaluation = Place(limit, NOWHERE, ALONE), net.has_dear_days
    while True:
        found = _cheapest_alone(net, plan, removal, first, count, blink, v, best, rng)
        is_by_bounds, plan.totals.defers_evaluation = plan.totals.defers_evaluation, False
        if not is_by_bounds or found.left == NOWHERE:
            best = found
            break
        cost = price_alone(net, plan, v, found.left, limit)
        best = Place(cost, found.left, ALONE) if cost < limit else best
        if cost < min(limit, found.cost + _ROUNDING):
            break
        # The other bounds are likely to hope for too much as well.
        plan.totals.doubt = _MOST_DOUBT * (cost - found.cost) * uniform(rng) if cost < limit else 0.0
    plan.totals.doubt = 0.0
    return _cheapest_with_reload(net, plan, removal, first, count, blink, v, best, rng) if net.has_reloads else best


@inline
def _cheapest_alone(
    net: GeneralNetwork,
    plan: GeneralPlan,
    removal: Removal,
    first: int,
    count: int,
    blink: float,
    v: int,
    known: Place,
    rng: Record,
) -> Place:
    """Or the `known` place, if that is cheaper."""
    nodes, routes, places, distance = plan.nodes, plan.routes, removal.gaps, net.distance
    cheapest, best = known.cost, known.left
    site, hours = unsigned(v), hours_of(net.stops[v])
    for index in range(unsigned(first), unsigned(count)):
        node = nodes[places[index]]
        following, route = nodes[node.succ], routes[node.route]
        row, column = (site, unsigned(node.site)) if net.is_symmetric else (unsigned(node.site), site)
        detour = distance[route.offset + row, column] + distance[route.offset + site, following.site] - node.leg
        if net.blends_legs:
            kind = net.kinds[route.kind]
            detour = length_to(net, kind, node.site, v) + length_from(net, kind, v, following.site) - node.leg
        # Most places end here, at one branch.
        is_promising = (route.entry + route.distance_cost * detour < cheapest) & could_fit(hours, node, following)
        if is_promising and places[index] != best:
            cost = price_alone(net, plan, v, signed(places[index]), cheapest)
            if cost < cheapest and uniform(rng) >= blink:
                cheapest, best = cost, signed(places[index])
    return Place(cheapest, best, ALONE)


@kernel
def _cheapest_with_reload(
    net: GeneralNetwork,
    plan: GeneralPlan,
    removal: Removal,
    first: int,
    count: int,
    blink: float,
    v: int,
    best: Place,
    rng: Record,
) -> Place:
    nodes, hours = plan.nodes, hours_of(net.stops[v])
    for index in range(2 * first, 2 * count):
        left, manner = signed(removal.gaps[index >> 1]), AFTER_RELOAD if index & 1 else BEFORE_RELOAD
        if can_precede(hours, nodes[nodes[left].succ]):
            cost = price_with_reload(net, plan, v, left, manner, best.cost)
            if cost < best.cost and uniform(rng) >= blink:
                best = Place(cost, left, manner)
    return best


@kernel
def _cheapest_with_delivery(
    net: GeneralNetwork,
    plan: GeneralPlan,
    removal: Removal,
    first: int,
    count: int,
    blink: float,
    v: int,
    limit: float,
    rng: Record,
) -> Place:
    """A shipment is tried all along the routes of those places."""
    best, scan = Place(limit, NOWHERE, ALONE), removal.counts.scans + 1
    removal.counts.scans = scan
    for index in range(first, count):
        route = plan.routes[plan.nodes[removal.gaps[index]].route]
        if route.is_open and removal.listed[route.start] != scan:
            removal.listed[route.start] = scan
            best = cheapest_for_shipment(net, plan, route, v, best, blink, rng)
    return best


@entry
def construct(
    net: GeneralNetwork,
    plan: GeneralPlan,
    removal: Removal,
    customers: IntArray,
    looks_everywhere: bool,
    rng: Record,
) -> int:
    """Insert the absent ones in turn. Looking everywhere, only one who fits nowhere opens a route.

    Returns how many it has dealt with, which are fewer on very long routes.
    """
    removal.counts.gaps, plan.totals.work = 0, 0
    for done, v in enumerate(customers):
        if has_worked_enough(plan):
            return done
        if plan.nodes[v].route != UNROUTED or net.stops[v].pickup != 0:
            continue
        for attempt in range(_BY_BOUNDS if plan.totals.is_rough else _EVALUATED, _ON_A_NEW_ROUTE + 1):
            plan.totals.trusts_bounds = attempt == _BY_BOUNDS
            if attempt == _ON_A_NEW_ROUTE:
                count = list_offers(net, plan, removal, 0, len(net.kinds), v, rng)
            elif looks_everywhere:
                count = list_all_places(net, plan, removal)
                if net.has_lateness or net.move_cost > 0.0:  # where everyone fits somewhere, at some price
                    count = list_offers(net, plan, removal, count, len(net.kinds), v, rng)
            else:
                count = list_places_nearby(net, plan, removal, len(net.before[v]), v, rng)
            is_in = _insert_group(net, plan, removal, signed(v), count, rng)
            if is_in and is_pending_sound(plan) and pending_cost(plan) < UNLIMITED:
                commit(net, plan)
                break
            rollback(net, plan)
        plan.totals.trusts_bounds = False
    return len(customers)


@inline
def _insert_group(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, v: int, count: int, rng: Record) -> bool:
    """v at one of the listed places, and any others of its group on that route, for less than their prizes."""
    worth, member = 0.0, v
    while member != 0:
        stop = net.stops[member]
        if stop.pickup == 0:
            worth = UNLIMITED if stop.loss > 0 else worth + stop.prize + net.stops[stop.delivery].prize
        member = next_mate(net, v, member)
    member = v
    while member != 0:
        if net.stops[member].pickup == 0:
            place = cheapest_place(net, plan, removal, 0, count, 0.0, member, min(worth, UNLIMITED), rng)
            if place.left == NOWHERE:
                return False
            insert(net, plan, member, place.left, place.manner)
            worth -= place.cost
        member = next_mate(net, v, member)
    return True


@inline
def list_all_places(net: GeneralNetwork, plan: GeneralPlan, removal: Removal) -> int:
    count = 0
    for index in range(len(net.kinds) + 1, plan.totals.top + 1):
        count = _list_route(plan, removal, plan.routes[index], count)
    return count
