"""Simulated annealing over ruin and recreate, for any fleet. Overload, overrun and absence pass, at a price."""

from typing import NamedTuple

import numpy as np

from vrptw_islands.islands.kernels.acceptance import AnnealParams, draw_threshold, next_load_price
from vrptw_islands.islands.kernels.general.genes import write_genes
from vrptw_islands.islands.kernels.general.insertion import ALONE, Place, has_room, insert
from vrptw_islands.islands.kernels.general.network import UNBALANCED, GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import (
    GeneralPlan,
    commit,
    has_worked_enough,
    is_pending_broken,
    is_pending_sound,
    pending_cost,
    rollback,
    saved_route,
    was_routed,
)
from vrptw_islands.islands.kernels.general.recreate import cheapest_place, list_offers, list_places_nearby
from vrptw_islands.islands.kernels.general.removal import customer_at
from vrptw_islands.islands.kernels.general.ruin import FleetRules, ruin
from vrptw_islands.islands.kernels.general.tails import estimate_swap, swap_tails
from vrptw_islands.islands.kernels.general.ties import next_mate, route_of_group
from vrptw_islands.islands.kernels.jit import IntArray, Record, entry, inline, kernel, layout, record, signed
from vrptw_islands.islands.kernels.places import NOWHERE, sort_removed
from vrptw_islands.islands.kernels.rng import below, uniform
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN, MIN_GAIN, UNLIMITED, UNROUTED
from vrptw_islands.islands.kernels.strings import Removal, RuinRules, next_customer, note_gap

_SCORE = layout(
    loss=np.float64,
    vehicles=np.int64,
    cost=np.float64,
    enough_vehicles=np.int64,
    tolerated_loss=np.float64,  # a plan with more does not count as feasible
    feasible_steps=np.int64,
    squares=np.float64,  # this and the next are for balancing
    most_cost=np.float64,
)
_NEAR_RANK, _MOST_RECALLED = 30, 12
_SEED_DRAWS = 3
_SQUARES_ROUNDING = 1e-8
_UNPAID_CUSTOMERS = 4
_RECKLESS_SHARE = 0.03
_WAITING_FIRST_SHARE, _WIDE_LOOK_SHARE = 0.9, 0.1


class BestPlan(NamedTuple):
    """The best feasible plan that an anneal has met, and how often each customer has been recalled."""

    genes: IntArray
    absences: IntArray
    score: Record


def new_best_plan(sites: int) -> BestPlan:
    return BestPlan(np.zeros(sites, np.int32), np.zeros(sites, np.int32), record(_SCORE))


@entry
def anneal_fleet(
    net: GeneralNetwork,
    plan: GeneralPlan,
    removal: Removal,
    rules: RuinRules,
    moves: FleetRules,
    params: AnnealParams,
    best: BestPlan,
    steps: int,
    rng: Record,
) -> int:
    """Returns the steps taken, which are fewer where they are very long."""
    plan.totals.load_price, plan.totals.work = params.penalty.floor, 0
    for step in range(steps if removal.counts.routed > 0 else 0):
        if has_worked_enough(plan):
            return step
        removal.counts.sweep += 1
        _cross_tails(net, plan, removal, rules.width, params, rng)
        seed = _choose_seed(net, plan, removal, params.focus, rng)
        has_emptied = ruin(net, plan, removal, rules, moves, seed, rng)
        for index in range(plan.totals.touched):
            route, saved = plan.routes[plan.touched[index]], saved_route(plan, plan.touched[index])
            saved.load_price = route.load_price = next_load_price(route.load_price, saved.excess, params.penalty)
        _recall_absentees(net, plan, removal, moves, params, best, seed, rng)
        opens = uniform(rng) < (0.5 if has_emptied else moves.new_route)
        if _rebuild(net, plan, removal, rules, moves, params, best, opens, rng):
            commit(net, plan)
        else:
            rollback(net, plan)
        _keep_if_best(net, plan, best)
    return steps


@kernel
def _cross_tails(
    net: GeneralNetwork, plan: GeneralPlan, removal: Removal, width: int, params: AnnealParams, rng: Record
) -> None:
    for _ in range(params.crossings):
        v, threshold = next_customer(removal, rng), draw_threshold(params, rng)
        for rank in range(min(width, net.after.shape[1]) if plan.nodes[v].route != UNROUTED else 0):
            neighbour = plan.nodes[net.after[v, rank]]
            if neighbour.route != UNROUTED and estimate_swap(net, plan, v, neighbour.pred, threshold) < threshold:
                removal.counts.removed = 0
                swap_tails(net, plan, removal, v, neighbour.pred)
                if removal.counts.removed == 0 and is_pending_sound(plan) and pending_cost(plan) < threshold:
                    commit(net, plan)
                else:
                    rollback(net, plan)
                break


