"""What the writers see of a plan, and of the run that found it."""

from dataclasses import dataclass, field

from vrptw_islands.driver.outputs.schedule import schedule_table, trips_of
from vrptw_islands.islands.cooperation.messages import Status
from vrptw_islands.islands.model.problem import Problem, StopId
from vrptw_islands.islands.model.table import Table, Tabular
from vrptw_islands.islands.settings import Settings


class PlanData(Tabular):
    problem: Problem
    stops: list[list[int]]  # the routes as positions in the problem, where the depot is 0
    distance: float

    @property
    def vehicles(self) -> int:
        return sum(map(bool, self.stops))

    @property
    def routes(self) -> list[list[StopId]]:
        """The user's ids, without the depot."""
        return [[self.problem.ids[stop] for stop in route] for route in self.stops]

    def schedule(self, full: bool = False) -> Table:
        """One row a stop, with the depot at both ends of each route. `pandas.DataFrame` takes it as it is.

        With `full`, rows also have the window, the leg's length, and the other columns of the orders.
        """
        return schedule_table(self.problem, trips_of(self.problem, self.stops), full)

    def __repr__(self) -> str:
        return f"Plan({self.vehicles} vehicles, distance {self.distance:.2f})"

    def _table(self) -> Table:
        return Table(
            {
                "vehicle": trip.vehicle,
                "stops": len(trip.customers),
                "load": trip.load,
                "distance": trip.distance,
                "wait": trip.wait,
                "leaves": self.problem.show_time(round(trip.leaves, 2)),
                "is back": self.problem.show_time(round(trip.is_back, 2)),
            }
            for trip in trips_of(self.problem, self.stops)
        )


@dataclass(frozen=True)
class Improvement:
    elapsed: float
    vehicles: int
    distance: float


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
        return f"Result({self.vehicles} vehicles, distance {self.distance:.2f}, after {self.elapsed:.1f} s)"
