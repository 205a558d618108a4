"""What a problem's numbers count, as far as that is known."""

from dataclasses import dataclass

from vrptw_islands.islands.model.values.arrays import LARGEST

TOLERANCE = 1e-6  # by which a plan may pass a limit
_RELATIVE_TOLERANCE = 1e-13  # some 500 roundings of a float


def tolerance_at(clock: float) -> float:
    """Floats are 2.4e-7 apart around a Unix time, and 2.4e-4 around one in milliseconds."""
    return max(TOLERANCE, _RELATIVE_TOLERANCE * clock)


@dataclass(frozen=True)
class Units:
    clock_times: bool  # whether times are minutes after midnight
    distance_unit: str = ""  # or km
    time_unit: str = ""  # or min
    time_tolerance: float = TOLERANCE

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
