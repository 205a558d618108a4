"""Every way in which a route can keep its windows and take its breaks.

A label is one choice of windows and of legs for breaks. If the vehicle leaves at t, it has got this far at
max(t + busy, floor), provided that t is between `leave_from` and `leave_by`.
"""

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain
from operator import itemgetter
from typing import Any, NamedTuple, Self

from vrptw_islands.islands.model.fleet import Break, Kind, Window

_LONG_ROUTE = 100  # calls

Rests = tuple[Window, ...]  # the windows in which the breaks on one leg begin


class Call(NamedTuple):
    """A stop on a route, with the leg that leads to it."""

    stop: int | None
    leg: float
    leg_time: float
    windows: tuple[Window, ...]
    service: float
    loaded: float = -math.inf  # it cannot begin sooner, for the release of its trip
    late_from: float = math.inf  # where it may be late, its last window stays open beyond this
    late_cost: float = 0.0
    barred: frozenset[int] = frozenset()  # the breaks for which too much is on board on its leg

    def begins_at(self, arrival: float, tolerance: float) -> float:
        """Infinite if it has closed."""
        arrival = max(arrival, self.loaded)
        index = _first_open(self, arrival - tolerance)
        if index == len(self.windows) or self.windows[index][0] > self.windows[index][1] + tolerance:
            return math.inf
        return max(arrival, self.windows[index][0])

    def begins_by(self, begins: float, tolerance: float) -> float:
        """How far that can be put off, in the same window and with no further lateness."""
        return max(begins, min(self.late_from, self.windows[_first_open(self, begins - tolerance)][1]))

    def never_closing(self) -> "Call":
        *earlier, (opens, closes) = self.windows
        return self._replace(windows=(*earlier, (opens, math.inf)), late_from=min(self.late_from, closes))

    def lateness_at(self, begins: float, tolerance: float) -> float:
        return self.late_cost * (begins - self.late_from) if begins > self.late_from + tolerance else 0.0


class Label(NamedTuple):
    floor: float
    busy: float
    leave_from: float
    leave_by: float
    breaks: int = 0  # taken, or not due
    skips: bool = False  # the break, which its route is not to span
    evades: bool = False  # it, by leaving later than it could
    history: Any = None  # that before, the rests on the last leg, and the window of the last stop

    @property
    def duration(self) -> float:
        return max(self.busy, self.floor - max(self.leave_from, self.leave_by))

    def moved_on(self, floor: float, busy_for: float, leave_by: float, history: Any) -> "Label":
        """Three times as quick as `_replace`, and long routes have many labels."""
        return Label(
            floor, self.busy + busy_for, self.leave_from, leave_by, self.breaks, self.skips, self.evades, history
        )

    @property
    def choices(self) -> list[tuple[Rests, Window]]:
        """For each call behind the start."""
        found, link = [], self.history
        while link is not None:
            link, rests, window = link
            found.append((rests, window))
        return found[::-1]


