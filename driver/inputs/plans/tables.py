"""A plan as a table with one row a visit, or as a workbook of ours."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

from vrptw_islands.driver.inputs.cells.kinds import Kind
from vrptw_islands.driver.inputs.cells.rows import Cell, Row, id_text
from vrptw_islands.driver.inputs.cells.words import meaning_of
from vrptw_islands.driver.inputs.fields import ORDER_FIELDS
from vrptw_islands.driver.inputs.plans.given import (
    NO_VISITS,
    GivenPlan,
    Written,
    loosely_written,
    plan_of_ids,
    stop_numbers,
    vehicle_numbers,
    written_by_stop,
)
from vrptw_islands.driver.inputs.plans.record import RECORD_SHEET
from vrptw_islands.driver.inputs.tables.frames import frame_rows
from vrptw_islands.driver.inputs.tables.headers import Vocabulary, find_header
from vrptw_islands.driver.inputs.tables.matching.columns import BY_WORDS, Column
from vrptw_islands.driver.inputs.tables.sheets import Sheet, notes_on_hidden_rows, sheet_in_workbook, sheet_of
from vrptw_islands.driver.inputs.text import Line
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Problem

LOADING_LIST = "Loading list"  # begins a row of a vehicle's sheet, below its stops
VISITS = Vocabulary(
    {
        "id": ORDER_FIELDS["id"].headers[:-1],
        "vehicle": (
            "vehicle vehicleid",
            "route routeid tour truck van driver",
            "vehicleno vehiclename drivername routeno plate fahrzeug fahrer vehicule chauffeur vehiculo "
            "conductor pojazd kierowca voertuig",
        ),
        "order": ("order sequence seq position", "stoporder stopsequence visitorder reihenfolge ordre orden volgorde"),
    },
    lambda header: "id" if meaning_of(header).field == "id" else None,
)
_OWN_SHEET = re.compile("Vehicle .+")
_OWN_COLUMNS = ("vehicle", "order", "id")
_WRITTEN = {
    "arrival": ("arrival", "eta"),
    "start": ("start", "time"),
    "departure": ("departure",),
    "status": ("status",),
    "activity": ("activity",),
}
_COUNTS_STOPS = re.compile(r"^(stop|halt|visit|drop|arr[eê]t|parada|no\b|nr\b|#)", re.IGNORECASE)


class _Visit(NamedTuple):
    place: Line
    vehicle: Cell
    order: Cell
    stop: Cell
    written: Written


def plan_of_frame(schedule: Any, problem: Problem) -> GivenPlan:
    rows = frame_rows(schedule, "the schedule")
    if (header := find_header(rows[:1], VISITS)) is None:
        raise InputError(f"a schedule needs the columns vehicle and id, but has {rows[0].cells}")
    return plan_of_table(sheet_of(rows, header), problem)


def is_schedule(headers: Iterable[object]) -> bool:
    return find_header([Row(Line("", 0), list(map(str, headers)))], VISITS) is not None


def plan_of_workbook(path: Path, sheets: dict[str, list[Row]], problem: Problem) -> GivenPlan:
    """Ours has a sheet for each vehicle."""
    visits, known = [], _fleet_names(problem)
    for title, rows in sheets.items():
        header = next((row for row in rows if row.cells[:2] == ["Order", "Id"]), None)
        if _OWN_SHEET.fullmatch(title) and header is not None:
            vehicle = _vehicle_in(str(rows[0].cells[0]), known) or title
            below = takewhile(_is_visit, rows[rows.index(header) + 1 :])
            visits += [
                _Visit(row.place, vehicle, row.cell(0), row.cell(1), own) for row, own in _written(header, below)
            ]
    is_ours = visits or RECORD_SHEET in sheets  # a replanned day may have no route left
    if not is_ours:
        return plan_of_table(sheet_in_workbook(path, sheets, VISITS, None), problem)
    return _plan_of_visits(visits, problem)


def _fleet_names(problem: Problem) -> set[str]:
    return set(map(str, problem.fleet.names)) if problem.fleet.is_listed else set()


def _is_visit(row: Row) -> bool:
    return not str(row.cells[0]).startswith(LOADING_LIST)


def _vehicle_in(heading: str, known: set[str]) -> str | None:
    """It is the vehicle's name and then the problem's, and either may hold a colon."""
    if not heading.startswith("Vehicle "):
        return None
    names = [heading[len("Vehicle ") : colon.start()] for colon in re.finditer(": ", heading)]
    return max(known.intersection(names), key=len, default=next(iter(names), None))


def plan_of_table(sheet: Sheet, problem: Problem) -> GivenPlan:
    """Our own schedule goes on with the user's columns, which may have any name."""
    is_own = tuple(sheet.header.row.cells[: len(_OWN_COLUMNS)]) == _OWN_COLUMNS
    vehicle, order, stop = (0, 1, 2) if is_own else _match(sheet, problem)
    rows = _written(sheet.header.row, sheet.rows)
    visits = (_Visit(row.place, row.cell(vehicle), row.cell(order), row.cell(stop), own) for row, own in rows)
    plan = _plan_of_visits(visits, problem)
    return replace(plan, notes=[*notes_on_hidden_rows(sheet.rows), *plan.notes])


