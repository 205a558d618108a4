"""Make a problem of a table of orders, and of a depot that may come from elsewhere."""

from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.assembly import Tabled, assemble
from vrptw_islands.driver.inputs.cells.rows import id_text
from vrptw_islands.driver.inputs.idle_options import idle
from vrptw_islands.driver.inputs.matrices.files import Stops
from vrptw_islands.driver.inputs.matrices.given import read_matrices
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.tables.depots import (
    DEPOT_ID,
    depot_rows,
    depot_table,
    known_positions,
    marked_rows,
    sheet_at,
)
from vrptw_islands.driver.inputs.tables.doubts import doubts_about_problem, notes_on_units
from vrptw_islands.driver.inputs.tables.fleets import GivenFleet
from vrptw_islands.driver.inputs.tables.headers import order_vocabulary
from vrptw_islands.driver.inputs.tables.matching.other_tables import OtherTables
from vrptw_islands.driver.inputs.tables.matching.stop_claims import NAMED_LOAD
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.tables.shipment_tables import lone_pickups, one_row_a_stop, shipments_in
from vrptw_islands.driver.inputs.tables.stop_rules import asked_times, collect_at, further_needs, timing
from vrptw_islands.driver.inputs.tables.stop_table import StopTable
from vrptw_islands.driver.inputs.tables.windows import further_spans, read_times
from vrptw_islands.driver.inputs.text import blaming
from vrptw_islands.islands.model.needs import ONE_LOAD
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats, Problem, StopId
from vrptw_islands.islands.model.spelling import option


