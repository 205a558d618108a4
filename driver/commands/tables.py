"""`inspect` and `template`."""

import json
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated

from rich import box
from rich.console import Console
from rich.table import Column, Table
from typer import Argument

from vrptw_islands.driver.commands.delivery import tell
from vrptw_islands.driver.commands.expansion import with_options
from vrptw_islands.driver.commands.options import Instance, ReadingOptions
from vrptw_islands.driver.inputs.inspection import Inspection, inspect_with, use_of
from vrptw_islands.driver.inputs.instances import read_instance
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.readings import TableReading
from vrptw_islands.driver.outputs.files import write_atomically
from vrptw_islands.driver.outputs.wording import counted, label
from vrptw_islands.islands.model.errors import InputError

_PIPED_WIDTH = 160  # characters
_LONGEST_SAMPLE = 30


@with_options(depart=None, show=None)
def inspect(instance: Instance, options: ReadingOptions) -> None:
    """Show what each column is taken for, and what is not used. Nothing is solved."""
    found = inspect_with(partial(read_instance, instance), ReadOptions(**vars(options.keywords), say=tell))
    if options.json:
        print(json.dumps(asdict(found)))
    else:
        _print(found)
    if found.error is not None:
        raise InputError(found.error)
    options.refuse_if_strict(instance, found.warnings)


def template(file: Annotated[Path, Argument(help="A new .xlsx file.")]) -> None:
    """Write a workbook to fill in, with every field explained."""
    from vrptw_islands.driver.outputs.workbooks.template import template as content  # openpyxl is slow to import

    if file.suffix.lower() != ".xlsx":
        raise InputError(f"{file}: the template is a workbook, so its name must end in .xlsx")
    if file.exists():
        raise InputError(f"{file}: this exists already, and may hold your orders. Choose another name")
    write_atomically(file, content())
    tell(f"Wrote {file}. Fill in its sheets Orders and Vehicles: Guide explains each field.")


def _print(found: Inspection) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = _PIPED_WIDTH
    for table in found.tables:
        print(f"The {table.role}: {counted(table.rows, 'row')} of {label(table.source, 400)}")
        console.print(_columns(table))
        print()
    for line in filter(None, [found.summary, *found.notes, *found.warnings]):
        print(label(line, 1000))
    if found.error is None and not found.warnings:
        print("There are no warnings.")


def _columns(reading: TableReading) -> Table:
    headers = (Column(name, overflow="fold") for name in ("Column", "Taken for", "Some values"))
    table = Table(*headers, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column in reading.columns:
        samples = " | ".join(label(sample, _LONGEST_SAMPLE) for sample in column.samples)
        style = "yellow" if column.warning else None if column.fields else "dim"
        table.add_row(label(column.header, 60), label(use_of(column), 80), samples, style=style)
    return table