@inline
def _choose_seed(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, focus: float, rng: Record) -> int:
    totals, first = plan.totals, len(net.kinds) + 1
    if totals.violations + totals.waiting == 0 or uniform(rng) >= focus:
        seed = next_customer(removal, rng)
        for _ in range(_SEED_DRAWS - 1):  # where few prizes pay, most steps would find nothing to ruin
            seed = next_customer(removal, rng) if plan.nodes[seed].route == UNROUTED else seed
        return seed
    if below(rng, totals.violations + totals.waiting) < totals.waiting:
        return int(plan.waiting[below(rng, totals.waiting)])
    index = first + below(rng, totals.top + 1 - first)
    while plan.routes[index].excess == 0.0:
        index = index + 1 if index < totals.top else first
    return customer_at(plan, plan.routes[index], 1 + below(rng, plan.routes[index].size))


@inline
def _recall_absentees(
    net: GeneralNetwork,
    plan: GeneralPlan,
    removal: Removal,
    moves: FleetRules,
    params: AnnealParams,
    best: BestPlan,
    seed: int,
    rng: Record,
) -> None:
    """Add some of those near the seed, and one or two others, to the removed."""
    totals, counts = plan.totals, removal.counts
    if totals.waiting == 0 and moves.recalled_prizes == 0.0:
        return
    scan = counts.scans = counts.scans + 1
    outsiders = 1 + below(rng, 2) if totals.waiting > 0 else 0
    prizes, others = int((1.0 + moves.recalled_prizes) * uniform(rng)), _MOST_RECALLED
    for rank in range(-1 - outsiders, min(_NEAR_RANK, net.nearest.shape[1])):
        v = seed if rank == -1 else net.nearest[seed, rank] if rank >= 0 else plan.waiting[below(rng, totals.waiting)]
        v = v if net.stops[v].pickup == 0 else signed(net.stops[v].pickup)
        if was_routed(plan, v) or not plan.owned[v] or removal.listed[v] == scan:
            continue
        removal.listed[v] = scan
        if net.stops[v].loss > 0:
            others -= 1
            is_recalled = others >= 0
        else:
            is_recalled = prizes > 0 and _price_of_group(net, moves, params, best, signed(v)) > 0 and below(rng, 4) > 0
            prizes -= int(is_recalled)
        member = signed(v) if is_recalled else 0
        while member != 0:
            if net.stops[member].pickup == 0:
                removal.listed[member], removal.removed[counts.removed] = scan, member
                counts.removed += 1
                best.absences[member] += 1
            member = next_mate(net, signed(v), member)


@kernel
def _rebuild(
    net: GeneralNetwork,
    plan: GeneralPlan,
    removal: Removal,
    rules: RuinRules,
    moves: FleetRules,
    params: AnnealParams,
    best: BestPlan,
    opens: bool,
    rng: Record,
) -> bool:
    """Whether the result is accepted. Gives up once it cannot be.

    With `opens`, the first customer gets a vehicle of any kind, whatever that costs.
    """
    allowance = draw_threshold(params, rng)
    for index in range(removal.counts.removed):
        if not was_routed(plan, removal.removed[index]):
            allowance += _absence_price(net, moves, params, best, removal.removed[index])
    budget = allowance - pending_cost(plan)
    sort_removed(net, removal, rng)
    if plan.totals.waiting > 0 and uniform(rng) < _WAITING_FIRST_SHARE:
        _put_waiting_first(net, plan, removal)
    unpaid = 1 + below(rng, _UNPAID_CUSTOMERS) if uniform(rng) < moves.unpaid_insertion else 0
    # Where detours can save time, a customer may be on time only by way of one who is inserted later.
    is_reckless = not net.is_metric and uniform(rng) < _RECKLESS_SHARE
    for index in range(removal.counts.removed):
        v = signed(removal.removed[index])
        price, limit = _absence_price(net, moves, params, best, v), UNLIMITED if is_pending_broken(plan) else budget
        place, first = Place(0.0, NOWHERE, ALONE), signed(removal.counts.gaps)
        worth = price  # the most that serving it may cost
        if net.stops[v].mate != 0:
            if _is_given_up(net, plan, removal, index):
                budget, allowance = budget - price, allowance - price
                continue
            has_begun = route_of_group(net, plan, v) != UNROUTED
            worth = FORBIDDEN if has_begun else _price_of_group(net, moves, params, best, v)
        count = list_offers(net, plan, removal, first, 1, v, rng) if opens and index == 0 else first
        if count > first:
            place = cheapest_place(net, plan, removal, first, count, 0.0, v, limit, rng)
        if place.left == NOWHERE:
            # One who waits has found no place in the routes that this ruin has left alone.
            width = 0 if _is_waiting(net, plan, v) and uniform(rng) >= _WIDE_LOOK_SHARE else rules.width
            count = list_places_nearby(net, plan, removal, width, v, rng)
            most = limit if unpaid > 0 and net.stops[v].loss == 0 else min(limit, worth)
            place = cheapest_place(net, plan, removal, 0, count, rules.blink_probability, v, most, rng)
        if is_reckless and count > 0 and worth < FORBIDDEN and below(rng, 3) == 0:
            place = _any_place(net, plan, removal.gaps[below(rng, count)], v)
        if place.left != NOWHERE:
            insert(net, plan, v, place.left, place.manner)
            note_gap(removal, v)
            budget, unpaid = budget - place.cost, unpaid - int(place.cost > worth)
        elif worth < limit:
            budget, allowance = budget - price, allowance - price
        else:
            return False
        if is_reckless:
            budget = allowance - pending_cost(plan)
    return is_pending_sound(plan) and pending_cost(plan) < allowance


