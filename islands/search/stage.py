"""Where an island is in its search."""

from enum import StrEnum


class Stage(StrEnum):
    STARTING = "starting"
    FLEET = "fleet"
    POPULATION = "population"
    MEMETIC = "memetic"
    PARTS = "parts"  # of a large problem, in place of the two stages above
    BALANCING = "balancing"  # of the run, once its islands are done
    DONE = "done"
    LOST = "lost"  # until it is back
