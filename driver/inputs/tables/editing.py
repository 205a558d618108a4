"""Show the cells of a table, and change some."""

from collections.abc import Sequence
from dataclasses import replace

from vrptw_islands.driver.inputs.cells.rows import Row, as_cell, cell_text
from vrptw_islands.driver.inputs.readings import Edit, TableCells
from vrptw_islands.driver.inputs.tables.sheets import Sheet, notes_on_hidden_rows


def cells_of(role: str, sheet: Sheet) -> TableCells:
    columns = range(len(sheet.header.row.cells))
    rows = {row.place.number: tuple(cell_text(row.cell(column)) for column in columns) for row in sheet.rows}
    warnings = tuple(note.text for note in notes_on_hidden_rows(sheet.rows))
    return TableCells(role, _source_of(sheet), tuple(map(cell_text, sheet.header.row.cells)), rows, warnings)


def edited(sheet: Sheet, edits: Sequence[Edit]) -> Sheet:
    own = [edit for edit in edits if edit.source == _source_of(sheet)]
    if not own:
        return sheet
    texts = {(edit.row, edit.column): edit.text for edit in own}
    dropped = {edit.column for edit in own if edit.row is None}

    def changed(row: Row) -> Row:
        columns = range(max(len(sheet.header.row.cells), len(row.cells)))
        cells = (texts.get((row.place.number, column), row.cell(column)) for column in columns)
        return row._replace(cells=["" if column in dropped else as_cell(cell) for column, cell in enumerate(cells)])

    names = ["" if column in dropped else name for column, name in enumerate(sheet.header.row.cells)]
    named = {column: field for column, field in sheet.header.named.items() if column not in dropped}
    header = replace(sheet.header, row=sheet.header.row._replace(cells=names), named=named)
    rows = [row for row in map(changed, sheet.rows) if any(cell != "" for cell in row.cells)]
    if not rows:
        raise sheet.header.row.place.error("there are no rows below this header")
    return replace(sheet, header=header, rows=rows)


def _source_of(sheet: Sheet) -> str:
    return str(sheet.header.row.place.path)
