"""Which plan the next member is annealed from. A member inherits its parent's coarse shape, so shapes are selected."""

import math
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.search.mates import Mates

_RECENT_MEMBERS = 4
_SURVIVING_SHARE = 0.2  # of the islands' first shapes, roughly. A faster selection leaves EAX too little to work with
_SWITCH_PROBABILITY = 0.3


class Annealed(NamedTuple):
    member: Individual
    with_absences: bool


class Lineage:
    def __init__(
        self,
        start: Individual,
        kept: Sequence[Individual],
        size: int,
        needs_absences: bool | None,
        further_starts: Sequence[Individual] = (),
    ) -> None:
        """If it is not known whether anneals need absences, that is inherited too, and now and then switched."""
        self._starts = [Annealed(each, bool(needs_absences)) for each in (start, *further_starts)]
        self._may_switch = needs_absences is None
        self._good_share = _SURVIVING_SHARE ** (1 / size)  # of the islands: the others take a parent from these
        self._made = [Annealed(member, bool(needs_absences)) for member in kept]

    def add(self, annealed: Annealed) -> None:
        self._made.append(annealed)

    def parent(self, mates: Mates, random: Random) -> Annealed:
        if len(self._made) < len(self._starts):
            return self._starts[len(self._made)]
        own = min(self._made[-_RECENT_MEMBERS:], key=lambda annealed: annealed.member.score)
        theirs = [each.members[-_RECENT_MEMBERS:] for each in mates.subpopulations]
        bests = [own.member, *(min(recent, key=lambda member: member.score) for recent in theirs)]
        bests.sort(key=lambda member: member.score)
        good = bests[: math.ceil(self._good_share * len(bests))]
        return own if own.member in good else own._replace(member=random.choice(good))

    def allows_absences(self, parent: Annealed, random: Random) -> bool:
        return parent.with_absences != (self._may_switch and random.random() < _SWITCH_PROBABILITY)
