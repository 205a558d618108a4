"""What a problem's numbers count, as far as that is known."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

from vrptw_islands.islands.model.values.arrays import LARGEST

TOLERANCE = 1e-6  # by which a plan may pass a limit
_RELATIVE_TOLERANCE = 1e-13  # some 500 roundings of a float
DAY = 24 * 60  # minutes
MOST_DAYS = 3660  # beyond which a time is no date


def tolerance_at(clock: float) -> float:
    """Floats are 2.4e-7 apart around a Unix time, and 2.4e-4 around one in milliseconds."""
    return max(TOLERANCE, _RELATIVE_TOLERANCE * clock)


@dataclass(frozen=True)
class Units:
    clock_times: bool  # whether times are minutes after midnight
    distance_unit: str = ""  # or km
    time_unit: str = ""  # or min
    time_tolerance: float = TOLERANCE
    first_day: date | None = None  # of windows that are on several dates
    load_units: tuple[str, ...] = ()  # such as kg, for each load. An empty one is not known

    @property
    def times_a_wage(self) -> int:
        """A wage is for an hour where time is in minutes, and else for one unit."""
        return 60 if self.time_unit else 1

    def show_time(self, time: float) -> str:
        if not (self.clock_times and 0 <= time < LARGEST):
            return f"{time:.10g}"
        minutes, seconds = divmod(round(60 * time), 60)
        shown = f"{minutes // 60:02}:{minutes % 60:02}"
        return f"{shown}:{seconds:02}" if seconds else shown

    def moment(self, time: float, beside: float | None = None) -> str:
        """For people, with its day where that is not the first. Here and below, it is told apart from `beside`."""
        if not self.clock_times:
            return f"{_number(time, beside)} {self.time_unit}".rstrip()
        if not 0 <= time < MOST_DAYS * DAY or (self.first_day is None and time <= DAY):
            return self.show_time(time)
        days, minutes = divmod(round(60 * time) / 60, DAY)
        if self.first_day is None:
            return f"{self.show_time(minutes)} (day {days + 1:.0f})"
        day = self.first_day + timedelta(days)
        return f"{day:%a} {day.day} {day:%b} {self.show_time(minutes)}"

    def length(self, time: float, beside: float | None = None) -> str:
        """Of time, such as 6 h 43 min."""
        if not (self.time_unit and 0 <= time < LARGEST):
            return _number(time, beside)
        is_close = beside is not None and math.isfinite(beside) and round(time) == round(beside) and time != beside
        minutes, seconds = divmod(math.ceil(60 * time - 1e-7), 60) if is_close else (round(time), 0)
        hours, minutes = divmod(minutes, 60)
        parts = [f"{count} {unit}" for count, unit in ((hours, "h"), (minutes, "min"), (seconds, "s")) if count]
        return " ".join(parts) or "0 min"

    def distance(self, distance: float, beside: float | None = None) -> str:
        return f"{_number(distance, beside)} {self.distance_unit}".rstrip()

    def load(self, index: int, amount: float, beside: float | None = None) -> str:
        return f"{_number(amount, beside)} {self.load_unit(index)}".rstrip()

    def load_unit(self, index: int) -> str:
        return self.load_units[index] if self.load_units else ""


def _number(value: float, beside: float | None) -> str:
    """With two decimals, or as many as it takes."""
    others = [0.0] if beside is None else [0.0, beside]
    decimals = 2
    while decimals < 10 and any(
        value != other and round(value, decimals) == round(other, decimals) for other in others
    ):
        decimals += 1
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".") if abs(value) < LARGEST else f"{value:g}"
