"""Guided ejection search (Nagata & Kobayashi 2010), in which a request is a shipment or a single customer."""

from vrptw_islands.islands.kernels.general.insertion import insert
from vrptw_islands.islands.kernels.general.network import GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import (
    GeneralPlan,
    commit,
    has_worked_enough,
    is_pending_sound,
    rollback,
)
from vrptw_islands.islands.kernels.general.recreate import cheapest_place, list_all_places, list_places_nearby
from vrptw_islands.islands.kernels.general.removal import customer_at, refit, unlink
from vrptw_islands.islands.kernels.jit import IntArray, Record, entry, inline, kernel
from vrptw_islands.islands.kernels.places import NOWHERE
from vrptw_islands.islands.kernels.rng import below
from vrptw_islands.islands.kernels.sentinels import UNLIMITED, UNROUTED
from vrptw_islands.islands.kernels.strings import Removal

_DOUBLE_DRAWS = 150
_MOST_WORK_A_STEP = 8_000_000  # on very long routes, only some of the requests are tried
_PERTURBATION_BLINK, _PERTURBATION_WIDTH = 0.4, 8


@entry
def eject_requests(
    net: GeneralNetwork, plan: GeneralPlan, removal: Removal, failures: IntArray, moves: int, steps: int, rng: Record
) -> int:
    """Insert the request that has waited least, in place of those that have failed least. Returns the steps taken."""
    plan.totals.work = 0
    for step in range(steps):
        if plan.totals.waiting == 0 or has_worked_enough(plan):
            return step
        v = _request(net, plan.waiting[plan.totals.waiting - 1])
        if _put(net, plan, removal, v, list_all_places(net, plan, removal), 0.0, rng):
            commit(net, plan)
            continue
        rollback(net, plan)
        failures[v] += 1
        first, second = _cheapest_ejection(net, plan, removal, failures, v, rng)
        if first != 0 and _replace(net, plan, removal, v, first, second, rng):
            commit(net, plan)
        for _ in range(moves):
            _relocate(net, plan, removal, _request(net, 1 + below(rng, net.sites - 1)), rng)
    return steps


@inline
def _request(net: GeneralNetwork, v: int) -> int:
    return int(v if net.stops[v].pickup == 0 else net.stops[v].pickup)


@kernel
def _put(
    net: GeneralNetwork, plan: GeneralPlan, removal: Removal, v: int, count: int, blink: float, rng: Record
) -> bool:
    place = cheapest_place(net, plan, removal, 0, count, blink, v, UNLIMITED, rng)
    if place.left != NOWHERE:
        insert(net, plan, v, place.left, place.manner)
    return place.left != NOWHERE and is_pending_sound(plan)


@kernel
def _take_out(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, first: int, second: int) -> None:
    """Two requests of one route, or one if they are the same."""
    index, removal.counts.removed, removal.counts.gaps = plan.nodes[first].route, 0, 0
    for request in (first, second):
        if plan.nodes[request].route != UNROUTED:
            unlink(net, plan, removal, net.kinds[plan.routes[index].kind], request)
    refit(net, plan, removal, index)


@kernel
def _replace(
    net: GeneralNetwork, plan: GeneralPlan, removal: Removal, v: int, first: int, second: int, rng: Record
) -> bool:
    route, count = plan.routes[plan.nodes[first].route], 0
    _take_out(net, plan, removal, first, second)
    here = route.start if route.is_open else plan.routes[route.kind + 1].start
    while count == 0 or (route.is_open and here != route.end and net.stops[v].delivery == 0):
        removal.gaps[count], count, here = here, count + 1, plan.nodes[here].succ
    return _put(net, plan, removal, v, count, 0.0, rng)


@inline
def _cheapest_ejection(
    net: GeneralNetwork, plan: GeneralPlan, removal: Removal, failures: IntArray, v: int, rng: Record
) -> tuple[int, int]:
    """Every single request is tried, and then some pairs of them near v. (0, 0) if none makes room."""
    least, one, other, customers = 1 << 60, 0, 0, net.sites - 1
    offset, began = below(rng, customers), plan.totals.work
    for draw in range(customers + _DOUBLE_DRAWS):
        if plan.totals.work - began > _MOST_WORK_A_STEP:
            break
        first = second = 1 + (offset + draw) % customers
        if draw >= customers:
            first = second = _request(net, net.nearest[v, below(rng, net.nearest.shape[1])])
        route = plan.routes[plan.nodes[first].route]
        if not route.is_open or net.stops[first].pickup != 0:
            continue
        if draw >= customers:
            second = _request(net, customer_at(plan, route, 1 + below(rng, route.size)))
        cost = failures[first] + (failures[second] if first != second else 0)
        if cost < least:
            if _replace(net, plan, removal, v, first, second, rng):
                least, one, other = cost, first, second
            rollback(net, plan)
    return one, other


@inline
def _relocate(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, v: int, rng: Record) -> None:
    if plan.nodes[v].route == UNROUTED:
        return
    _take_out(net, plan, removal, v, v)
    if _put(
        net,
        plan,
        removal,
        v,
        list_places_nearby(net, plan, removal, _PERTURBATION_WIDTH, v, rng),
        _PERTURBATION_BLINK,
        rng,
    ):
        commit(net, plan)
    else:
        rollback(net, plan)
