"""How often an island talks to the coordinator."""

import math
from dataclasses import dataclass

_SMALL_ARCHIPELAGO = 16
_REPORT_PAUSE, _COOPERATION_PAUSE, _LONGEST_FOLLOW_UP = 0.25, 0.1, 0.25
_LONGEST_PAUSE = 2.5  # an island hears of a stop only when it reports
SHARE_OF_PATIENCE = 0.2  # so that a short one is not mostly spent unaware of what was found
_SHARING_PAUSE = 0.002  # of the time so far
_SHORTEST_ROUND, _PARTS_A_SECOND = 0.1, 300


@dataclass(frozen=True)
class Pace:
    """The shortest pauses, in seconds. They grow with the archipelago, so that the coordinator's load does not."""

    report: float
    cooperation: float
    round: float  # of a joint anneal, which should dwarf an exchange

    @classmethod
    def of(cls, islands: int, patience: float | None = None) -> "Pace":
        slowing = max(1.0, islands / _SMALL_ARCHIPELAGO)
        report, cooperation = (min(pause * slowing, _LONGEST_PAUSE) for pause in (_REPORT_PAUSE, _COOPERATION_PAUSE))
        report = min(report, slowing * SHARE_OF_PATIENCE * (patience or math.inf))
        return cls(report, cooperation, min(max(_SHORTEST_ROUND, islands / _PARTS_A_SECOND), _LONGEST_PAUSE))

    @property
    def follow_up(self) -> float:
        """For how long after a co-operation an island may offer a new best plan out of turn."""
        return min(_LONGEST_FOLLOW_UP, self.cooperation - _COOPERATION_PAUSE)

    def sharing(self, elapsed: float) -> float:
        """Between two swaps of a shared population's members: a long run has no need of ten a second."""
        return max(self.cooperation, min(_SHARING_PAUSE * elapsed, _LONGEST_PAUSE))
