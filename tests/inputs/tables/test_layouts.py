"""Merged cells and hidden rows, in each kind of workbook."""

import io
import zipfile

import openpyxl
import pytest
import xlwt

import vrptw_islands as vi
from tests.inputs.tables.conftest import warnings_of, windows_of

ROWS = [["id", "x", "y", "due"], ["Depot", 0, 0, 99], ["Mill", 1, 1, 20], ["Inn", 2, 2], ["Pier", 3, 3], ["Bar", 4, 4]]


def xlsx(rows=ROWS, merged=("D3:D5",), hidden=(4, 5)):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for number in hidden:
        book.active.row_dimensions[number].hidden = True
    book.save(file)
    return file.getvalue()


def xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet", cell_overwrite_ok=True)
    for number, row in enumerate(ROWS):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    sheet.write_merge(2, 4, 3, 3, 20)
    sheet.row(3).hidden = sheet.row(4).hidden = True
    book.save(file)
    return file.getvalue()


def ods():
    def cell(value):
        return f'<t:table-cell t:number-rows-spanned="{3 if value == 20 else 1}"><x:p>{value}</x:p></t:table-cell>'

    rows = (
        f'<t:table-row t:visibility="{"filter" if row[0] in ("Inn", "Pier") else "visible"}">'
        f"{''.join(map(cell, row))}</t:table-row>"
        for row in ROWS
    )
    space, file = "urn:oasis:names:tc:opendocument:xmlns", io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(
            "content.xml",
            f'<t:table xmlns:t="{space}:table:1.0" xmlns:x="{space}:text:1.0" t:name="Sheet">{"".join(rows)}</t:table>',
        )
    return file.getvalue()


@pytest.mark.parametrize("workbook", [xlsx, xls, ods])
def test_a_merged_cell_holds_for_its_rows_and_hidden_rows_get_a_warning(saved, workbook):
    problem = vi.read(saved(workbook()))
    assert problem.due.tolist() == [99, 20, 20, 20, float("inf")]
    (warning,) = warnings_of(problem)
    assert "sheet Sheet has hidden rows, which are read like the others: 4-5" in warning


def test_merges_in_a_title_a_header_and_a_tall_row_make_no_orders(saved):
    rows = [["Monday"], ["id", "x", "y", "due", "service"], [None, None, None, "min", "h"], ["Depot", 0, 0]]
    rows += [["Mill", 1, 1, 90, 0.5], [], ["Inn", 2, 2]]
    merged = ["A1:E1", "A2:A3", "B2:B3", "C2:C3", *(f"{column}5:{column}6" for column in "ABCDE")]
    problem = vi.read(saved(xlsx(rows, merged, hidden=())), speed=30)
    assert (problem.ids, windows_of(problem)[1], problem.service[1]) == (("Depot", "Mill", "Inn"), (0, 90), 30)


def test_escaped_line_breaks_are_decoded(saved):
    rows = [["id", "x", "y", "Address"], ["Depot", 0, 0], ["Mill_x000D_", "1_x000D_", 1, "Quay 1_x000D_\nTown"]]
    problem = vi.read(saved(xlsx(rows, merged=(), hidden=())))
    assert (problem.ids[1], problem.details["Address"][1]) == ("Mill", "Quay 1\nTown")


def test_hidden_rows_among_added_orders_get_a_warning(saved):
    problem = vi.read({"id": ["Depot", "Farm"], "x": [0, 5], "y": [0, 5]})
    more = saved(xlsx([ROWS[0], *ROWS[2:]], merged=(), hidden=(3,)))
    result = vi.replan(problem, [["Farm"]], add=more, time_limit=0.1)
    (warning,) = warnings_of(result.problem)
    assert "has hidden rows, which are read like the others: 3." in warning
