"""What can be proved before any search: who cannot be served, and how many vehicles it must take."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.checking.cargo import LOAD_TOLERANCE
from vrptw_islands.islands.checking.contradictions import pin_contradictions
from vrptw_islands.islands.checking.reach import closest, looks_at_detours, too_heavy
from vrptw_islands.islands.checking.reasons import unservable
from vrptw_islands.islands.checking.sentences import closing_of
from vrptw_islands.islands.model.errors import NoPlanError
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.model.spelling import option

_MOST_NAMED = 1000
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
    if problem.is_general:
        reasons = unservable(problem, (stop for stop in problem.customer_stops if not problem.needs.is_optional[stop]))
        faults = [f"{problem.ids[stop]}: {reason}" for stop, reason in (reasons or pin_contradictions(problem)).items()]
    else:
        faults = _classic_faults(problem)
    if faults:
        # Rounding can make a way through other stops a little quicker than the direct leg.
        is_proved = problem.is_metric or looks_at_detours(problem)
        verdict = "no plan exists (proved)" if is_proved else "no plan with direct legs to and from the depot exists"
        lines = "".join(f"\n  customer {fault}" for fault in faults[:_MOST_NAMED])
        lines += f"\n  and {len(faults) - _MOST_NAMED:,} more" * (len(faults) > _MOST_NAMED)
        raise NoPlanError(
            f"{verdict}, since not every customer can be served:{lines}\n"
            f"{option('allow_unserved', True)} plans for the others.",
            proved=is_proved,
        )


def _classic_faults(problem: Problem) -> list[str]:
    stops = np.arange(problem.customers + 1)
    outward, homeward = _travel(problem, 0, stops), _travel(problem, stops, 0)
    faults = _time_faults(problem, problem.ready[0] + outward, homeward)
    if faults and looks_at_detours(problem):
        faults = _time_faults(problem, _earliest_arrivals(problem), _quickest_returns(problem))
    return faults + [
        f"{problem.ids[stop]}: {too_heavy(problem, 'demand', 0, problem.demand[stop], problem.capacity)}"
        for stop in np.flatnonzero(problem.demand > problem.capacity + LOAD_TOLERANCE)
    ]


def _travel(problem: Problem, origins: Any, targets: Any) -> Floats:
    return np.where(np.isinf(problem.distance(origins, targets)), np.inf, problem.duration(origins, targets))


def _time_faults(problem: Problem, arrival: Floats, homeward: Floats) -> list[str]:
    back = np.maximum(arrival, problem.ready) + problem.service + homeward
    late, back_late = arrival > problem.due + problem.time_tolerance, back > problem.due[0] + problem.time_tolerance
    faults, show = [], problem.units.moment
    for stop in 1 + np.flatnonzero((late | back_late | np.isinf(back))[1:]):
        if np.isinf(back[stop]):
            cause = "no open way leads " + ("to it" if np.isinf(arrival[stop]) else "from it back to the depot")
        elif late[stop]:
            cause = f"its window {closing_of(problem, int(stop))}, but no vehicle is there before "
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
    while (here := closest(arrival, settled)) is not None:
        if arrival[here] <= problem.due[here] + problem.time_tolerance:
            departure = max(arrival[here], problem.ready[here]) + problem.service[here]
            arrival = np.minimum(arrival, departure + _travel(problem, here, stops))
    return arrival


def _quickest_returns(problem: Problem) -> Floats:
    """The same towards the depot. Windows on the way are left out, which keeps it a lower bound."""
    stops = np.arange(problem.customers + 1)
    homeward, settled = np.where(stops == 0, 0.0, np.inf), np.zeros(len(stops), bool)
    while (here := closest(homeward, settled)) is not None:
        homeward = np.minimum(homeward, _travel(problem, stops, here) + problem.service[here] + homeward[here])
    return homeward


def fleet_bound(problem: Problem, net: Tabulated) -> FleetBound:
    """The strongest of three lower bounds on the number of vehicles."""
    demand, open_hours = float(problem.demand.sum()), net.stops["due"][0] - net.stops["ready"][0]
    shortest_leg = np.array([np.partition(row, 1)[1] for row in net.duration])  # the diagonal's 0 comes first
    work = float((net.stops["service"] + shortest_leg)[1:].sum())
    conflicts = _largest_clique(_conflicts(problem, net, shortest_leg))
    units = problem.units
    bounds = [
        FleetBound(
            max(1, math.ceil(demand / net.capacity - 1e-9)),
            f"the demand is {units.load(0, demand)} in all and a vehicle holds {units.load(0, problem.capacity)}",
        ),
        FleetBound(
            math.ceil(work / (open_hours + problem.time_tolerance) - 1e-9),
            f"service and travel take at least {units.length(work)} "
            f"and the depot is open for {units.length(open_hours)}",
        ),
        FleetBound(conflicts, f"there are {conflicts} customers of whom no two can share a route"),
    ]
    return max(bounds, key=lambda bound: bound.vehicles)


def _conflicts(problem: Problem, net: Tabulated, shortest_leg: Floats) -> NDArray[np.bool_]:
    """Which pairs of the customers with the narrowest windows cannot be on one route."""
    sites = 1 + np.argsort((net.stops["due"] - net.stops["ready"])[1:], kind="stable")[:_CLIQUE_CANDIDATES]
    stops, travel = net.stops[sites], net.duration[np.ix_(sites, sites)]
    if not problem.is_metric:
        by_detour = shortest_leg[sites, None] + (net.stops["service"] + shortest_leg)[1:].min()
        travel = np.minimum(travel, by_detour)
    too_late = (stops["ready"] + stops["service"])[:, None] + travel > stops["due"] + problem.time_tolerance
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


def general_fleet_bound(problem: Problem) -> FleetBound:
    """By the loads, the number of stops and the service times of the customers who must be served."""
    needs, kinds = problem.needs, problem.fleet.kinds
    required = problem.customer_stops[~needs.is_optional[problem.customer_stops]]
    counts = [len(numbers) for numbers in problem.fleet.numbers]

    def bound(what: str, total: float, shares: list[float], show: Callable[[float], str]) -> FleetBound:
        """If all vehicles together fall short, it is one more than there are."""
        largest = np.cumsum(np.sort(np.repeat(shares, counts))[::-1])
        vehicles = 1 + int(np.searchsorted(largest, total * (1 - 1e-9) - problem.time_tolerance * len(largest)))
        most = show(largest[vehicles - 2]) if vehicles > 1 else "nothing"
        return FleetBound(vehicles, f"{what} {show(total)} in all, and {vehicles - 1} of them can take at most {most}")

    days = [min(kind.max_duration, kind.due - kind.ready) for kind in kinds]
    bounds = [
        bound("the stops are", len(required), [kind.max_stops for kind in kinds], "{:g}".format),
        bound("the service times are", problem.service[required].sum(), days, problem.units.length),
    ]
    for load, name in enumerate(needs.loads):
        capacities = [kind.capacity[load] if kind.reload is None else math.inf for kind in kinds]
        show = partial(problem.units.load, load)
        bounds.append(bound(f"the {name} is", needs.unload[required, load].sum(), capacities, show))
        bounds.append(bound("the pickups are", needs.returns[required, load].sum(), capacities, show))
    return max(bounds, key=lambda each: each.vehicles) if len(required) else FleetBound(0, "any stop may be left out")
