"""A plan as a table of its vehicles, for a person at a terminal."""

from rich import box
from rich.console import Console
from rich.table import Column, Table

from vrptw_islands.driver.outputs.hand_outs import lateness_of
from vrptw_islands.driver.outputs.plan_data import PlanData
from vrptw_islands.driver.outputs.schedule import Call, Trip, first_routes, trips_of
from vrptw_islands.driver.outputs.wording import amount, label, length_of_time, short_time
from vrptw_islands.islands.model.problem import Problem

MOST_TABULATED = 5000  # stops
_MOST_NAMES = 200
_NARROWEST_ROUTE = 24  # characters


def print_vehicles(plan: PlanData, is_saved: bool) -> None:
    """A large plan's stops are listed only if no file has them."""
    problem, trips = plan.problem, trips_of(plan.problem, first_routes(plan.stops, MOST_TABULATED))
    names = (
        "Vehicle",
        "Leaves",
        "Back\nhours" if problem.time_unit else "Back\ntakes",
        "Load\nfull",
        "Distance",
        "Waiting",
        *["Cost"] * plan.has_cost,
    )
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
            "\n".join(map(label, [trip.name, *filter(None, [trip.driver])])),
            short_time(problem, trip.leaves),
            f"{short_time(problem, trip.is_back)}\n{trip.duration / problem.units.times_a_wage:.1f}",
            "\n".join([*map(amount, trip.loads), *([] if trip.fullest is None else [f"{trip.fullest:.0%}"])]),
            f"{trip.distance:,.2f} {problem.distance_unit}".strip(),
            length_of_time(problem, trip.wait),
            *[f"{trip.cost:,.2f}"] * plan.has_cost,
            str(len(trip.customers)) if is_saved and problem.customers > _MOST_NAMES else _stops(problem, trip),
        )
    if trips:
        Console(markup=False, highlight=False, emoji=False).print(table, crop=False)
    if len(trips) < plan.vehicles:
        print(f"These are the first {len(trips):,} of {plan.vehicles:,} vehicles.")


def _stops(problem: Problem, trip: Trip) -> str:
    calls = [call for call in trip.calls if call.activity not in ("start", "end")]
    events = [(call.start, "(reload)" if call.is_depot else _stop(problem, call)) for call in calls]
    events = sorted(events + [(begins, "(break)") for begins, _ in trip.breaks], key=lambda event: event[0])
    if not problem.clock_times:
        return ", ".join(name for _, name in events)
    lines = [f"{short_time(problem, time)} {name}" for time, name in events]
    return ("\n" if problem.customers <= _MOST_NAMES / 4 else ", ").join(lines)


def _stop(problem: Problem, call: Call) -> str:
    remark = call.activity if call.activity in ("collect", "pass") else lateness_of(problem, call)
    return label(problem.ids[call.stop], 60) + (f" ({remark})" if remark else "")
