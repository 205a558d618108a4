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

    @classmethod
    def of(cls, rows: list[Row]) -> "AddedOrders":
        cells = [list(map(_storable, row.cells)) for row in rows]
        source = str(rows[0].place.path).replace("\\", "/").rpartition("/")[2]
        return cls(source=source, rows=cells, lines=[row.place.number for row in rows])

    def as_rows(self) -> list[Row]:
        return [Row(Line(self.source, line), list(cells)) for line, cells in zip(self.lines, self.rows, strict=False)]


def _storable(cell: Cell) -> int | float | str:
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return cell if isinstance(cell, int | float) and abs(cell) < float("inf") else cell_text(cell)
