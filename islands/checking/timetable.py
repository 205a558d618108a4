"""When a vehicle is where on its route, by plain arithmetic. This shares nothing with the kernels.

A label is one choice of windows and of legs for breaks. If the vehicle leaves at t, it has got this far at
max(t + busy, floor), provided that t is between `leave_from` and `leave_by`.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from vrptw_islands.islands.model.fleet import Kind, Window
from vrptw_islands.islands.model.problem import Problem

TIME_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Visit:
    """Times are infinite after a closed leg."""

    stop: int | None  # None at an open end
    leg: float  # the distance from the stop before
    arrival: float
    start: float
    departure: float
    is_late: bool = False
    breaks: tuple[Window, ...] = ()  # from when to when, on the way here


@dataclass(frozen=True)
class Timetable:
    visits: list[Visit]  # with the start and the end
    duration: float  # with the departure put off as far as helps, however `visits` has it
    driving: float
    lacks_break: bool = False


class _Call(NamedTuple):
    stop: int | None
    leg: float
    leg_time: float
    windows: tuple[Window, ...]
    service: float
    loaded: float  # it cannot begin sooner, for the release of its trip


class _Label(NamedTuple):
    floor: float
    busy: float
    leave_from: float
    leave_by: float
    breaks: int = 0  # taken, or not due
    evades: bool = False  # the break, by leaving after its window has opened
    choices: Any = None  # those before, the windows of the breaks on the last leg, and that of the last stop

    @property
    def duration(self) -> float:
        return max(self.busy, self.floor - max(self.leave_from, self.leave_by))


def timetable(problem: Problem, route: Sequence[int], kind: Kind) -> Timetable:
    """A depot within the route is a reload."""
    calls = _calls(problem, route, kind)
    labels, lacks_break = _labels(calls, kind, is_strict=True), False
    if not labels:
        without = replace(kind, breaks=(), may_skip_break=False)
        lacks_break = bool(kind.breaks and _labels(calls, without, is_strict=True))
        labels, kind = _labels(calls, without, is_strict=False), without
    shortest = min(label.duration for label in labels)
    longest = shortest if kind.time_cost else max(shortest, kind.max_duration)
    allowed = [label for label in labels if not label.duration > longest + TIME_TOLERANCE]
    if problem.depart == "late":
        label = min(allowed, key=lambda label: (label.evades, round(label.duration, 6), label.floor))
        leaves = label.floor - label.busy
    else:
        label = min(allowed, key=lambda label: (label.evades, label.floor))
        leaves = label.floor - kind.max_duration
        if problem.clock_times and kind.ready == 0:  # where the depot never closes, nobody leaves at midnight
            leaves = max(leaves, _choices(label)[0][1][0] - calls[1].leg_time)
    leaves = max(label.leave_from, min(label.leave_by, leaves)) if math.isfinite(label.floor) else label.leave_from
    return Timetable(
        _visits(calls, kind, label, leaves), shortest, math.fsum(call.leg_time for call in calls), lacks_break
    )


def setup_at(problem: Problem, before: int | None, stop: int) -> float:
    places = problem.needs.places
    return 0.0 if before is not None and places[before] == places[stop] else float(problem.needs.setup[stop])


def _calls(problem: Problem, route: Sequence[int], kind: Kind) -> list[_Call]:
    stops = [kind.start, *route, kind.end]
    origins, targets = np.array([(origin or 0, target or 0) for origin, target in pairwise(stops)]).T
    is_driven = [None not in leg for leg in pairwise(stops)]
    lengths = [0.0, *np.where(is_driven, problem.distance(origins, targets, kind), 0.0).tolist()]
    times = [0.0, *np.where(is_driven, problem.duration(origins, targets, kind), 0.0).tolist()]
    calls = [_Call(kind.end, lengths[-1], times[-1], ((-math.inf, kind.due),), 0.0, -math.inf)]
    release = -math.inf
    for index, stop in reversed(list(enumerate(route, 1))):
        if stop in problem.depots:
            service, hours = kind.reload or 0.0, ((kind.ready, kind.leave_by),)
            calls.append(_Call(stop, lengths[index], times[index], hours, service, release - service))
            release = -math.inf
        else:
            service, release = (
                float(problem.service[stop]) + setup_at(problem, stops[index - 1], stop),
                max(release, float(problem.needs.release[stop])),
            )
            calls.append(_Call(stop, lengths[index], times[index], problem.windows_of(stop), service, -math.inf))
    calls.append(_Call(kind.start, 0.0, 0.0, ((kind.ready, kind.leave_by),), 0.0, release))
    return calls[::-1]


def _labels(calls: list[_Call], kind: Kind, is_strict: bool) -> list[_Label]:
    """Those of whole routes. Unless strict, a stop that is late is served at once, and may become no later."""
    leaves = max(kind.ready, calls[0].loaded)
    labels = [_Label(leaves, 0.0, leaves, kind.leave_by)]
    if kind.may_skip_break:
        later = max(leaves, kind.skips_from)
        labels.append(_Label(later, 0.0, later, kind.leave_by, 1, later > leaves))
    labels = [label for label in labels if label.floor <= kind.leave_by + TIME_TOLERANCE or not is_strict]
    for call in calls[1:]:
        arrivals = [each for label in labels for each in _crossings(label, call.leg_time, kind)]
        labels = [served for each in arrivals for window in call.windows if (served := _served(*each, call, window))]
        if not (labels or is_strict):
            label, rests = min(arrivals)
            labels = [
                each for each in [_served(label, rests, call, (-math.inf, max(label.floor, call.loaded)))] if each
            ]
        labels = _undominated(labels)
    whole = [label for label in labels if label.breaks == len(kind.breaks)]
    if kind.may_skip_break:
        closes = kind.breaks[0].windows[-1][1]
        back_early = (label for label in labels if not label.breaks and label.floor <= closes + TIME_TOLERANCE)
        whole += [label._replace(leave_by=min(label.leave_by, closes - label.busy)) for label in back_early]
    return whole


def _crossings(
    label: _Label, leg_time: float, kind: Kind, rests: tuple[Window, ...] = (), arrival: float | None = None
) -> Iterator[tuple[_Label, tuple[Window, ...]]]:
    """The arrival with each choice of breaks on a leg. The vehicle drives on while it waits for one to begin."""
    arrival = label.floor + leg_time if arrival is None else arrival
    yield label._replace(floor=arrival, busy=label.busy + leg_time), rests
    for length, windows in kind.breaks[label.breaks : label.breaks + 1]:
        for opens, closes in windows:
            if label.floor <= closes + TIME_TOLERANCE:
                begins, leave_by = max(label.floor, opens), min(label.leave_by, closes - label.busy)
                rested = label._replace(
                    floor=begins + length, busy=label.busy + length, leave_by=leave_by, breaks=label.breaks + 1
                )
                yield from _crossings(rested, leg_time, kind, (*rests, (opens, closes)), max(arrival, begins) + length)


def _served(label: _Label, rests: tuple[Window, ...], call: _Call, window: Window) -> _Label | None:
    begins = max(label.floor, window[0], call.loaded)
    if begins > window[1] + TIME_TOLERANCE:
        return None
    return label._replace(
        floor=begins + call.service,
        busy=label.busy + call.service,
        leave_by=min(label.leave_by, window[1] - label.busy) if math.isfinite(begins) else label.leave_by,
        choices=(label.choices, rests, window),
    )


def _undominated(labels: list[_Label]) -> list[_Label]:
    kept, latest = [], dict[tuple[int, float], float]()
    for label in sorted(labels, key=lambda label: (label.floor, -label.leave_by)):
        if (group := (label.breaks, label.leave_from)) not in latest or label.leave_by > latest[group]:
            kept.append(label)
            latest[group] = label.leave_by
    return kept


def _choices(label: _Label) -> list[tuple[tuple[Window, ...], Window]]:
    found, link = [], label.choices
    while link is not None:
        link, rests, window = link
        found.append((rests, window))
    return found[::-1]


def _visits(calls: list[_Call], kind: Kind, label: _Label, clock: float) -> list[Visit]:
    visits = [Visit(calls[0].stop, 0.0, clock, clock, clock, clock > kind.leave_by + TIME_TOLERANCE)]
    lengths = iter(kind.breaks)
    for call, (rests, window) in zip(calls[1:], _choices(label), strict=True):
        arrival, breaks = clock + call.leg_time, []
        for opens, closes in rests:
            # A single break is put off until the arrival if it can be, so that it splits no leg.
            begins = max(clock, opens, min(arrival, closes) if len(rests) == 1 else opens)
            length = next(lengths).length
            clock, arrival = begins + length, max(arrival, begins) + length
            breaks.append((begins, clock))
        start = max(arrival, window[0], call.loaded)
        clock, is_late = start + call.service, start > call.windows[-1][1] + TIME_TOLERANCE
        visits.append(Visit(call.stop, call.leg, arrival, start, clock, is_late, tuple(breaks)))
    return visits
