"""A plan, and all that an annealing kernel needs to work on it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vrptw_islands.islands.kernels.acceptance import AnnealParams
from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.kernels.sentinels import FORBIDDEN
from vrptw_islands.islands.kernels.strings import RuinRules
from vrptw_islands.islands.search.context import SearchContext
from vrptw_islands.islands.search.individual import Individual

NOMINAL_STEPS_A_SECOND = 100_000.0
SHORT_ROUTE = 12  # customers


@dataclass(frozen=True)
class WorkingPlan:
    """A plan, or some of its routes, in the middle of an anneal. Routes may be overloaded."""

    successors: NDArray[np.signedinteger]  # -1 for the customers of other parts, or for those a classic plan leaves out
    prices: NDArray[np.float32]  # of overload on each customer's route

    def with_part(self, part: "WorkingPlan") -> "WorkingPlan":
        theirs = part.successors >= 0
        return WorkingPlan(
            np.where(theirs, part.successors, self.successors), np.where(theirs, part.prices, self.prices)
        )


def ruin_rules(context: SearchContext, warp_price: float = FORBIDDEN) -> RuinRules:
    section = context.settings.ruin.model_dump()
    section["passing_detour"] *= context.data.customer_cost
    width = section.pop("neighbours")
    return RuinRules(**section, width=width, warp_price=warp_price)


class AnnealingState(ABC):
    shares_absentees = False  # whether a customer who is left out belongs to a part
    hot_factor = cold_factor = 1.0  # on the temperatures at which an anneal starts and ends
    wanders = False  # whether it is so small that it may meet the best plan at any time, and is never cut into parts
    mean_demand: float
    shortness: float  # 1 for routes on which one customer too many is a large matter, and less for longer ones

    def __init__(self, context: SearchContext) -> None:
        self.context = context

    @property
    @abstractmethod
    def vehicles(self) -> int: ...

    @property
    @abstractmethod
    def slots(self) -> int:
        """The most routes that it may have."""

    @property
    @abstractmethod
    def feasible_steps(self) -> int:
        """Since `forget_best`."""

    @property
    @abstractmethod
    def best_score(self) -> tuple[float, ...]:
        """It falls whenever the best plan is to be reported."""

    @property
    @abstractmethod
    def route_of_sites(self) -> NDArray[Any]: ...

    @abstractmethod
    def begin(self, start: Individual) -> None: ...

    @abstractmethod
    def reset(self, load_price: float) -> None:
        """Set every route's price of overload, and forget the best plan."""

    @abstractmethod
    def forget_best(self) -> None: ...

    @abstractmethod
    def run(self, params: AnnealParams, steps: int) -> int:
        """Returns the steps taken, which may be fewer where they are very long."""

    @abstractmethod
    def seed_routes(self, vehicles: int) -> None:
        """Begin from one customer a route. All others wait."""

    @abstractmethod
    def load(self, working: WorkingPlan, slots: int) -> None: ...

    @abstractmethod
    def keep_part(self, whole: WorkingPlan, mine: NDArray[np.intp], spares: int, turn: int = 0, parts: int = 1) -> None:
        """Of the plan that is loaded, keep the routes of these customers, with room for `spares` new ones.

        The free vehicles of each kind are shared among `parts`, which each have another `turn`.
        """

    @abstractmethod
    def _current(self) -> IntArray: ...

    @abstractmethod
    def _best(self) -> IntArray: ...

    @abstractmethod
    def _working_plan(self, successors: IntArray) -> WorkingPlan: ...

    @property
    def has_best(self) -> bool:
        return self.feasible_steps > 0

    def price(self, customers: float) -> float:
        """Per unit of load, if one customer too many is to cost as much as serving this many."""
        return customers * self.context.data.customer_cost / self.mean_demand

    def best_individual(self) -> Individual | None:
        """The best feasible plan since `forget_best`. Not for a part of a plan."""
        return self.context.judge(self._best()) if self.has_best else None

    def export(self) -> WorkingPlan:
        return self._working_plan(self._current())

    def export_best(self) -> WorkingPlan | None:
        return self._working_plan(self._best()) if self.has_best else None
