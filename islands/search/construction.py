"""A first feasible plan, whatever its fleet."""

import numpy as np

from islands.kernels.anneal import Climate, Tariff
from islands.kernels.jit import IntArray
from islands.kernels.local_search import UNLIMITED
from islands.kernels.plan import load_plan
from islands.kernels.recreate import construct
from islands.search.annealing_state import NOMINAL_STEPS_A_SECOND, Furnace, ruin_rules
from islands.search.context import Making, Workshop

_BATCH = 200
_VIOLATION_PRICE = 100.0
_TEMPERATURE = 10.0


def first_plan(shop: Workshop, until: float, partial: IntArray | None = None) -> Making:
    """The paper starts from one route a customer. Cheapest insertion is quicker, and copes where that is late.

    `partial` has the successors of routes to start from, and -1 for the customers on none.
    """
    furnace = Furnace(shop, warp_price=_VIOLATION_PRICE * shop.terrain.pace)
    plan = furnace.plan
    if partial is None and shop.settings.preset == "paper" and shop.settings.objective == "vehicles":
        load_plan(shop.net, plan, np.zeros(shop.sites, np.int32), 0)
        if not plan.totals["violations"]:
            return shop.take(plan)
    partial = np.full(shop.sites, -1, np.int32) if partial is None else partial
    load_plan(shop.net, plan, partial, shop.customers)
    order = np.array(shop.random.sample(range(1, shop.sites), shop.customers), np.int32)
    order = order[partial[order] < 0]
    for top in range(0, len(order), _BATCH):
        construct(shop.net, plan, ruin_rules(shop), order[top : top + _BATCH], shop.rng)
        if shop.customers > 10 * _BATCH:
            yield
    shop.clock.charge(shop.customers * 1e-5)
    if not plan.totals["violations"]:
        return shop.take(plan)
    return (yield from _untangle(furnace, until))


def _untangle(furnace: Furnace, until: float) -> Making:
    """Some customers can be reached in time only through others: anneal the time warp away."""
    shop, price = furnace.shop, furnace.price(_VIOLATION_PRICE)
    tariff = Tariff(price, furnace.mean_demand, 0.05, 0.01)
    furnace.ignite(price)
    while (found := furnace.yield_so_far()) is None and shop.clock.now() < until:
        # Any temperature from cold to molten, since a closed leg dwarfs every other cost.
        temperature = shop.terrain.spacing * _TEMPERATURE ** shop.random.uniform(0, 4)
        with shop.clock.slice("untangle", NOMINAL_STEPS_A_SECOND) as portion:
            furnace.burn(Climate(temperature, 1, 0.5, tariff, UNLIMITED, 0.0), portion.steps)
        yield
    return found
