"""The rules that tie a stop to vehicles, to an end of its route, or to other stops."""

from vrptw_islands.islands.kernels.general.network import GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import GeneralPlan
from vrptw_islands.islands.kernels.jit import Record, inline, kernel, signed
from vrptw_islands.islands.kernels.sentinels import UNROUTED

_FIRST, _LAST = -1, 1  # positions


@inline
def move_fee(net: GeneralNetwork, kind: int, v: int) -> float:
    return net.move_cost if net.move_cost > 0.0 and net.is_unwanted[kind, v] else 0.0


@inline
def suits(net: GeneralNetwork, kind: int, v: int) -> bool:
    return bool(net.may_serve[kind, v] and move_fee(net, kind, v) == 0.0)


@inline
def fits_position(net: GeneralNetwork, plan: GeneralPlan, v: int, left: int, right: int) -> bool:
    """Between these nodes. A reload is looked past."""
    before = signed(plan.nodes[left].pred) if left >= plan.totals.first_reload else signed(left)
    behind = signed(plan.nodes[right].succ) if right >= plan.totals.first_reload else signed(right)
    least = net.stops[before].position if before < net.sites else _FIRST
    most = net.stops[behind].position if behind < net.sites else _LAST
    return bool(least <= net.stops[v].position <= most)


@inline
def is_in_order(net: GeneralNetwork, plan: GeneralPlan, v: int, left: int) -> bool:
    """Whether v's position lets it go behind that node."""
    return not net.has_positions or fits_position(net, plan, v, left, plan.nodes[left].succ)


@inline
def is_pair_in_order(net: GeneralNetwork, plan: GeneralPlan, v: int, left: int, second: int) -> bool:
    """For a pickup behind `left`, and its delivery behind `second`. No pickup's position is above its delivery's."""
    second = left if second == v else second
    return is_in_order(net, plan, v, left) and is_in_order(net, plan, net.stops[v].delivery, second)


@kernel
def weigh_ties(net: GeneralNetwork, plan: GeneralPlan, route: Record) -> None:
    """Add a route's moves to its cost, and see whether it is out of order or parts a group."""
    here, position, moves = signed(plan.nodes[route.start].succ), _FIRST, 0.0
    while here != route.end:
        if here < net.sites:
            route.is_broken |= net.stops[here].position < position
            position, moves = signed(net.stops[here].position), moves + move_fee(net, route.kind, here)
        here = signed(plan.nodes[here].succ)
    route.cost += moves
    route.is_parted = net.has_groups and _parts_a_group(net, plan, route)


@inline
def _parts_a_group(net: GeneralNetwork, plan: GeneralPlan, route: Record) -> bool:
    mark_customers(net, plan, route)
    here = signed(plan.nodes[route.start].succ)
    while here != route.end and not (here < net.sites and lacks_mate(net, plan, here)):
        here = signed(plan.nodes[here].succ)
    return bool(here != route.end)


@inline
def mark_customers(net: GeneralNetwork, plan: GeneralPlan, route: Record) -> None:
    """What nodes say of their route may be out of date, while two routes swap their tails."""
    plan.totals.stamp += 1
    here = signed(plan.nodes[route.start].succ)
    while here != route.end:
        if here < net.sites:
            plan.marks[here] = plan.totals.stamp
        here = signed(plan.nodes[here].succ)


@inline
def lacks_mate(net: GeneralNetwork, plan: GeneralPlan, v: int) -> bool:
    """On the route that was marked last."""
    mate = net.stops[v].mate
    return bool(mate != 0 and plan.marks[mate] != plan.totals.stamp)


@inline
def route_of_group(net: GeneralNetwork, plan: GeneralPlan, v: int) -> int:
    """That of any other stop in v's group, or UNROUTED."""
    mate = next_mate(net, v, v)
    while mate != 0 and plan.nodes[mate].route == UNROUTED:
        mate = next_mate(net, v, mate)
    return UNROUTED if mate == 0 else int(signed(plan.nodes[mate].route))


@inline
def next_mate(net: GeneralNetwork, first: int, v: int) -> int:
    """In the ring of a group that was entered at `first`. 0 once that is closed, and for a stop in no group."""
    mate = signed(net.stops[v].mate)
    return 0 if mate == first else int(mate)
