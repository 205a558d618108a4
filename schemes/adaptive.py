"""The scheme that the paper's section 6 leaves as future work: a ring or KS, as the search requires."""

import math
from collections.abc import Sequence
from random import Random

from vrptw_islands.schemes.base import Course, Habitat, Master, Offer, Plan, Scheme, Vitals, best_distinct
from vrptw_islands.schemes.pools import KnowledgeSynchronization
from vrptw_islands.schemes.rings import Ring

_SHORTEST_INTERVAL, _REFILL_INTERVAL, _LONGEST_INTERVAL = 2, 10, 20
_SLOWING = 3  # at half of the planned diversity, the ring turns eight times as seldom
_COLLAPSED_SHARE = 0.3  # of the peak diversity
_REFILL_SHARE = 0.25  # of the population
_RING, _KS, _REFILL = "ring", "ks", "refill"


class Adaptive(Scheme):
    """Steers each island's diversity along a curve that reaches 0 as the budget ends.

    KS uses diversity up and a ring preserves it. A population that has lost it is refilled from the other islands.
    """

    name = "adaptive"

    def __init__(self) -> None:
        self._peak, self._first_progress = 0.0, 1.0  # on the master, as are the manners
        self._manners: dict[int, str] = {}
        self._own_manner = _RING

    def steer(self, master: Master, island: int) -> Course | None:
        if (vitals := master.vitals.get(island)) is None:
            return None
        self._peak = max(self._peak, vitals.diversity)
        self._first_progress = min(self._first_progress, vitals.progress)
        course = self._course(vitals)
        self._manners[island] = course.manner
        return course

    def follow(self, course: Course) -> None:
        self._own_manner = course.manner

    def select(self, master: Master, island: int, turn: int) -> list[Offer]:
        manner = self._manners.get(island, _RING)
        if manner == _REFILL:
            return best_distinct(master.latest.values(), max(2, round(_REFILL_SHARE * master.population)))
        return _fixed(manner).select(master, island, turn)

    def receive(self, habitat: Habitat, immigrants: Sequence[Plan], rng: Random) -> None:
        _fixed(self._own_manner).receive(habitat, immigrants, rng)

    def _course(self, vitals: Vitals) -> Course:
        if vitals.diversity <= _COLLAPSED_SHARE * self._peak:
            return Course(_REFILL, _REFILL_INTERVAL)
        left = (1 - vitals.progress) / (1 - self._first_progress) if vitals.progress < 1 else 0.0
        planned = self._peak * math.sqrt(left)
        if vitals.diversity > planned:
            return Course(_KS, _SHORTEST_INTERVAL)
        interval = round(_SHORTEST_INTERVAL * (planned / vitals.diversity) ** _SLOWING)
        return Course(_RING, min(interval, _LONGEST_INTERVAL))


def _fixed(manner: str) -> Scheme:
    return Ring() if manner == _RING else KnowledgeSynchronization()