def read_orders(
    source: Path | str, sheet: Sheet, depots: Sheet | None, options: ReadOptions, notes: list[Note]
) -> Problem:
    sheets = [each for each in (sheet, depots, options.fleet) if isinstance(each, Sheet)]
    notes += [note for each in sheets for note in each.notes_on_hidden_rows()]
    sheet = one_row_a_stop(sheet, order_vocabulary(options.stop_columns), notes)
    with blaming(source, []):
        options.check_size(len(sheet.rows))
    fleet_notes: list[Note] = []
    fleet = GivenFleet(OtherTables(options, sheet, depots), fleet_notes)
    orders = StopTable(sheet, options, options.stop_columns | fleet.order_columns(), notes)
    orders.tell_columns("orders", fleet.doubts_about_orders())
    tables = [*_depot_table(orders, depots, options, fleet, notes), orders]
    ids, renamed = _ids(tables, not isinstance(source, Path), notes)
    placed = _fleet_places(fleet, tables, ids, renamed, options)
    ids += [stop for table in placed for stop in table.ids(keep_numbers=False) or ()]
    loads = _loads([*tables, *placed], orders, fleet)
    starts = [renamed.get(start or "", start) for start in fleet.places["start"]]
    depot, *others = depot_rows(tables, ids, np.max(list(loads.values()), axis=0), starts, options.depot, notes)
    tables += placed
    stops = [(table, row) for table in tables for row in table.rows]
    order = [depot, *range(depot), *range(depot + 1, len(ids))]
    fields: dict[str, Any] = {"depots": [ids[row] for row in others], "details": _details(tables, orders, order)}
    ids, stops = [ids[row] for row in order], [stops[row] for row in order]
    fields |= {"ids": ids, "demand": {name: amounts[order] for name, amounts in loads.items()}}
    if orders.axes:
        positions = np.concatenate([table.positions() for table in tables])[order]
        fields["lat_lon" if orders.has("lat") else "coordinates"] = positions
    matrices = read_matrices(options, Stops(ids, order), notes)
    in_minutes = orders.has("lat") or bool(options.speed) or matrices.in_minutes or fleet.has_speeds
    asked = asked_times(stops, further_spans(orders))
    times = read_times([*asked, *fleet.spans], options.window_unit, in_minutes)
    fields |= timing(times, stops, len(asked) // len(stops)) | further_needs(orders, stops, list(loads))
    if fleet.needs:
        for skills, (table, row) in zip(fields["skills"], stops, strict=True):
            skills += fleet.skills_of(row) if table is orders else []
    fields["shipments"] = shipments_in(stops, ids)
    deliveries = {delivery for _, delivery in fields["shipments"]}
    for amounts in fields["demand"].values():  # a shipment's load is often written as negative at its delivery
        np.abs(amounts, out=amounts, where=[stop in deliveries for stop in ids])
    collect_at(lone_pickups(orders, stops, notes), fields)
    units = {name: orders.load_unit(name) for name in loads}
    fields["fleet"] = fleet.vehicles(times.windows[len(asked) :], times, renamed, units)
    notes += [*fleet_notes, *times.notes]
    if options.window_unit is not None and not times.has_bare_numbers:
        notes.append(idle("window_unit", "no window is a bare number"))
    has_matrix = options.distances is not None or options.durations is not None
    if options.decimal is not None and not (has_matrix or any(each.has_decimal_marks for each in sheets)):
        notes.append(idle("decimal", "no number is written with a point or a comma"))
    fields["name"] = source.stem if isinstance(source, Path) and source.stem not in ("-", "stdin") else "orders"
    lines = [row.place for _, row in stops]
    problem = assemble(source, lines, order, options, notes, Tabled(matrices, fleet.lines, times), **fields)
    further = [
        *notes_on_units(orders, fleet.capacities, problem),
        *doubts_about_problem(orders, problem, fields, options),
    ]
    headers = tuple(column.name for column in (*orders.taken.values(), *fleet.columns))
    return problem.noting(further).amended(
        headers=headers, load_units=tuple(unit.name if unit else "" for unit in units.values())
    )


def _fleet_places(
    fleet: GivenFleet, tables: list[StopTable], ids: list[StopId], renamed: dict[str, str], options: ReadOptions
) -> list[StopTable]:
    """A table of the starts and ends that only the fleet has, if there are any."""
    if not fleet.may_have_positions:
        return []
    sheet = fleet.locate(known_positions(tables, ids), [*map(str, ids), *renamed])
    return [] if sheet is None else [StopTable(sheet, options, {}, [])]


def _loads(tables: list[StopTable], orders: StopTable, fleet: GivenFleet) -> dict[str, Floats]:
    named = {*fleet.named_places, "depot"}
    among_orders = sum(id_text(orders.cell(row, "id")).casefold() in named for row in orders.rows)
    depots = [max(1, among_orders) if table is orders else len(table.rows) for table in tables]
    fields = {name: NAMED_LOAD + name for name in fleet.load_names} or {ONE_LOAD: "demand"}
    return {
        name: np.concatenate(
            [table.demands(field, orders.load_unit(name), count) for table, count in zip(tables, depots, strict=True)]
        )
        for name, field in fields.items()
    }


def _depot_table(
    orders: StopTable, depots: Sheet | None, options: ReadOptions, fleet: GivenFleet, notes: list[Note]
) -> list[StopTable]:
    """Or none, if the depot is among the orders."""
    if options.depot_at is not None:
        depots = sheet_at(options.depot_at, orders.axes or ("lat", "lon"))
    if depots is None:
        return []
    given = option("depots" if options.depot_at is None else "depot_at")
    # A column may say of every order which depot it leaves from.
    if 0 < len(marked := marked_rows(orders)) < max(2, len(orders.rows) / 2):
        raise orders.rows[marked[0]].place.error(f"this row is a depot already. Leave out the row, or {given}")
    table = depot_table(depots, options, fleet.named_places, notes)
    if orders.axes and table.axes != orders.axes:
        raise depots.header.row.place.error(f"the depot needs the columns {' and '.join(orders.axes)}, as the orders")
    if options.depot_at is None:
        notes.append(Note(f"The depot{'s are' if table.rows[1:] else ' is'} from {depots.header.row.place.path}."))
        table.tell_columns("depots")
    return [table]


def _ids(tables: list[StopTable], keep_numbers: bool, notes: list[Note]) -> tuple[list[StopId], dict[str, str]]:
    """And the new ids of depots whose own are those of orders too, as when both tables count from 1."""
    *depots, orders = tables
    first: list[StopId] = []
    for table in depots:
        numbered: list[StopId] = [f"{DEPOT_ID} {number + 1}" for number in range(len(table.rows))]
        first = table.ids(keep_numbers) or (numbered if table.rows[1:] else [DEPOT_ID])
    if (ids := orders.ids(keep_numbers)) is None:
        notes.append(Note(f"There is no id column, so the {'orders count from 1' if first else 'stops count from 0'}."))
        ids = list(range(bool(first), bool(first) + len(orders.rows)))
    renamed = {str(stop): f"{DEPOT_ID} {stop}" for stop in first} if {*map(str, first)} & {*map(str, ids)} else {}
    return [*(renamed.get(str(stop), stop) for stop in first), *ids], renamed


def _details(tables: list[StopTable], orders: StopTable, order: list[int]) -> dict[str, list[str]]:
    """The orders' other columns."""
    each = [(table.details(), [""] * len(table.rows)) for table in tables]
    names = each[tables.index(orders)][0]
    columns = {name: [cell for own, blanks in each for cell in own.get(name, blanks)] for name in names}
    return {name: [cells[row] for row in order] for name, cells in columns.items() if any(cells)}
