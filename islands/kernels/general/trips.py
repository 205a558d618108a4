"""Move a whole trip to another time of the day, or to another vehicle that may reload.

Stop by stop, a search would have to pay for both trips on the way, so it would hardly ever save a vehicle like this.
"""

from vrptw_islands.islands.kernels.general.network import GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import GeneralPlan, move_to, spare_reload
from vrptw_islands.islands.kernels.general.removal import KEPT_EXCESS, customer_at, refit, shed
from vrptw_islands.islands.kernels.jit import Record, inline, kernel, signed
from vrptw_islands.islands.kernels.rng import below
from vrptw_islands.islands.kernels.strings import Removal


@kernel
def move_trip(net: GeneralNetwork, plan: GeneralPlan, removal: Removal, index: int, rng: Record) -> None:
    """From this route. Those who are then late leave their route."""
    nodes, offers = plan.nodes, len(net.kinds)
    other = offers + 1 + below(rng, plan.totals.top - offers)
    source, target = plan.routes[index], plan.routes[other]
    if not (source.is_open and target.is_open and net.kinds[target.kind].reload != 0):
        return
    first = last = _end_of_a_trip(net, plan, source, rng)
    while nodes[first].pred < net.sites:
        first = signed(nodes[first].pred)
    is_first = below(rng, 3) == 0
    left = signed(target.start) if is_first else _end_of_a_trip(net, plan, target, rng)
    if left == last:
        return
    _join(plan, nodes[first].pred, nodes[last].succ)
    right, reload = nodes[left].succ, spare_reload(net, plan, net.kinds[target.kind])
    move_to(plan, reload, other)
    _join(plan, left, first if is_first else reload)
    _join(plan, last if is_first else reload, reload if is_first else first)
    _join(plan, reload if is_first else last, right)
    refit(net, plan, removal, other)
    if other != index:
        refit(net, plan, removal, index)
    shed(net, plan, removal, other, KEPT_EXCESS, rng)


@inline
def _end_of_a_trip(net: GeneralNetwork, plan: GeneralPlan, route: Record, rng: Record) -> int:
    """Its last customer."""
    here = customer_at(plan, route, 1 + below(rng, route.size))
    while plan.nodes[here].succ < net.sites:
        here = signed(plan.nodes[here].succ)
    return here


@inline
def _join(plan: GeneralPlan, left: int, right: int) -> None:
    plan.nodes[left].succ, plan.nodes[right].pred = right, left
