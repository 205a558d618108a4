"""The values by which `auto` divides its time, each with its reason.

A share is one of the time that is left in a pass, unless it says otherwise. A depth is a number of annealing steps for
each customer.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Passes:
    share_of_patience: float = 0.45  # so that a whole pass has failed before the run can end
    restart_share: float = 0.35  # of the pass. With less left, parts gain more than a new population
    anew_share: float = 0.5  # of the pass. With more left, a restored island starts a long anneal afresh
    last_fleet_share: float = 0.3  # of the run. With less left, a smaller fleet could not be made short


@dataclass(frozen=True)
class Sizes:
    """Of a population."""

    smallest: int = 6  # fewer members give the crossover too little to work with
    linear: int = 20  # beyond this, further time goes half into more members, and half into better ones
    largest: int = 200
    fewest_own: int = 4  # of a shared population: coarse shapes are selected between one member and the next
    fresh: int = 24  # a restart that can afford this many leaves the best plan behind


@dataclass(frozen=True)
class Building:
    first_weight: float = 3  # on the first member's time, since it sets the coarse shape of those that follow
    # Many islands try short first members, which end in turn so that each can learn of the others.
    shared_first_weights: tuple[float, float] = (0.6, 1.6)
    descending_share: float = 0.85  # of many islands. The others keep the shape that the fleet stage gave
    crosses_with_best: int = 8  # after each member, so that a user who stops early has a good plan
    fresh_share: float = 0.03  # for reaching the fleet again from nothing


@dataclass(frozen=True)
class LongAnneals:
    draft_share: float = 0.04  # for the short anneal that comes first
    draft_depth: float = 400
    # Reheating small parts gains more than the end of a deep anneal would, so a deeper one gets a smaller share.
    shallow_depth: float = 500
    share_a_doubling: float = 0.13
    least_share: float = 0.48
    resumed_from: float = 0.1  # one that has made less progress is begun again, since the budget may be another
    most_stretch: float = 3  # and so is one that could now take this many times as long


@dataclass(frozen=True)
class Breeding:
    # Reheating small parts also gains more than the end of breeding would.
    parts_share: float = 0.25
    parts_share_after_anneal: float = 0.8  # whose members are all copies
    stalled_generations: int = 8
    thorough_below: float = 0.08  # the share of members that a generation improves
    closing_share: float = 0.22  # in this last part of a pass, ever fewer members are improved
    mates_seconds: float = 0.02  # for each island, until its members have been heard of
    mates_overhead: int = 10  # islands' worth of that, for the exchange itself
    mates_share: float = 0.04  # of the pass, at most


@dataclass(frozen=True)
class Renewal:
    depth: float = 600
    share: float = 0.025  # of the pass
    most_share: float = 0.8  # the rest is for crossing what it has found
    heat_spread: tuple[float, float] = (0.7, 1.3)  # so that one renewal differs from the next
    patience_share: float = 0.25  # of its own time, for the breeding that follows


PASSES, SIZES, BUILDING = Passes(), Sizes(), Building()
LONG_ANNEALS, BREEDING, RENEWAL = LongAnneals(), Breeding(), Renewal()
