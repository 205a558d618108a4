"""The rows of the orders, of the depots and of the fleet's own places, as one list with the depot first."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.cells.rows import Row, id_text
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.tables.depots import (
    DEPOT_ID,
    depot_rows,
    depot_table,
    known_positions,
    marked_rows,
    sheet_at,
)
from vrptw_islands.driver.inputs.tables.fleets import GivenFleet
from vrptw_islands.driver.inputs.tables.matching.stop_claims import NAMED_LOAD
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.tables.stop_table import StopTable
from vrptw_islands.islands.model.needs import ONE_LOAD
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats, StopId
from vrptw_islands.islands.model.spelling import option


@dataclass(frozen=True)
class AllStops:
    rows: list[tuple[StopTable, Row]]
    order: list[int]  # each one's place among the rows of all tables
    renamed: dict[str, str]  # the ids that depots have got in place of their own
    fields: dict[str, Any]  # of `Problem`: the ids, the depots, the loads, the positions and the details


def all_stops(
    orders: StopTable, depots: Sheet | None, fleet: GivenFleet, options: ReadOptions, is_frame: bool, notes: list[Note]
) -> AllStops:
    """In a program's own table, ids that are numbers stay numbers."""
    given = [*_depot_table(orders, depots, options, fleet, notes), orders]
    ids, renamed = _ids(given, is_frame, notes)
    placed = _fleet_places(fleet, given, ids, renamed, options)
    ids += [stop for table in placed for stop in table.ids(keep_numbers=False) or ()]
    tables = [*given, *placed]
    loads = _loads(tables, orders, fleet)
    starts = [renamed.get(start or "", start) for start in fleet.places["start"]]
    depot, *others = depot_rows(given, ids, np.max(list(loads.values()), axis=0), starts, options.depot, notes)
    order = [depot, *range(depot), *range(depot + 1, len(ids))]
    fields: dict[str, Any] = {
        "ids": [ids[row] for row in order],
        "depots": [ids[row] for row in others],
        "demand": {name: amounts[order] for name, amounts in loads.items()},
        "details": _details(tables, orders, order),
    }
    if orders.axes:
        positions = np.concatenate([table.positions() for table in tables])
        fields["lat_lon" if orders.has("lat") else "coordinates"] = positions[order]
    rows = [(table, row) for table in tables for row in table.rows]
    return AllStops([rows[row] for row in order], order, renamed, fields)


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
