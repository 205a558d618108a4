"""The legs on which too much is on board for a break."""

from vrptw_islands.islands.kernels.general.network import GeneralNetwork
from vrptw_islands.islands.kernels.general.plan import GeneralPlan
from vrptw_islands.islands.kernels.jit import Record, kernel


@kernel
def bar_breaks(net: GeneralNetwork, plan: GeneralPlan, route: Record) -> None:
    kind, nodes = net.kinds[route.kind], plan.nodes
    for load in range(net.cargo.shape[1]):
        here, aboard = route.start, 0.0
        while here != route.end:
            if here < net.sites:
                aboard += net.cargo[here, load].collect - net.cargo[here, load].unload
            else:
                ahead, aboard = nodes[here].succ, 0.0
                while ahead < net.sites:
                    ahead, aboard = nodes[ahead].succ, aboard + net.cargo[ahead, load].unload
            bits = 0 if load == 0 else plan.barred[here]
            for number in range(kind.breaks):
                bits |= int(aboard > net.break_loads[kind.first_break + number, load]) << number
            plan.barred[here], here = bits, nodes[here].succ
