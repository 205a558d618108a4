"""Every useful way to place the breaks on a route that leaves at a known time.

A *break by the hour* is taken when a limit on work or on driving is reached, even in the middle of a leg, or on
arrival, where the vehicle would wait or could not finish the service. A *listed break* has windows of its own.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from vrptw_islands.islands.checking.timing.labels import Call
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.traffic import Traffic


class Rest(NamedTuple):
    ahead: float  # the free time of the rest of the leg
    begins: float
    length: float
    opens: float | None = None  # of its window, if it may be taken sooner on its leg


class Progress(NamedTuple):
    """Without traffic, a start may be put off to `leave_by` and a break may last until `rest_until`."""

    clock: float
    leave_by: float
    rest_until: float
    lateness: float = 0.0  # its cost
    busy: float = 0.0  # all but waiting
    driving: float = 0.0
    worked: float = 0.0  # this and the next are since the last break
    driven: float = 0.0
    listed: int = 0  # breaks taken
    ahead: float = 0.0  # the free time of the rest of the leg
    rests: tuple[Rest, ...] = ()  # on this leg
    history: Any = None  # that before, and the rests on the leg to the last stop

    @property
    def stretch(self) -> float:
        """Of work, with the waits that cannot be avoided."""
        return max(self.worked, self.clock - self.rest_until)

    @property
    def duration(self) -> float:
        return max(self.busy, self.clock - self.leave_by)

    @property
    def rests_by_leg(self) -> list[tuple[Rest, ...]]:
        found, link = [], self.history
        while link is not None:
            link, rests = link
            found.append(rests)
        return found[::-1]


@dataclass(frozen=True)
class Resting:
    calls: tuple[Call, ...]
    kind: Kind
    traffic: Traffic
    tolerance: float
    is_plainest: bool = False  # then a break is taken on arrival only in a wait that is long enough, or if it must be

    def days(self, leaves: float) -> list[Progress]:
        """Of the whole route. There are none if it cannot keep its windows."""
        kind = self.kind
        leave_by = leaves if self.traffic else self.kind.leave_by
        found = [Progress(leaves, leave_by, leave_by + kind.rested_for, worked=-kind.rested_for, driven=kind.driven)]
        for call in self.calls[1:]:
            starts = (each._replace(ahead=call.leg_time) for each in found)
            arrivals = (arrival for start in starts for arrival in self._arrivals(start, call))
            found = self._undominated([served for arrival in arrivals for served in self._services(arrival, call)])
        return [each for each in found if each.listed == len(self.kind.breaks)]

    def _arrivals(self, here: Progress, call: Call) -> Iterator[Progress]:
        """With no further listed break on this leg, and with each number of them."""
        while True:
            arrival = self._arrived(here)
            yield arrival
            if here.listed == len(self.kind.breaks):
                return
            length, windows = self.kind.breaks[here.listed]
            is_done_before = call.begins_at(arrival.clock, self.tolerance) + call.service <= windows[0][0]
            window = next((each for each in windows if here.clock <= each[1] + self.tolerance), None)
            if window is None or (is_done_before and call is not self.calls[-1]):
                return
            here = self._after_listed_break(here, call, length, *window)

    def _arrived(self, here: Progress) -> Progress:
        while (here := self._driven(here, self._room(here))).ahead:
            here = self._rested(here, here.clock, self.kind.rest_length)
        return here

    def _after_listed_break(self, here: Progress, call: Call, length: float, opens: float, closes: float) -> Progress:
        """As early as it may be. Under a limit on driving, as late on its leg, since it then counts for that too."""
        if self.kind.rest_length:
            while True:
                here = self._driven(here, min(self._room(here), closes - here.clock))
                if not here.ahead or here.clock + self.kind.rest_length + self.tolerance >= opens:
                    break
                here = self._rested(here, here.clock, self.kind.rest_length)
            busy, movable_from = here.busy, None
        else:
            here = self._driven(here, opens - here.clock)
            busy, movable_from = here.busy - (call.leg_time - here.ahead), opens
        if not self.traffic:
            here = here._replace(leave_by=min(here.leave_by, closes - busy))
        return self._rested(here._replace(listed=here.listed + 1), max(here.clock, opens), length, movable_from)

    def _room(self, here: Progress) -> float:
        """How long it may drive on."""
        return min(self.kind.most_driving - here.driven, self.kind.most_work - here.stretch)

    def _driven(self, here: Progress, most: float) -> Progress:
        driving, ahead = self.traffic.arrival(here.clock, here.ahead) - here.clock, 0.0
        if driving > most + self.tolerance:
            driving = max(0.0, most)
            ahead = here.ahead - self.traffic.covered(here.clock, driving)
        sums = {name: getattr(here, name) + driving for name in ("clock", "busy", "driving", "worked", "driven")}
        return here._replace(ahead=ahead, **sums)

    def _rested(self, here: Progress, begins: float, length: float, opens: float | None = None) -> Progress:
        return here._replace(
            clock=begins + length,
            busy=here.busy + length,
            worked=0.0,
            driven=0.0,
            rest_until=begins + length if self.traffic else math.inf,
            rests=(*here.rests, Rest(here.ahead, begins, length, opens)),
        )

    def _services(self, arrival: Progress, call: Call) -> Iterator[Progress]:
        at_once = self._served(arrival, call)
        wait = call.begins_at(arrival.clock, self.tolerance) - arrival.clock
        is_worth_a_break = wait >= self.kind.rest_length - self.tolerance if self.is_plainest else wait > self.tolerance
        if at_once is not None and not (self.is_plainest and is_worth_a_break):
            yield at_once
        if not (self.kind.rest_length and (at_once is None or is_worth_a_break)):
            return
        if rested := self._served(self._rested(arrival, arrival.clock, self.kind.rest_length), call):
            yield rested

    def _served(self, here: Progress, call: Call) -> Progress | None:
        if math.isinf(begins := call.begins_at(here.clock, self.tolerance)):
            return None
        begin_by = call.begins_by(begins, self.tolerance)
        served = here._replace(
            clock=begins + call.service,
            lateness=here.lateness + call.lateness_at(begins, self.tolerance),
            busy=here.busy + call.service,
            worked=here.worked + call.service,
            rests=(),
            history=(here.history, here.rests),
        )
        if not self.traffic:
            leave_by, rest_until = (
                min(here.leave_by, begin_by - here.busy),
                min(here.rest_until, begin_by - here.worked),
            )
            served = served._replace(leave_by=leave_by, rest_until=rest_until)
        return served if served.stretch <= self.kind.most_work + self.tolerance else None

    def _undominated(self, found: list[Progress]) -> list[Progress]:
        kept: list[Progress] = []
        for each in found:
            if not any(self._dominates(other, each) for other in kept):
                kept = [*(other for other in kept if not self._dominates(each, other)), each]
        return kept

    def _dominates(self, one: Progress, other: Progress) -> bool:
        pairs = [(one.clock, other.clock), (one.lateness, other.lateness)]
        if self.traffic:
            pairs.append((one.driving, other.driving))
        else:
            pairs += [(one.busy, other.busy), (other.leave_by, one.leave_by)]
        if self.kind.most_driving < math.inf:
            pairs.append((one.driven, other.driven))
        if self.kind.most_work < math.inf:
            pairs += [(one.worked, other.worked), (other.rest_until, one.rest_until)]
        return one.listed == other.listed and all(own <= theirs + self.tolerance for own, theirs in pairs)
