"""Which columns of the orders are loads that have capacities of their own names."""

from collections.abc import Iterable, Mapping

from vrptw_islands.driver.inputs.cells.kinds import Kind
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.matching.fleet_columns import load_key
from vrptw_islands.driver.inputs.tables.matching.matcher import Matcher
from vrptw_islands.driver.inputs.tables.matching.stop_claims import NAMED_LOAD, NAMED_PICKUP, StopColumn
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.islands.model.vehicle import Vehicle


def _may_be_load(column: Column) -> bool:
    return column.kind in (Kind.NUMBER, Kind.BLANK) and (column.claim or ("demand",))[0] == "demand"


def possible_loads(orders: Sheet) -> dict[str, str]:
    """Their headers, by `load_key`."""
    return {
        key: column.name
        for column in StopColumn.all_in(orders)
        if _may_be_load(column) and (key := load_key(column.name))
    }


def names_in(capacities: Iterable[object]) -> list[str]:
    return list(dict.fromkeys(name for capacity in capacities if isinstance(capacity, Mapping) for name in capacity))


def load_columns(orders: Sheet, names: list[str]) -> dict[str, str]:
    """The choice of columns for these loads and for their pickups, in place of the one demand."""
    matcher = Matcher(orders, StopColumn, {})
    columns = matcher.all
    chosen = {"demand": ""} if names else {}
    for name in names:
        key, candidates = load_key(name), list(filter(_may_be_load, columns))
        found = [column for column in columns if column.name == name]
        found = found or [column for column in candidates if load_key(column.name) == key]
        found = found or [
            column for column in candidates if key in load_key(column.name) and "pick" not in column.name.lower()
        ]
        if len(found) != 1:
            raise orders.header.row.place.error(
                f"there is a capacity for {name!r}, so one column must have that name. They are {matcher.listing}"
            )
        chosen[NAMED_LOAD + name] = f"column {found[0].index + 1}"
        for column in columns:
            if load_key(column.name) in (f"pickup{key}", f"{key}pickup"):
                chosen[NAMED_PICKUP + name] = f"column {column.index + 1}"
    return chosen


def is_vehicle_list(fleet: object) -> bool:
    return isinstance(fleet, Vehicle) or (
        isinstance(fleet, list | tuple) and any(isinstance(each, Vehicle) for each in fleet)
    )
