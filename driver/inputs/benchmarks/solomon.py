"""Solomon's format, which Gehring and Homberger's instances use too."""

from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.assembly import assemble
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.text import Line, excerpt, is_number
from vrptw_islands.islands.model.problem import Problem

_COLUMNS = ("customer number", "x", "y", "demand", "ready time", "due date", "service time")
_HEADING_WORDS = {"VEHICLE", "VEHICLES", "NUMBER", "CAPACITY", "CUSTOMER", "CUSTOMERS", "CUST", "CUST."}


def is_solomon(lines: list[Line]) -> bool:
    headings = [line.text.upper().split() for line in lines[:20]]
    return ["VEHICLE"] in headings or ["NUMBER", "CAPACITY"] in headings


def read_solomon(path: Path, lines: list[Line], options: ReadOptions) -> Problem:
    top = next(index for index, line in enumerate(lines) if line.words[0].upper() in ("VEHICLE", "NUMBER"))
    data = [line for line in lines[top:] if not _is_remark(line)]
    if len(data) < 2:
        raise lines[-1].error("the file ends before the depot's row")
    fleet, *rows = data
    if len(fleet.words) != 2:
        raise fleet.error(f"expected the number of vehicles and their capacity, not {excerpt(fleet.text)}")
    vehicles = fleet.whole_number_in(fleet.words[0], "the number of vehicles")
    capacity = fleet.number_in(fleet.words[1], "the capacity")
    if vehicles < 1 or capacity <= 0:
        raise fleet.error(f"the number of vehicles and their capacity must be above 0, not {excerpt(fleet.text)}")
    ids = [row.whole_number_in(row.words[0], "the customer number") for row in rows]
    if 0 in ids[1:] and ids[0] != 0:
        raise rows[ids.index(0)].error("the depot, number 0, must be the first row")
    table = np.array([_values(row) for row in rows])
    if table[0, 2] != 0:
        raise rows[0].error(f"the first row must be the depot, but it has a demand of {table[0, 2]:g}")
    fields: dict[str, Any] = dict(zip(("demand", "ready", "due", "service"), table[:, 2:].T, strict=True))
    fields |= {"ids": ids, "coordinates": table[:, :2], "vehicles": vehicles, "capacity": capacity}
    return assemble(path, rows, range(len(rows)), options, name=lines[0].text if top else path.stem, **fields)


def _is_remark(line: Line) -> bool:
    is_heading = line.words[0].upper() in _HEADING_WORDS and not any(map(is_number, line.words))
    return is_heading or line.text.startswith("#") or line.text == "EOF"


def _values(row: Line) -> list[float]:
    if len(row.words) != len(_COLUMNS):
        raise row.error(f"expected {len(_COLUMNS)} values ({', '.join(_COLUMNS)}), but found {len(row.words)}")
    return [row.number_in(word, f"the {column}") for word, column in zip(row.words[1:], _COLUMNS[1:], strict=True)]
