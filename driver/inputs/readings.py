"""What each column of a table was taken for, as data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ColumnReading:
    header: str
    fields: tuple[str, ...]  # none, if it is not used
    samples: tuple[str, ...]
    warning: str | None = None
    index: int = 0  # among the table's columns


@dataclass(frozen=True)
class TableReading:
    role: str  # orders, depots or fleet
    source: str
    rows: int
    columns: tuple[ColumnReading, ...]


@dataclass(frozen=True)
class TableCells:
    """A table as it stands in its file, in text."""

    role: str
    source: str
    headers: tuple[str, ...]
    rows: dict[int, tuple[str, ...]]  # by their numbers there
    warnings: tuple[str, ...] = ()  # of what the cells do not show


@dataclass(frozen=True)
class Edit:
    """Another text for one cell of a table. The file stays as it is."""

    source: str
    column: int  # from 0
    row: int | None = None  # None leaves out the whole column
    text: str = ""
