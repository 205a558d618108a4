"""The two sheets of a plan that replaces another: what changed, and the record from which it is planned again."""

import json

from openpyxl.worksheet.worksheet import Worksheet

from vrptw_islands.driver.inputs.plans.record import CELL_MARK, Record
from vrptw_islands.driver.outputs.changes import Changes
from vrptw_islands.driver.outputs.hand_outs import OwnColumns
from vrptw_islands.driver.outputs.wording import window_text
from vrptw_islands.driver.outputs.workbooks.fitting import HEADER_ROW, IfRoom, fit_to_page, own_columns, print_only
from vrptw_islands.driver.outputs.workbooks.grids import TEXT, TITLE, Column, put, put_line
from vrptw_islands.driver.outputs.workbooks.measures import times

_CELL_LENGTH = 30_000  # a cell holds 32,767 characters
_OURS = ("Id", "Change", "Ring", "Old vehicle", "New vehicle", "Old time", "New time", "Window", "Details")


def fill_changes(sheet: Worksheet, changes: Changes, own: OwnColumns) -> None:
    problem, rows, to_ring = changes.problem, changes.all, set(changes.to_ring())
    stops = [each.stop for each in rows]
    customer, others = own_columns(problem, own, stops, taken=_OURS)
    columns: list[Column | IfRoom] = [
        Column("Id", TEXT, [str(problem.ids[stop]) for stop in stops]),
        *customer,
        Column("Change", TEXT, list(map(changes.what_happened, rows)), wrapped_from=13),
        Column("Ring", TEXT, ["yes" if each in to_ring else None for each in rows]),
        Column("Old vehicle", TEXT, [each.old and each.old.vehicle for each in rows]),
        Column("New vehicle", TEXT, [each.new and each.new.vehicle for each in rows]),
        times(problem, "Old time", [each.old.time if each.old else None for each in rows]),
        times(problem, "New time", [each.new.time if each.new else None for each in rows]),
        IfRoom(Column("Window", TEXT, [window_text(problem, stop) for stop in stops])),
    ]
    printed = fit_to_page(sheet, columns, others)
    put_line(sheet, 1, f"What changed: {problem.name}", printed, TITLE)
    put_line(sheet, 2, "\n".join(changes.sentences()), printed)
    put_line(sheet, HEADER_ROW - 1, f"Customers to ring: {len(to_ring)}.", printed)
    print_only(sheet, printed)


def fill_record(sheet: Worksheet, record: Record) -> None:
    text = json.dumps(record.model_dump(mode="json", exclude_defaults=True) | {"format_version": record.format_version})
    put(sheet, 1, 1, "With this, the day can be planned again. Leave it as it is.", TEXT)
    for row, first in enumerate(range(0, len(text), _CELL_LENGTH), 2):
        put(sheet, row, 1, CELL_MARK + text[first : first + _CELL_LENGTH] + CELL_MARK, TEXT)
    sheet.print_area = "A1:H1"
