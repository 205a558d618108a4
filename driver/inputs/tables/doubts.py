"""Warnings that only the tables together, or the finished problem, give cause for."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.cells.load_units import cannot_be_compared
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.matching.stop_claims import NAMED_LOAD, NAMED_PICKUP
from vrptw_islands.driver.inputs.tables.stop_table import StopTable
from vrptw_islands.islands.model.notes import Note, Topic
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.model.spelling import column_option, option

_REGION_DEGREES = 3.0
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
    return bool(0 < _IMPLAUSIBLE * amounts.sum() < largest < math.inf or amounts.max() > _IMPLAUSIBLE * largest)


def doubts_about_problem(
    orders: StopTable, problem: Problem, fields: dict[str, Any], options: ReadOptions
) -> list[Note]:
    warnings, loads = [], np.max(list(fields["demand"].values()), axis=0)
    is_told = any(note.topic is Topic.LOAD_AT_DEPOT for note in problem.source.notes)
    for depot in problem.depots:
        whose = f"the depot {problem.ids[depot]!r}" if problem.depots[1:] else "the depot"
        if loads[depot] and not (depot == 0 and is_told):
            choice = option("depot") if depot == 0 else "the fleet"
            warnings.append(f"{whose}'s demand of {loads[depot]:g} is not counted. Is {choice} right?")
        if fields["service"][depot]:
            warnings.append(f"{whose}'s service time is NOT COUNTED. For the time to load, let the depot open later.")
    has_loads = any(
        field in ("demand", "pickup") or field.startswith((NAMED_LOAD, NAMED_PICKUP)) for field in orders.taken
    )
    if not has_loads and (options.capacity is not None or problem.capacity < math.inf):
        limit, remedy = (
            option("capacity") if options.fleet is None else "the capacity",
            column_option("demand", "HEADER"),
        )
        warnings.append(f"{limit} limits nothing, since no column is taken for the load. Give {remedy}.")
    if (
        options.fleet is not None
        and loads.any()
        and all(min(kind.capacity) == math.inf for kind in problem.fleet.kinds)
    ):
        warnings.append(
            f"the loads are NOT LIMITED, since the fleet has no capacity. Give {column_option('capacity', 'HEADER')}."
        )
    if "coordinates" in fields and options.distances is None and _look_like_degrees(fields["coordinates"]):
        x, y = (orders.columns.taken[axis].name for axis in "xy")
        warnings.append(
            "x and y look like degrees, but are measured as on a plane. If they are longitude and latitude, give "
            f"{column_option('lon', x)} and {column_option('lat', y)}."
        )
    return list(map(Note.warning, warnings))


def _look_like_degrees(places: Floats) -> bool:
    """Small, close together, far from the origin, and with many decimals."""
    if len(places) < 2 or not (abs(places) <= 180).all():
        return False
    spread = np.ptp(places, axis=0).max()
    is_fine = (abs(places - places.round(1)) > 1e-9).any(axis=1).mean() > 0.5
    return bool(is_fine and 0 < spread < _REGION_DEGREES and abs(places).min(axis=0).max() > 3 * spread)
