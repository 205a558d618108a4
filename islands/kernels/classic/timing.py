"""Time warp of a route that is pieced together from a head, some stops and a tail, without building it."""

from typing import NamedTuple

from vrptw_islands.islands.kernels.classic.network import Network
from vrptw_islands.islands.kernels.classic.plan import Plan
from vrptw_islands.islands.kernels.jit import Record, inline


class Trip(NamedTuple):
    """A vehicle that is about to leave `site`."""

    site: int
    departure: float
    warp: float


@inline
def head(node: Record) -> Trip:
    """The route as it is, up to and including `node`."""
    return Trip(int(node.site + 0), node.departure, node.warp_before)


@inline
def visit(net: Network, trip: Trip, site: int) -> Trip:
    stop = net.stops[site]
    arrival = trip.departure + net.duration[trip.site, site]
    departure = min(max(arrival, stop.ready), stop.due) + stop.service
    return Trip(site, departure, trip.warp + max(0.0, arrival - stop.due))


@inline
def visit_between(net: Network, plan: Plan, trip: Trip, first: int, beyond: int) -> Trip:
    """Visit today's stretch from `first` up to, but not including, `beyond`."""
    while first != beyond:
        trip = visit(net, trip, first)
        first = plan.nodes[first].succ
    return trip


@inline
def warp_with_tail(net: Network, trip: Trip, node: Record) -> float:
    """The whole route's warp, if it goes on from `node` as that node's route does today."""
    lateness: float = max(0.0, trip.departure + net.duration[trip.site, node.site] - node.latest)
    warp: float = trip.warp + node.warp_after + lateness
    return warp


@inline
def warp_via(net: Network, left: Record, customer: int, right: Record) -> float:
    return warp_with_tail(net, visit(net, head(left), customer), right)
