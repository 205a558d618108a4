"""Time a route, by plain arithmetic. This shares nothing with the kernels."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from vrptw_islands.islands.checking.cargo import LOAD_TOLERANCE, loads_aboard
from vrptw_islands.islands.checking.timing.earliest import timed_from_earliest
from vrptw_islands.islands.checking.timing.labels import Call, Label, Labelling
from vrptw_islands.islands.checking.timing.visits import Timetable
from vrptw_islands.islands.model.fleet import Begun, Break, Kind, Visit
from vrptw_islands.islands.model.problem import Problem


def timetable(problem: Problem, route: Sequence[int], kind: Kind) -> Timetable:
    """A depot within the route is a reload."""
    if kind.begun is not None and goes_on_from(kind.begun, route):
        return _with_past(problem, route, kind, kind.begun)
    return _timed(problem, _calls(problem, route, kind), kind)


def goes_on_from(begun: Begun, route: Sequence[int]) -> bool:
    """Whether the route has the vehicle's past as it was, and no more than the vehicle can still do."""
    past, future = tuple(route[: len(begun.route)]), route[len(begun.route) :]
    if past != begun.route or not len(future):
        return past == begun.route
    return begun.rest is not None and (len(begun.visits) == len(past) + 1 or future[0] == begun.anchor.stop)


def rest_of_day(problem: Problem, route: Sequence[int], begun: Begun, rest: Kind) -> Timetable:
    """From the anchor on. A vehicle under way first spends the day so far on one service there."""
    start, *calls = _calls(problem, route, rest)
    if not begun.is_under_way:
        return _timed(problem, (start, *calls), rest)
    so_far = Call(start.stop, 0.0, 0.0, ((rest.ready, rest.ready),), begun.anchor.departure - rest.ready)
    day = _timed(problem, (start._replace(loaded=-math.inf), so_far, *calls), rest)
    return replace(day, visits=[replace(day.visits[1], is_late=start.loaded > rest.ready), *day.visits[2:]])


def _with_past(problem: Problem, route: Sequence[int], kind: Kind, begun: Begun) -> Timetable:
    *visits, anchor = begun.visits
    has_ended = len(route) + 2 == len(begun.visits)
    if has_ended or begun.rest is None:
        day = Timetable([anchor], 0.0, 0.0)
    else:
        day = rest_of_day(problem, route[len(visits) :], begun, begun.rest)
        visits[0] = replace(visits[0], is_late=day.visits[0].is_late)
        anchor = anchor if begun.is_under_way else replace(anchor, departure=day.leaves, is_late=False)
    visits += [anchor, *day.visits[1:]]
    visits[-1] = replace(visits[-1], is_late=visits[-1].start > kind.due + problem.time_tolerance)
    duration, lacks_break = visits[-1].start - visits[0].departure, begun.lacks_break or day.lacks_break
    return Timetable(visits, duration, begun.driving + day.driving, lacks_break, day.lateness)


def _timed(problem: Problem, calls: tuple[Call, ...], kind: Kind) -> Timetable:
    if problem.is_timed_from_earliest(kind):
        return timed_from_earliest(problem, calls, kind)
    day = Labelling(calls, kind, problem.time_tolerance, problem.break_after(kind))
    if labels := day.on_time():
        return _evenly_rested(problem, day, _best(problem, day, labels))
    unrested = day.without_breaks()
    if kind.breaks and (labels := unrested.on_time()):
        return replace(_best(problem, unrested, labels), lacks_break=True)
    late = unrested.however_late()
    without_breaks = _best(problem, unrested, late)
    if not kind.breaks or without_breaks.visits[0].is_late or not math.isfinite(without_breaks.ends):
        return without_breaks
    return _late_with_breaks(problem, day, without_breaks, late)


def _late_with_breaks(problem: Problem, day: Labelling, without_breaks: Timetable, labels: list[Label]) -> Timetable:
    """A route that is late anyway still takes its breaks. Stops before the first late one stay on time if they can."""
    leave_by = max(max(label.leave_from, label.leave_by) for label in labels)  # or it would be later still
    first_late = next(index for index, visit in enumerate(without_breaks.visits) if visit.is_late)
    for first_open in (first_late, 1):
        calls = (*day.calls[:first_open], *map(Call.never_closing, day.calls[first_open:]))
        if found := replace(day, calls=calls, kind=replace(day.kind, leave_by=leave_by)).on_time():
            return _best(problem, day, found)
    return replace(without_breaks, lacks_break=True)


def _evenly_rested(problem: Problem, day: Labelling, found: Timetable) -> Timetable:
    """A day as short with no stretch of work beyond `break_after`, if a later break or start gives one."""
    kind, most = day.kind, day.break_after + day.tolerance
    if not (kind.may_skip_break and math.isfinite(found.ends) and found.works_longer_than(most)):
        return found
    length, ((opens, closes),) = kind.breaks[0]
    leaves = max(found.leaves, opens - day.break_after) if problem.depart == "late" else found.leaves
    ends = leaves + found.ends - found.leaves
    window = max(opens, ends - length - day.break_after), min(closes, leaves + day.break_after)
    if window[0] > window[1]:
        return found
    narrowed = replace(day, kind=replace(kind, ready=leaves, breaks=(Break(length, (window,)),), may_skip_break=False))
    if not (labels := narrowed.on_time()):
        return found
    other = _best(problem, narrowed, labels)
    is_as_short = other.ends - other.leaves <= found.ends - found.leaves + day.tolerance
    return replace(found, visits=other.visits) if is_as_short and not other.works_longer_than(most) else found