def _written(header: Row, rows: Iterable[Row]) -> Iterator[tuple[Row, Written]]:
    """Of the rows that are visits."""
    names = [re.sub(r" *\((min|s|h)\)$", "", str(cell).casefold()) for cell in header.cells]
    columns = {
        field: next((names.index(name) for name in own if name in names), None) for field, own in _WRITTEN.items()
    }
    for row in rows:
        cells = {field: row.cell(column) for field, column in columns.items()}
        if cells.pop("activity") not in NO_VISITS:
            yield row, Written(**cells, place=str(row.place.error("the plan")))


def _match(sheet: Sheet, problem: Problem) -> tuple[int, int | None, int]:
    """`Stop no` and `Order no` may each be the id or the position, so their cells decide."""
    columns, stops, vehicles = Column.all_in(sheet), stop_numbers(problem), vehicle_numbers(problem.fleet)

    def fitness_as_id(column: Column) -> tuple[bool, int, bool, bool, int]:
        known = {stops.get(id_text(cell)) for cell in column.cells} - {None, *problem.depots}
        is_called_id = column.whole_name == ("id", 0)
        return (
            is_called_id,
            len(known),
            not column.claims("order"),
            not _COUNTS_STOPS.match(column.name),
            -_rank(column),
        )

    ids = [each for each in columns if each.claims("id", "order") or (not each.claim and each.meaning.field == "id")]
    named = [each for each in columns if each.claims("vehicle")]
    stop = max(ids, key=fitness_as_id, default=None)
    vehicle = max(named, key=lambda each: (not each.texts.isdisjoint(vehicles), -_rank(each)), default=None)
    if stop is None or vehicle is None:
        raise sheet.header.row.place.error("a plan as a table needs the columns vehicle and id")
    others = [each for each in columns if each not in (stop, vehicle)]
    orders = sorted((each for each in others if each.claims("order")), key=_rank)
    orders += [each for each in others if _COUNTS_STOPS.match(each.name) and _counts_positions(each, stop)]
    return vehicle.index, orders[0].index if orders else None, stop.index


def _rank(column: Column) -> int:
    return BY_WORDS if column.claim is None else column.claim.rank


def _counts_positions(column: Column, stop: Column) -> bool:
    is_plain = column.meaning.fits("?party|number|name") or not column.meaning.words
    return is_plain and column.kind == Kind.NUMBER and column.cells != stop.cells


def _plan_of_visits(visits: Iterable[_Visit], problem: Problem) -> GivenPlan:
    """A vehicle's visits are in the order of their numbers. One that has none follows the row above."""
    routes: dict[str, list[tuple[float, _Visit]]] = {}
    doubtful: dict[str, Line] = {}
    known = _fleet_names(problem)
    first_written = {loosely_written(name): name for name in known}
    for visit in visits:
        if "" in (visit.vehicle, visit.stop):
            raise visit.place.error(f"the {'id' if visit.vehicle != '' else 'vehicle'} is missing")
        if (name := id_text(visit.vehicle)) not in known:
            name = first_written.setdefault(loosely_written(name), name)
        route = routes.setdefault(name, [])
        rank = route[-1][0] if route else -math.inf
        if visit.order != "":
            before, rank = rank, visit.place.number_in(str(visit.order).replace(",", "."), "the order")
            if rank <= before:
                doubtful.setdefault(name, visit.place)
        route.append((rank, visit))
    ordered = [sorted(route, key=lambda ranked: ranked[0]) for route in routes.values()]
    stops = ([(visit.stop, str(visit.place.error("the plan"))) for _, visit in route] for route in ordered)
    plan = plan_of_ids(stops, problem, list(routes))
    written = written_by_stop(([(visit.stop, visit.written) for _, visit in route] for route in ordered), problem)
    return replace(plan, notes=[*_rearranged(doubtful), *plan.notes], written=written)


def _rearranged(doubtful: dict[str, Line]) -> list[Note]:
    if not doubtful:
        return []
    names, place = ", ".join(map(repr, doubtful)), next(iter(doubtful.values()))
    said = (
        f"the rows of {'vehicles' if len(doubtful) > 1 else 'vehicle'} {names} are not in the order of their numbers. "
        "The numbers count, and NOT THE ROWS. To follow the rows, renumber them, or clear the numbers."
    )
    return [Note.warning(str(place.error(said)))]
