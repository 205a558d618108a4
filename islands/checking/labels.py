"""Every way in which a route can keep its windows and take its breaks.

A label is one choice of windows and of legs for breaks. If the vehicle leaves at t, it has got this far at
max(t + busy, floor), provided that t is between `leave_from` and `leave_by`.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from vrptw_islands.islands.model.fleet import Kind, Window

Rests = tuple[Window, ...]  # the windows in which the breaks on one leg begin


class Call(NamedTuple):
    """A stop on a route, with the leg that leads to it."""

    stop: int | None
    leg: float
    leg_time: float
    windows: tuple[Window, ...]
    service: float
    loaded: float = -math.inf  # it cannot begin sooner, for the release of its trip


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
    calls: list[Call]  # with the start and the end
    kind: Kind
    tolerance: float
    break_after: float

    def without_breaks(self) -> Self:
        return replace(self, kind=replace(self.kind, breaks=(), may_skip_break=False))

    def on_time(self) -> list[Label]:
        """Those of the whole route. There are none if it cannot keep its windows."""
        labels = [label for label in self._first_labels() if label.floor <= self.kind.leave_by + self.tolerance]
        for call in self.calls[1:]:
            labels = self._advanced(labels, call)
        return self._finished(labels)

    def however_late(self) -> list[Label]:
        """For a kind without breaks. A stop that is late is served at once, and may become no later."""
        labels = self._first_labels()
        for call in self.calls[1:]:
            soonest = labels[0]
            begins = max(soonest.floor + call.leg_time, call.loaded, call.windows[-1][0])
            labels = self._advanced(labels, call) or self._advanced(
                [soonest], call._replace(windows=((call.windows[-1][0], begins),))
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

    def _finished(self, labels: list[Label]) -> list[Label]:
        kind = self.kind
        whole = [label for label in labels if label.breaks == len(kind.breaks)]
        if kind.may_skip_break:
            closes = kind.breaks[0].windows[-1][1]
            back_early = (label for label in labels if not label.breaks and label.floor <= closes + self.tolerance)
            whole += [
                label._replace(leave_by=min(label.leave_by, closes - label.busy), skips=True) for label in back_early
            ]
        return [label for label in whole if not (label.skips and label.duration > self.break_after + self.tolerance)]

    def _advanced(self, labels: list[Label], call: Call) -> list[Label]:
        arrivals = (each for label in labels for each in self._crossings(label, call, (), label.floor + call.leg_time))
        return _undominated([served for arrival, rests in arrivals for served in self._services(arrival, rests, call)])

    def _crossings(self, label: Label, call: Call, rests: Rests, arrival: float) -> Iterator[tuple[Label, Rests]]:
        """The arrival with each choice of breaks on a leg. The vehicle drives on while it waits for one to begin."""
        yield label._replace(floor=arrival, busy=label.busy + call.leg_time), rests
        if label.breaks == len(self.kind.breaks):
            return
        length, windows = self.kind.breaks[label.breaks]
        for opens, closes in windows:
            if label.floor <= closes + self.tolerance:
                begins = max(label.floor, opens)
                rested = label._replace(
                    floor=begins + length,
                    busy=label.busy + length,
                    leave_by=min(label.leave_by, closes - label.busy),
                    breaks=label.breaks + 1,
                )
                yield from self._crossings(rested, call, (*rests, (opens, closes)), max(arrival, begins) + length)

    def _services(self, label: Label, rests: Rests, call: Call) -> Iterator[Label]:
        """In each window that it can reach."""
        for opens, closes in call.windows:
            begins = max(label.floor, opens, call.loaded)
            if begins <= closes + self.tolerance:
                yield label._replace(
                    floor=begins + call.service,
                    busy=label.busy + call.service,
                    leave_by=min(label.leave_by, closes - label.busy) if math.isfinite(begins) else label.leave_by,
                    history=(label.history, rests, (opens, closes)),
                )


def _undominated(labels: list[Label]) -> list[Label]:
    kept, latest = [], dict[tuple[int, bool], float]()
    for label in sorted(labels, key=lambda label: (label.floor, -label.leave_by)):
        if (group := (label.breaks, label.skips)) not in latest or label.leave_by > latest[group]:
            kept.append(label)
            latest[group] = label.leave_by
    return kept
