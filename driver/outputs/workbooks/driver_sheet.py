"""One vehicle's sheet: its driver, its stops, and what to load for each trip."""

import math
from collections.abc import Sequence
from dataclasses import replace

from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from vrptw_islands.driver.inputs.plans.tables import LOADING_LIST
from vrptw_islands.driver.outputs.hand_outs import OwnColumns, Troubles, day_in_words, loading_title, loadings
from vrptw_islands.driver.outputs.schedule import Trip, collected, names_activities, status_of, unloaded, window_used
from vrptw_islands.driver.outputs.wording import breaks_text, delay_text, length_of_time, with_unit
from vrptw_islands.driver.outputs.workbooks.fitting import HEADER_ROW, IfRoom, fit_to_page, own_columns, print_only
from vrptw_islands.driver.outputs.workbooks.grids import (
    DECIMALS,
    HEADING,
    PLAIN,
    TEXT,
    TITLE,
    TROUBLE,
    WHOLE,
    Column,
    put_line,
    put_table,
)
from vrptw_islands.driver.outputs.workbooks.measures import by_load, distance_in_words, times, waits
from vrptw_islands.islands.model.problem import Problem

_ROW_POINTS, _PAGE_POINTS = 15, 520
_OURS = ("Order", "Id", "Activity", "Ready", "Due", "Arrival", "Wait", "Departure", "Leg", "Unload", "Collect")


def fill_driver_sheet(sheet: Worksheet, problem: Problem, trip: Trip, own: OwnColumns, troubles: Troubles) -> None:
    stops = [call.stop for call in trip.calls]
    customer, others = own_columns(
        problem, own, stops, taken=(*_OURS, "On board", "Late by", "Status", "Details", "Broken rule")
    )
    names = [
        Column("Order", WHOLE, [call.order for call in trip.calls]),
        Column("Id", TEXT, [str(problem.ids[stop]) for stop in stops]),
        *customer,
    ]
    unloads = by_load(
        problem, "Unload", [None if call.is_depot else unloaded(problem, call.stop) for call in trip.calls]
    )
    columns = [*names, *_timing(problem, trip), *unloads, *_further_loads(problem, trip)]
    marks = ["; ".join(fault.partition(":")[0] for fault in troubles.at(trip, call)) for call in trip.calls]
    if any(marks):
        columns.append(Column("Broken rule", TEXT, marks, wrapped_from=12))
    printed = fit_to_page(sheet, columns, others)
    for row, mark in enumerate(marks, HEADER_ROW + 1):
        for column in range(1, len(names) + 1) if mark else ():
            sheet.cell(row, column).font = TROUBLE
    _put_heading(sheet, problem, trip, own, troubles.of(trip), printed)
    _put_loading_lists(sheet, problem, trip, printed, {column.name for column in (*names, *unloads)})
    print_only(sheet, printed)


def _timing(problem: Problem, trip: Trip) -> list[Column | IfRoom]:
    calls, columns = trip.calls, list[Column | IfRoom]()
    if names_activities(problem):
        activity = Column("Activity", TEXT, [call.activity for call in calls])
        is_usual = all(call.activity in ("start", "stop", "end") for call in calls)
        columns.append(IfRoom(activity) if is_usual else activity)
    if problem.day.past.now is not None:
        columns.append(Column("Status", TEXT, [status_of(problem, call) for call in calls]))
    if any(call.activity == "collect" for call in calls):
        orders = [problem.needs.partners.get(call.stop) if call.activity == "collect" else None for call in calls]
        columns.append(Column("For", TEXT, [None if stop is None else str(problem.ids[stop]) for stop in orders]))
    windows = [window_used(problem, call) for call in calls]
    columns += [
        times(problem, "Ready", [ready if ready or due < math.inf else None for ready, due in windows]),
        times(problem, "Due", [due for _, due in windows]),
    ]
    if trip.breaks:
        breaks = [breaks_text(problem, call.breaks) for call in calls]
        columns.append(Column("Break on the way", TEXT, breaks, wrapped_from=8))
    late = [delay_text(problem, call.late_by) if 0 < call.late_by < math.inf else None for call in calls]
    return [
        *columns,
        times(problem, "Arrival", [None if call.activity == "start" else call.arrival for call in calls]),
        *[Column("Late by", TEXT, late)] * any(late),
        IfRoom(waits(problem, [call.wait or None for call in calls])),
        IfRoom(times(problem, "Departure", [None if call.activity == "end" else call.departure for call in calls])),
        IfRoom(Column(with_unit("Leg", problem.distance_unit), DECIMALS, [None, *(call.leg for call in calls[1:])])),
    ]


def _further_loads(problem: Problem, trip: Trip) -> list[Column | IfRoom]:
    columns: list[Column | IfRoom] = []
    if problem.needs.collect.any():
        amounts = [None if call.is_depot else collected(problem, call.stop) for call in trip.calls]
        columns += [each if any(each.values) else IfRoom(each) for each in by_load(problem, "Collect", amounts)]
    return [*columns, *map(IfRoom, by_load(problem, "On board", [call.loads for call in trip.calls]))]


def _put_heading(
    sheet: Worksheet, problem: Problem, trip: Trip, own: OwnColumns, faults: list[str], across: Sequence[Column]
) -> None:
    put_line(sheet, 1, f"Vehicle {trip.name}: {problem.name}", across, TITLE)
    who = [*filter(None, [trip.driver]), *(f"{name}: {text}" for name, text in own.of_vehicle(trip))]
    if who:
        put_line(sheet, 2, "  ·  ".join(who), across, HEADING)
    facts = [day_in_words(problem, trip), distance_in_words(problem, trip.distance)]
    facts.append(f"Waiting: {length_of_time(problem, trip.wait)}.")
    if trip.breaks:
        facts.append(f"Break: {breaks_text(problem, trip.breaks)}.")
    if faults:
        facts.append(f"BROKEN RULES: {'. '.join(faults)}.")
    put_line(sheet, 3 if who else 2, " ".join(facts), across, TROUBLE if faults else PLAIN)


def _put_loading_lists(
    sheet: Worksheet, problem: Problem, trip: Trip, printed: Sequence[Column], repeated: set[str]
) -> None:
    """They stand in the columns of the stops, so the header on each page fits them too."""
    row, found = HEADER_ROW + len(trip.calls) + 2, loadings(problem, trip)
    height = sum(sheet.row_dimensions[each].height or 0 for each in range(1, row))
    if found and height + _ROW_POINTS * sum(len(loading.calls) + 5 for loading in found) > _PAGE_POINTS:
        sheet.row_breaks.append(Break(row - 1))  # for the loading bay
    for number, loading in enumerate(found, 1):
        title = loading_title(problem, loading, number, len(found))
        put_line(sheet, row, f"{LOADING_LIST}{title}. The last stop goes in first.", printed, HEADING)
        places = [call.order - trip.calls[0].order for call in loading.calls]
        columns = [
            replace(column, values=[column.values[place] for place in places])
            if column.name in repeated
            else Column("", TEXT, [None] * len(places))
            for column in printed
        ]
        put_table(sheet, row + 1, columns)
        row += len(places) + 3
