"""What a user can say about a problem besides its file."""

from dataclasses import dataclass
from typing import Any, Literal

from vrptw_islands.islands.model.problem import Rounding, StopId

DecimalMark = Literal[".", ","]
CAVEAT = "Note: "  # begins a note on something that was assumed


@dataclass(frozen=True)
class ReadOptions:
    """Each of these overrides what the file says."""

    capacity: float | None = None
    vehicles: int | None = None
    rounding: Rounding | None = None
    speed: float | None = None
    depot: StopId | None = None
    distances: Any = None  # a path, or an array in the order of the file's stops
    durations: Any = None
    encoding: str | None = None
    decimal: DecimalMark | None = None
    sheet: str | None = None
