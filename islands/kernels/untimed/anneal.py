"""Simulated annealing over ruin and recreate, and over new joins of two legs."""

import math
from typing import NamedTuple

from vrptw_islands.islands.kernels.jit import Record, entry
from vrptw_islands.islands.kernels.places import sort_removed
from vrptw_islands.islands.kernels.rng import uniform
from vrptw_islands.islands.kernels.strings import Removal, RuinRules, next_customer
from vrptw_islands.islands.kernels.untimed.plan import (
    UntimedNetwork,
    UntimedPlan,
    commit,
    is_overloaded,
    rollback,
)
from vrptw_islands.islands.kernels.untimed.reconnect import NO_CUT, apply_join, cheapest_join
from vrptw_islands.islands.kernels.untimed.recreate import recreate
from vrptw_islands.islands.kernels.untimed.ruin import ruin


class JoinRules(NamedTuple):
    share: float  # of the steps, which try a join
    width: int  # neighbours
    bold_share: float  # of those, which take a join that only a ruin beside it can make good
    allowance: float  # how much more than is accepted a bold join may cost
    spare_load: float  # and by how much it may overload a route


@entry
def anneal_untimed(
    net: UntimedNetwork,
    plan: UntimedPlan,
    removal: Removal,
    rules: RuinRules,
    joins: JoinRules,
    temperature: float,
    steps: int,
    rng: Record,
) -> None:
    totals = plan.totals
    for _ in range(steps):
        removal.counts.sweep += 1
        seed = next_customer(removal, rng)
        threshold = -temperature * math.log(1.0 - uniform(rng))
        if uniform(rng) < joins.share:
            is_bold = uniform(rng) < joins.bold_share
            limit = threshold + is_bold * joins.allowance
            join = cheapest_join(net, plan, seed, joins.width, limit, is_bold * joins.spare_load)
            if join.a == NO_CUT:
                continue
            apply_join(net, plan, join.a, join.b, join.is_turned)
            if totals.pending_distance < threshold and not is_overloaded(net, plan):
                commit(net, plan)
                continue
        ruin(net, plan, removal, rules, seed, rng)
        is_whole = False
        if not is_overloaded(net, plan):
            sort_removed(net, removal, rng)
            is_whole = recreate(net, plan, removal, rules, threshold - totals.pending_distance, rng)
        # Most steps put everyone back, and a rollback costs less than a commit.
        if is_whole and totals.pending_distance < threshold and abs(totals.pending_distance) > 1e-6 * temperature:
            commit(net, plan)
        else:
            rollback(plan)
