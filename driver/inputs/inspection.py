"""How an input is read, with nothing solved."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.readings import ColumnReading, TableReading
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.notes import Topic
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.table import Table, Tabular

_ROLES = ("stops", "orders", "depots", "fleet")


@dataclass(repr=False)
class Inspection(Tabular):
    """`error` says why the input cannot be read. The tables that were matched until then are still there."""

    tables: list[TableReading] = field(default_factory=list)
    summary: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    error: str | None = None

    def __repr__(self) -> str:
        return self._as_text()

    def _heading(self) -> str:
        return "\n".join([self.error or self.summary, *self.notes, *self.warnings])

    def _table(self) -> Table:
        return Table(
            {"table": table.role, "column": each.header, "taken for": use_of(each), "values": " | ".join(each.samples)}
            for table in self.tables
            for each in table.columns
        )


def use_of(column: ColumnReading) -> str:
    if column.fields:
        return ", ".join(column.fields)
    return "NOT USED: see the warning" if column.warning else "not used, carried as text"


def inspect_with(read: Callable[[ReadOptions], Problem], options: ReadOptions) -> Inspection:
    found = Inspection()
    try:
        problem = read(replace(options, show_table=found.tables.append, strict=False))
    except InputError as error:
        found.error = str(error)
        found.warnings = [f"Note: {each.warning}" for table in found.tables for each in table.columns if each.warning]
    else:
        plain = (note for note in problem.source.notes if not note.is_warning and note.topic is not Topic.COLUMNS)
        found.summary, found.notes, found.warnings = _summary(problem), list(map(str, plain)), list(problem.warnings)
    found.tables.sort(key=lambda table: _ROLES.index(table.role))
    return found


def _summary(problem: Problem) -> str:
    vehicles = "as many as are needed" if problem.vehicles is None else f"{problem.vehicles:,}"
    summary = f"Customers: {problem.customers:,}. Depots: {len(problem.depots)}. Vehicles: {vehicles}."
    return f"{summary} Rules: {', '.join(problem.further_rules)}." if problem.further_rules else summary
