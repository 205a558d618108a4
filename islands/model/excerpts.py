"""Some stops of a problem, and some of its vehicles, as a problem of their own."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.model.day.past import Past
from vrptw_islands.islands.model.day.rules import WorkingDay
from vrptw_islands.islands.model.fleet import Fleet, Kind
from vrptw_islands.islands.model.needs import NEEDS_BY_STOP, Needs
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.source import Source
from vrptw_islands.islands.model.vehicle import Vehicle

Value = TypeVar("Value")


def anonymous(problem: Problem) -> Problem:
    """With its numbers only, which is all that a search may see."""
    other = problem.amended(
        ids=range(len(problem.ids)), details={}, roads=None, split_orders={}, names=range(len(problem.fleet.names))
    )
    other.source = Source("", set_objective=problem.set_objective)
    return other


def excerpt(problem: Problem, customers: NDArray[Any], counts: Mapping[int, int]) -> tuple[Problem, NDArray[np.intp]]:
    """With so many vehicles of each of these kinds, in their order. Also gives its stops: depots, then `customers`.

    It keeps the whole problem's `further_rules`, and so its route model. Shipments and groups must be whole in it.
    """
    kinds = [problem.fleet.kinds[kind] for kind in counts]
    depots = sorted({0, *filter(None, (end for kind in kinds for end in (kind.start, kind.end, kind.reload_stop)))})
    stops = np.concatenate([depots, customers]).astype(np.intp)
    number_of = {stop: number for number, stop in enumerate(stops.tolist())}
    other = copy.copy(problem)
    by_stop = {name: getattr(problem, name)[stops] for name in ("demand", "ready", "due", "service")}
    ids = tuple(range(len(stops)))
    other.stops = replace(problem.stops, ids=ids, depots=ids[: len(depots)], details={}, **by_stop)
    other.needs = _needs(problem.needs, stops, number_of)
    other.travel = problem.travel.among(stops)
    other.day = _day(problem.day, stops, number_of)
    other.fleet = _fleet(problem.fleet, counts, number_of)
    return other, stops


def _needs(needs: Needs, stops: NDArray[np.intp], number_of: Mapping[int, int]) -> Needs:
    pickups = [stop for stop in number_of if stop in needs.pickups]
    return replace(
        needs,
        windows=_renumbered(needs.windows, number_of),
        skills=tuple(needs.skills[stop] for stop in number_of),
        shipments=tuple((number_of[stop], number_of[needs.partners[stop]]) for stop in pickups),
        **{name: getattr(needs, name)[stops] for name in NEEDS_BY_STOP},
    )


def _day(day: WorkingDay, stops: NDArray[np.intp], number_of: Mapping[int, int]) -> WorkingDay:
    groups = (group for stop, group in _members(day.group_of, number_of) if stop == group[0])
    return replace(
        day,
        groups=tuple(tuple(number_of[stop] for stop in group) for group in groups),
        true_due=None if day.true_due is None else day.true_due[stops],
        split_orders={},
        past=Past(),
        late_cost=day.late_cost[stops],
        max_late=day.max_late[stops],
        positions=day.positions[stops],
        pins=_renumbered(day.pins, number_of),
        preferences=_renumbered(day.preferences, number_of),
        group_names=_renumbered(day.group_names, number_of),
        true_windows=_renumbered(day.true_windows, number_of),
    )


def _members(by_stop: Mapping[int, Value], number_of: Mapping[int, int]) -> list[tuple[int, Value]]:
    """In time that grows with the excerpt, and not with the whole."""
    return [(stop, by_stop[stop]) for stop in number_of if stop in by_stop] if by_stop else []


def _renumbered(by_stop: Mapping[int, Value], number_of: Mapping[int, int]) -> dict[int, Value]:
    return {number_of[stop]: value for stop, value in _members(by_stop, number_of)}


def _fleet(fleet: Fleet, counts: Mapping[int, int], number_of: Mapping[int, int]) -> Fleet:
    def renumbered(kind: Kind) -> Kind:
        start, end = (None if stop is None else number_of[stop] for stop in (kind.start, kind.end))
        home = kind.home and kind.home._replace(stop=number_of[kind.home.stop])
        return replace(kind, start=start, end=end, home=home)

    kinds = [fleet.kinds[kind] for kind in counts]
    kind_numbers = [number for number, count in enumerate(counts.values()) for _ in range(count)]
    return replace(
        fleet,
        vehicles=(Vehicle(),),
        kinds=tuple(map(renumbered, kinds)),
        names=list(range(len(kind_numbers))),
        kind_numbers=kind_numbers,
        entries=[0] * len(kind_numbers),
        size=len(kind_numbers),
        capacity=max(kind.capacity[0] for kind in kinds),
    )


def with_copies(problem: Problem, originals: Sequence[int]) -> Problem:
    """With a further stop at the place of each of these, under its id. It is always open, and asks for nothing."""
    if not originals:
        return problem
    size, day = len(problem.ids), problem.day
    stops = np.array([*range(size), *originals])

    def extended(values: NDArray[Any], blank: float) -> NDArray[Any]:
        return np.concatenate([values, np.full((len(originals), *values.shape[1:]), blank, values.dtype)])

    blanks = {"due": np.inf, "release": -np.inf, "prize": np.nan, "is_optional": True, "ready": problem.ready.min()}
    parts = (
        (problem.stops, ("demand", "ready", "due", "service")),
        (problem.needs, NEEDS_BY_STOP),
        (day, ("late_cost", "max_late", "positions")),
    )
    arrays = {name: extended(getattr(part, name), blanks.get(name, 0)) for part, names in parts for name in names}
    arrays["places"] = problem.needs.places[stops]
    other = problem.amended(
        ids=tuple(problem.ids[stop] for stop in stops.tolist()),
        details={name: (*cells, *(cells[stop] for stop in originals)) for name, cells in problem.details.items()},
        skills=(*problem.needs.skills, *[frozenset()] * len(originals)),
        true_due=None if day.true_due is None else extended(day.true_due, np.inf),
        **arrays,
    )
    other.travel = problem.travel.among(stops)
    return other
