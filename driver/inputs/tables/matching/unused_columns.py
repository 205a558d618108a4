"""What the user is told of the columns of the orders that no field has taken."""

import re
from collections.abc import Iterator

from vrptw_islands.driver.inputs.cells.kinds import Kind
from vrptw_islands.driver.inputs.cells.units import time_unit
from vrptw_islands.driver.inputs.cells.yes_no import is_pickup
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.matching.matcher import TIMES
from vrptw_islands.driver.inputs.tables.matching.stop_claims import FITTING_CELLS, NAMED_LOAD
from vrptw_islands.driver.inputs.tables.matching.stop_columns import StopColumns
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.spelling import column_option, option

_UNMODELLED = re.compile("skill|priorit|prize|pick.?up|backhaul|vehicle.?(type|class)", re.IGNORECASE)
_TIES = re.compile("(assigned.?)?(depot|warehouse|hub|vehicle|driver)(.?id)?", re.IGNORECASE)
_FIELD_OF_KIND = {Kind.SPAN: "window", Kind.CLOCK: "due", Kind.DATE: "date"}
_DIGITS_OF_A_CODE = 3
_UNFIT = {
    "pin": "its cells name no vehicles or drivers of a fleet",
    "prefer": "its cells name no vehicles or drivers of a fleet",
    "together": "it says yes and no. Give the stops of each group a name in common",
    "late_cost": "its cells are no amounts",
    "max_late": "its cells are no lengths of time",
}
_USUAL_RULES = (*TIMES, "service", "demand")


def doubts_about(columns: StopColumns, options: ReadOptions) -> dict[int, Note]:
    """A warning for each that may be a rule, by its index."""
    declined = [columns.claimants(field)[:1] for field, name in options.headers.items() if not name]
    doubts: dict[int, Note] = {}
    for column in columns.unused:
        if [column] in declined:
            continue
        if why := _why_no_day_rule(column):
            doubts[column.index] = Note.warning(f"the column {column.name!r} is NOT USED, since {why}.")
        elif field := _likely_rule(column):
            doubts[column.index] = _warning(columns, column, field, options)
        elif column.claims("lat") and "lat" in columns.taken and column.kind != Kind.BLANK:
            doubts[column.index] = Note.warning(
                f"the column {column.name!r} is a second position, and is NOT USED. "
                "For shipments, call the two pickup_lat and delivery_lat."
            )
        elif _is_unmodelled_rule(column):
            why = _why_ignored(column, options)
            doubts[column.index] = Note.warning(f"the column {column.name!r} looks like a rule that is {why}")
        elif options.fleet is not None and _TIES.fullmatch(column.name) and len(set(column.cells) - {""}) > 1:
            doubts[column.index] = Note.warning(
                f"the column {column.name!r} is NOT USED. Only a skill or a pin ties an order to a vehicle."
            )
    return doubts


def notes_on(columns: StopColumns, doubts: dict[int, Note], options: ReadOptions) -> Iterator[Note]:
    yield Note.on_columns(f"Columns: {columns.summary}.")
    if others := [repr(column.name) for column in columns.unused if column.index not in doubts]:
        yield Note.on_columns(f"These columns are carried along as text, and otherwise ignored: {', '.join(others)}.")
    yield from doubts.values()
    for field in ("priority", "prize"):
        if field in columns.taken and not options.allow_unserved:
            yield Note.warning(f"the {field} is NOT USED, unless you give {option('allow_unserved', True)}.")


def _why_no_day_rule(column: Column) -> str | None:
    """Where its header names one. A PIN of digits is a postcode or a door's code."""
    if column.whole_name is None or column.claim is not None or column.kind == Kind.BLANK:
        return None
    is_code = all(sum(map(str.isdigit, text)) >= _DIGITS_OF_A_CODE for text in column.texts)
    return None if is_code and column.whole_name.field == "pin" else _UNFIT.get(column.whole_name.field)


def _is_unmodelled_rule(column: Column) -> bool:
    if column.kind == Kind.BLANK:
        return False
    has_pickups = any(text.replace("-", "").replace(" ", "") == "pickup" for text in column.texts)
    return has_pickups or column.claims("shipment") or _UNMODELLED.search(column.name) is not None


def _likely_rule(column: Column) -> str | None:
    """The field for which it might be meant, if it looks like a time, a load or a date."""
    meaning, kind = column.meaning, column.kind
    if kind in (Kind.BLANK, Kind.MONEY):
        return None
    for claim in (column.claim, column.whole_name):
        if claim is not None and claim.field in _USUAL_RULES:
            return claim.field
    if kind in _FIELD_OF_KIND:
        return "ready" if meaning.has("start") and kind != Kind.SPAN else _FIELD_OF_KIND[kind]
    if kind == Kind.TEXT:
        return "window" if meaning.field in ("window", "time") else None
    for sense, field in (("start", "ready"), ("end", "due"), ("window", "window"), ("load", "demand")):
        if meaning.has(sense):
            return field
    if kind == Kind.NUMBER and column.load_unit:
        return "demand"
    if (
        kind == Kind.LENGTH
        or meaning.has("service", "time")
        or (kind == Kind.NUMBER and time_unit(column.name_with_unit))
    ):
        return "window" if kind == Kind.NUMBER_SPAN else "service"
    return "date" if meaning.has("date") else None


def _why_ignored(column: Column, options: ReadOptions) -> str:
    field = column.whole_name.field if column.whole_name else ""
    if field == "skills" and options.fleet is None:
        return f"NOT USED, and the plan ignores it. Give the vehicles' skills with {option('fleet')}."
    if field in FITTING_CELLS or (column.kind == Kind.NUMBER and column.meaning.has("load", "other")):
        field = field or next((each for each in ("priority", "prize") if each[:5] in column.name.lower()), "pickup")
        return f"NOT USED, and the plan ignores it. With numbers, {column_option(field, column.name)} would use it."
    if field == "shipment":
        return "NOT USED, and the plan ignores it, since no column says both pickup and delivery."
    if any(map(is_pickup, column.cells)):
        return f"NOT USED, and the plan ignores it. For pairs of rows, give {column_option('shipment', 'HEADER')}."
    return "NOT MODELLED, and the plan ignores it."


def _warning(columns: StopColumns, column: Column, field: str, options: ReadOptions) -> Note:
    looks = "a load" if field == "demand" else "a date" if column.kind == Kind.DATE else "a time"
    remedy = columns.remedy(field, column)
    if field == "demand" and any(each.startswith(NAMED_LOAD) for each in columns.taken):
        return Note.warning(f"the column {column.name!r} looks like a load, but is NOT USED: no capacity names it.")
    if field == "demand" and not options.limits_loads:
        remedy = f"{option('capacity')} with {remedy}"
    instead = f", in place of {columns.taken[field].name!r}" if field in columns.taken else ""
    return Note.warning(
        f"the column {column.name!r} looks like {looks}, but is NOT USED. {remedy} would use it{instead}."
    )
