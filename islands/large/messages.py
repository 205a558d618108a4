"""What the coordinator and an island tell each other of a part."""

from dataclasses import dataclass
from typing import Any

from vrptw_islands.islands.large.routes import RouteSet
from vrptw_islands.islands.model.problem import Floats


@dataclass(frozen=True)
class Part:
    """Routes that no other part has, and the free vehicles that are set aside for it."""

    routes: RouteSet
    spare_kinds: dict[int, int]  # how many of each it may take
    spares: int  # how many routes it may gain in all
    seeks_fewer: bool = False  # vehicles, or customers who are left out


@dataclass(frozen=True)
class PartTask:
    reference: Any  # to the part
    seconds: float
    sweeps: float  # how often the mean customer has been in a part


@dataclass(frozen=True)
class PartResult:
    """Feasible routes for a part's customers, with what each route costs and how long it is."""

    routes: RouteSet
    costs: Floats
    distances: Floats
    cost_before: float
    distance_before: float


@dataclass(frozen=True)
class PartRequest:
    """An island is free. It has no result if it had no part, or found nothing for it."""

    progress: float  # the share of the run that is over
    result: PartResult | None = None
