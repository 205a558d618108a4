"""Choose the columns that a sheet prints, so that its type stays large enough to read."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from vrptw_islands.driver.outputs.hand_outs import OwnColumns, is_address
from vrptw_islands.driver.outputs.workbooks.grids import PAGE_WIDTH, TEXT, Column, lay_out
from vrptw_islands.islands.model.problem import Problem

HEADER_ROW = 4
_LEAST_DETAILS, _MOST_DETAILS = 30, 66  # characters
_MARGINS = 2.5  # of a column, beside its text


class IfRoom(NamedTuple):
    """A column that is printed only if there is room."""

    column: Column


def own_columns(
    problem: Problem, own: OwnColumns, stops: Sequence[int], taken: Collection[str]
) -> tuple[list[Column], list[Column]]:
    """The customer's, if there is one, and the others. None has a name that is `taken`."""
    names = {name.lower() for name in taken}

    def column(name: str) -> Column:
        title = f"{name} (yours)" if name.lower() in names else name
        return Column(title, TEXT, [problem.details[name][stop] for stop in stops])

    return [] if own.customer is None else [column(own.customer)], list(map(column, own.others))


def fit_to_page(sheet: Worksheet, columns: Sequence[Column | IfRoom], own: Sequence[Column]) -> list[Column]:
    """Lays the table out, and returns the columns that are printed. The others stand to their right.

    If the user's `own` columns are too wide for the page, one further column has their texts together.
    """
    everything = [each.column if isinstance(each, IfRoom) else each for each in (*columns, *own)]
    if _width(everything) <= PAGE_WIDTH:
        lay_out(sheet, everything, HEADER_ROW)
        return everything
    needed = [each for each in columns if isinstance(each, Column)]
    unprinted = [each.column for each in columns if isinstance(each, IfRoom)]
    filled = [column for column in own if any(column.values)]
    printed = [*needed, *filled]
    if filled and _width(printed) > PAGE_WIDTH:
        needed = _narrowed(needed, PAGE_WIDTH - _LEAST_DETAILS - _MARGINS)
        room = min(PAGE_WIDTH - _width(needed) - _MARGINS, _MOST_DETAILS)
        printed = [
            *needed,
            Column("Details", TEXT, _together(filled), least_width=room, most_width=max(room, _LEAST_DETAILS)),
        ]
        unprinted += own
    else:
        unprinted += [column for column in own if not any(column.values)]
    lay_out(sheet, printed, HEADER_ROW, unprinted)
    return printed


def print_only(sheet: Worksheet, printed: Sequence[Column]) -> None:
    """Once the sheet is whole."""
    if len(printed) < sheet.max_column:
        sheet.print_area = f"A1:{get_column_letter(len(printed))}{sheet.max_row}"


def _width(columns: Sequence[Column]) -> float:
    return sum(column.width for column in columns)


def _narrowed(columns: list[Column], room: float) -> list[Column]:
    """Texts wrap sooner, until the columns fit."""
    wrapped_from = max(column.wrapped_from for column in columns)
    while _width(columns) > room and wrapped_from > 0:
        wrapped_from -= 2
        columns = [replace(column, wrapped_from=wrapped_from) for column in columns]
    return columns


def _together(columns: Sequence[Column]) -> list[str]:
    """The address is one line, which needs no label."""
    texts = []
    for cells in zip(*(column.values for column in columns), strict=True):
        given = [(column.name, text) for column, text in zip(columns, cells, strict=True) if text]
        address = ", ".join(text for name, text in given if is_address(name))
        others = "; ".join(f"{name}: {text}" for name, text in given if not is_address(name))
        texts.append("\n".join(filter(None, [address, others])))
    return texts
