"""The values that steer the search of a large problem, each with its reason."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Sizes:
    """Of a part, in stops."""

    usual: int = 1200
    routes: float = 25  # where routes are long, so that most of them have their neighbours in the part
    largest: int = 2500  # its matrix grows with the square
    folded_from: int = 3500  # longer classic routes are folded. Under further rules, no part grows beyond this
    for_fleets: float = 1.7  # a factor, since the last routes go only where room from far around comes together
    smallest: int = 150
    fewest_routes: float = 8  # below this, a rival gains more than a further part
    busy_share: float = 0.6  # of the plan. The rest lets the borders move


@dataclass(frozen=True)
class Carving:
    growth: float = 1.0  # of a part in one wave
    noise: float = 0.3  # so that the same seed gets other borders
    fewest_routes: int = 4
    mean_seed_rank: float = 4  # among the emptiest routes, so that one that cannot go is not tried for ever
    near_share: float = 0.7  # of a part that seeks a smaller fleet. The rest may be room from anywhere
    enough_room: float = 2.0  # in vehicles


@dataclass(frozen=True)
class Pacing:
    sweeps: float = 30  # through the whole plan in a run
    # Seconds for each stop of a part, at least, so that building it takes about a tenth.
    shortest: float = 3e-4
    shortest_untimed: float = 1e-4
    longest: float = 2.0  # seconds, since an island hears of a stop only between parts
    last_fleet_progress: float = 0.7  # later, a smaller fleet could not be made short
    least_fleet_share: float = 0.1  # of the parts
    urgent_fleet_share: float = 0.5  # while the plan cannot be used
    luck_memory: float = 0.85
    attempt_share: float = 0.85  # of the time of a part that seeks a smaller fleet


@dataclass(frozen=True)
class Temperatures:
    """In units of a part's spacing, so that towns and the countryside cool alike."""

    hot: float
    cold: float
    # Each part ends with a quench, so that the whole plan is good at every moment.
    quench: float  # a factor
    quench_share: float  # of the part's time


@dataclass(frozen=True)
class Overload:
    """Full routes trade stops only if they may be overloaded for a while, but a part must come back feasible."""

    price: float = 7.0  # of one customer too many, in customers' costs
    shortness_power: float = 2.0  # it is much lower on long routes, which are soon rid of an overload again
    tolerance: float = 0.1  # in customers. Above this, a route's own price rises
    step: float = 0.01
    settling_from: float = 0.6  # of the part's time
    final_markup: float = 300.0
    # Factors on an island's prices, by whether its last part became feasible.
    after_success: float = 0.9
    after_failure: float = 2.0
    most_caution: float = 1e4


@dataclass(frozen=True)
class UntimedMoves:
    # Factors on the settings of [ruin]. With no windows, a longer string can go back, and fewer places need a look.
    max_string: float = 10 / 7
    neighbours: float = 10 / 18
    passing_routes: float = 0.5
    passing_detour: float = 2.0  # which counts in spacings here
    ruin_neighbours: int = 40
    join_share: float = 0.45
    join_width: int = 8
    bold_share: float = 0.3
    bold_allowance: float = 1.0  # in spacings
    bold_overload: float = 2.0  # in customers


SIZES, CARVING, PACING = Sizes(), Carving(), Pacing()
OVERLOAD, UNTIMED_MOVES = Overload(), UntimedMoves()
UNTIMED_TEMPERATURES = Temperatures(hot=2.5, cold=0.08, quench=0.1, quench_share=0.15)
DENSE_TEMPERATURES = Temperatures(hot=2.5, cold=0.2, quench=0.3, quench_share=0.2)
