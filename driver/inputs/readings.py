"""What each column of a table was taken for, as data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ColumnReading:
    header: str
    fields: tuple[str, ...]  # none, if it is not used
    samples: tuple[str, ...]
    warning: str | None = None


@dataclass(frozen=True)
class TableReading:
    role: str  # orders, depots or fleet
    source: str
    rows: int
    columns: tuple[ColumnReading, ...]