@dataclass(frozen=True)
class Labelling:
    calls: tuple[Call, ...]  # with the start and the end
    kind: Kind
    tolerance: float
    break_after: float

    def without_breaks(self) -> Self:
        return replace(self, kind=replace(self.kind, breaks=(), may_skip_break=False))

    def on_time(self) -> list[Label]:
        """Those of the whole route. There are none if it cannot keep its windows."""
        return self._on_time() if len(self.calls) < _LONG_ROUTE else _remembered(self)

    def _on_time(self) -> list[Label]:
        has_choices = self.kind.breaks or any(len(call.windows) > 1 for call in self.calls)
        labels = self._whole(only_soonest=True)
        if has_choices and any(label.duration > label.busy for label in labels):  # else no later start is shorter
            labels = self._whole(only_soonest=False)
        return list(filter(self._is_rested, labels))

    def can_end_within(self, duration: float) -> bool:
        def is_short(label: Label) -> bool:
            return self._is_rested(label) and label.duration <= duration + self.tolerance

        plain = self._plain_duration()  # this is asked for every stop, and labels are slow
        if math.isfinite(plain) and plain <= duration:
            return True
        return any(map(is_short, self._whole(only_soonest=True))) or any(map(is_short, self.on_time()))

    def _plain_duration(self) -> float:
        """Of a day that leaves in time for its first stop, and rests only when it must. Infinite if that fails."""
        kind, (start, first, *_) = self.kind, self.calls
        leaves = max(kind.ready, start.loaded, min(first.windows[0][0] - first.leg_time, kind.leave_by))
        if leaves > kind.leave_by:
            return math.inf
        if kind.may_skip_break:
            ends = _end_of_day(self.calls, leaves, ())
            is_outside = leaves >= kind.skips_from or ends <= kind.breaks[0].windows[-1][1]
            if is_outside and ends - leaves <= self.break_after:
                return ends - leaves
        return _end_of_day(self.calls, leaves, kind.breaks) - leaves

    def however_late(self) -> list[Label]:
        """For a kind without breaks. A stop that is late is served at once, and may become no later."""
        labels = self._first_labels()
        for call in self.calls[1:]:
            soonest = labels[0]
            begins = max(soonest.floor + call.leg_time, call.loaded, call.windows[-1][0])
            labels = self._advanced(labels, call, False) or self._advanced(
                [soonest], call._replace(windows=((call.windows[-1][0], begins),)), False
            )
        return labels

    def _first_labels(self) -> list[Label]:
        kind = self.kind
        leaves = max(kind.ready, self.calls[0].loaded)
        labels = [Label(leaves, 0.0, leaves, kind.leave_by)]
        if kind.may_skip_break:
            later = max(leaves, kind.skips_from)
            labels.append(Label(later, 0.0, later, kind.leave_by, breaks=1, skips=True, evades=later > leaves))
        return labels

    def _whole(self, only_soonest: bool) -> list[Label]:
        """With `only_soonest`, just the choices that are best for the earliest departure."""
        kind = self.kind
        labels = [label for label in self._first_labels() if label.floor <= kind.leave_by + self.tolerance]
        for call in self.calls[1:]:
            labels = self._advanced(labels, call, only_soonest)
        whole = [label for label in labels if label.breaks == len(kind.breaks)]
        if kind.may_skip_break:
            closes = kind.breaks[0].windows[-1][1]
            back_early = (label for label in labels if not label.breaks and label.floor <= closes + self.tolerance)
            whole += [each._replace(leave_by=min(each.leave_by, closes - each.busy), skips=True) for each in back_early]
        return whole

    def _is_rested(self, label: Label) -> bool:
        return not (label.skips and label.duration > self.break_after + self.tolerance)

    def _advanced(self, labels: list[Label], call: Call, only_soonest: bool) -> list[Label]:
        served = [
            each
            for label in labels
            for arrival, rests in self._crossings(label, call, (), label.floor + call.leg_time, only_soonest)
            for each in self._services(arrival, rests, call, only_soonest)
        ]
        return served if len(served) < 2 else _undominated(served, only_soonest)

    def _crossings(
        self, label: Label, call: Call, rests: Rests, arrival: float, only_soonest: bool
    ) -> Iterator[tuple[Label, Rests]]:
        """The arrival with each choice of breaks on a leg. The vehicle drives on while it waits for one to begin."""
        if label.breaks == len(self.kind.breaks):
            yield label.moved_on(arrival, call.leg_time, label.leave_by, label.history), rests
            return
        length, windows = self.kind.breaks[label.breaks]
        if label.floor > windows[-1][1] + self.tolerance:  # it has missed its break
            return
        leave_by = min(label.leave_by, windows[-1][1] - label.busy)
        yield label.moved_on(arrival, call.leg_time, label.leave_by, label.history), rests
        if label.breaks in call.barred:
            return
        latest_arrival = arrival if only_soonest else max(arrival, leave_by + label.busy + call.leg_time)
        has_next_leg = call is not self.calls[-1] and not self.kind.break_loads
        if has_next_leg and _done_by(call, latest_arrival) <= windows[0][0]:
            return  # the break loses nothing by waiting for the next leg
        for opens, closes in windows:
            if label.floor <= closes + self.tolerance:
                begins = max(label.floor, opens)
                rested = label._replace(
                    floor=begins + length,
                    busy=label.busy + length,
                    leave_by=min(label.leave_by, closes - label.busy),
                    breaks=label.breaks + 1,
                )
                later = max(arrival, begins) + length
                yield from self._crossings(rested, call, (*rests, (opens, closes)), later, only_soonest)

    def _services(self, label: Label, rests: Rests, call: Call, only_soonest: bool) -> Iterator[Label]:
        """In each window that it can reach, until one allows as late a start as any."""
        earliest = max(label.floor, call.loaded)
        for opens, closes in call.windows[_first_open(call, earliest - self.tolerance) :]:
            begins = max(earliest, opens)
            if begins > closes + self.tolerance:  # a depot that opens after the shift
                return
            leave_by = min(label.leave_by, closes - label.busy) if math.isfinite(begins) else label.leave_by
            yield label.moved_on(begins + call.service, call.service, leave_by, (label.history, rests, (opens, closes)))
            if only_soonest or leave_by == label.leave_by:
                return


@lru_cache(maxsize=16)
def _remembered(day: Labelling) -> list[Label]:
    """The checker, the summary and each output ask for the same routes, and a long one can take a second."""
    return day._on_time()


def _end_of_day(calls: Sequence[Call], clock: float, breaks: Sequence[Break]) -> float:
    """With each break on the last leg that it can wait for."""
    pending = deque(breaks)
    for call in calls[1:]:
        arrival = clock + call.leg_time
        while pending and (call is calls[-1] or _done_by(call, arrival) > pending[0].windows[-1][1]):
            length, windows = pending.popleft()
            begins = next((max(clock, opens) for opens, closes in windows if clock <= closes), math.inf)
            clock = begins + length
            arrival = max(arrival, begins) + length
        opens, closes = call.windows[-1]
        if max(arrival, opens, call.loaded) > closes:
            return math.inf
        clock = _done_by(call, arrival)
    return clock


def _first_open(call: Call, clock: float) -> int:
    """The number of the first window that has not closed."""
    return bisect_left(call.windows, clock, key=itemgetter(1))


def _done_by(call: Call, arrival: float) -> float:
    """If it can be served at all, after that arrival or an earlier one."""
    opens, _ = call.windows[min(_first_open(call, arrival), len(call.windows) - 1)]
    return max(arrival, opens, call.loaded) + call.service


def _undominated(labels: list[Label], only_soonest: bool) -> list[Label]:
    """In the order of their floors. For every departure, one that is kept is as early as any."""
    groups: dict[tuple[int, bool], list[Label]] = {}
    for label in sorted(labels, key=lambda label: (label.floor, -label.leave_by)):
        kept = groups.setdefault((label.breaks, label.skips), [])
        if kept and (only_soonest or label.leave_by <= kept[-1].leave_by):
            continue
        if len(kept) > 1 and label.floor - label.busy <= kept[-2].leave_by:  # it takes over with no wait
            kept.pop()
        kept.append(label)
    return sorted(chain(*groups.values()), key=lambda label: label.floor)
