"""An island's sense of time: the wall clock, or counted work when a run must be repeatable."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

SLICE_SECONDS = 0.02
_TELLING_SECONDS = 0.002  # a shorter slice is mostly overhead


@dataclass
class Portion:
    steps: int
    done: int  # lowered by work that ends early


class Clock:
    """Seconds since the run began."""

    def __init__(self, elapsed: float = 0.0) -> None:
        self._origin = time.monotonic() - elapsed
        self._rates: dict[str, float] = {}

    def now(self) -> float:
        return time.monotonic() - self._origin

    def charge(self, seconds: float) -> None:
        """Account for work that is thought to take this long. Real time passes by itself."""

    def rest(self, seconds: float) -> None:
        time.sleep(seconds)

    def rate(self, work: str, nominal_rate: float) -> float:
        """Steps a second, as last seen."""
        return self._rates.get(work, nominal_rate)

    @contextmanager
    def slice(self, work: str, nominal_rate: float, at_most: float = SLICE_SECONDS) -> Iterator[Portion]:
        """Give the number of steps that fill one slice, and learn from how long they take."""
        rate = self.rate(work, nominal_rate)
        steps, began = max(1, int(rate * min(at_most, SLICE_SECONDS))), self.now()
        portion = Portion(steps, steps)
        yield portion
        self.charge(max(1, portion.done) / rate)
        if portion.done == steps and at_most >= _TELLING_SECONDS:
            # Capped, so that a run of easy steps does not make the next slice overlong.
            seen = min(steps / max(self.now() - began, 1e-6), 2 * rate)
            self._rates[work] = 0.8 * rate + 0.2 * seen


class WorkClock(Clock):
    """Time passes only by `charge`, so that the same seed makes the same decisions on any machine."""

    def __init__(self) -> None:
        super().__init__()
        self._spent = 0.0

    def now(self) -> float:
        return self._spent

    def charge(self, seconds: float) -> None:
        self._spent += seconds

    def rate(self, work: str, nominal_rate: float) -> float:
        return nominal_rate
