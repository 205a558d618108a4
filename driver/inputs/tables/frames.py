"""The rows of a table that a program holds: any data frame, a list of dictionaries, or a dictionary of columns."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from vrptw_islands.driver.inputs.cells.rows import Row, as_cell
from vrptw_islands.driver.inputs.text import Line
from vrptw_islands.islands.model.errors import InputError


def frame_rows(table: Any, called: str) -> list[Row]:
    """With the header first."""
    names, records = _names_and_records(table)
    rows = [Row(Line(called, number, unit="row"), [*map(as_cell, row)]) for number, row in enumerate(records)]
    header = Row(Line(called, 0, unit="header of row"), [str(name) for name in names])
    return [header, *(row for row in rows if any(cell != "" for cell in row.cells))]


def _names_and_records(table: Any) -> tuple[Iterable[object], Iterable[Iterable[object]]]:
    import narwhals  # only programs need it

    if isinstance(table, Mapping):
        lengths = {len(cells) if hasattr(cells, "__len__") else None for cells in table.values()}
        if len(lengths) > 1 or None in lengths:
            raise InputError("in a dictionary of columns, each must be a list, and all of one length")
        return table, zip(*table.values(), strict=True)
    if hasattr(table, "itertuples"):
        return _of_pandas(table)
    frame = narwhals.from_native(table, pass_through=True)
    if isinstance(frame, narwhals.DataFrame | narwhals.LazyFrame):
        eager = frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame
        return eager.columns, eager.iter_rows()
    records: Sequence[Any] = list(table) if isinstance(table, Iterable) else [table]
    if not all(isinstance(record, Mapping) for record in records):
        raise InputError(
            f"read takes a path, a data frame or a list of dictionaries, not a {type(table).__name__}"
            f"{f' of {type(records[0]).__name__}' if isinstance(table, Iterable) else ''}. For arrays, use Problem"
        )
    names = list(dict.fromkeys(name for record in records for name in record))
    return names, ([record.get(name) for name in names] for record in records)


def _of_pandas(frame: Any) -> tuple[Iterable[object], Iterable[Iterable[object]]]:
    """An index that says something counts as a column. Narwhals has none, and refuses a name that is used twice."""
    index = frame.index
    if type(index).__name__ != "RangeIndex" and (index.name is not None or index.dtype.kind != "i"):
        frame = frame.reset_index(allow_duplicates=True)
    return frame.columns, frame.itertuples(index=False, name=None)
