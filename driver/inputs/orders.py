"""Make a problem of a table of orders, and of a depot that may come from elsewhere."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.assembly import Tabled, assemble
from vrptw_islands.driver.inputs.cells.rows import Row, id_text
from vrptw_islands.driver.inputs.matrices.files import Stops
from vrptw_islands.driver.inputs.matrices.given import read_matrices
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.tables.comparisons import notes_on_units
from vrptw_islands.driver.inputs.tables.depots import (
    DEPOT_ID,
    depot_rows,
    depot_table,
    known_positions,
    marked_rows,
    sheet_at,
)
from vrptw_islands.driver.inputs.tables.field_table import FieldTable
from vrptw_islands.driver.inputs.tables.fleets import GivenFleet
from vrptw_islands.driver.inputs.tables.headers import order_vocabulary
from vrptw_islands.driver.inputs.tables.matching.other_tables import OtherTables
from vrptw_islands.driver.inputs.tables.matching.stop_claims import NAMED_LOAD, NAMED_PICKUP
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.tables.shipment_tables import lone_pickups, one_row_a_stop, shipments_in
from vrptw_islands.driver.inputs.tables.stop_table import StopTable
from vrptw_islands.driver.inputs.tables.windows import Span, Stop, Times, further_spans, read_times, services, span_of
from vrptw_islands.driver.inputs.text import blaming
from vrptw_islands.islands.model.needs import ONE_LOAD
from vrptw_islands.islands.model.notes import Note, Topic
from vrptw_islands.islands.model.problem import Floats, Problem, StopId
from vrptw_islands.islands.model.spelling import column_option, option

_REGION_DEGREES = 3.0


def read_orders(
    source: Path | str, sheet: Sheet, depots: Sheet | None, options: ReadOptions, notes: list[Note]
) -> Problem:
    for each in (sheet, depots, options.fleet):
        notes += each.notes_on_hidden_rows() if isinstance(each, Sheet) else []
    sheet = one_row_a_stop(sheet, order_vocabulary(options.stop_columns), notes)
    with blaming(source, []):
        options.check_size(len(sheet.rows))
    fleet_notes: list[Note] = []
    fleet = GivenFleet(OtherTables(options, sheet, depots), fleet_notes)
    orders = StopTable(sheet, options, options.stop_columns | fleet.order_columns(), notes)
    orders.tell_columns(fleet.needs.doubts)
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
    asked = _asked_times(stops, further_spans(orders))
    times = read_times([*asked, *fleet.spans], options.window_unit, in_minutes)
    fields |= _timing(times, stops, len(asked) // len(stops)) | _further_needs(orders, stops, list(loads))
    if fleet.needs:
        for skills, (table, row) in zip(fields["skills"], stops, strict=True):
            skills += fleet.skills_of(row) if table is orders else []
    fields["shipments"] = shipments_in(stops, ids)
    deliveries = {delivery for _, delivery in fields["shipments"]}
    for amounts in fields["demand"].values():  # a shipment's load is often written as negative at its delivery
        np.abs(amounts, out=amounts, where=[stop in deliveries for stop in ids])
    _collect_at(lone_pickups(orders, stops, notes), fields)
    fields["fleet"] = fleet.vehicles(
        times.windows[len(asked) :], times, renamed, {name: orders.load_unit(name) for name in loads}
    )
    notes += [*fleet_notes, *times.notes]
    fields["name"] = source.stem if isinstance(source, Path) and source.stem not in ("-", "stdin") else "orders"
    lines = [row.place for _, row in stops]
    problem = assemble(source, lines, order, options, notes, Tabled(matrices, fleet.lines, times), **fields)
    further = [*notes_on_units(orders, fleet.capacities, problem), *_warnings(orders, problem, fields, options)]
    return problem.amended(notes=(*problem.source.notes, *further))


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


def _asked_times(stops: Sequence[Stop], further: list[Span]) -> list[tuple[FieldTable, Row, Span]]:
    """As many for each stop: its release, and its windows."""
    asked = []
    for table, row in stops:
        asked += [(table, row, Span("release")), (table, row, span_of(table))]
        for span in further:
            is_given = any(table.entry(row, name) for name in span)
            asked.append((table, row, span if is_given else Span("")))
    return asked


def _timing(times: Times, stops: Sequence[Stop], spans_a_stop: int) -> dict[str, Any]:
    """`times` begins with those of `_asked_times`."""
    releases, windows, *further = (
        times.windows[first : spans_a_stop * len(stops) : spans_a_stop] for first in range(spans_a_stop)
    )
    if further:
        given = (
            [span for spans in own for span in spans if span != (None, None)]
            for own in zip(windows, *further, strict=True)
        )
        windows = [spans or [(None, None)] for spans in given]
    ready, due = zip(*(spans[0] for spans in windows), strict=True)
    return {
        "ready": list(ready),
        "due": list(due),
        "windows": [spans if len(spans) > 1 else None for spans in windows],
        "release": [spans[0][0] for spans in releases],
        "service": services(stops, times.minutes_a_unit, times.notes),
        "clock_times": times.is_clock,
    }


def _further_needs(orders: StopTable, stops: Sequence[Stop], loads: list[str]) -> dict[str, Any]:
    def collected(field: str, name: str) -> list[float]:
        unit = orders.load_unit(name)
        return [table.load(row, field, unit) or 0.0 for table, row in stops]

    pickups = {name: collected(NAMED_PICKUP + name, name) for name in loads if orders.has(NAMED_PICKUP + name)}
    return {
        "pickup": collected("pickup", loads[0]) if orders.has("pickup") else pickups,
        "skills": [table.names(row, "skills") for table, row in stops],
        "priority": [table.priority(row) for table, row in stops],
        "prize": [table.money(row, "prize") for table, row in stops],
    }


def _collect_at(pickups: list[int], fields: dict[str, Any]) -> None:
    """What those stops have as their demand is collected there."""
    if not pickups:
        return
    given, fields["pickup"] = fields["pickup"], {}
    for name, amounts in fields["demand"].items():
        collected = np.zeros(len(amounts)) + (given.get(name, 0.0) if isinstance(given, dict) else given)
        collected[pickups] = np.maximum(collected[pickups], abs(amounts[pickups]))
        amounts[pickups] = 0.0
        fields["pickup"][name] = collected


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
        table.tell_columns()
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


def _warnings(orders: StopTable, problem: Problem, fields: dict[str, Any], options: ReadOptions) -> list[Note]:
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
