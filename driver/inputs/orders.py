"""Make a problem of a table of orders, and of a depot that may come from elsewhere."""

from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.assembly import assemble
from vrptw_islands.driver.inputs.depots import DEPOT_ID, depot_row, marked_rows, one_depot, sheet_at
from vrptw_islands.driver.inputs.matrices import Stops
from vrptw_islands.driver.inputs.options import CAVEAT, ReadOptions
from vrptw_islands.driver.inputs.stop_table import StopTable
from vrptw_islands.driver.inputs.tables import Sheet
from vrptw_islands.driver.inputs.text import blaming
from vrptw_islands.driver.inputs.travel import read_matrices
from vrptw_islands.driver.inputs.windows import read_times
from vrptw_islands.islands.model.problem import Floats, Problem, StopId, check_size
from vrptw_islands.islands.model.spelling import column_option, option

_REGION_DEGREES = 3.0


def read_orders(
    source: Path | str, sheet: Sheet, depots: Sheet | None, options: ReadOptions, notes: list[str]
) -> Problem:
    with blaming(source, []):
        check_size(len(sheet.rows))
    orders = StopTable(sheet, options, options.columns, notes)
    orders.tell_columns()
    tables = [*_depot_table(orders, depots, options, notes), orders]
    stops = [(table, row) for table in tables for row in table.rows]
    ids, demands = _ids(tables, not isinstance(source, Path), notes), np.concatenate([t.demands() for t in tables])
    depot = 0 if len(tables) > 1 else depot_row(orders, ids, demands, options.depot, notes)
    order = [depot, *range(depot), *range(depot + 1, len(ids))]
    ids, stops = [ids[row] for row in order], [stops[row] for row in order]
    fields: dict[str, Any] = {"ids": ids, "demand": demands[order], "details": _details(tables, order)}
    if orders.axes:
        positions = np.concatenate([table.positions() for table in tables])[order]
        fields["lat_lon" if orders.has("lat") else "coordinates"] = positions
    matrices = read_matrices(options, Stops(ids, order), notes)
    times = read_times(stops, options.window_unit, orders.has("lat") or bool(options.speed) or matrices.in_minutes)
    fields |= {"ready": times.ready, "due": times.due, "service": times.service, "clock_times": times.is_clock}
    notes += [*times.notes, *_warnings(orders, fields, options, notes)]
    name = source.stem if isinstance(source, Path) and source.stem not in ("-", "stdin") else "orders"
    problem = assemble(source, [row.place for _, row in stops], order, options, notes, matrices, name=name, **fields)
    problem.doubts, problem.time_unit = tuple(times.doubts), "min" if times.in_minutes else problem.time_unit
    return problem


def _depot_table(orders: StopTable, depots: Sheet | None, options: ReadOptions, notes: list[str]) -> list[StopTable]:
    """Or none, if the depot is among the orders."""
    if options.depot_at is not None:
        depots = sheet_at(options.depot_at, orders.axes or ("lat", "lon"))
    if depots is None:
        return []
    given = option("depots" if options.depot_at is None else "depot_at")
    # A column may say of every order which depot it leaves from.
    if 0 < len(marked := marked_rows(orders)) < max(2, len(orders.rows) / 2):
        raise orders.rows[marked[0]].place.error(f"this row is a depot already. Leave out the row, or {given}")
    table = one_depot(depots, options, notes)
    if orders.axes and table.axes != orders.axes:
        raise depots.header.row.place.error(f"the depot needs the columns {' and '.join(orders.axes)}, as the orders")
    if options.depot_at is None:
        notes.append(f"The depot is from {depots.header.row.place.path}.")
        table.tell_columns()
    return [table]


def _ids(tables: list[StopTable], keep_numbers: bool, notes: list[str]) -> list[StopId]:
    *depots, orders = tables
    first = [(table.ids(keep_numbers) or [DEPOT_ID])[0] for table in depots]
    if (ids := orders.ids(keep_numbers)) is None:
        notes.append(f"There is no id column, so the {'orders count from 1' if first else 'stops count from 0'}.")
        ids = list(range(len(first), len(first) + len(orders.rows)))
    if first and str(first[0]) in map(str, ids):  # both tables count from 1
        first = [f"{DEPOT_ID} {first[0]}"]
    return [*first, *ids]


def _details(tables: list[StopTable], order: list[int]) -> dict[str, list[str]]:
    """The orders' other columns."""
    *depots, orders = (table.details() for table in tables)
    columns = {name: [depot.get(name, [""])[0] for depot in depots] + cells for name, cells in orders.items()}
    return {name: [cells[row] for row in order] for name, cells in columns.items() if any(cells)}


def _warnings(orders: StopTable, fields: dict[str, Any], options: ReadOptions, told: list[str]) -> list[str]:
    warnings = []
    if fields["demand"][0] and not any("NOT DELIVERED" in note for note in told):
        warnings.append(f"the depot's demand of {fields['demand'][0]:g} is not counted. Is {option('depot')} right?")
    if fields["service"][0]:
        warnings.append("the depot's service time is NOT COUNTED. For the time to load, let the depot open later.")
    if options.capacity is not None and not orders.has("demand"):
        remedy = column_option("demand", "HEADER")
        warnings.append(f"{option('capacity')} limits nothing, since no column is taken for the load. Give {remedy}.")
    if "coordinates" in fields and options.distances is None and _look_like_degrees(fields["coordinates"]):
        x, y = (orders.columns.taken[axis].name for axis in "xy")
        warnings.append(
            "x and y look like degrees, but are measured as on a plane. If they are longitude and latitude, give "
            f"{column_option('lon', x)} and {column_option('lat', y)}."
        )
    return [CAVEAT + warning for warning in warnings]


def _look_like_degrees(places: Floats) -> bool:
    """Small, close together, far from the origin, and with many decimals."""
    if len(places) < 2 or not (abs(places) <= 180).all():
        return False
    spread = np.ptp(places, axis=0).max()
    is_fine = (abs(places - places.round(1)) > 1e-9).any(axis=1).mean() > 0.5
    return bool(is_fine and 0 < spread < _REGION_DEGREES and abs(places).min(axis=0).max() > 3 * spread)
