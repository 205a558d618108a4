"""What can be proved before any search: who cannot be served, and how many vehicles it must take."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.model.checker import LOAD_TOLERANCE, TIME_TOLERANCE
from vrptw_islands.islands.model.errors import NoPlanError
from vrptw_islands.islands.model.problem import Floats, Problem

_CLIQUE_STARTS = 10
_CLIQUE_CANDIDATES = 1000


@dataclass(frozen=True)
class FleetBound:
    vehicles: int
    reason: str


class Tabulated(Protocol):
    """A problem with its legs in a matrix, its numbers finite, and its customers in any order."""

    @property
    def duration(self) -> Floats: ...

    @property
    def stops(self) -> NDArray[Any]:
        """With the fields ready, due, service and demand."""

    @property
    def capacity(self) -> float: ...


def require_servable(problem: Problem) -> None:
    """Name every customer whom no route can serve, even by way of others."""
    stops = np.arange(problem.customers + 1)
    outward, homeward = _travel(problem, 0, stops), _travel(problem, stops, 0)
    faults = _time_faults(problem, problem.ready[0] + outward, homeward)
    if faults:
        faults = _time_faults(problem, _earliest_arrivals(problem), _quickest_returns(problem))
    faults += [
        f"{problem.ids[stop]}: its demand of {problem.demand[stop]:g} is above the capacity of {problem.capacity:g}"
        for stop in np.flatnonzero(problem.demand > problem.capacity + LOAD_TOLERANCE)
    ]
    if faults:
        lines = "".join(f"\n  customer {fault}" for fault in faults)
        raise NoPlanError(f"no plan exists (proved), since not every customer can be served:{lines}", proved=True)


def _travel(problem: Problem, origins: Any, targets: Any) -> Floats:
    return np.where(np.isinf(problem.distance(origins, targets)), np.inf, problem.duration(origins, targets))


def _time_faults(problem: Problem, arrival: Floats, homeward: Floats) -> list[str]:
    back = np.maximum(arrival, problem.ready) + problem.service + homeward
    late, back_late = arrival > problem.due + TIME_TOLERANCE, back > problem.due[0] + TIME_TOLERANCE
    faults, show = [], problem.show_time
    for stop in 1 + np.flatnonzero((late | back_late | np.isinf(back))[1:]):
        if np.isinf(back[stop]):
            cause = "no open way leads " + ("to it" if np.isinf(arrival[stop]) else "from it back to the depot")
        elif late[stop]:
            cause = f"its window closes at {show(problem.due[stop])}, but no vehicle is there before "
            cause += show(arrival[stop])
        else:
            cause = f"no vehicle is back from it before {show(back[stop])}, but the depot closes at "
            cause += show(problem.due[0])
        faults.append(f"{problem.ids[stop]}: {cause}")
    return faults


def _earliest_arrivals(problem: Problem) -> Floats:
    """Dijkstra's algorithm through the customers who can be served on the way."""
    stops = np.arange(problem.customers + 1)
    arrival, settled = np.where(stops == 0, problem.ready[0], np.inf), np.zeros(len(stops), bool)
    while (here := _closest(arrival, settled)) is not None:
        if arrival[here] <= problem.due[here] + TIME_TOLERANCE:
            departure = max(arrival[here], problem.ready[here]) + problem.service[here]
            arrival = np.minimum(arrival, departure + _travel(problem, here, stops))
    return arrival


def _quickest_returns(problem: Problem) -> Floats:
    """The same towards the depot. Windows on the way are left out, which keeps it a lower bound."""
    stops = np.arange(problem.customers + 1)
    homeward, settled = np.where(stops == 0, 0.0, np.inf), np.zeros(len(stops), bool)
    while (here := _closest(homeward, settled)) is not None:
        homeward = np.minimum(homeward, _travel(problem, stops, here) + problem.service[here] + homeward[here])
    return homeward


def _closest(labels: Floats, settled: NDArray[np.bool_]) -> int | None:
    candidates = np.where(settled, np.inf, labels)
    here = int(np.argmin(candidates))
    settled[here] = True
    return None if np.isinf(candidates[here]) else here


def fleet_bound(problem: Problem, net: Tabulated) -> FleetBound:
    """The strongest of three lower bounds on the number of vehicles."""
    demand, open_hours = float(problem.demand.sum()), net.stops["due"][0] - net.stops["ready"][0]
    shortest_leg = np.array([np.partition(row, 1)[1] for row in net.duration])  # the diagonal's 0 comes first
    work = float((net.stops["service"] + shortest_leg)[1:].sum())
    conflicts = _largest_clique(_conflicts(net, shortest_leg, problem.is_metric))
    bounds = [
        FleetBound(
            max(1, math.ceil(demand / net.capacity - 1e-9)),
            f"the demand is {demand:g} in all and a vehicle holds {problem.capacity:g}",
        ),
        FleetBound(
            math.ceil(work / (open_hours + TIME_TOLERANCE) - 1e-9),
            f"service and travel take at least {work:g} and the depot is open for {open_hours:g}",
        ),
        FleetBound(conflicts, f"there are {conflicts} customers of whom no two can share a route"),
    ]
    return max(bounds, key=lambda bound: bound.vehicles)


def _conflicts(net: Tabulated, shortest_leg: Floats, is_metric: bool) -> NDArray[np.bool_]:
    """Which pairs of the customers with the narrowest windows cannot be on one route."""
    sites = 1 + np.argsort((net.stops["due"] - net.stops["ready"])[1:], kind="stable")[:_CLIQUE_CANDIDATES]
    stops, travel = net.stops[sites], net.duration[np.ix_(sites, sites)]
    if not is_metric:
        by_detour = shortest_leg[sites, None] + (net.stops["service"] + shortest_leg)[1:].min()
        travel = np.minimum(travel, by_detour)
    too_late = (stops["ready"] + stops["service"])[:, None] + travel > stops["due"] + TIME_TOLERANCE
    too_heavy = stops["demand"][:, None] + stops["demand"] > net.capacity + LOAD_TOLERANCE
    conflicts: NDArray[np.bool_] = (too_late & too_late.T) | too_heavy
    np.fill_diagonal(conflicts, False)
    return conflicts


def _largest_clique(conflicts: NDArray[np.bool_]) -> int:
    """Greedy, from several starts: any clique is a valid bound."""
    largest = 0
    for start in np.argsort(-conflicts.sum(axis=1), kind="stable")[:_CLIQUE_STARTS]:
        size, links = 1, conflicts[conflicts[start]][:, conflicts[start]]
        while len(links) and size + len(links) > largest:
            keep = links[np.argmax(links.sum(axis=1))]
            size, links = size + 1, links[keep][:, keep]
        largest = max(largest, size)
    return largest
