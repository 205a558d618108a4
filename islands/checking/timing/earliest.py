"""Time a route from its earliest departure, which is then put off as far as neither delays its end nor adds lateness.

That is the rule under lateness, traffic and breaks by the hour. Of the places for its breaks, the cheapest count.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from vrptw_islands.islands.checking.timing.labels import Call
from vrptw_islands.islands.checking.timing.rests import Progress, Rest, Resting
from vrptw_islands.islands.checking.timing.visits import Timetable
from vrptw_islands.islands.model.fleet import Kind, Visit
from vrptw_islands.islands.model.problem import Problem

_ROUNDING = 1e-9  # of a cost


class _Day(NamedTuple):
    progress: Progress  # at its end
    earliest: float  # departure
    leaves: float  # put off
    longest: float = math.inf  # if it skips its break

    @property
    def duration(self) -> float:
        return self.progress.clock - self.leaves


def timed_from_earliest(problem: Problem, calls: tuple[Call, ...], kind: Kind) -> Timetable:
    """A route that breaks a rule is timed without that rule, so that it can be shown."""
    if not math.isfinite(sum(call.leg_time for call in calls)):
        return _with_a_closed_leg(problem, calls, kind)
    unrested = _unrested(kind)
    always_open = tuple(map(Call.never_closing, calls))
    leaves = max(kind.ready, calls[0].loaded)
    attempts = [(calls, kind)] if leaves <= kind.leave_by + problem.time_tolerance else []
    for own_calls, own_kind in (*attempts, (always_open, kind), (always_open, unrested)):
        timing = _Timing(problem, own_calls, replace(own_kind, leave_by=max(leaves, kind.leave_by)))
        if (day := timing.cheapest(leaves)) is not None:
            break
    assert day is not None
    visits = [
        replace(visit, is_late=visit.start > call.windows[-1][1] + problem.time_tolerance)
        for visit, call in zip(timing.visits(day), calls, strict=True)
    ]
    progress = day.progress
    return Timetable(visits, day.duration, progress.driving, own_kind is unrested, progress.lateness)


def _unrested(kind: Kind) -> Kind:
    return replace(kind, breaks=(), may_skip_break=False, rest_length=0.0, most_work=math.inf, most_driving=math.inf)


def _with_a_closed_leg(problem: Problem, calls: tuple[Call, ...], kind: Kind) -> Timetable:
    clock, visits = max(kind.ready, calls[0].loaded), []
    for call in calls:
        arrival = problem.travel.traffic.arrival(clock, call.leg_time)
        begins = call.never_closing().begins_at(arrival, problem.time_tolerance)
        clock = begins + call.service
        visits.append(Visit(call.stop, call.leg, arrival, begins, clock, begins > call.windows[-1][1]))
    return Timetable(visits, math.inf, math.inf)


@dataclass(frozen=True)
class _Timing:
    problem: Problem
    calls: tuple[Call, ...]
    kind: Kind

    def cheapest(self, leaves: float) -> _Day | None:
        return min(self._days(leaves), key=self._rank, default=None)

    def _rank(self, day: _Day) -> tuple[float, ...]:
        problem, kind, progress = self.problem, self.kind, day.progress
        overrun = max(0.0, day.duration - kind.max_duration - problem.time_tolerance)
        cost = progress.lateness + problem.time_cost(kind) * day.duration
        cost += problem.overtime_cost(kind) * max(0.0, day.duration - kind.overtime_after)
        cost += kind.driving_cost / problem.units.times_a_wage * progress.driving
        drives_too_long = progress.driving > kind.max_driving + problem.time_tolerance
        evades = day.earliest == kind.skips_from
        return drives_too_long, *(round(each, 5) for each in (overrun, cost, evades, day.duration, progress.busy))

    def _days(self, leaves: float) -> Iterator[_Day]:
        """A short day may go without its listed break, if it ends before the window closes or begins after it opens."""
        kind, tolerance = self.kind, self.problem.time_tolerance
        yield from self._days_with(kind, leaves)
        if not kind.may_skip_break:
            return
        unlisted, longest = replace(kind, breaks=()), self.problem.break_after(kind)
        closes, later = kind.breaks[0].windows[-1][1], max(leaves, kind.skips_from)
        days = [day for day in self._days_with(unlisted, leaves) if day.progress.clock <= closes + tolerance]
        if later <= kind.leave_by + tolerance:
            days += self._days_with(unlisted, later)
        yield from (day._replace(longest=longest) for day in days if day.duration <= longest + tolerance)

    def _days_with(self, kind: Kind, leaves: float) -> list[_Day]:
        """With all of that kind's listed breaks."""
        problem, traffic = self.problem, self.problem.travel.traffic
        plain = Resting(self.calls, _unrested(kind), traffic, problem.time_tolerance)
        if not (ends := plain.days(leaves)):
            return []
        if not kind.breaks:
            latest = self._latest_departure(leaves, ends[0].clock)
            day = _Day(next(iter(plain.days(latest)), ends[0]) if traffic else ends[0], leaves, latest)
            excess = max(
                day.duration - kind.rested_for - kind.most_work, kind.driven + day.progress.driving - kind.most_driving
            )
            if excess <= problem.time_tolerance:
                return [day]
        resting = replace(plain, kind=kind)
        ends = resting.days(leaves)
        if traffic:
            return [self._put_off_in_traffic(resting, leaves, self._soonest(ends))] if ends else []
        return [_Day(end, leaves, end.clock - end.duration) for end in ends]

    def _latest_departure(self, leaves: float, ends: float) -> float:
        """If there were no breaks."""
        traffic, tolerance = self.problem.travel.traffic, self.problem.time_tolerance
        clock, starts = leaves, []
        for call in self.calls[1:]:
            starts.append(call.begins_at(traffic.arrival(clock, call.leg_time), tolerance))
            clock = starts[-1] + call.service
        for call, earliest in zip(reversed(self.calls[1:]), reversed(starts), strict=True):
            limit = max(earliest, min(ends - call.service, call.late_from))
            closes = next(closes for opens, closes in reversed(call.windows) if opens <= limit)
            ends = traffic.departure(max(earliest, min(limit, closes)), call.leg_time)
        return max(leaves, min(ends, self.kind.leave_by))

    def _put_off_in_traffic(self, resting: Resting, leaves: float, end: Progress) -> _Day:
        """The departure that would do without breaks is tried, and then one, two, four and more breaks sooner."""
        tolerance, latest = self.problem.time_tolerance, self._latest_departure(leaves, end.clock)
        step = self.kind.longest_break or 1.0
        has_waited = end.clock - leaves > end.busy + tolerance
        for doublings in count() if has_waited else ():
            if (tried := latest - step * (2**doublings // 2)) <= leaves + tolerance:
                break
            if ends := replace(resting, is_plainest=not self.kind.breaks).days(tried):
                later = self._soonest(ends)
                is_as_punctual = later.lateness <= end.lateness + _ROUNDING * (1 + end.lateness)
                if is_as_punctual and later.clock <= end.clock + tolerance:
                    return _Day(later, leaves, tried)
        return _Day(end, leaves, leaves)

    def _soonest(self, ends: Sequence[Progress]) -> Progress:
        """Of those that are least late."""
        return min(ends, key=lambda end: tuple(round(each, 5) for each in (end.lateness, end.clock, end.driving)))

    def visits(self, day: _Day) -> list[Visit]:
        """A break lasts longer than it must only where the next stretch of work would else be too long."""
        traffic, tolerance, start = self.problem.travel.traffic, self.problem.time_tolerance, self.calls[0]
        legs = day.progress.rests_by_leg
        stretch_ends = iter([*(rest.begins for rests in legs for rest in rests), day.progress.clock])
        clock = self._departure(day, next(stretch_ends))
        visits = [Visit(start.stop, 0.0, clock, clock, clock)]
        for call, rests in zip(self.calls[1:], legs, strict=True):
            ahead, breaks = call.leg_time, []
            for rest in rests:
                begins, ahead = self._beginning(rest, clock, ahead)
                clock = max(begins + rest.length, next(stretch_ends) - self.kind.most_work)
                breaks.append((begins, clock))
            arrival = traffic.arrival(clock, ahead)
            begins = call.never_closing().begins_at(arrival, 2 * tolerance)
            clock = begins + call.service
            visits.append(Visit(call.stop, call.leg, arrival, begins, clock, breaks=tuple(breaks)))
        return visits

    def _beginning(self, rest: Rest, clock: float, ahead: float) -> tuple[float, float]:
        """And what is then left of the leg."""
        traffic = self.problem.travel.traffic
        if rest.opens is None:
            return max(rest.begins, traffic.arrival(clock, ahead - rest.ahead)), rest.ahead
        begins = max(clock, rest.opens)
        return begins, max(0.0, ahead - traffic.covered(clock, begins - clock))

    def _departure(self, day: _Day, first_stretch_ends: float) -> float:
        """Early, it leaves as soon as its limits allow. Under traffic, other legs and breaks could follow from that."""
        problem, kind = self.problem, self.kind
        is_fragile = problem.travel.traffic and (kind.has_breaks or kind.max_driving < math.inf)
        if problem.depart == "late" or is_fragile:
            return day.leaves
        leaves = max(day.progress.clock - min(kind.max_duration, day.longest), first_stretch_ends - kind.most_work)
        if problem.clock_times and kind.ready == 0:  # where the depot never closes, nobody leaves at midnight
            first = self.calls[1]
            leaves = max(leaves, problem.travel.traffic.departure(first.windows[0][0], first.leg_time))
        return max(day.earliest, min(day.leaves, leaves))
