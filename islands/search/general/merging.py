"""Join the better groups of routes of two general plans, as far as the vehicles go."""

from typing import cast

import numpy as np

from vrptw_islands.islands.kernels.general.genes import END, RELOAD
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.general.annealing_state import route_labels
from vrptw_islands.islands.search.general.data import GeneralData
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.parts import ROUNDING, common_groups


def merge(context: SearchContext, first: Individual, second: Individual) -> Individual:
    """The first plan, with the second's routes wherever a group of them does better with the same customers."""
    if first == second:
        return first
    data, goal, genes = cast(GeneralData, context.data), context.goal, (first.successors, second.successors)
    plans, stops, kinds = list(map(data.loaded, genes)), data.net.stops[: data.sites], len(data.net.kinds)
    labels = (np.unique(route_labels(data, plan), return_inverse=True)[1] for plan in plans)
    group = np.unique(common_groups(*labels), return_inverse=True)[1]
    loss, cost, used = np.zeros(group.max() + 1), np.zeros(group.max() + 1), np.zeros((group.max() + 1, kinds), int)
    for sign, successors, plan in zip((-1, 1), genes, plans, strict=True):
        is_absent, lasts = (
            successors == np.arange(data.sites),
            np.flatnonzero((successors >= END) & (successors < RELOAD)),
        )
        loss += sign * np.bincount(group, stops["loss"] * is_absent)
        cost += sign * np.bincount(group, stops["prize"] * is_absent)
        np.add.at(cost, group[lasts], sign * plan.routes["cost"][plan.nodes["route"][lasts]])
        np.add.at(used, (group[lasts], successors[lasts] - END), sign)
    more = used.sum(axis=1)
    counted = more * (goal.enough_vehicles == 0)
    free, vehicles, is_taken = plans[0].free.copy(), first.vehicles, np.zeros(len(cost), bool)
    for index in np.lexsort((cost, counted, loss)):
        if (loss[index], counted[index], cost[index]) >= (0, 0, -ROUNDING * first.score[1]):
            break
        if (used[index] <= free).all() and vehicles + more[index] <= goal.available:
            free, vehicles, is_taken[index] = free - used[index], vehicles + more[index], True
    merged = context.judge(np.where(is_taken[group], genes[1], genes[0])) if is_taken.any() else first
    return merged if merged.score < first.score else first
