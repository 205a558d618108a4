"""Which row of a table is the depot, or where it is if no row is."""

import math
from dataclasses import replace
from typing import Any

from vrptw_islands.driver.inputs.cell_kinds import is_blank
from vrptw_islands.driver.inputs.headers import Header
from vrptw_islands.driver.inputs.options import CAVEAT, ReadOptions
from vrptw_islands.driver.inputs.rows import Row, id_text
from vrptw_islands.driver.inputs.stop_table import StopTable
from vrptw_islands.driver.inputs.tables import Sheet
from vrptw_islands.driver.inputs.text import Line, excerpt, is_number
from vrptw_islands.driver.inputs.words import meaning_of, plain
from vrptw_islands.driver.inputs.yes_no import is_no, is_yes
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Floats, StopId
from vrptw_islands.islands.model.spelling import option

DEPOT_ID = "Depot"
_JUST_DEPOT = meaning_of(DEPOT_ID)  # in any language


def depot_row(table: StopTable, ids: list[StopId], demands: Floats, chosen: StopId | None, notes: list[str]) -> int:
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
            f"this is a second depot, and only one is modelled. Choose one with {option('depot')}"
        )
    if not called and demands[0]:
        notes.append(
            f"{CAVEAT}no row is called depot, so the first, {texts[0]!r}, is taken for it, and its load of "
            f"{demands[0]:g} is NOT DELIVERED. If it is a customer, give {option('depot')}, {option('depot_at')} "
            f"or {option('depots')}."
        )
    else:
        notes.append(f"The depot is {texts[called[0]]!r}." if called else f"The depot is the first row, {texts[0]!r}.")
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
    place, names = Line(option("depot_at"), 0), ("id", *axes)
    named = {column: (name, 0) for column, name in enumerate(names)}
    return Sheet(Header(Row(place, list(names)), named, set(names)), [Row(place, [DEPOT_ID, *numbers])])


def one_depot(sheet: Sheet, options: ReadOptions, notes: list[str]) -> StopTable:
    """The table of depots, with only the row that is to be used. The user's headers hold where it has them."""
    names = [sheet.header.name(column).casefold() for column in range(len(sheet.header.row.cells))]
    chosen = {field: name for field, name in options.columns.items() if name.casefold() in names}
    table = StopTable(sheet, options, chosen, notes)
    ids = [id_text(table.cell(row, "id")) if table.has("id") else str(index) for index, row in enumerate(table.rows)]
    if str(options.depot) in ids:
        row = table.rows[ids.index(str(options.depot))]
    elif options.depot is None and len(ids) == 1:
        row = table.rows[0]
    else:
        fault = "only one depot is modelled" if options.depot is None else f"there is no depot {options.depot!r}"
        raise sheet.header.row.place.error(f"{fault}. Choose with {option('depot')} from {', '.join(ids[:20])}")
    taken = {field: f"column {column.index + 1}" for field, column in table.columns.taken.items()}
    return StopTable(replace(sheet, rows=[row]), options, taken, notes)
