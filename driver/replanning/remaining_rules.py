"""What is left of a vehicle's limits and breaks, once a part of its day is settled."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from vrptw_islands.islands.checking.timing.timetable import rest_of_day
from vrptw_islands.islands.model.fleet import Begun, Break, Home, Kind, Visit, Window
from vrptw_islands.islands.model.geometry import Floats
from vrptw_islands.islands.model.problem import Problem

_ROOM = 1e-5  # on a limit that the past has already passed


def begun_day(
    problem: Problem, kind: Kind, visits: Sequence[Visit], aboard: Floats, now: float, goes_on: bool
) -> Begun:
    """`visits` are those that can no longer change."""
    anchor, drives = visits[-1], list(_drives(problem, kind, visits))
    is_under_way = anchor.stop is not None and anchor.stop not in problem.depots
    has_ended = anchor.stop == kind.end
    route = tuple(visit.stop for visit in visits[1 : len(visits) - has_ended] if visit.stop is not None)
    driving = sum(ends - begins for begins, ends in drives)
    begun = Begun(route, tuple(visits), aboard[: len(visits) - (not is_under_way)], driving, None, is_under_way)
    may_load = kind.reload is not None or anchor.arrival <= now
    if not goes_on or anchor.stop is None or (has_ended and not may_load):
        return begun
    rest = _within_limits(problem, kind, begun, drives, now)
    if not is_under_way:
        return replace(begun, rest=_from_a_depot(problem, rest, begun, now))
    rest = replace(rest, home=Home(kind.start or 0, kind.leave_by), fixed_cost=0.0)
    return _able_to_get_home(problem, begun, rest)


def _drives(problem: Problem, kind: Kind, visits: Sequence[Visit]) -> Iterator[Window]:
    """From when to when it drove. What a delay adds to a leg is not counted."""
    traffic = problem.travel.traffic
    for before, visit in pairwise(visits):
        ahead = 0.0 if None in (before.stop, visit.stop) else float(problem.duration(before.stop, visit.stop, kind))
        borders = [before.departure, *(time for rest in visit.breaks for time in rest), math.inf]
        for begins, until in zip(borders[::2], borders[1::2], strict=True):
            ends = max(begins, min(until, traffic.arrival(begins, ahead)))
            ahead = max(0.0, ahead - traffic.covered(begins, ends - begins))
            yield begins, ends


def _within_limits(problem: Problem, kind: Kind, begun: Begun, drives: Sequence[Window], now: float) -> Kind:
    """As if it left the anchor when the day began."""
    leaves, breaks = begun.visits[0].departure, [rest for visit in begun.visits for rest in visit.breaks]
    rested_until = breaks[-1][1] if breaks else leaves
    free = begun.anchor.departure if begun.is_under_way else max(now, begun.anchor.start)
    listed = tuple(_still_due(problem, kind, begun, breaks, free))
    served = sum(stop not in problem.depots and stop not in problem.day.past.hidden for stop in begun.route)
    return replace(
        kind,
        start=begun.anchor.stop,
        ready=leaves,
        leave_by=leaves,
        max_distance=kind.max_distance - math.fsum(visit.leg for visit in begun.visits),
        max_driving=kind.max_driving - begun.driving,
        max_stops=max(0, kind.max_stops - served),
        breaks=listed,
        may_skip_break=kind.may_skip_break and bool(listed),
        break_after=problem.break_after(kind) if listed or not kind.may_skip_break else math.inf,
        # Where a delay has made a stretch too long already, the next break is due at once.
        rested_for=max(rested_until, free - kind.most_work) - leaves,
        driven=min(kind.most_driving, sum(ends - begins for begins, ends in drives if begins >= rested_until)),
    )


def _still_due(problem: Problem, kind: Kind, begun: Begun, taken: Sequence[Window], free: float) -> Iterator[Break]:
    """A break whose window has closed is due at once, unless the day may go without it."""
    starts, tolerance = [begins for begins, _ in taken], problem.time_tolerance
    for length, windows in kind.breaks:
        own = next((begins for begins in starts if begins >= windows[0][0] - tolerance), None)
        if own is not None:
            starts.remove(own)
        elif not (kind.may_skip_break and begun.visits[0].departure >= kind.skips_from - tolerance):
            left = tuple((max(opens, free), closes) for opens, closes in windows if closes >= free)
            yield Break(length, left or ((free, free),))


def _from_a_depot(problem: Problem, rest: Kind, begun: Begun, now: float) -> Kind:
    """It leaves as soon as it has loaded. What it costs to use it again is the wage for the wait until then."""
    anchor, began = begun.anchor, rest.ready
    leaves = max(now, anchor.start + (rest.reload or 0.0), anchor.departure)
    so_far, before = leaves - began, anchor.start - began
    overtime = max(0.0, so_far - rest.overtime_after) - max(0.0, before - rest.overtime_after)
    has_rested = 0 < rest.rest_length <= leaves - anchor.start - (rest.reload or 0.0)
    closes = float(problem.due[anchor.stop or 0])
    breaks = [
        Break(length, tuple((max(opens, leaves), max(ends, leaves)) for opens, ends in own))
        for length, own in rest.breaks
    ]
    return replace(
        rest,
        ready=leaves,
        leave_by=min(leaves, closes),
        home=None
        if rest.reload is None
        else Home(begun.visits[0].stop or 0, float(problem.due[begun.visits[0].stop or 0])),
        fixed_cost=problem.time_cost(rest) * (so_far - before) + problem.overtime_cost(rest) * overtime,
        max_duration=rest.max_duration - so_far,
        overtime_after=max(0.0, rest.overtime_after - so_far),
        break_after=None if rest.break_after is None else max(1e-9, rest.break_after - so_far),
        breaks=tuple(breaks),
        rested_for=0.0 if has_rested else max(rest.rested_for - so_far, -rest.most_work),
        driven=0.0 if has_rested else rest.driven,
    )


def _able_to_get_home(problem: Problem, begun: Begun, rest: Kind) -> Begun:
    """Each limit that even the straight way home would break gives way by just that much."""
    homeward = rest_of_day(problem, [], begun, replace(rest, due=math.inf))
    if homeward.lacks_break:
        rest, begun = replace(rest, breaks=(), may_skip_break=False), replace(begun, lacks_break=True)
        homeward = rest_of_day(problem, [], begun, replace(rest, due=math.inf))
    needed = {
        "due": homeward.ends,
        "max_duration": homeward.ends - rest.ready,
        "max_driving": homeward.driving,
        "max_distance": homeward.visits[-1].leg,
    }
    limits: dict[str, Any] = {
        name: least + _ROOM for name, least in needed.items() if least + _ROOM > getattr(rest, name)
    }
    return replace(begun, rest=replace(rest, **limits))