@inline
def _is_given_up(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, index: int) -> bool:
    """Whether one of the same group has had its turn before this one of the removed, and is left out."""
    v = signed(removal.removed[index])
    mate = next_mate(net, v, v) if route_of_group(net, plan, v) == UNROUTED else 0
    while mate != 0:
        for earlier in range(index):
            if removal.removed[earlier] == mate:
                return True
        mate = next_mate(net, v, mate)
    return False


@inline
def _price_of_group(net: GeneralNetwork, moves: FleetRules, params: AnnealParams, best: BestPlan, v: int) -> float:
    """Of its absence. Any other stop is a group by itself."""
    price, member = 0.0, v
    while member != 0:
        price += _absence_price(net, moves, params, best, member) if net.stops[member].pickup == 0 else 0.0
        member = next_mate(net, v, member)
    return price


@inline
def _is_waiting(net: GeneralNetwork, plan: GeneralPlan, v: int) -> bool:
    return bool(net.stops[v].loss > 0 and not was_routed(plan, v))


@inline
def _put_waiting_first(net: GeneralNetwork, plan: GeneralPlan, removal: Removal) -> None:
    """Or the others would take their own places again, and leave no room."""
    removed, top = removal.removed, 0
    for index in range(removal.counts.removed):
        if _is_waiting(net, plan, removed[index]):
            removed[index], removed[top] = removed[top], removed[index]
            top += 1


@inline
def _any_place(net: GeneralNetwork, plan: GeneralPlan, left: int, v: int) -> Place:
    route = plan.routes[plan.nodes[left].route]
    fits = route.is_open and has_room(net, route, net.kinds[route.kind], v, -route.distance)
    return Place(0.0, left if fits else NOWHERE, ALONE if net.stops[v].delivery == 0 else v)


@inline
def _absence_price(net: GeneralNetwork, moves: FleetRules, params: AnnealParams, best: BestPlan, v: int) -> float:
    """Of a shipment, for both its stops. Site 0 has neither prize nor urgency."""
    stop, other = net.stops[v], net.stops[net.stops[v].delivery]
    price = params.absence_price + params.absence_growth * best.absences[v]
    return float(moves.prize_factor * (stop.prize + other.prize) + (stop.urgency + other.urgency) * price)


@inline
def _keep_if_best(net: GeneralNetwork, plan: GeneralPlan, best: BestPlan) -> None:
    totals, score = plan.totals, best.score
    if totals.violations > 0 or totals.loss > score.tolerated_loss:
        return
    if net.balance != UNBALANCED:
        _keep_if_fairest(net, plan, best)
        return
    score.feasible_steps += 1
    vehicles = max(totals.vehicles, score.enough_vehicles)
    is_better = vehicles < score.vehicles or (vehicles == score.vehicles and totals.cost < score.cost - MIN_GAIN)
    if totals.loss < score.loss or (totals.loss == score.loss and is_better):
        score.loss, score.vehicles, score.cost = totals.loss, vehicles, totals.cost
        write_genes(net, plan, best.genes)


@inline
def _keep_if_fairest(net: GeneralNetwork, plan: GeneralPlan, best: BestPlan) -> None:
    """Among the plans that have just enough vehicles, and do not cost too much."""
    totals, score = plan.totals, best.score
    cost = totals.cost - net.balance_weight * totals.squares
    if totals.vehicles != score.enough_vehicles or cost > score.most_cost:
        return
    score.feasible_steps += 1
    is_as_fair = totals.squares <= score.squares * (1 + _SQUARES_ROUNDING)
    if totals.squares < score.squares * (1 - _SQUARES_ROUNDING) or (is_as_fair and cost < score.cost - MIN_GAIN):
        score.squares, score.cost = totals.squares, cost
        write_genes(net, plan, best.genes)
