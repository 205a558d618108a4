"""Guided ejection search: empty the pool into the remaining routes (the paper's section 4.2)."""

from typing import NamedTuple

from vrptw_islands.islands.kernels.classic.ejection import Ejection, find_ejection
from vrptw_islands.islands.kernels.classic.local_search import perturb, repair
from vrptw_islands.islands.kernels.classic.neighbourhood import Weights
from vrptw_islands.islands.kernels.classic.network import Network, excess
from vrptw_islands.islands.kernels.classic.plan import Plan, commit, link, pending_feasible, refresh, rollback, touch
from vrptw_islands.islands.kernels.classic.pool import Pool, push
from vrptw_islands.islands.kernels.classic.timing import warp_via
from vrptw_islands.islands.kernels.jit import Record, entry, inline, kernel
from vrptw_islands.islands.kernels.rng import below
from vrptw_islands.islands.kernels.sentinels import UNLIMITED, UNROUTED

_WEIGHT_STEP = 0.99
_WEIGHT_RANGE = 100.0
_ANY_DETOUR = 1e12


class EjectionRules(NamedTuple):
    width: int
    max_ejections: int
    enumeration_work: int
    perturbation_draws: int
    perturbation_growth: float  # the most that one perturbing move may add
    distance_weight: float  # beside violations, when placing and squeezing


@entry
def empty_pool(
    net: Network, plan: Plan, pool: Pool, room: Ejection, rules: EjectionRules, steps: int, rng: Record
) -> int:
    """Place customers until the pool is empty or `steps` are used, and return the steps taken."""
    for step in range(steps):
        if pool.state.size == 0:
            return step
        pool.state.size -= 1
        customer = pool.customers[pool.state.size]
        if not _insert_or_squeeze(net, plan, pool, customer, rules, rng):
            pool.failures[customer] += 1
            if not _insert_by_ejecting(net, plan, pool, room, rules, customer, rng):
                _push_to_bottom(pool, plan, customer)
            perturb(
                net,
                plan,
                rules.width,
                rules.perturbation_draws,
                rules.perturbation_draws,
                rules.perturbation_growth,
                rng,
            )
    return steps


@kernel
def _insert_or_squeeze(net: Network, plan: Plan, pool: Pool, customer: int, rules: EjectionRules, rng: Record) -> bool:
    weight = pool.state.warp_weight
    weights = Weights(rules.distance_weight, 1.0, weight)
    _insert(net, plan, customer, _least_violating_place(net, plan, customer, weights, rng))
    if repair(net, plan, rules.width, weights, UNLIMITED, rng):
        commit(net, plan)
        return True
    overload, warp = 0.0, 0.0
    for entry_index in range(plan.totals.touched):
        route = plan.routes[plan.touched[entry_index]]
        overload, warp = overload + excess(net, route.load), warp + route.warp
    weight = weight / _WEIGHT_STEP if warp > overload else weight * _WEIGHT_STEP
    pool.state.warp_weight = min(max(weight, 1 / _WEIGHT_RANGE), _WEIGHT_RANGE)
    rollback(plan)
    plan.nodes[customer].route = UNROUTED
    return False


@inline
def _least_violating_place(net: Network, plan: Plan, customer: int, weights: Weights, rng: Record) -> int:
    """Ties are broken at random. Where distance has a weight, it decides between feasible places."""
    nodes, best, least, ties = plan.nodes, 0, UNLIMITED, 0
    for index in range(1, plan.totals.slots + 1):
        route = plan.routes[index]
        overload = excess(net, route.load + net.stops[customer].demand)
        left = route.start
        while left != route.end and overload <= max(least, 0.0):
            right = nodes[left].succ
            penalty = overload + weights.warp * warp_via(net, nodes[left], customer, nodes[right])
            if penalty == 0.0 and weights.distance > 0.0:
                detour = net.distance[nodes[left].site, customer] + net.distance[customer, nodes[right].site]
                penalty = detour - nodes[left].leg - _ANY_DETOUR
            if penalty <= least:
                ties = ties + 1 if penalty == least else 1
                least = penalty
                if below(rng, ties) == 0:
                    best = left
            left = right
    return best


@kernel
def _insert(net: Network, plan: Plan, customer: int, left: int) -> None:
    index = plan.nodes[left].route
    touch(plan, index)
    link(net, plan, customer, plan.nodes[left].succ)
    link(net, plan, left, customer)
    refresh(net, plan, index)


@inline
def _insert_by_ejecting(
    net: Network, plan: Plan, pool: Pool, room: Ejection, rules: EjectionRules, customer: int, rng: Record
) -> bool:
    if not find_ejection(net, plan, room, pool.failures, customer, rules.max_ejections, rules.enumeration_work, rng):
        return False
    _insert(net, plan, customer, room.found.left)
    for level in range(room.found.count):
        node = plan.nodes[room.ejected[level]]
        link(net, plan, node.pred, node.succ)
    refresh(net, plan, plan.nodes[customer].route)
    if not pending_feasible(net, plan):  # forward and backward sums can round apart
        rollback(plan)
        return False
    for level in range(room.found.count):
        push(pool, plan, room.ejected[level])
    commit(net, plan)
    return True


@inline
def _push_to_bottom(pool: Pool, plan: Plan, customer: int) -> None:
    push(pool, plan, customer)
    for index in range(pool.state.size - 1, 0, -1):
        pool.customers[index] = pool.customers[index - 1]
    pool.customers[0] = customer
