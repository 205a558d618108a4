"""What keeps one kind of vehicle from a stop, even on a route of its own and by the quickest way through others."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from vrptw_islands.islands.checking.cargo import LOAD_TOLERANCE
from vrptw_islands.islands.checking.sentences import closing_of, pin_of
from vrptw_islands.islands.checking.timing.labels import Call, Labelling
from vrptw_islands.islands.model.day.rules import POSITION_NAMES
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.model.units import TOLERANCE
from vrptw_islands.islands.model.values.arguments import MAX_MATRIX_STOPS

Legs = Callable[[Any, Any], Floats]


class _Ways(NamedTuple):
    """By stop, from the vehicle's start and to its end."""

    time_there: list[float]
    time_back: list[float]
    length_there: list[float]
    length_back: list[float]


def looks_at_detours(problem: Problem) -> bool:
    """Whether one could be quicker than the direct leg, and there are few enough legs to try them all."""
    return not problem.is_metric and len(problem.ids) <= MAX_MATRIX_STOPS


class Reach:
    """Each method gives an obstacle in words, or an empty text. With `is_direct` it is quick, but no proof."""

    def __init__(self, problem: Problem, kind: Kind) -> None:
        self._problem, self._kind, self._stops = problem, kind, np.arange(len(problem.ids))
        self._lengths: Legs = partial(problem.distance, kind=kind)
        self._looks_at_detours = bool(kind.profile) or looks_at_detours(problem)

    def obstacle(self, stop: int, is_direct: bool) -> str:
        needs, is_direct = self._problem.needs, is_direct or not self._looks_at_detours
        if self._kind.home is not None:  # it is under way, and the bounds below know nothing of its day so far
            is_stranded = self._kind.reload is None and needs.release[stop] > self._kind.leave_by
            return self._cargo_obstacle(stop) or "the vehicle has left without its goods, and may not reload" * bool(
                is_stranded
            )
        ways = self._direct if is_direct else self._least
        if own := self._own_obstacle(stop, ways):
            return own
        if (partner := needs.partners.get(stop)) is None:
            return self._day_obstacle([stop], [ways.time_there[stop], ways.time_back[stop]], "a route to it")
        if theirs := self._own_obstacle(partner, ways):
            return f"it is in one shipment with {self._problem.ids[partner]}, where {theirs}"
        pickup, delivery = (stop, partner) if stop in needs.pickups else (partner, stop)
        return self._shipment_obstacle(pickup, delivery, ways, is_direct)

    def _own_obstacle(self, stop: int, ways: _Ways) -> str:
        there, back = ways.time_there[stop], ways.time_back[stop]
        if cargo := self._cargo_obstacle(stop):
            return cargo
        if math.isinf(there + back):
            return "no open way leads " + ("to it" if math.isinf(there) else "from it to the vehicle's end")
        length = ways.length_there[stop] + ways.length_back[stop]
        return self._window_obstacle(stop, there, back) or self._limit_obstacle(
            [stop], there + back, length, "a route to it"
        )

    def _cargo_obstacle(self, stop: int) -> str:
        needs, kind = self._problem.needs, self._kind
        if not needs.skills[stop] <= kind.skills:
            return "the vehicle lacks a skill"
        if self._problem.day.is_pinned_elsewhere(stop, kind):
            return f"it is pinned to {pin_of(self._problem, stop)}"
        if self._services[stop] > kind.most_work + kind.rested_for + self._problem.time_tolerance:
            show = self._problem.units.length
            return f"its service takes {show(self._services[stop])}, but break_after is {show(kind.most_work)}"
        for load, (name, capacity) in enumerate(zip(needs.loads, kind.capacity, strict=True)):
            unload, collect = needs.unload[stop, load], needs.collect[stop, load]
            if max(unload, collect) > capacity + LOAD_TOLERANCE:
                what = name if unload >= collect else "pickup"
                return too_heavy(self._problem, what, load, max(unload, collect), capacity)
        return ""

    def _window_obstacle(self, stop: int, there: float, back: float) -> str:
        problem, kind = self._problem, self._kind
        show, tolerance = problem.units.moment, problem.time_tolerance
        leaves = max(kind.ready, problem.needs.release[stop])
        if leaves > kind.leave_by + (kind.reload or 0.0) + tolerance:
            return f"its goods are released at {show(leaves)}, but the vehicle must leave by {show(kind.leave_by)}"
        arrival = self._arrival(leaves, there)  # a later trip starts from the depot too, so no trip is there sooner
        released = ", after the release of its goods" if leaves > kind.ready else ""
        released += self._delays(leaves, there)
        opens = next((ready for ready, due in problem.allowed_windows_of(stop) if arrival <= due + tolerance), None)
        if opens is None:
            return f"its window {closing_of(problem, stop)}, but no vehicle is there before {show(arrival)}{released}"
        served = max(arrival, opens) + self._services[stop]
        done = max(self._arrival(served, back), kind.end_opens)
        released = released or self._delays(served, back)
        if done > kind.due + tolerance:
            is_depot = kind.end is not None and kind.due == problem.due[kind.end]
            limit = "the depot closes" if is_depot else "the shift ends"
            return f"{limit} at {show(kind.due)}, but no vehicle is done with it before {show(done)}{released}"
        return ""

    def _arrival(self, leaves: float, free_time: float) -> float:
        """None is sooner. Where a break falls decides what traffic it avoids, so each is allowed for alone."""
        traffic = self._problem.travel.traffic
        driving = traffic.least_factor * free_time
        return max(traffic.arrival(leaves, free_time), leaves + driving + self._rests(driving, driving))

    def _delays(self, leaves: float, free_time: float) -> str:
        arrival = self._arrival(leaves, free_time)
        if arrival <= leaves + free_time + self._problem.time_tolerance:
            return ""
        is_by_traffic = arrival == self._problem.travel.traffic.arrival(leaves, free_time)
        return ", with the traffic" if is_by_traffic else ", with its breaks"

    def _rests(self, driving: float, work: float) -> float:
        """The least time in breaks by the hour."""
        kind, tolerance = self._kind, self._problem.time_tolerance
        stretches = max(driving / (kind.most_driving + tolerance), work / (kind.most_work + tolerance))
        return kind.rest_length * max(0, math.ceil(stretches) - 1) if kind.rest_length else 0.0

    def _limit_obstacle(self, stops: Sequence[int], driving: float, length: float, route: str) -> str:
        driving *= self._problem.travel.traffic.least_factor
        kind, duration = self._kind, driving + sum(self._services[stop] for stop in stops)
        units, rests = self._problem.units, self._rests(driving, duration)
        duration += rests
        if len(stops) > kind.max_stops:
            return f"{route} has {len(stops)} stops, but the limit is {kind.max_stops:g}"
        if duration > kind.max_duration + self._problem.time_tolerance:
            return (
                f"{route} takes {_above(units.length, duration, kind.max_duration, ' with its breaks' * bool(rests))}"
            )
        if driving > kind.max_driving + TOLERANCE:
            return f"{route} drives for {_above(units.length, driving, kind.max_driving)}"
        if length > kind.max_distance + TOLERANCE:
            return f"{route} is {_above(units.distance, length, kind.max_distance, ' long')}"
        return ""

    def _shipment_obstacle(self, pickup: int, delivery: int, ways: _Ways, is_direct: bool) -> str:
        problem, kind, show = self._problem, self._kind, self._problem.units.moment
        if is_direct:
            between, length = self._direct_shipments[pickup]
        else:
            between, length = (self._shortest_paths(legs, pickup)[delivery] for legs in (self._times, self._lengths))
        names = [problem.ids[stop] for stop in (pickup, delivery)]
        if math.isinf(between):
            return f"no open way leads from {names[0]} to {names[1]}"
        if contradiction := position_obstacle(problem, pickup, delivery):
            return contradiction
        times = [ways.time_there[pickup], between, ways.time_back[delivery]]
        collected = max(self._arrival(kind.ready, times[0]), problem.ready[pickup]) + self._services[pickup]
        arrival = self._arrival(collected, between)
        if arrival > problem.allowed_windows_of(delivery)[-1][1] + problem.time_tolerance:
            is_late = f"is not at {names[1]} before {show(arrival)}"
            return f"the load from {names[0]} {is_late}, but that {closing_of(problem, delivery)}"
        done = self._arrival(arrival + self._services[delivery], times[2])
        if done > kind.due + problem.time_tolerance:
            return f"no vehicle is done with its shipment before {show(done)}, but must be by {show(kind.due)}"
        length += ways.length_there[pickup] + ways.length_back[delivery]
        stops, route = [pickup, delivery], f"a route with the shipment from {names[0]} to {names[1]}"
        return self._limit_obstacle(stops, sum(times), length, route) or self._day_obstacle(stops, times, route)

    def _day_obstacle(self, stops: Sequence[int], times: Sequence[float], route: str) -> str:
        """What only a whole schedule shows: breaks, waits, and the gaps between two stops' windows."""
        kind, show, length_of = self._kind, self._problem.units.moment, self._problem.units.length
        if not (kind.breaks or kind.max_duration < math.inf or len(stops) > 1):
            return ""
        day = self._quickest_day(stops, times)
        if day.can_end_within(kind.max_duration):
            return ""
        if labels := day.on_time():
            least = min(label.duration for label in labels)
            return f"{route} takes {_above(length_of, least, kind.max_duration, ' with its waits and breaks')}"
        if not day.without_breaks().on_time():
            return f"{route} cannot keep its windows within the shift"
        if len(kind.breaks) > 1:
            return f"{route} leaves no time for the vehicle's {len(kind.breaks)} breaks"
        length, windows = kind.breaks[0]
        begins = f"from {show(windows[0][0])} to {show(windows[-1][1])}"
        return f"{route} leaves no time for the break of {length_of(length)} that must begin {begins}"

    def _quickest_day(self, stops: Sequence[int], times: Sequence[float]) -> Labelling:
        problem, kind = self._problem, self._kind
        release = float(problem.needs.release[stops[0]])
        times = [problem.travel.traffic.least_factor * time for time in times]
        # A vehicle that reloads may leave, and rest, before the goods are released.
        leaves = release if kind.reload is None else -math.inf
        calls = [Call(kind.start, 0.0, 0.0, ((kind.ready, kind.leave_by),), 0.0, leaves)]
        for stop, time in zip(stops, times, strict=False):
            calls.append(
                Call(stop, 0.0, time, problem.allowed_windows_of(stop), self._services[stop], release + times[0])
            )
        calls.append(Call(kind.end, 0.0, times[-1], ((kind.end_opens, kind.due),), 0.0))
        return Labelling(tuple(calls), kind, problem.time_tolerance, problem.break_after(kind))

    @cached_property
    def _services(self) -> list[float]:
        """With the set-up times that no other stop can save."""
        needs = self._problem.needs
        return list((self._problem.service + needs.setup - needs.avoidable_setup).tolist())

    @cached_property
    def _direct_shipments(self) -> dict[int, tuple[float, float]]:
        """By pickup, the time and the length of the leg to its delivery."""
        pickups, deliveries = np.array(self._problem.needs.shipments).T
        times, lengths = (legs(pickups, deliveries).tolist() for legs in (self._times, self._lengths))
        return dict(zip(pickups.tolist(), zip(times, lengths, strict=True), strict=True))

    def _times(self, origins: Any, targets: Any) -> Floats:
        is_closed = np.isinf(self._lengths(origins, targets))
        return np.where(is_closed, np.inf, self._problem.duration(origins, targets, self._kind))

    @cached_property
    def _direct(self) -> _Ways:
        return self._ways(lambda legs, depot: legs(depot, self._stops))

    @cached_property
    def _least(self) -> _Ways:
        return self._ways(self._shortest_paths)

    def _ways(self, spread: Callable[[Legs, int], Floats]) -> _Ways:
        def both_ways(legs: Legs) -> list[Floats]:
            directions = ((legs, self._kind.start), (lambda targets, origins: legs(origins, targets), self._kind.end))
            return [np.zeros(len(self._stops)) if depot is None else spread(each, depot) for each, depot in directions]

        return _Ways(*(each.tolist() for legs in (self._times, self._lengths) for each in both_ways(legs)))

    def _shortest_paths(self, legs: Legs, depot: int) -> Floats:
        """Dijkstra's algorithm. Windows and service on the way are left out, which keeps it a lower bound."""
        least, settled = np.where(self._stops == depot, 0.0, np.inf), np.zeros(len(self._stops), bool)
        while (here := closest(least, settled)) is not None:
            least = np.minimum(least, least[here] + legs(here, self._stops))
        return least


def position_obstacle(problem: Problem, pickup: int, delivery: int) -> str:
    first, second = problem.day.positions[[pickup, delivery]].tolist()
    if first <= second:
        return ""
    marked, position = (pickup, first) if first else (delivery, second)
    names = f"from {problem.ids[pickup]} to {problem.ids[delivery]}"
    return f"the shipment goes {names}, but {problem.ids[marked]} has the position {POSITION_NAMES[position]}"


def _above(show: Callable[[float, float], str], least: float, limit: float, more: str = "") -> str:
    return f"at least {show(least, limit)}{more}, but the limit is {show(limit, least)}"


def too_heavy(problem: Problem, what: str, load: int, amount: float, capacity: float) -> str:
    show = partial(problem.units.load, load)
    return f"its {what} of {show(amount, capacity)} is above the capacity of {show(capacity, amount)}"


def closest(labels: Floats, settled: Any) -> int | None:
    """The next stop that Dijkstra's algorithm settles."""
    candidates = np.where(settled, np.inf, labels)
    here = int(np.argmin(candidates))
    settled[here] = True
    return None if np.isinf(candidates[here]) else here
