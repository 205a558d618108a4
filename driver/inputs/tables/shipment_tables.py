"""Shipments in a table of orders: as two rows with one shipment id, or as one row with columns for both ends."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from vrptw_islands.driver.inputs.cells.kinds import is_blank
from vrptw_islands.driver.inputs.cells.rows import Cell, Row, id_text
from vrptw_islands.driver.inputs.cells.units import spaced
from vrptw_islands.driver.inputs.cells.words import meaning_of
from vrptw_islands.driver.inputs.cells.yes_no import is_pickup, shipment_name
from vrptw_islands.driver.inputs.tables.headers import Vocabulary, find_header
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.tables.stop_table import StopTable
from vrptw_islands.driver.inputs.tables.windows import Stop
from vrptw_islands.driver.inputs.text import excerpt, numbers_text
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import StopId
from vrptw_islands.islands.model.spelling import column_option

_ENDS = {
    "pickup": re.compile(
        r"(?<![a-z])(pick([ _-]?up)?|pu|from|orig(in)?|source|src|collect(ion)?|sender|shipper|abhol(ung)?"
        r"|enl[eè]vement|recogida|origen|ophaal|(start|load(ing)?)(?= (lat|lon|lng|[xy]\b)))(?![a-z])"
    ),
    "delivery": re.compile(
        r"(?<![a-z])(deliver(y)?|del|drop([ _-]?off)?|do|to|dest(ination|ino)?|dst|target|receiver|consignee"
        r"|liefer(ung)?|livraison|entrega|aflever|(end|unload(ing)?)(?= (lat|lon|lng|[xy]\b)))(?![a-z])"
    ),
}
_POSITIONS = ("x", "y", "lat", "lon")


def shipments_in(stops: Sequence[Stop], ids: Sequence[StopId]) -> list[tuple[StopId, StopId]]:
    ends: dict[str, dict[bool, int]] = defaultdict(dict)
    for index, (table, row) in enumerate(stops):
        name, kind = table.entry(row, "shipment"), table.entry(row, "type")
        if name is None:
            continue
        if kind is None or (role := is_pickup(kind.cell)) is None:
            raise row.place.error(f"the type must be pickup or delivery, not {excerpt(str(table.cell(row, 'type')))}")
        if ends[shipment_name(name.cell)].setdefault(role, index) != index:
            raise row.place.error(
                f"the shipment {excerpt(id_text(name.cell))} has a second {'pickup' if role else 'delivery'}"
            )
    for name_text, pair in ends.items():
        if len(pair) < 2:
            lacks = "delivery" if True in pair else "pickup"
            raise stops[min(pair.values())][1].place.error(
                f"the shipment {excerpt(name_text)} has no {lacks}. If that is at the depot, leave its shipment blank"
            )
    return [(ids[pair[True]], ids[pair[False]]) for pair in ends.values()]


def lone_pickups(orders: StopTable, stops: Sequence[Stop], notes: list[Note]) -> list[int]:
    """The stops that say pickup, and are in no shipment. Their loads go to the depot."""
    if not orders.has("type"):
        return []
    roles = [None if table.entry(row, "shipment") else is_pickup(table.cell(row, "type")) for table, row in stops]
    pickups = [index for index, role in enumerate(roles) if role]
    if not pickups:
        return []
    rows = numbers_text(sorted(stops[index][1].place.number for index in pickups))
    said = f"the pickups in these rows have no partner, so their loads go to the depot: {rows}."
    others = [
        text for text in orders.taken["type"].texts if is_pickup(text) is None and not meaning_of(text).has("depot")
    ]
    if others:
        notes.append(Note.warning(f"{said} Other types, such as {min(others)!r}, are taken for deliveries."))
    elif orders.has("shipment"):
        notes.append(Note.warning(said))
    elif len(pickups) == roles.count(False):
        notes.append(Note.warning(f"{said} For pairs of rows, give {column_option('shipment', 'HEADER')}."))
    else:
        notes.append(Note(said.capitalize()))
    return pickups


def one_row_a_stop(sheet: Sheet, vocabulary: Vocabulary, notes: list[Note]) -> Sheet:
    """A table that has the positions of both ends in a row is turned into one with two rows for each."""
    columns = Column.all_in(sheet)
    split = {column.index: _end_and_rest(sheet.header.name_with_unit(column.index)) for column in columns}
    placed = {end for end, rest in split.values() if end and meaning_of(rest).field in _POSITIONS}
    if len(placed) < 2 or any(map(vocabulary.chosen.get, _POSITIONS)):
        return sheet
    names = list(dict.fromkeys(rest for _, rest in split.values()))
    own_id = _id_column(columns, split)
    names = [name for name in names if own_id is None or name != split[own_id.index][1]]
    header = find_header(
        [
            Row(
                sheet.header.row.place,
                [
                    "id",
                    "shipment",
                    "type",
                    *(f"your {name}" if name.lower() in ("id", "shipment", "type") else name for name in names),
                ],
            )
        ],
        vocabulary,
    )
    assert header is not None

    def cells(row: Row, end: str) -> list[Cell]:
        own = {rest: row.cell(index) for index, (whose, rest) in split.items() if whose == end}
        shared = {rest: row.cell(index) for index, (whose, rest) in split.items() if not whose}
        return [own.get(name, shared.get(name, "")) for name in names]

    rows = []
    for number, row in enumerate(sheet.rows, 1):
        name = str(number) if own_id is None else id_text(row.cell(own_id.index))
        filled = [
            end
            for end in _ENDS
            if not all(
                is_blank(row.cell(index))
                for index, (whose, rest) in split.items()
                if whose == end and meaning_of(rest).field in _POSITIONS
            )
        ]
        if len(filled) == 2:
            rows += [Row(row.place, [f"{name} {end}", name, end, *cells(row, end)]) for end in filled]
        else:  # the depot, or an order that comes from it or goes to it
            is_depot = any(meaning_of(str(cell)).has("depot") for cell in row.cells)
            kind = "pickup" if filled == ["pickup"] and not is_depot else ""
            rows.append(Row(row.place, [name, "", kind, *cells(row, (filled or ["delivery"])[0])]))
    notes.append(Note("Each row with two positions is a shipment, and becomes two stops: its pickup and its delivery."))
    return replace(sheet, header=header, rows=rows)


def _end_and_rest(header: str) -> tuple[str, str]:
    """The end that a header names first, if it says more than that, and the header without it."""
    text = spaced(header)
    found = sorted((match.span(), end) for end, words in _ENDS.items() if (match := words.search(text)))
    if not found or not (rest := " ".join(f"{text[: found[0][0][0]]} {text[found[0][0][1] :]}".split())):
        return "", header
    return found[0][1], rest


def _id_column(columns: list[Column], split: dict[int, tuple[str, str]]) -> Column | None:
    named = (column for column in columns if not split[column.index][0] and column.tells_rows_apart)
    return next(
        (
            column
            for column in named
            if (column.whole_name or ("",))[0] in ("id", "shipment") or column.meaning.field == "id"
        ),
        None,
    )
