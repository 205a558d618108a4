"""What a user can say about a problem besides its file."""

from dataclasses import dataclass
from typing import Any

from islands.problem import Rounding


@dataclass(frozen=True)
class ReadOptions:
    """Each of these overrides what the file says."""

    capacity: float | None = None
    vehicles: int | None = None
    rounding: Rounding | None = None

    def over(self, **from_file: Any) -> dict[str, Any]:
        given = {"capacity": self.capacity, "vehicles": self.vehicles, "rounding": self.rounding}
        return from_file | {name: value for name, value in given.items() if value is not None}
