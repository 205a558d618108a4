"""A plan as a table of its vehicles, for a person at a terminal."""

from rich import box
from rich.console import Console
from rich.table import Column, Table

from vrptw_islands.driver.outputs.plan_data import PlanData
from vrptw_islands.driver.outputs.schedule import Trip, trips_of
from vrptw_islands.driver.outputs.wording import amount, label, length_of_time, short_time
from vrptw_islands.islands.model.problem import Problem

_MOST_NAMES = 200
_NARROWEST_ROUTE = 24  # characters


def print_vehicles(plan: PlanData, is_saved: bool) -> None:
    """A large plan's stops are listed only if no file has them."""
    problem, trips = plan.problem, trips_of(plan.problem, plan.stops)
    names = ("Vehicle", "Leaves", "Back", "Load", "Distance", "Waiting")
    table = Table(
        *(Column(name, justify="right", no_wrap=True) for name in names),
        Column("Stops", overflow="fold", min_width=_NARROWEST_ROUTE),
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
    )
    for trip in trips:
        table.add_row(
            str(trip.vehicle),
            *(short_time(problem, time) for time in (trip.leaves, trip.is_back)),
            amount(trip.load),
            f"{trip.distance:,.2f} {problem.distance_unit}".strip(),
            length_of_time(problem, trip.wait),
            str(len(trip.customers)) if is_saved and problem.customers > _MOST_NAMES else _stops(problem, trip),
        )
    if trips:
        Console(markup=False, highlight=False, emoji=False).print(table, crop=False)


def _stops(problem: Problem, trip: Trip) -> str:
    names = [label(problem.ids[call.stop], 60) for call in trip.customers]
    if not problem.clock_times:
        return ", ".join(names)
    lines = [f"{short_time(problem, call.start)} {name}" for call, name in zip(trip.customers, names, strict=True)]
    return ("\n" if problem.customers <= _MOST_NAMES / 4 else ", ").join(lines)
