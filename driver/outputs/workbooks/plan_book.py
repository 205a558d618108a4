"""A plan as a workbook: the planner's summary, what is left out, and a sheet for each driver."""

import re

from openpyxl.worksheet.worksheet import Worksheet

from vrptw_islands.driver.inputs.plans.record import RECORD_SHEET
from vrptw_islands.driver.outputs.day_summary import day_summary
from vrptw_islands.driver.outputs.hand_outs import OwnColumns, Troubles
from vrptw_islands.driver.outputs.plan_data import PlanData
from vrptw_islands.driver.outputs.schedule import Trip, collected, trips_of, unloaded
from vrptw_islands.driver.outputs.wording import window_text, with_unit
from vrptw_islands.driver.outputs.workbooks.driver_sheet import fill_driver_sheet
from vrptw_islands.driver.outputs.workbooks.fitting import HEADER_ROW, IfRoom, fit_to_page, own_columns, print_only
from vrptw_islands.driver.outputs.workbooks.grids import (
    DECIMALS,
    PLAIN,
    TEXT,
    TITLE,
    TROUBLE,
    WARNING,
    WHOLE,
    Column,
    as_bytes,
    lay_out,
    new_workbook,
    put_line,
)
from vrptw_islands.driver.outputs.workbooks.measures import by_load, distance_in_words, times, waits
from vrptw_islands.driver.outputs.workbooks.replanning_sheets import fill_changes, fill_record
from vrptw_islands.islands.model.roads import CREDIT

_SHEET_NAME = re.compile(r"[\w .+#()-]{1,29}")
_REASON_WIDTH = 36


def as_xlsx(plan: PlanData) -> bytes:
    book, trips = new_workbook(), trips_of(plan.problem, plan.stops)
    own, troubles = OwnColumns(plan.problem), Troubles(plan)
    book.worksheets[0].title = "Summary"
    _fill_summary(book.worksheets[0], plan, trips, troubles)
    if plan.absent:
        _fill_left_out(book.create_sheet("Left out"), plan, own)
    for trip in trips:
        fill_driver_sheet(book.create_sheet(_title(trip)), plan.problem, trip, own, troubles)
    if plan.differences is not None:
        fill_changes(book.create_sheet("Changes", 0), plan.differences, own)
    if plan.replanning is not None:
        fill_record(book.create_sheet(RECORD_SHEET), plan.replanning)
    return as_bytes(book)


def _title(trip: Trip) -> str:
    """With the vehicle's number if its id is too long, or has characters that a sheet's name may not."""
    title = f"Vehicle {trip.name}"
    return title if _SHEET_NAME.fullmatch(title) else f"Vehicle no. {trip.vehicle}"


def _fill_summary(sheet: Worksheet, plan: PlanData, trips: list[Trip], troubles: Troubles) -> None:
    problem, columns = plan.problem, _summary_columns(plan, trips)
    facts = [f"Vehicles: {plan.vehicles}. Customers: {problem.customers}.", distance_in_words(problem, plan.distance)]
    if plan.has_cost:
        facts.append(f"Cost: {plan.cost:,.2f}.")
    if plan.absent:
        facts.append(f"Left out: {len(plan.absent)}.")
    put_line(sheet, 1, problem.name, columns, TITLE)
    put_line(sheet, 2, " ".join(facts), columns)
    verdict = f"This plan is {plan.verdict.replace('infeasible', 'INFEASIBLE')}."
    put_line(sheet, 3, verdict, columns, TROUBLE if plan.broken_rules else WARNING if plan.notes else PLAIN)
    lay_out(sheet, columns, HEADER_ROW)
    for row, trip in enumerate(trips, HEADER_ROW + 1):
        if troubles.of(trip):
            sheet.cell(row, 1).font = TROUBLE
    lines = [(fault, TROUBLE) for fault in getattr(plan, "faults", [])]
    lines += [*((note, WARNING) for note in plan.notes), *((text, PLAIN) for text in day_summary(plan))]
    if problem.roads:
        lines.append((f"Map data {CREDIT}", PLAIN))
    for row, (text, font) in enumerate(lines, HEADER_ROW + len(trips) + 2):
        put_line(sheet, row, text, columns, font)


def _summary_columns(plan: PlanData, trips: list[Trip]) -> list[Column]:
    problem = plan.problem
    if problem.fleet.is_listed or problem.fleet.given_names:
        columns = [Column("Vehicle", TEXT, [str(trip.name) for trip in trips])]
    else:
        columns = [Column("Vehicle", WHOLE, [trip.vehicle for trip in trips])]
    if any(trip.driver for trip in trips):
        columns.append(Column("Driver", TEXT, [trip.driver for trip in trips]))
    columns += [
        Column("Stops", WHOLE, [len(trip.customers) for trip in trips]),
        *by_load(problem, "Load", [trip.loads for trip in trips]),
        Column(with_unit("Distance", problem.distance_unit), DECIMALS, [trip.distance for trip in trips]),
        times(problem, "Leaves", [trip.leaves for trip in trips]),
        times(problem, "Is back", [trip.is_back for trip in trips]),
        waits(problem, [trip.wait for trip in trips]),
    ]
    if plan.has_cost:
        columns.append(Column("Cost", DECIMALS, [trip.cost for trip in trips]))
    hours = [trip.duration / problem.units.times_a_wage for trip in trips]
    columns.append(Column("Hours" if problem.time_unit else "Duration", DECIMALS, hours))
    if plan.day.with_overtime:
        overtimes = [trip.overtime / problem.units.times_a_wage or None for trip in trips]
        columns.append(Column("Overtime", DECIMALS, overtimes))
    if plan.day.late:
        columns.append(Column("Late stops", WHOLE, [sum(call.late_by > 0 for call in trip.calls) for trip in trips]))
    if any(trip.fullest is not None for trip in trips):
        columns.append(Column("Fullest", "0%", [trip.fullest for trip in trips]))
    return columns


def _fill_left_out(sheet: Worksheet, plan: PlanData, own: OwnColumns) -> None:
    problem, stops = plan.problem, plan.absent
    columns: list[Column | IfRoom] = [
        Column("Id", TEXT, [str(problem.ids[stop]) for stop in stops]),
        Column("Reason", TEXT, list(plan.left_out.values()), _REASON_WIDTH),
    ]
    customer, others = own_columns(problem, own, stops, taken=("Id", "Reason", "Window", "Load"))
    columns += [*customer, Column("Window", TEXT, [window_text(problem, stop) for stop in stops])]
    columns += by_load(problem, "Load", [unloaded(problem, stop) + collected(problem, stop) for stop in stops])
    printed = fit_to_page(sheet, columns, others)
    put_line(sheet, 1, f"Left out: {problem.name}", printed, TITLE)
    put_line(sheet, 2, f"Customers: {len(stops)}.", printed)
    print_only(sheet, printed)
