"""An island's sense of time: the wall clock, or counted work when a run must be repeatable."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

SLICE_SECONDS = 0.02
_TELLING_SECONDS = 0.002  # a shorter slice is mostly overhead
_FIRST_PACE = 0.02  # of the nominal rate, until a slice has shown how long steps take
_MOST_SPEED_UP = 4  # from one slice to the next


@dataclass
class Portion:
    steps: int
    done: int  # lowered by work that ends early
    is_cut: bool = False

    def cut_at(self, done: int) -> None:
        """For a kernel that may stop early since it has worked for a whole slice."""
        self.done, self.is_cut = done, done < self.steps


class Clock:
    """Seconds since the run began."""

    def __init__(self, elapsed: float = 0.0) -> None:
        self._origin = time.monotonic() - elapsed
        self._rates: dict[str, float] = {}
        self._last_rates: dict[str, float] = {}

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
        safe_rate = self._safe_rate(work, rate)
        steps, began = max(1, int(safe_rate * min(at_most, SLICE_SECONDS))), self.now()
        portion = Portion(steps, steps)
        yield portion
        self.charge(max(1, steps if portion.is_cut else portion.done) / rate)
        if portion.done < steps and not portion.is_cut:
            return
        seconds = max(self.now() - began, 1e-6)
        seen = self._last_rates[work] = portion.done / seconds
        if at_most >= _TELLING_SECONDS and (safe_rate == rate or seconds >= _TELLING_SECONDS):
            # Capped, so that a run of easy steps does not make the next slice overlong.
            self._rates[work] = 0.8 * rate + 0.2 * min(seen, 2 * rate)

    def _safe_rate(self, work: str, rate: float) -> float:
        """The mean follows slowly, and steps on long routes are a thousand times slower than the nominal ones."""
        last = self._last_rates.get(work)
        return _FIRST_PACE * rate if last is None else min(rate, _MOST_SPEED_UP * last)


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

    def _safe_rate(self, work: str, rate: float) -> float:
        return rate
