"""What the user is told where a load and its capacity are not written in one unit."""

from collections.abc import Iterator, Mapping

from vrptw_islands.driver.inputs.cells.load_units import cannot_be_compared
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.stop_table import StopTable
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Problem

_IMPLAUSIBLE = 100  # times all loads together, for one vehicle. Or the other way round, for one order


def notes_on_units(orders: StopTable, capacities: Mapping[str, Column], problem: Problem) -> Iterator[Note]:
    for index, name in enumerate(problem.needs.loads):
        capacity, loads = capacities.get(name), orders.load_columns(name)
        if capacity is None or not loads:
            continue
        both = f"the fleet's {capacity.name!r} and the orders' {loads[0].name!r}"
        theirs, ours = capacity.load_unit, orders.load_unit(name)
        if cannot_be_compared(capacity.quantity, loads[0].quantity):
            yield Note.doubt(f"{both} are compared as they stand, but are {capacity.quantity} and {loads[0].quantity}.")
        elif theirs and ours and theirs != ours:
            rate = f"1 {theirs.name} is {theirs.size / ours.size:,.6g} {ours.name}"
            yield Note(f"The capacity {capacity.name!r} is turned into the unit of {loads[0].name!r}: {rate}.")
        elif (theirs is None) != (ours is None) and _are_far_apart(problem, index):
            yield Note.doubt(
                f"{both} are compared as they stand, but seem to differ in their units. Name both, as in (kg)."
            )


def _are_far_apart(problem: Problem, load: int) -> bool:
    amounts = problem.needs.unload[:, load] + abs(problem.needs.collect[:, load])
    largest = max(kind.capacity[load] for kind in problem.fleet.kinds)
    return bool(0 < _IMPLAUSIBLE * amounts.sum() < largest < float("inf") or amounts.max() > _IMPLAUSIBLE * largest)
