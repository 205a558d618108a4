"""Some stops of a problem, and some of its vehicles, as a problem of their own."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.model.fleet import Fleet
from vrptw_islands.islands.model.needs import Needs
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.source import Source
from vrptw_islands.islands.model.travel import Travel
from vrptw_islands.islands.model.vehicle import Vehicle

_NEEDS_BY_STOP = ("unload", "collect", "release", "priority", "prize", "is_optional", "setup", "places")


def anonymous(problem: Problem) -> Problem:
    """With its numbers only, which is all that a search may see."""
    other = problem.amended(ids=range(len(problem.ids)), details={}, roads=None, names=range(len(problem.fleet.names)))
    other.source = Source("", set_objective=problem.set_objective)
    return other


def excerpt(problem: Problem, customers: NDArray[Any], counts: Mapping[int, int]) -> tuple[Problem, NDArray[np.intp]]:
    """With so many vehicles of each of these kinds, in their order. Also gives its stops: depots, then `customers`.

    It keeps the whole problem's `further_rules`, and so its route model. A shipment must have both stops in it.
    """
    ends = {end for kind in counts for end in (problem.fleet.kinds[kind].start, problem.fleet.kinds[kind].end)}
    depots = sorted({0, *filter(None, ends)})
    stops = np.concatenate([depots, customers]).astype(np.intp)
    number_of = {stop: number for number, stop in enumerate(stops.tolist())}
    other = copy.copy(problem)
    by_stop = {name: getattr(problem, name)[stops] for name in ("demand", "ready", "due", "service")}
    ids = tuple(range(len(stops)))
    other.stops = replace(problem.stops, ids=ids, depots=ids[: len(depots)], details={}, **by_stop)
    other.needs = _needs(problem.needs, stops, number_of)
    other.travel = _travel(problem.travel, stops)
    other.fleet = _fleet(problem.fleet, counts, number_of)
    return other, stops


def _needs(needs: Needs, stops: NDArray[np.intp], number_of: Mapping[int, int]) -> Needs:
    pickups = [stop for stop in number_of if stop in needs.pickups]
    return replace(
        needs,
        windows={number: needs.windows[stop] for stop, number in number_of.items() if stop in needs.windows},
        skills=tuple(needs.skills[stop] for stop in number_of),
        shipments=tuple((number_of[stop], number_of[needs.partners[stop]]) for stop in pickups),
        **{name: getattr(needs, name)[stops] for name in _NEEDS_BY_STOP},
    )


def _travel(travel: Travel, stops: NDArray[np.intp]) -> Travel:
    square = np.ix_(stops, stops)
    distances = None if travel.distances is None else travel.distances[square]
    has_own_times = travel.durations is not None and travel.durations is not travel.distances
    same_times = None if travel.durations is None else distances
    return replace(
        travel,
        coordinates=None if travel.coordinates is None else travel.coordinates[stops],
        distances=distances,
        durations=travel.durations[square] if travel.durations is not None and has_own_times else same_times,
        profiles={name: tuple(matrix[square] for matrix in own) for name, own in travel.profiles.items()},
    )


def _fleet(fleet: Fleet, counts: Mapping[int, int], number_of: Mapping[int, int]) -> Fleet:
    def renumbered(stop: int | None) -> int | None:
        return None if stop is None else number_of[stop]

    kinds = [fleet.kinds[kind] for kind in counts]
    kind_numbers = [number for number, count in enumerate(counts.values()) for _ in range(count)]
    return replace(
        fleet,
        vehicles=(Vehicle(),),
        kinds=tuple(replace(kind, start=renumbered(kind.start), end=renumbered(kind.end)) for kind in kinds),
        names=list(range(len(kind_numbers))),
        kind_numbers=kind_numbers,
        entries=[0] * len(kind_numbers),
        size=len(kind_numbers),
        capacity=max(kind.capacity[0] for kind in kinds),
    )
