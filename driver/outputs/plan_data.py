"""What the writers see of a plan, and of the run that found it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from vrptw_islands.driver.inputs.plans.record import Record
from vrptw_islands.driver.outputs.changes import Changes
from vrptw_islands.driver.outputs.day_figures import DayFigures, spread_of
from vrptw_islands.driver.outputs.schedule import schedule_table, trips_of
from vrptw_islands.driver.outputs.wording import counted, length_of_time, short_time
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.checking.costs import Costs
from vrptw_islands.islands.checking.reasons import why_left_out
from vrptw_islands.islands.checking.remarks import remarks_on
from vrptw_islands.islands.checking.violations import Violation
from vrptw_islands.islands.cooperation.messages import Status
from vrptw_islands.islands.model.problem import Problem, StopId
from vrptw_islands.islands.model.table import Table, Tabular
from vrptw_islands.islands.settings import Settings


class PlanData(Tabular):
    problem: Problem
    stops: list[list[int]]  # the routes as positions in the problem, where the depot is 0. Route k is vehicle k's
    distance: float
    unbalanced_stops: list[list[int]] | None = None  # the best plan, if this one evens it out
    replanning: Record | None = None  # of a day that was planned again
    differences: Changes | None = None  # from the plan that this one replaces

    @property
    def vehicles(self) -> int:
        return sum(map(bool, self.stops))

    @property
    def routes(self) -> list[list[StopId]]:
        """The user's ids, without the start and the end. A depot within a route is a reload."""
        ids, hidden = self.problem.ids, self.problem.day.past.hidden
        return [[ids[stop] for stop in self.stops[vehicle] if stop not in hidden] for vehicle in self._shown]

    @property
    def route_vehicles(self) -> list[StopId]:
        """A vehicle's id for each of `routes`."""
        return list(map(self.problem.fleet.name, self._shown))

    @property
    def _shown(self) -> list[int]:
        return [vehicle for vehicle, route in enumerate(self.stops) if route or not self.problem.fleet.is_listed]

    @cached_property
    def cost(self) -> float:
        """The vehicles' fixed, distance and time costs, overtime, lateness, and the prizes that are missed."""
        return self._costs.total

    @property
    def costs(self) -> dict[str, float]:
        """The terms of `cost`: fixed, distance, time, overtime, lateness and prizes."""
        return self._costs._asdict()

    @cached_property
    def _costs(self) -> Costs:
        return check_plan(self.problem, self.stops).costs if self.problem.is_priced else Costs(distance=self.distance)

    @cached_property
    def day(self) -> DayFigures:
        return DayFigures(self.problem, self.stops)

    @property
    def late(self) -> list[dict[str, Any]]:
        """The `id` of each stop that is served after its true window, and the `minutes`."""
        return [{"id": self.problem.ids[call.stop], "minutes": round(call.late_by, 6)} for call in self.day.late]

    @property
    def overtime(self) -> list[dict[str, Any]]:
        """Each `vehicle` that has any, and its `minutes`."""
        return [{"vehicle": trip.name, "minutes": round(trip.overtime, 6)} for trip in self.day.with_overtime]

    @property
    def moved(self) -> list[StopId]:
        """The stops that are not on a vehicle that they prefer."""
        return [self.problem.ids[stop] for stop in self.day.moved]

    @property
    def split(self) -> list[dict[str, Any]]:
        """The `id` of each order that was split, and those of its `parts`."""
        orders = self.problem.day.split_orders.items()
        return [{"id": order, "parts": [self.problem.ids[part] for part in parts]} for order, parts in orders]

    @property
    def balance(self) -> dict[str, Any] | None:
        """Its `measure`, and the `least` and the `most` of any route `after`. A search also knows them `before`."""
        if self.problem.day.balance is None:
            return None
        states = {"before": self.unbalanced_stops, "after": self.stops}
        spreads = {name: spread_of(self.problem, routes)._asdict() for name, routes in states.items() if routes}
        return {"measure": self.problem.day.balance, **spreads}

    @property
    def changes(self) -> list[dict[str, Any]] | None:
        """After a replanning or a move: the `id` of each stop that changed, with its old and new vehicle and time."""
        return None if self.differences is None else self.differences.as_rows()

    @property
    def has_cost(self) -> bool:
        """Whether that says more than the distance."""
        return not math.isclose(self.cost, self.distance, rel_tol=1e-12)

    @cached_property
    def absent(self) -> list[int]:
        """The customers who are on no route, by their positions in the problem."""
        return sorted(set(self.problem.customer_stops.tolist()).difference(*self.stops))

    @cached_property
    def left_out(self) -> dict[int, str]:
        """The reason for each of those."""
        return self.reasons_for(self.absent) if self.absent else {}

    def reasons_for(self, absent: Sequence[int]) -> dict[int, str]:
        return why_left_out(self.problem, absent, self.stops)

    @property
    def unserved(self) -> list[dict[str, Any]]:
        """The `id` of each customer who is left out, and the `reason`."""
        return [{"id": self.problem.ids[stop], "reason": reason} for stop, reason in self.left_out.items()]

    @cached_property
    def remarks(self) -> list[str]:
        """Warnings about its schedule."""
        return list(map(str, remarks_on(self.problem, self.stops)))

    @property
    def notes(self) -> list[str]:
        """All warnings: those about the input, and then the `remarks`."""
        return [*self.problem.warnings, *self.remarks]

    @property
    def broken_rules(self) -> Sequence[Violation]:
        """Only a plan that is being checked can have any."""
        return ()

    @property
    def verdict(self) -> str:
        """Such as `feasible, with 2 warnings`."""
        verdict = "infeasible" if self.broken_rules else "feasible"
        return f"{verdict}, with {counted(len(self.notes), 'warning')}" if self.notes else verdict

    @property
    def figures(self) -> str:
        figures = f"{self.vehicles} vehicles, distance {self.distance:.2f}" + f", cost {self.cost:.2f}" * self.has_cost
        return figures + (f", {len(self.absent)} unserved" if self.absent else "")

    def schedule(self, full: bool = False) -> Table:
        """One row a stop, with the depot at both ends of each route. `pandas.DataFrame` takes it as it is.

        With `full`, rows also have the window, the leg's length, and the other columns of the orders.
        """
        return schedule_table(self.problem, trips_of(self.problem, self.stops), full)

    def __repr__(self) -> str:
        return f"Plan({self.figures})"

    def _table(self) -> Table:
        return Table(
            {
                "vehicle": trip.name,
                "stops": len(trip.customers),
                "load": trip.load,
                "distance": trip.distance,
                "wait": trip.wait,
                "leaves": short_time(self.problem, trip.leaves),
                "is back": short_time(self.problem, trip.is_back),
                "takes": length_of_time(self.problem, trip.duration),
                "fullest": None if trip.fullest is None else f"{trip.fullest:.0%}",
            }
            for trip in trips_of(self.problem, self.stops)
        )