def _best(problem: Problem, day: Labelling, labels: list[Label]) -> Timetable:
    kind, shortest = day.kind, min(label.duration for label in labels)
    longest = shortest if kind.time_cost else max(shortest, kind.max_duration)
    allowed = [label for label in labels if not label.duration > longest + day.tolerance]
    if not all(label.evades for label in allowed):
        allowed = [label for label in allowed if not label.evades]
    if problem.depart == "late":
        least = min(label.duration for label in allowed)
        allowed = [label for label in allowed if not label.duration > least + day.tolerance]
    label = min(allowed, key=lambda label: label.floor)
    visits = _visits(day, label, _departure(problem, day, label))
    return Timetable(visits, shortest, math.fsum(call.leg_time for call in day.calls))


def _departure(problem: Problem, day: Labelling, label: Label) -> float:
    if not math.isfinite(label.floor):
        return label.leave_from
    if problem.depart == "late":
        leaves = label.floor - label.busy
    else:
        longest = min(day.kind.max_duration, day.break_after if label.skips else math.inf)
        leaves = label.floor - longest
        if problem.clock_times and day.kind.ready == 0:  # where the depot never closes, nobody leaves at midnight
            _, (first_opening, _) = label.choices[0]
            leaves = max(leaves, first_opening - day.calls[1].leg_time)
    return max(label.leave_from, min(label.leave_by, leaves))


def _calls(problem: Problem, route: Sequence[int], kind: Kind) -> tuple[Call, ...]:
    stops = [kind.start, *route, kind.end]
    origins, targets = np.array([(origin or 0, target or 0) for origin, target in pairwise(stops)]).T
    is_driven = [None not in leg for leg in pairwise(stops)]
    lengths = [0.0, *np.where(is_driven, problem.distance(origins, targets, kind), 0.0).tolist()]
    times = [0.0, *np.where(is_driven, problem.duration(origins, targets, kind), 0.0).tolist()]
    hours, depots = ((kind.ready, kind.leave_by),), problem.depots
    calls = [Call(kind.end, lengths[-1], times[-1], ((kind.end_opens, kind.due),), 0.0)]
    release = -math.inf
    for index, stop in reversed(list(enumerate(route, 1))):
        if stop in depots:
            service = kind.reload or 0.0
            calls.append(
                Call(stop, lengths[index], times[index], ((kind.ready, kind.reload_by),), service, release - service)
            )
            release = -math.inf
        else:
            service = sum(problem.task_times(kind, stops[index - 1], stop))
            call = Call(stop, lengths[index], times[index], problem.allowed_windows_of(stop), service)
            if problem.day.allows_lateness:
                call = call._replace(late_from=float(problem.due[stop]), late_cost=float(problem.day.late_cost[stop]))
            calls.append(call)
            release = max(release, float(problem.needs.release[stop]))
    calls.append(Call(kind.start, 0.0, 0.0, hours, 0.0, release))
    return _barring_breaks(problem, route, kind, calls[::-1]) if kind.break_loads else tuple(reversed(calls))


def _barring_breaks(problem: Problem, route: Sequence[int], kind: Kind, calls: list[Call]) -> tuple[Call, ...]:
    is_too_much = (loads_aboard(problem, route)[:-1, None] > np.array(kind.break_loads) + LOAD_TOLERANCE).any(axis=2)
    barred = (frozenset(np.flatnonzero(leg).tolist()) for leg in is_too_much)
    return calls[0], *(call._replace(barred=own) for call, own in zip(calls[1:], barred, strict=True))


def _visits(day: Labelling, label: Label, clock: float) -> list[Visit]:
    start = day.calls[0]
    visits = [Visit(start.stop, 0.0, clock, clock, clock, clock > start.windows[-1][1] + day.tolerance)]
    lengths = (each.length for each in day.kind.breaks)
    for call, (rests, window) in zip(day.calls[1:], label.choices, strict=True):
        arrival, breaks = clock + call.leg_time, []
        for opens, closes in rests:
            # A single break is put off until the arrival if it can be, so that it splits no leg.
            begins = max(clock, opens, min(arrival, closes) if len(rests) == 1 else opens)
            length = next(lengths)
            clock = begins + length
            arrival = max(arrival, begins) + length
            breaks.append((begins, clock))
        served = max(arrival, window[0], call.loaded)
        clock = served + call.service
        is_late = served > call.windows[-1][1] + day.tolerance
        visits.append(Visit(call.stop, call.leg, arrival, served, clock, is_late, tuple(breaks)))
    return visits
