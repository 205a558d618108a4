"""Make a problem of a table of orders, and of a depot that may come from elsewhere."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.assembly import Tabled, assemble
from vrptw_islands.driver.inputs.idle_options import idle_table_options
from vrptw_islands.driver.inputs.matrices.files import Stops
from vrptw_islands.driver.inputs.matrices.given import read_matrices
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.tables.all_stops import AllStops, all_stops
from vrptw_islands.driver.inputs.tables.doubts import doubts_about_problem, notes_on_units
from vrptw_islands.driver.inputs.tables.editing import cells_of, edited
from vrptw_islands.driver.inputs.tables.fleets import GivenFleet
from vrptw_islands.driver.inputs.tables.headers import order_vocabulary
from vrptw_islands.driver.inputs.tables.matching.other_tables import OtherTables
from vrptw_islands.driver.inputs.tables.merging import with_added
from vrptw_islands.driver.inputs.tables.sheets import Sheet, notes_on_hidden_rows
from vrptw_islands.driver.inputs.tables.shipment_tables import lone_pickups, one_row_a_stop, shipments_in
from vrptw_islands.driver.inputs.tables.stop_rules import asked_times, collect_at, day_rules, further_needs, timing
from vrptw_islands.driver.inputs.tables.stop_table import StopTable
from vrptw_islands.driver.inputs.tables.windows import further_spans, read_times
from vrptw_islands.driver.inputs.text import blaming
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Problem


def read_orders(
    source: Path | str, sheet: Sheet, depots: Sheet | None, options: ReadOptions, notes: list[Note]
) -> Problem:
    sheet = _as_edited("orders", sheet, options)
    depots = None if depots is None else _as_edited("depots", depots, options)
    if isinstance(options.fleet, Sheet):
        options = replace(options, fleet=_as_edited("fleet", options.fleet, options))
    sheets = [each for each in (sheet, depots, options.fleet) if isinstance(each, Sheet)]
    notes += [note for each in sheets for note in notes_on_hidden_rows(each.rows)]
    for added in options.added:
        notes += notes_on_hidden_rows(added.as_rows())
        sheet = with_added(sheet, added, order_vocabulary(options.stop_columns))
    sheet = one_row_a_stop(sheet, order_vocabulary(options.stop_columns), notes)
    with blaming(source, []):
        options.check_size(len(sheet.rows))
    fleet_notes: list[Note] = []
    fleet = GivenFleet(OtherTables(options, sheet, depots), fleet_notes)
    orders = StopTable(sheet, options, options.stop_columns | fleet.order_columns(), notes)
    orders.tell_columns("orders", fleet.doubts_about_orders())
    stops = all_stops(orders, depots, fleet, options, not isinstance(source, Path), notes)
    matrices = read_matrices(options, Stops(stops.fields["ids"], stops.order), notes)
    in_minutes = orders.has("lat") or bool(options.speed) or matrices.in_minutes or fleet.has_speeds
    asked = asked_times(stops.rows, further_spans(orders))
    times = read_times([*asked, *fleet.spans], options.window_unit, in_minutes)
    fields = stops.fields | timing(times, stops.rows, len(asked) // len(stops.rows))
    fields |= further_needs(orders, stops.rows, fleet, list(fields["demand"]))
    fields |= day_rules(orders, stops.rows, times)
    _settle_cargo(orders, stops, fields, notes)
    units = {name: orders.load_unit(name) for name in fields["demand"]}
    fields["fleet"] = fleet.vehicles(times.windows[len(asked) :], times, stops.renamed, units)
    fields["name"] = source.stem if isinstance(source, Path) and source.stem not in ("-", "stdin") else "orders"
    notes += [*fleet_notes, *times.notes, *idle_table_options(sheets, times, options)]
    lines = [row.place for _, row in stops.rows]
    problem = assemble(source, lines, stops.order, options, notes, Tabled(matrices, fleet.lines, times), **fields)
    problem = problem.amended(
        headers=tuple(column.name for column in (*orders.taken.values(), *fleet.columns)),
        load_units=tuple(unit.name if unit else "" for unit in units.values()),
    )
    doubts = doubts_about_problem(orders, problem, fields, options)
    return problem.noting([*notes_on_units(orders, fleet.capacities, problem), *doubts])


def _as_edited(role: str, sheet: Sheet, options: ReadOptions) -> Sheet:
    if options.show_cells is not None:
        options.check_size(len(sheet.rows))
        options.show_cells(cells_of(role, sheet))
    return edited(sheet, options.edits)


def _settle_cargo(orders: StopTable, stops: AllStops, fields: dict[str, Any], notes: list[Note]) -> None:
    """Which loads go from one stop to another, and which go to the depot."""
    ids = fields["ids"]
    fields["shipments"] = shipments_in(stops.rows, ids)
    deliveries = {delivery for _, delivery in fields["shipments"]}
    for amounts in fields["demand"].values():  # a shipment's load is often written as negative at its delivery
        np.abs(amounts, out=amounts, where=[stop in deliveries for stop in ids])
    collect_at(lone_pickups(orders, stops.rows, notes), fields)
