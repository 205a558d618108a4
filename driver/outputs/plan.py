"""Routes for a problem, whoever made them."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from driver.outputs.schedule import schedule_table, trips_of
from islands.model.problem import Problem, StopId
from islands.model.table import Table, Tabular

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Plan(Tabular):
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

    def schedule(self) -> Table:
        """One row a stop, with the depot at both ends of each route. `pandas.DataFrame` takes it as it is."""
        return schedule_table(self.problem, trips_of(self.problem, self.stops))

    def plot(self, axes: "Axes | None" = None) -> "Figure":
        """Draw the routes, on a new Matplotlib figure unless there are `axes`."""
        from driver.outputs.pictures.routes import route_figure

        return route_figure(self, axes)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the plan in the format that the suffix names: .sol, .json, .csv, .geojson, .png, .svg or .html."""
        from driver.outputs.writers import save

        save(self, Path(path))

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
                "leaves": self.problem.show_time(round(trip.calls[0].departure, 2)),
                "is back": self.problem.show_time(round(trip.calls[-1].arrival, 2)),
            }
            for trip in trips_of(self.problem, self.stops)
        )


@dataclass(frozen=True, repr=False)
class ScoredPlan(Plan):
    """It may break rules. Empty routes stay, so that the others keep their numbers."""

    problem: Problem
    stops: list[list[int]]
    distance: float
    faults: list[str] = field(default_factory=list)
