"""What an island does next, as pure functions of its budget."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from vrptw_islands.islands.search.auto.tunables import LONG_ANNEALS, PASSES, SIZES


class NextStage(Enum):
    RESTART = auto()  # build a new population, and breed it
    ANNEAL_LONG = auto()  # put the time into one plan
    RENEW = auto()  # reheat the best plan, or parts of it, for the population that there is


class Occasion(Enum):
    """Why the island has to choose."""

    NEW_PASS = auto()
    RESTORED = auto()  # the population that it was restored with has stalled
    STALLED = auto()


@dataclass(frozen=True)
class Budget:
    pass_seconds: float
    seconds_left: float  # of the pass
    affordable_size: int  # of a population. 0 if there is no time for one
    chosen_size: int | None  # by the user
    ends_with_parts: bool

    @property
    def size(self) -> int:
        return self.chosen_size or self.affordable_size


def next_stage(budget: Budget, occasion: Occasion) -> NextStage:
    is_time_for_parts = budget.ends_with_parts and budget.seconds_left < PASSES.restart_share * budget.pass_seconds
    if occasion is Occasion.NEW_PASS:
        return NextStage.RESTART if budget.size and not is_time_for_parts else NextStage.ANNEAL_LONG
    if budget.chosen_size:  # one such population fills its pass
        return NextStage.RENEW
    if budget.affordable_size and not is_time_for_parts:
        return NextStage.RESTART
    if occasion is Occasion.RESTORED and budget.seconds_left > PASSES.anew_share * budget.pass_seconds:
        return NextStage.ANNEAL_LONG
    return NextStage.RENEW


def first_size(budget: Budget, restored: int, had_bred: bool) -> int:
    """Of the first population, with the members that the island was restored with. 0 calls for a long anneal."""
    if budget.chosen_size or restored <= 1:
        return budget.size
    return restored if had_bred else restored + budget.affordable_size


def affordable_size(anneals: float, breeders: int, customers: int) -> int:
    """For an island that has time for so many `anneals` that are deep enough. 0 if that is too few."""
    if anneals < SIZES.fewest_own or anneals * breeders < SIZES.smallest:
        return 0
    size = min(anneals, math.sqrt(anneals * SIZES.linear / breeders))
    different_plans = 2 * customers + 8  # about as many good ones as a tiny problem has
    return int(min(max(size, SIZES.fewest_own), SIZES.largest, different_plans))


def long_anneal_share(depth: float) -> float:
    """Of the time, where parts follow. `depth` is what the anneal would reach with all of it."""
    doublings = math.log2(max(1.0, depth / LONG_ANNEALS.shallow_depth))
    return max(1 - LONG_ANNEALS.share_a_doubling * doublings, LONG_ANNEALS.least_share)


def is_worth_resuming(progress: float, seconds: float, seconds_left: float) -> bool:
    """Of an anneal that was to take `seconds`."""
    return progress >= LONG_ANNEALS.resumed_from and seconds_left < LONG_ANNEALS.most_stretch * seconds
