"""Where an island is in its search."""

from enum import StrEnum


class Stage(StrEnum):
    STARTING = "starting"
    FLEET = "fleet"
    POPULATION = "population"
    MEMETIC = "memetic"
    DONE = "done"
    LOST = "lost"  # until it is back
