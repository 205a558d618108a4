"""A broken rule as data. Code asks for its `rule`, and only `sentences.py` puts it into words."""

from dataclasses import dataclass
from enum import Enum, auto


class Rule(Enum):
    UNVISITED = auto()
    REPEATED = auto()
    FLEET_SIZE = auto()
    NO_SUCH_VEHICLE = auto()
    CAPACITY = auto()
    SKILLS = auto()
    RELOAD = auto()
    UNDELIVERED = auto()  # its stop is the pickup
    UNCOLLECTED = auto()  # its stop is the delivery
    RELEASE = auto()
    CLOSED_LEG = auto()
    TIME_WINDOW = auto()
    SHIFT = auto()
    BREAK = auto()
    DURATION = auto()
    DRIVING = auto()
    DISTANCE = auto()
    STOPS = auto()
    MAX_LATE = auto()  # its limit is when the true window closes, as for the next
    MARGIN = auto()
    PIN = auto()
    POSITION = auto()
    PAST = auto()
    GOODS = auto()
    UNLOADED = auto()
    TOGETHER = auto()  # its vehicle has the group, and not the stop


@dataclass(frozen=True)
class Violation:
    """Vehicles and stops are named by their numbers. At an open end, there is no stop."""

    rule: Rule
    vehicle: int | None = None
    stop: int | None = None
    amount: float = 0.0  # what the plan has
    limit: float = 0.0  # what the rule allows
    unit: str = ""  # of both, where it is known. For a load, its name
