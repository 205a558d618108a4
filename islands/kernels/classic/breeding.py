"""The children of one pair of parents: cross, repair, educate, mutate, keep the best."""

from typing import NamedTuple

import numpy as np

from vrptw_islands.islands.kernels.classic.ab_cycles import Cycles, find_cycles, new_cycles
from vrptw_islands.islands.kernels.classic.eax import Assembly, assemble, choose_e_set, e_set_change, new_assembly
from vrptw_islands.islands.kernels.classic.local_search import Worklist, educate, mutate, new_worklist, repair
from vrptw_islands.islands.kernels.classic.neighbourhood import Weights, penalty
from vrptw_islands.islands.kernels.classic.network import Network
from vrptw_islands.islands.kernels.classic.plan import Plan, pending_distance, pending_feasible, rollback, store_plan
from vrptw_islands.islands.kernels.jit import IntArray, Record, entry, inline, layout, record
from vrptw_islands.islands.kernels.rng import shuffle, uniform
from vrptw_islands.islands.kernels.sentinels import MIN_GAIN, UNLIMITED

_TALLY = layout(feasible=np.int64)


class BreedingRules(NamedTuple):
    children: int
    single_probability: float
    width: int
    repair_weights: Weights
    mutation_draws: int
    give_up_margin: float  # a child that trails the best by more than this is not worked on further
    repair_cost: float  # the share of its weighted violations that repair is expected to add to a child's distance


class CrossoverBuffers(NamedTuple):
    cycles: Cycles
    assembly: Assembly
    worklist: Worklist
    order: IntArray
    tally: Record


def new_crossover_buffers(sites: int) -> CrossoverBuffers:
    order = np.zeros(2 * sites, np.int32)
    return CrossoverBuffers(new_cycles(sites), new_assembly(sites), new_worklist(sites), order, record(_TALLY))


@entry
def breed(
    net: Network,
    plan: Plan,
    buffers: CrossoverBuffers,
    rules: BreedingRules,
    a: IntArray,
    b: IntArray,
    max_growth: float,
    child: IntArray,
    rng: Record,
) -> bool:
    """With A loaded as the plan, store the best feasible child that grows it by less than `max_growth`."""
    cycles, room, tally = buffers.cycles, buffers.assembly, buffers.tally
    find_cycles(cycles, a, b, rng)
    count = cycles.counts.cycles
    for index in range(count):
        buffers.order[index] = index
    shuffle(rng, buffers.order, count)
    to_beat, found = min(max_growth, UNLIMITED), False
    for index in range(min(count, rules.children)):
        size = choose_e_set(cycles, room, a, buffers.order[index], uniform(rng) >= rules.single_probability)
        hopeless = to_beat + rules.give_up_margin
        if e_set_change(net, cycles, room, a, b, size) > hopeless:
            continue
        if assemble(net, plan, room, b, size, rng) and _make_feasible(net, plan, rules, hopeless, rng):
            tally.feasible += 1
            educate(net, plan, buffers.worklist, rules.width, rng)
            mutate(net, plan, rules.width, rules.mutation_draws, 0.0, rng)
            growth = pending_distance(plan)
            if growth < to_beat - MIN_GAIN and pending_feasible(net, plan):
                to_beat, found = growth, True
                store_plan(plan, child)
        rollback(plan)
    return found


@inline
def _make_feasible(net: Network, plan: Plan, rules: BreedingRules, hopeless: float, rng: Record) -> bool:
    expected = pending_distance(plan)
    for index in range(plan.totals.touched):
        expected += rules.repair_cost * penalty(net, plan.routes[plan.touched[index]], rules.repair_weights)
    if expected > hopeless or not repair(net, plan, rules.width, rules.repair_weights, hopeless, rng):
        return False
    return pending_distance(plan) <= hopeless
