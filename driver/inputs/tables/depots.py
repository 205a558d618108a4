"""Which row of a table is the depot, or where it is if no row is."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from vrptw_islands.driver.inputs.cells.kinds import Kind, is_blank
from vrptw_islands.driver.inputs.cells.rows import Row, id_text
from vrptw_islands.driver.inputs.cells.words import meaning_of, plain
from vrptw_islands.driver.inputs.cells.yes_no import is_no, is_yes
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.tables.headers import Header
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.tables.stop_table import StopTable
from vrptw_islands.driver.inputs.text import Line, excerpt, is_number
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.notes import Note, Topic
from vrptw_islands.islands.model.problem import Floats, StopId
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.vehicle import OPEN_END

DEPOT_ID = "Depot"
_JUST_DEPOT = meaning_of(DEPOT_ID)  # in any language


def depot_rows(
    tables: list[StopTable],
    ids: list[StopId],
    demands: Floats,
    starts: list[str | None],
    chosen: StopId | None,
    notes: list[Note],
) -> list[int]:
    """Among the rows of all tables, with the depot of vehicles that name none first. `starts` are the fleet's."""
    *listed, orders = tables
    if not starts:
        return [0 if listed else _depot_row(orders, ids, demands, chosen, notes)]
    texts = [str(stop).casefold() for stop in ids]
    named = [texts.index(start.casefold()) for start in starts if start and start.casefold() in texts]
    rows = list(range(len(listed[0].rows))) if listed else marked_rows(orders)
    if listed and chosen is not None:
        rows.insert(0, _row_of(listed[0], chosen))
    elif chosen is not None or not (rows or (named and None not in starts)):
        rows.insert(0, _depot_row(orders, ids, demands, chosen, notes))
    elif not rows and 0 not in named and not demands[0] and demands[1 : len(orders.rows)].all() and orders.rows[1:]:
        said = f"the first row, {ids[0]!r}, has no load, but is a customer, since each vehicle has its own start."
        notes.append(Note.warning(f"{said} If it is a depot, give {option('depot', ids[0])}."))
    rows = list(dict.fromkeys(rows or named))
    if len(rows) > 1 and None in starts and chosen is None:
        notes.append(
            Note.warning(f"there are {len(rows)} depots, and a vehicle with no start leaves from {ids[rows[0]]!r}.")
        )
    return rows


def _depot_row(table: StopTable, ids: list[StopId], demands: Floats, chosen: StopId | None, notes: list[Note]) -> int:
    texts = [str(stop) for stop in ids]
    if chosen is not None:
        if str(chosen) not in texts:
            raise InputError(f"{table.header.row.place.path}: {option('depot', chosen)} is the id of no stop")
        return texts.index(str(chosen))
    called = marked_rows(table)
    if not called and demands[0]:  # only then, since a customer may have such a name
        called = [row for row, text in enumerate(texts) if meaning_of(text) == _JUST_DEPOT and not demands[row]]
    if len(called) > 1:
        raise table.rows[called[1]].place.error(
            f"this is a second depot. Choose one with {option('depot')}, or use both with {option('fleet')}"
        )
    if not called and demands[0]:
        notes.append(
            Note.warning(
                f"no row is called depot, so the first, {texts[0]!r}, is taken for it, and its load of "
                f"{demands[0]:g} is NOT DELIVERED. If it is a customer, give {option('depot')}, {option('depot_at')} "
                f"or {option('depots')}.",
                Topic.LOAD_AT_DEPOT,
            )
        )
    else:
        notes.append(
            Note(f"The depot is {texts[called[0]]!r}." if called else f"The depot is the first row, {texts[0]!r}.")
        )
    return called[0] if called else 0


def marked_rows(table: StopTable) -> list[int]:
    """By a flag, by the id, or by any cell."""
    rows = list(enumerate(table.rows))
    for _, row in rows:
        if not (is_blank(flag := table.cell(row, "is_depot")) or is_yes(flag) or is_no(flag)):
            raise row.place.error(f"is_depot must be yes or no, not {excerpt(str(flag))}")
    return (
        [index for index, row in rows if is_yes(table.cell(row, "is_depot"))]
        or [index for index, row in rows if plain(str(table.cell(row, "id"))) == "depot"]
        or [index for index, row in rows if "depot" in (str(cell).lower() for cell in row.cells)]
    )


