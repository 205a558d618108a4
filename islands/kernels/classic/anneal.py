"""Simulated annealing over ruin and recreate.

Windows are hard. Routes may be overloaded and customers left out, at prices that rise for as long as they are.
"""

from typing import NamedTuple

import numpy as np

from vrptw_islands.islands.kernels.acceptance import AnnealParams, LoadPenalty, draw_threshold, next_load_price
from vrptw_islands.islands.kernels.classic.moves import (
    TWO_OPT_STAR,
    apply_move,
    distance_change,
    warp_after,
)
from vrptw_islands.islands.kernels.classic.network import Network, excess
from vrptw_islands.islands.kernels.classic.plan import (
    Plan,
    commit,
    find_empty_route,
    is_violated,
    load_fee,
    refresh,
    rollback,
    store_plan,
)
from vrptw_islands.islands.kernels.classic.pool import Pool, push
from vrptw_islands.islands.kernels.classic.recreate import cheapest_place, place_customer
from vrptw_islands.islands.kernels.classic.ruin import ruin
from vrptw_islands.islands.kernels.classic.turning import offer_turn
from vrptw_islands.islands.kernels.jit import IntArray, Record, entry, inline, kernel, layout, record, signed
from vrptw_islands.islands.kernels.places import NOWHERE, sort_removed
from vrptw_islands.islands.kernels.rng import below, uniform
from vrptw_islands.islands.kernels.sentinels import MIN_GAIN, UNLIMITED, UNROUTED
from vrptw_islands.islands.kernels.strings import Removal, RuinRules, next_customer, note_gap

_SCORE = layout(vehicles=np.int64, distance=np.float64, enough_vehicles=np.int64, feasible_steps=np.int64)
_REJECTED = -1
_NEAR_RANK = 30
_ABSENTEES_FIRST_SHARE = 0.7


class BestFeasible(NamedTuple):
    """The best feasible plan that an anneal has met. Vehicles above `enough_vehicles` count first."""

    successors: IntArray
    score: Record


def new_best_feasible(sites: int, enough_vehicles: int) -> BestFeasible:
    best = BestFeasible(np.zeros(sites, np.int32), record(_SCORE))
    best.score["vehicles"], best.score["distance"] = sites, UNLIMITED
    best.score["enough_vehicles"] = enough_vehicles
    return best


def set_load_price(plan: Plan, price: float) -> None:
    plan.routes["load_price"] = plan.saved_routes["load_price"] = price


@entry
def anneal(
    net: Network,
    plan: Plan,
    pool: Pool,
    removal: Removal,
    rules: RuinRules,
    params: AnnealParams,
    best: BestFeasible,
    steps: int,
    rng: Record,
) -> None:
    totals, counts = plan.totals, removal.counts
    counts.empty_route = UNROUTED
    _list_routed(net, plan, removal)
    for _ in range(steps):
        counts.sweep += 1
        _cross_tails(net, plan, removal, rules.width, params, rng)
        if totals.vehicles == totals.slots:
            counts.empty_route = UNROUTED
        elif counts.empty_route == UNROUTED or plan.routes[counts.empty_route].size > 0:
            counts.empty_route = find_empty_route(plan)
        seed = _choose_seed(net, plan, pool, removal, params.focus, rng)
        ruin(net, plan, removal, rules, seed, rng)
        _adjust_prices(net, plan, params.penalty)
        recalled = _recall_absentees(net, pool, removal, seed, rng)
        _conclude(net, plan, pool, removal, recalled, _rebuild(net, plan, pool, removal, rules, params, recalled, rng))
        if totals.violations == 0 and pool.state.size == 0:
            _keep_if_best(plan, best)


@inline
def _list_routed(net: Network, plan: Plan, removal: Removal) -> None:
    count, removal.routed[0] = 0, 1
    for customer in range(1, len(net.stops)):
        if plan.nodes[customer].route != UNROUTED:
            removal.routed[count] = customer
            count += 1
    removal.counts.routed = max(1, count)


@kernel
def _cross_tails(net: Network, plan: Plan, removal: Removal, width: int, params: AnnealParams, rng: Record) -> None:
    """Offer 2-opt* and 2-opt at a few customers: they cost a fraction of a ruin, and move long stretches."""
    nodes = plan.nodes
    for _ in range(params.crossings):
        v = next_customer(removal, rng)
        threshold = draw_threshold(params, rng)
        for rank in range(min(width, net.after.shape[1])):
            neighbour = nodes[net.after[v, rank]]
            if nodes[v].route == UNROUTED or neighbour.route == UNROUTED:
                continue
            if neighbour.route == nodes[v].route:
                if net.is_symmetric and offer_turn(net, plan, v, signed(net.after[v, rank]), threshold):
                    break
                continue
            w = neighbour.pred
            cost = distance_change(net, plan, TWO_OPT_STAR, v, w)
            if cost >= threshold:
                continue
            one, other = plan.routes[nodes[v].route], plan.routes[nodes[w].route]
            moved = (one.load - nodes[v].load) - (other.load - nodes[w].load)
            cost += load_fee(net, one, one.load - moved) - load_fee(net, one, one.load)
            cost += load_fee(net, other, other.load + moved) - load_fee(net, other, other.load)
            if cost < threshold and warp_after(net, plan, TWO_OPT_STAR, v, w) == 0.0:
                apply_move(net, plan, TWO_OPT_STAR, v, w)
                commit(net, plan)
                break


