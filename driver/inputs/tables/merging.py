"""Put further orders below the first ones, each cell under the header that means the same."""

from dataclasses import replace

from vrptw_islands.driver.inputs.added import AddedOrders
from vrptw_islands.driver.inputs.cells.load_units import load_unit
from vrptw_islands.driver.inputs.cells.rows import Cell, Row
from vrptw_islands.driver.inputs.cells.units import time_unit
from vrptw_islands.driver.inputs.tables.headers import Header, Vocabulary, find_header, same_name
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.islands.model.errors import InputError


def with_added(sheet: Sheet, added: AddedOrders, vocabulary: Vocabulary) -> Sheet:
    """A column that the first orders lack is added to them."""
    names, *rows = added.as_rows()
    if (header := find_header([names], vocabulary)) is None:
        raise InputError(f"{added.source}: no header row names columns such as id, x, y, lat or lon")
    width = max(len(row.cells) for row in (sheet.header.row, *sheet.rows))
    cells: list[Cell] = [sheet.header.row.cell(column) for column in range(width)]
    places: list[int] = []
    for column in range(len(names.cells)):
        place = next((each for each in _counterparts(sheet.header, header, column) if each not in places), len(cells))
        cells += [names.cells[column]] * (place == len(cells))
        places.append(place)
    merged = find_header([Row(sheet.header.row.place, cells)], vocabulary) or sheet.header

    def placed(row: Row) -> Row:
        by_place = dict(zip(places, row.cells, strict=False))
        return Row(row.place, [by_place.get(place, "") for place in range(len(cells))])

    padded = [row._replace(cells=[row.cell(place) for place in range(len(cells))]) for row in sheet.rows]
    return replace(sheet, header=replace(merged, units=sheet.header.units), rows=[*padded, *map(placed, rows)])


def _counterparts(first: Header, other: Header, column: int) -> list[int]:
    """By name, and then by field and unit."""
    name, columns = other.name(column), range(len(first.row.cells))
    field = other.named.get(column, (None,))[0]

    def has_same_unit(own: int) -> bool:
        return all(unit(first.name_with_unit(own)) == unit(name) for unit in (load_unit, time_unit))

    by_field = [own for own, (theirs, _) in first.named.items() if theirs == field and has_same_unit(own)]
    is_clear = len(by_field) == 1 and sum(theirs == field for theirs, _ in other.named.values()) == 1
    return [own for own in columns if same_name(first.name(own), name)] + by_field * is_clear