def sheet_at(position: Any, axes: tuple[str, ...]) -> Sheet:
    """A table of one depot, which is always open."""
    parts = position.replace(";", ",").split(",") if isinstance(position, str) else position
    try:
        numbers = [float(part) for part in parts if is_number(str(part).strip())]
    except TypeError:
        numbers = []
    if len(numbers) != 2 or len(parts) != 2 or not all(map(math.isfinite, numbers)):
        raise InputError(f"{option('depot_at')} is two numbers, the latitude and the longitude, not {position!r}")
    return sheet_of_places([Row(Line(option("depot_at"), 0), [DEPOT_ID, *numbers])], axes)


def sheet_of_places(rows: list[Row], axes: tuple[str, ...]) -> Sheet:
    """Each row is an id and a position."""
    names = ("id", *axes)
    named = {column: (name, 0) for column, name in enumerate(names)}
    return Sheet(Header(Row(rows[0].place, list(names)), named, set(names)), rows)


def known_positions(tables: list[StopTable], ids: list[StopId]) -> dict[tuple[float, ...], str]:
    """The ids of the rows that are depots in any case. The last table is the orders."""
    *listed, orders = tables
    rows = [(table, row) for table in listed for row in table.rows] or [(orders, row) for row in orders.rows]
    depots = range(len(rows)) if listed else marked_rows(orders)
    return {rows[index][0].position(rows[index][1]): str(ids[index]) for index in reversed(depots)}


def _row_of(table: StopTable, chosen: StopId | None) -> int:
    ids = [id_text(table.cell(row, "id")) if table.has("id") else str(index) for index, row in enumerate(table.rows)]
    if str(chosen) in ids:
        return ids.index(str(chosen))
    if chosen is None and len(ids) == 1:
        return 0
    fault = f"several depots need a {option('fleet')}" if chosen is None else f"there is no depot {chosen!r}"
    raise table.header.row.place.error(f"{fault}. Choose with {option('depot')} from {', '.join(ids[:20])}")


def depot_table(sheet: Sheet, options: ReadOptions, places: Collection[str], notes: list[Note]) -> StopTable:
    """Without a fleet, it has only the row that is to be used. The user's headers hold where it has them.

    `places` are the fleet's starts and ends, in lower case.
    """
    names = [sheet.header.name(column).casefold() for column in range(len(sheet.header.row.cells))]
    chosen = {field: name for field, name in options.stop_columns.items() if name.casefold() in names}
    table = StopTable(sheet, options, chosen, notes)
    asked = {*places} if options.depot is None else {*places, str(options.depot).casefold()}
    if "id" not in chosen and (own := _own_ids(table, asked - {OPEN_END})):
        table = StopTable(replace(sheet, rows=table.rows), options, chosen | {"id": own.by_place}, notes)
    if options.fleet is not None:
        return table
    row = table.rows[_row_of(table, options.depot)]
    taken = {field: column.by_place for field, column in table.columns.taken.items()}
    return StopTable(replace(sheet, rows=[row]), options, taken, notes)


def _own_ids(table: StopTable, asked: set[str]) -> Column | None:
    """A better column than the orders' words find: that with the ids asked for, or one called after the depot."""
    found, others = table.taken.get("id"), [column for column in table.columns.unused if column.tells_rows_apart]
    known = 0 if found is None else len(asked & found.texts)
    called = [column for column in others if _is_called_after_the_depot(column)]
    best = max([*called, *others], key=lambda column: len(asked & column.texts), default=None)
    if best is not None and len(asked & best.texts) > known and (best in called or best.kind != Kind.NUMBER):
        return best
    return called[0] if called and found is None and not asked else None


def _is_called_after_the_depot(column: Column) -> bool:
    meaning = column.meaning
    return meaning.fits("depot ?id|number|name") or meaning.fits("id|number ?unknown")
