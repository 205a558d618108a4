"""A plan as a workbook: a summary, and a sheet for each vehicle."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from vrptw_islands.driver.outputs.plan_data import PlanData
from vrptw_islands.driver.outputs.schedule import (
    Trip,
    collected,
    detail_columns,
    names_activities,
    schedule_rows,
    trips_of,
    unloaded,
    window_used,
)
from vrptw_islands.driver.outputs.wording import amount, breaks_text, length_of_time, short_time, with_unit
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.roads import CREDIT
from vrptw_islands.islands.model.units import DAY

_TEXT, _WHOLE, _DECIMALS, _CLOCK = "@", "0", "0.00", "[hh]:mm"
_HEADER_ROW = 4
_SHEET_NAME = re.compile(r"[\w .+#()-]{1,29}")
_NARROWEST, _WIDEST = 9, 40  # characters
_LINE = Border(bottom=Side("thin", "CFD5DC"))


class _Column(NamedTuple):
    name: str
    number_format: str
    values: Sequence[Any]


def as_xlsx(plan: PlanData) -> bytes:
    book, file, trips = Workbook(), io.BytesIO(), trips_of(plan.problem, plan.stops)
    _fill_summary(book.worksheets[0], plan, trips)
    for trip in trips:
        _fill_vehicle(book.create_sheet(_title(trip)), plan.problem, trip)
    if plan.unserved:
        columns = [_Column(key.title(), _TEXT, [str(row[key]) for row in plan.unserved]) for key in ("id", "reason")]
        _fill(
            book.create_sheet("Left out", 1),
            f"Left out: {plan.problem.name}",
            f"Customers: {len(plan.unserved)}.",
            columns,
        )
    book.save(file)
    return file.getvalue()


def _title(trip: Trip) -> str:
    """With the vehicle's number if its id is too long, or has characters that a sheet's name may not."""
    title = f"Vehicle {trip.name}"
    return title if _SHEET_NAME.fullmatch(title) else f"Vehicle no. {trip.vehicle}"


def _by_load(problem: Problem, name: str, amounts: Sequence[Any]) -> list[_Column]:
    loads = problem.needs.loads
    return [
        _Column(
            with_unit(name, load * (len(loads) > 1)),
            "General",
            [None if each is None else round(float(each[index]), 9) for each in amounts],
        )
        for index, load in enumerate(loads)
    ]


def _fill_summary(sheet: Worksheet, plan: PlanData, trips: list[Trip]) -> None:
    problem, faults, sheet.title = plan.problem, getattr(plan, "faults", []), "Summary"
    facts = f"Vehicles: {plan.vehicles}. Customers: {problem.customers}. {_distance(problem, plan.distance)}"
    columns = [
        _Column("Vehicle", _TEXT, [str(trip.name) for trip in trips])
        if problem.fleet.is_listed
        else _Column("Vehicle", _WHOLE, [trip.vehicle for trip in trips]),
        _Column("Stops", _WHOLE, [len(trip.customers) for trip in trips]),
        *_by_load(problem, "Load", [trip.loads for trip in trips]),
        _Column(with_unit("Distance", problem.distance_unit), _DECIMALS, [trip.distance for trip in trips]),
        _times(problem, "Leaves", [trip.leaves for trip in trips]),
        _times(problem, "Is back", [trip.is_back for trip in trips]),
        _waits(problem, [trip.wait for trip in trips]),
        *[_Column("Cost", _DECIMALS, [trip.cost for trip in trips])] * plan.has_cost,
    ]
    facts += f" Cost: {amount(plan.cost)}." * plan.has_cost
    _fill(sheet, problem.name, f"{facts} This plan is {plan.verdict.replace('infeasible', 'INFEASIBLE')}.", columns)
    for row, remark in enumerate(
        [*faults, *plan.notes, *[f"Map data {CREDIT}"] * bool(problem.roads)], sheet.max_row + 2
    ):
        _put(sheet, row, 1, remark, _TEXT)


def _fill_vehicle(sheet: Worksheet, problem: Problem, trip: Trip) -> None:
    calls, stops = trip.calls, [call.stop for call in trip.calls]
    windows, needs = [window_used(problem, call) for call in calls], problem.needs
    columns = [
        _Column("Order", _WHOLE, [row["order"] for row in schedule_rows(problem, trip)]),
        _Column("Id", _TEXT, [str(problem.ids[stop]) for stop in stops]),
        *[_Column("Activity", _TEXT, [call.activity for call in calls])] * names_activities(problem),
        _times(problem, "Ready", [ready if ready or due < math.inf else None for ready, due in windows]),
        _times(problem, "Due", [due for _, due in windows]),
        *[_Column("Break on the way", _TEXT, [breaks_text(problem, call.breaks) for call in calls])]
        * bool(trip.breaks),
        _times(problem, "Arrival", [None if call.activity == "start" else call.arrival for call in calls]),
        _waits(problem, [call.wait or None for call in calls]),
        _times(problem, "Departure", [None if call.activity == "end" else call.departure for call in calls]),
        _Column(with_unit("Leg", problem.distance_unit), _DECIMALS, [None, *(call.leg for call in calls[1:])]),
        *_by_load(problem, "Unload", [None if call.is_depot else unloaded(problem, call.stop) for call in calls]),
        *_by_load(problem, "Collect", [None if call.is_depot else collected(problem, call.stop) for call in calls])
        * bool(needs.collect.any()),
        *_by_load(problem, "On board", [call.loads for call in calls]),
        *(_Column(name, _TEXT, [cells[stop] for stop in stops]) for name, cells in detail_columns(problem).items()),
    ]
    facts = (
        f"Leaves at {short_time(problem, trip.leaves)}, and is back at {short_time(problem, trip.is_back)}. "
        f"{_distance(problem, trip.distance)} Waiting: {length_of_time(problem, trip.wait)}."
        + f" Break: {breaks_text(problem, trip.breaks)}."
        * bool(trip.breaks)
    )
    _fill(sheet, f"Vehicle {trip.name}: {problem.name}", facts, columns)


def _distance(problem: Problem, distance: float) -> str:
    return f"Distance: {amount(distance)} {problem.distance_unit}".strip() + "."


def _times(problem: Problem, name: str, times: Sequence[float | None]) -> _Column:
    """Clock times are rounded here, since a spreadsheet would cut off their seconds."""
    if not problem.clock_times:
        return _Column(with_unit(name, problem.time_unit), _DECIMALS, times)
    return _Column(name, _CLOCK, [None if time is None or math.isinf(time) else round(time) / DAY for time in times])


def _waits(problem: Problem, waits: Sequence[float | None]) -> _Column:
    return _Column(with_unit("Wait", problem.time_unit), _WHOLE if problem.time_unit else _DECIMALS, waits)


def _fill(sheet: Worksheet, title: str, facts: str, columns: list[_Column]) -> None:
    _put(sheet, 1, 1, title, _TEXT).font = Font("Calibri", 14, bold=True)
    _put(sheet, 2, 1, facts, _TEXT)
    for number, (name, number_format, values) in enumerate(columns, 1):
        is_text = number_format == _TEXT
        alignment = Alignment(
            horizontal="left" if is_text else "right", vertical="top", wrap_text=is_text, indent=int(is_text)
        )
        for row, value in enumerate([name, *values], _HEADER_ROW):
            cell = _put(sheet, row, number, value, number_format)
            cell.alignment, cell.border = alignment, _LINE
        header = sheet.cell(_HEADER_ROW, number)
        header.font, header.fill = Font("Calibri", 11, bold=True), PatternFill("solid", fgColor="E9EEF5")
        longest = max(map(len, [name, *values] if is_text else [name]))
        sheet.column_dimensions[get_column_letter(number)].width = min(max(longest + 3, _NARROWEST), _WIDEST)
    sheet.freeze_panes, sheet.print_title_rows = f"A{_HEADER_ROW + 1}", f"{_HEADER_ROW}:{_HEADER_ROW}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)


def _put(sheet: Worksheet, row: int, column: int, value: Any, number_format: str) -> Any:
    if not isinstance(value, str):
        cell = sheet.cell(row, column, value if value is not None and math.isfinite(value) else None)
        cell.number_format = number_format
        return cell
    cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub(" ", value).encode(errors="replace").decode() or None)
    cell.number_format = _TEXT
    if value:
        cell.data_type = "s"  # or one that begins with = would be a formula
    return cell