@dataclass(frozen=True)
class Improvement:
    elapsed: float
    vehicles: int
    distance: float
    cost: float | None = None  # where that is the objective

    @property
    def value(self) -> float:
        return self.distance if self.cost is None else self.cost


@dataclass(frozen=True, repr=False)
class ResultData(PlanData):
    problem: Problem
    settings: Settings
    stops: list[list[int]]
    distance: float
    elapsed: float
    statuses: list[Status] = field(default_factory=list)
    history: list[Improvement] = field(default_factory=list)
    fleet_bound: int = 0
    interrupted: bool = False
    earlier_generations: int = 0  # before the run was resumed
    earlier_migrations: int = 0
    island_histories: dict[int, list[Improvement]] = field(default_factory=dict)  # thinned
    unbalanced_stops: list[list[int]] | None = None

    @property
    def islands(self) -> int:
        return len(self.statuses)

    @property
    def seed(self) -> int:
        return self.settings.seed

    @property
    def generations(self) -> int:
        """Of the island that ran the most."""
        return self.earlier_generations + max((status.generations for status in self.statuses), default=0)

    @property
    def migrations(self) -> int:
        """Immigrants that arrived, over all islands."""
        return self.earlier_migrations + sum(status.migrations for status in self.statuses)

    @property
    def searching_share(self) -> float:
        return min((status.searching_share for status in self.statuses), default=1.0)

    def __repr__(self) -> str:
        return f"Result({self.figures}, after {self.elapsed:.1f} s)"
