"""Orders that come later, as a table that a plan can store, and as further rows of the first orders."""

from datetime import timedelta

from pydantic import BaseModel, ConfigDict

from vrptw_islands.driver.inputs.cells.rows import Cell, Row, cell_text
from vrptw_islands.driver.inputs.text import Line


class AddedOrders(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    source: str
    rows: list[list[int | float | str]]  # with the header first
    lines: list[int]
    hidden_lines: list[int] = []

    @classmethod
    def of(cls, rows: list[Row]) -> "AddedOrders":
        cells = [list(map(_storable, row.cells)) for row in rows]
        source = str(rows[0].place.path).replace("\\", "/").rpartition("/")[2]
        hidden = [row.place.number for row in rows if row.is_hidden]
        return cls(source=source, rows=cells, lines=[row.place.number for row in rows], hidden_lines=hidden)

    def as_rows(self) -> list[Row]:
        numbered, hidden = zip(self.lines, self.rows, strict=False), set(self.hidden_lines)
        return [Row(Line(self.source, line), list(cells), line in hidden) for line, cells in numbered]


def _storable(cell: Cell) -> int | float | str:
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return cell if isinstance(cell, int | float) and abs(cell) < float("inf") else cell_text(cell)
