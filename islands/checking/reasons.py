"""Why no vehicle of a fleet can serve a stop. Each reason is a proof: it holds by way of other stops too."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from vrptw_islands.islands.checking.checker import LOAD_TOLERANCE
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Floats, Problem

_MOST_NAMED = 4


def unservable(problem: Problem, stops: Iterable[int] | None = None) -> dict[int, str]:
    """Of these stops, or of all customers."""
    suspects, partners = list(problem.customer_stops.tolist() if stops is None else stops), problem.needs.partners
    reaches = [_Reach(problem, kind) for kind in problem.fleet.kinds]
    for is_direct in (True, False):  # the second is slow, and seldom has anything left to do
        for reach in reaches:
            suspects = [stop for stop in suspects if reach.obstacle(stop, is_direct)]
    return {stop: _reason(problem, stop, partners.get(stop, stop), reaches) for stop in suspects}


def why_left_out(problem: Problem, stops: Sequence[int]) -> dict[int, str]:
    proved, needs = unservable(problem, stops), problem.needs
    has_prize = needs.has_prize

    def otherwise(stop: int) -> str:
        if has_prize[stop]:
            return f"no way was found to serve it for less than its prize of {needs.prize[stop]:g}"
        skills = f" with {_skills(needs.skills[stop])}" if needs.skills[stop] else ""
        return f"no vehicle{skills} was found to have room and time for it beside the other stops"

    return {stop: proved.get(stop) or otherwise(stop) for stop in stops}


def _reason(problem: Problem, stop: int, partner: int, reaches: list["_Reach"]) -> str:
    fleet, needed = problem.fleet, problem.needs.skills[stop] | problem.needs.skills[partner]
    able = [index for index, kind in enumerate(fleet.kinds) if needed <= kind.skills]
    if not able:
        return f"it needs {_skills(needed)}, which no {'one ' * (len(needed) > 1)}vehicle has"
    titles: dict[str, list[str]] = defaultdict(list)
    for index in able:
        titles[reaches[index].obstacle(stop, is_direct=False)].append(fleet.title(index))
    causes = [f"for {_listed(names)}, {cause}" for cause, names in list(titles.items())[:_MOST_NAMED]]
    causes = list(titles) if len(titles) == 1 else causes + ["and so on"] * (len(titles) > _MOST_NAMED)
    if len(able) < len(fleet.kinds):
        holders = _listed([fleet.title(index) for index in able])
        return (
            f"it needs {_skills(needed)}, which only {holders} {'have' if able[1:] else 'has'}, and {'; '.join(causes)}"
        )
    return "; ".join(causes)


def _skills(names: frozenset[str]) -> str:
    return f"the skill{'s' * (len(names) > 1)} {' and '.join(sorted(names))}"


def _listed(names: list[str]) -> str:
    *first, last = names if len(names) <= _MOST_NAMED else [*names[: _MOST_NAMED - 1], "others"]
    return f"{', '.join(first)} and {last}" if first else last


class _Reach:
    """What one kind of vehicle needs at least for each stop."""

    def __init__(self, problem: Problem, kind: Kind) -> None:
        self._problem, self._kind, self._stops = problem, kind, np.arange(len(problem.ids))

    def obstacle(self, stop: int, is_direct: bool) -> str:
        """Empty if there is none."""
        needs, ids = self._problem.needs, self._problem.ids
        if (own := self._own_obstacle(stop, is_direct)) or (partner := needs.partners.get(stop)) is None:
            return own
        if theirs := self._own_obstacle(partner, is_direct):
            return f"it is in one shipment with {ids[partner]}, where {theirs}"
        return self._shipment_obstacle(*((stop, partner) if stop in needs.pickups else (partner, stop)), is_direct)

    def _shipment_obstacle(self, pickup: int, delivery: int, is_direct: bool) -> str:
        problem, kind, show = self._problem, self._kind, self._problem.show_time
        ways = self._ways(is_direct)
        between = float(self._times(pickup, delivery))
        between = between if ways is self._direct else self._shortest_paths(self._times, pickup)[delivery]
        arrival = max(kind.ready + ways[pickup, 0], problem.ready[pickup]) + problem.service[pickup] + between
        if arrival > problem.due[delivery] + problem.time_tolerance:
            names, closes = [problem.ids[stop] for stop in (pickup, delivery)], show(problem.due[delivery])
            return f"the load from {names[0]} is not at {names[1]} before {show(arrival)}, but that closes at {closes}"
        if (done := arrival + problem.service[delivery] + ways[delivery, 1]) > kind.due + problem.time_tolerance:
            return f"no vehicle is done with its shipment before {show(done)}, but must be by {show(kind.due)}"
        return ""

    def _ways(self, is_direct: bool) -> Floats:
        return self._direct if is_direct or (self._problem.is_metric and not self._kind.profile) else self._least

    def _times(self, origins: Any, targets: Any) -> Floats:
        is_closed = np.isinf(self._problem.distance(origins, targets, self._kind))
        return np.where(is_closed, np.inf, self._problem.duration(origins, targets, self._kind))

    def _own_obstacle(self, stop: int, is_direct: bool) -> str:
        problem, kind, needs, show = self._problem, self._kind, self._problem.needs, self._problem.show_time
        if not needs.skills[stop] <= kind.skills:
            return "the vehicle lacks a skill"
        for name, capacity, *amounts in zip(
            needs.loads, kind.capacity, needs.unload[stop], needs.collect[stop], strict=True
        ):
            if max(amounts) > capacity + LOAD_TOLERANCE:
                what = name if amounts[0] >= amounts[1] else "pickup"
                return f"its {what} of {max(amounts):g} is above the capacity of {capacity:g}"
        there, back, length = self._ways(is_direct)[stop]
        if np.isinf(there + back):
            return "no open way leads " + ("to it" if np.isinf(there) else "from it to the vehicle's end")
        leaves = max(kind.ready, needs.release[stop])
        # A later trip starts from the depot too, so no trip is there sooner.
        arrival, released = leaves + there, ", after the release of its goods" * bool(leaves > kind.ready)
        if leaves > kind.leave_by + (kind.reload or 0.0) + problem.time_tolerance:
            return f"its goods are released at {show(leaves)}, but the vehicle must leave by {show(kind.leave_by)}"
        begins = [
            max(arrival, ready) for ready, due in problem.windows_of(stop) if arrival <= due + problem.time_tolerance
        ]
        if not begins:
            closes = show(problem.due[stop])
            return f"its window closes at {closes}, but no vehicle is there before {show(arrival)}{released}"
        if (done := max(begins[0] + problem.service[stop] + back, kind.end_opens)) > kind.due + problem.time_tolerance:
            limit = (
                "the depot closes" if kind.end is not None and kind.due == problem.due[kind.end] else "the shift ends"
            )
            return f"{limit} at {show(kind.due)}, but no vehicle is done with it before {show(done)}{released}"
        if (duration := there + problem.service[stop] + back) > kind.max_duration + problem.time_tolerance:
            return f"a route to it takes at least {duration:.6g}, but the limit is {kind.max_duration:g}"
        if there + back > kind.max_driving + problem.time_tolerance:
            return f"a route to it drives for at least {there + back:.6g}, but the limit is {kind.max_driving:g}"
        if length > kind.max_distance + problem.time_tolerance:
            return f"a route to it is at least {length:.6g} long, but the limit is {kind.max_distance:g}"
        return ""

    @cached_property
    def _direct(self) -> Floats:
        """By stop: the time there, the time back, and the distance of both."""
        return self._both_ways(lambda legs, depot: legs(depot, self._stops))

    @cached_property
    def _least(self) -> Floats:
        return self._both_ways(self._shortest_paths)

    def _both_ways(self, spread: Callable[[Callable[[Any, Any], Floats], int], Floats]) -> Floats:
        problem, kind = self._problem, self._kind

        def ways(legs: Callable[[Any, Any], Floats]) -> list[Floats]:
            directions = ((legs, kind.start), (lambda targets, origins: legs(origins, targets), kind.end))
            return [np.zeros(len(self._stops)) if depot is None else spread(each, depot) for each, depot in directions]

        return np.column_stack([*ways(self._times), np.add(*ways(partial(problem.distance, kind=kind)))])

    def _shortest_paths(self, legs: Callable[[Any, Any], Floats], depot: int) -> Floats:
        """Dijkstra's algorithm. Windows and service on the way are left out, which keeps it a lower bound."""
        least, settled = np.where(self._stops == depot, 0.0, np.inf), np.zeros(len(self._stops), bool)
        while (here := closest(least, settled)) is not None:
            least = np.minimum(least, least[here] + legs(here, self._stops))
        return least


def closest(labels: Floats, settled: Any) -> int | None:
    """The next stop that Dijkstra's algorithm settles."""
    candidates = np.where(settled, np.inf, labels)
    here = int(np.argmin(candidates))
    settled[here] = True
    return None if np.isinf(candidates[here]) else here
