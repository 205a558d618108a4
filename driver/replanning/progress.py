"""How far one vehicle has got with its route, and what it is bound to do next."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from vrptw_islands.driver.inputs.plans.record import TimedCall
from vrptw_islands.islands.model.fleet import Kind, Visit
from vrptw_islands.islands.model.problem import Problem


@dataclass(frozen=True)
class Progress:
    visits: list[Visit]  # from its start to the last that can no longer change
    done: list[int]  # the stops whose service has begun
    ahead: list[int]  # the rest of its route
    route: list[int]  # all of it, with what is done first
    is_pass: bool = False  # whether the last visit only ends a leg. Its stop is then the first of those ahead


@dataclass(frozen=True)
class Journey:
    """One vehicle's route, with its times as they were planned."""

    problem: Problem
    kind: Kind
    route: Sequence[int]
    calls: Sequence[TimedCall]  # with the start and the end

    def progress(self, now: float, delay: float, is_broken: bool, cancelled: Collection[int]) -> Progress | None:
        """None if it has not left."""
        start, visits, end = self._visits(now)
        reached = [start, *(visit for visit, is_done in visits if is_done)]
        pending = [visit for visit, is_done in visits if not is_done]
        done, ahead = ([visit.stop for visit in part if visit.stop is not None] for part in (reached[1:], pending))
        last, following = reached[-1], (*pending, end)[0]
        has_gone_on = last.departure < now
        if not done and (not has_gone_on or (is_broken and following.arrival > now)):
            return None
        if not has_gone_on or (is_broken and following.arrival > now):
            reached[-1] = replace(last, departure=last.departure + delay)
            return Progress(self._with_legs(reached), done, ahead, done + ahead)
        has_ended = following is end and following.arrival <= now
        arrival = following.arrival if has_ended else following.arrival + delay
        arrival = max(arrival, now) if self._is_overdue(following, now) else arrival
        visit, is_served = self._arriving(following, last, arrival)
        is_customer = visit.stop is not None and visit.stop not in self.problem.depots
        if is_customer and (is_broken or visit.stop in cancelled or not is_served):
            leaves = max(arrival, now)
            *before, passing = self._with_legs([*reached, replace(visit, start=arrival, departure=leaves)])
            return Progress([*before, replace(passing, is_late=False)], done, ahead, done + ahead, is_pass=True)
        return Progress(self._with_legs([*reached, visit]), done, ahead[1:], done + ahead)

    def _visits(self, now: float) -> tuple[Visit, list[tuple[Visit, bool]], Visit]:
        """The start, each stop with whether it is done, and the end. What is said to be done is so by `now`."""
        stops = [self.kind.start, *self.route, self.kind.end]
        start, *visits, end = (
            Visit(stop, 0.0, call.arrival, call.start, call.departure, breaks=call.breaks)
            for stop, call in zip(stops, self.calls, strict=True)
        )
        statuses = [call.status for call in self.calls[1:-1]]
        last_said = max((index for index, status in enumerate(statuses) if status == "done"), default=-1)
        found, is_held_up, settled = [], False, self._settled
        for index, (visit, status) in enumerate(zip(visits, statuses, strict=True)):
            is_due = index <= last_said or (visit.start <= now and not is_held_up)
            is_done = index < settled or (is_due and status != "open")
            is_held_up |= not is_done
            found.append((_no_later_than(visit, now) if is_done else visit, is_done))
        return (_no_later_than(start, now) if last_said >= 0 else start), found, end

    @property
    def _settled(self) -> int:
        """How many of the route's stops an earlier replanning has taken as done."""
        done = self.problem.day.past.done
        return max((index + 1 for index, stop in enumerate(self.route) if stop in done), default=0)

    def _is_overdue(self, visit: Visit, now: float) -> bool:
        """A stop that is open, though it was to begin by now."""
        return visit.stop in self.route and visit.stop not in self.problem.depots and visit.start <= now

    def _arriving(self, planned: Visit, last: Visit, arrival: float) -> tuple[Visit, bool]:
        """And whether it may still be served then."""
        problem, stop, service = self.problem, planned.stop, planned.departure - planned.start
        arrival, earliest = max(arrival, last.departure), max(arrival, last.departure, planned.start)
        breaks = tuple(each for each in planned.breaks if each[0] >= last.departure - problem.time_tolerance)
        if stop is None or stop in problem.depots:
            return Visit(stop, 0.0, arrival, earliest, earliest + service, breaks=breaks), True
        windows = problem.allowed_windows_of(stop)
        start = next(
            (max(earliest, opens) for opens, closes in windows if earliest <= closes + problem.time_tolerance), math.inf
        )
        return Visit(stop, 0.0, arrival, start, start + service, breaks=breaks), start < math.inf

    def _with_legs(self, visits: list[Visit]) -> list[Visit]:
        problem, found = self.problem, visits[:1]
        for visit in visits[1:]:
            ends = found[-1].stop, visit.stop
            leg = 0.0 if None in ends else float(problem.distance(*ends, self.kind))
            closes = (
                math.inf
                if visit.stop in (None, *problem.depots)
                else problem.allowed_windows_of(visit.stop or 0)[-1][1]
            )
            found.append(replace(visit, leg=leg, is_late=visit.start > closes + problem.time_tolerance))
        return found


def _no_later_than(visit: Visit, now: float) -> Visit:
    if visit.start <= now:
        return visit
    breaks = tuple(each for each in visit.breaks if each[1] <= now)
    return replace(visit, arrival=min(visit.arrival, now), start=now, departure=now, breaks=breaks)
