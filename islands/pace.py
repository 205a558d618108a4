"""How often an island talks to the coordinator."""

from dataclasses import dataclass

_SMALL_ARCHIPELAGO, _MOST_SLOWING = 16, 10


@dataclass(frozen=True)
class Pace:
    """The shortest pauses, in seconds. They grow with the archipelago, so that the coordinator's load does not."""

    report: float
    cooperation: float
    round: float  # of a joint anneal, which should dwarf an exchange

    @classmethod
    def of(cls, islands: int) -> "Pace":
        slowing = min(max(1.0, islands / _SMALL_ARCHIPELAGO), _MOST_SLOWING)
        return cls(0.25 * slowing, 0.1 * slowing, 0.15 * slowing)
