"""Customers who wait for a place while a route is being removed."""

from typing import NamedTuple

import numpy as np

from vrptw_islands.islands.kernels.classic.network import Network
from vrptw_islands.islands.kernels.classic.plan import Plan, commit, link, refresh, touch
from vrptw_islands.islands.kernels.jit import IntArray, Record, entry, inline, layout, record
from vrptw_islands.islands.kernels.sentinels import DEPOT, UNROUTED

_STATE = layout(size=np.int64, warp_weight=np.float64)


class Pool(NamedTuple):
    """Holds exactly the plan's unrouted customers, as a stack."""

    customers: IntArray
    failures: IntArray  # per customer: the penalty counter of ejection search, or the absence counter
    state: Record


def new_pool(sites: int) -> Pool:
    pool = Pool(np.zeros(sites, np.int32), np.ones(sites, np.int32), record(_STATE))
    pool.state["warp_weight"] = 1.0
    return pool


@inline
def push(pool: Pool, plan: Plan, customer: int) -> None:
    plan.nodes[customer].route = UNROUTED
    pool.customers[pool.state.size] = customer
    pool.state.size += 1


@entry
def dissolve_route(net: Network, plan: Plan, pool: Pool, index: int) -> None:
    """Move a route's customers to the pool, and take its vehicle away."""
    nodes, route, last = plan.nodes, plan.routes[index], plan.routes[plan.totals.slots]
    customer = nodes[route.start].succ
    while nodes[customer].site != DEPOT:
        push(pool, plan, customer)
        customer = nodes[customer].succ
    link(net, plan, route.start, route.end)
    # The last route fills the hole, so that routes stay numbered 1..slots.
    if index != plan.totals.slots and last.size > 0:
        link(net, plan, route.start, nodes[last.start].succ)
        link(net, plan, nodes[last.end].pred, route.end)
        link(net, plan, last.start, last.end)
    for changed in (index, plan.totals.slots):
        touch(plan, changed)
        refresh(net, plan, changed)
    commit(net, plan)
    plan.totals.slots -= 1