@inline
def _choose_seed(net: Network, plan: Plan, pool: Pool, removal: Removal, focus: float, rng: Record) -> int:
    troubles = plan.totals.violations + pool.state.size
    if troubles == 0 or uniform(rng) >= focus:
        return next_customer(removal, rng)
    if below(rng, troubles) < pool.state.size:
        return int(pool.customers[below(rng, pool.state.size)])
    index = 1 + below(rng, plan.totals.slots)
    while not is_violated(net, plan.routes[index]):
        index = index + 1 if index < plan.totals.slots else 1
    customer = plan.routes[index].start + 0
    for _ in range(1 + below(rng, plan.routes[index].size)):
        customer = plan.nodes[customer].succ
    return int(customer)


@inline
def _adjust_prices(net: Network, plan: Plan, penalty: LoadPenalty) -> None:
    for index in range(plan.totals.touched):
        route, saved = plan.routes[plan.touched[index]], plan.saved_routes[plan.touched[index]]
        saved.load_price = route.load_price = next_load_price(route.load_price, excess(net, saved.load), penalty)


@inline
def _recall_absentees(net: Network, pool: Pool, removal: Removal, seed: int, rng: Record) -> int:
    """Add the absentees near the seed, and now and then another, to the removed. They end up on top of the pool."""
    size, recalled, width = pool.state.size, 0, net.nearest.shape[1]
    if size == 0:
        return 0
    reach = net.distance[seed, net.nearest[seed, min(_NEAR_RANK, width - 1)]] if width > 0 else 0.0
    outsider = below(rng, 2 * size)
    for index in range(size - 1, -1, -1):
        customer = pool.customers[index]
        if index == outsider or net.distance[seed, customer] <= reach:
            recalled += 1
            pool.customers[index], pool.customers[size - recalled] = pool.customers[size - recalled], customer
            pool.failures[customer] += 1
            removal.removed[removal.counts.removed] = customer
            removal.counts.removed += 1
    return recalled


@kernel
def _rebuild(
    net: Network,
    plan: Plan,
    pool: Pool,
    removal: Removal,
    rules: RuinRules,
    params: AnnealParams,
    recalled: int,
    rng: Record,
) -> int:
    """The number left out, who then lead `removal.removed`. Gives up once the result cannot be accepted."""
    threshold, absence_change = draw_threshold(params, rng), 0.0
    for index in range(pool.state.size - recalled, pool.state.size):
        absence_change -= _absence_price(pool, params, pool.customers[index])
    budget = threshold - absence_change - _pending_cost(net, plan, rules)
    sort_removed(net, removal, rng)
    if recalled > 0 and uniform(rng) < _ABSENTEES_FIRST_SHARE:
        _put_recalled_first(pool, removal, recalled)
    absent = 0
    for index in range(removal.counts.removed):
        customer = removal.removed[index]
        price = _absence_price(pool, params, customer)
        place = cheapest_place(net, plan, removal, rules, customer, min(budget, price), rng)
        if place.left != NOWHERE:
            place_customer(net, plan, customer, place.left)
            note_gap(removal, customer)
        elif price < budget:
            removal.removed[absent] = customer
            absent, absence_change = absent + 1, absence_change + price
        else:
            return _REJECTED
        budget -= place.cost
    # Summed afresh, since the price of a time warp that came and went leaves no precision in `budget`.
    change = _pending_cost(net, plan, rules) + absence_change
    return absent if change < threshold and abs(change) > 1e-10 * params.temperature else _REJECTED


@inline
def _put_recalled_first(pool: Pool, removal: Removal, recalled: int) -> None:
    """Or the others would take their own places again."""
    removed, front = removal.removed, 0
    for index in range(removal.counts.removed):
        customer = removed[index]
        for waiting in range(pool.state.size - recalled, pool.state.size):
            if pool.customers[waiting] == customer:
                for behind in range(index, front, -1):
                    removed[behind] = removed[behind - 1]
                removed[front], front = customer, front + 1


@inline
def _absence_price(pool: Pool, params: AnnealParams, customer: int) -> float:
    return float(params.absence_price + params.absence_growth * pool.failures[customer])


@inline
def _pending_cost(net: Network, plan: Plan, rules: RuinRules) -> float:
    change = 0.0
    for index in range(plan.totals.touched):
        route, saved = plan.routes[plan.touched[index]], plan.saved_routes[plan.touched[index]]
        change += route.distance - saved.distance + rules.warp_price * (route.warp - saved.warp)
        change += load_fee(net, route, route.load) - load_fee(net, route, saved.load)
    return change


@inline
def _conclude(net: Network, plan: Plan, pool: Pool, removal: Removal, recalled: int, absent: int) -> None:
    if absent == _REJECTED:
        rollback(plan)
        for index in range(pool.state.size - recalled, pool.state.size):
            plan.nodes[pool.customers[index]].route = UNROUTED
        return
    for index in range(plan.totals.touched):
        refresh(net, plan, plan.touched[index])
    commit(net, plan)
    pool.state.size -= recalled
    for index in range(absent):
        push(pool, plan, removal.removed[index])


@inline
def _keep_if_best(plan: Plan, best: BestFeasible) -> None:
    totals, score = plan.totals, best.score
    score.feasible_steps += 1
    vehicles = max(totals.vehicles, score.enough_vehicles)
    if vehicles < score.vehicles or (vehicles == score.vehicles and totals.distance < score.distance - MIN_GAIN):
        score.vehicles, score.distance = vehicles, totals.distance
        store_plan(plan, best.successors)
