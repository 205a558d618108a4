"""The pickup-and-delivery formats of Li and Lim, and of Sartori and Buriol."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.assembly import assemble
from vrptw_islands.driver.inputs.benchmarks.vrplib_weights import weights_in
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.text import Line, excerpt, is_number
from vrptw_islands.islands.model.problem import Floats, Problem

_COLUMNS = ("id", "x", "y", "demand", "earliest time", "latest time", "service time", "pickup", "delivery")
_KEY = re.compile(r"([A-Z-]+) *: *(.*)")


def is_li_lim(lines: list[Line]) -> bool:
    first, second = ([*(line.words for line in lines[:2]), []])[:2]
    return len(first) in (2, 3) and len(second) == len(_COLUMNS) and all(map(is_number, first + second))


def is_sartori_buriol(lines: list[Line]) -> bool:
    heads = [line.text.upper() for line in lines[:20]]
    return "NODES" in heads and any(head.startswith("SIZE") for head in heads)


def read_li_lim(path: Path, lines: list[Line], options: ReadOptions) -> Problem:
    """The speed in its first line is ignored, as by everyone: some files say 0."""
    fleet, *rows = lines
    vehicles, capacity = (
        fleet.whole_number_in(fleet.words[0], "the number of vehicles"),
        fleet.number_in(fleet.words[1], "the capacity"),
    )
    if vehicles < 1 or capacity <= 0:
        raise fleet.error(f"the number of vehicles and their capacity must be above 0, not {excerpt(fleet.text)}")
    table = _table(rows)
    fields: dict[str, Any] = task_fields(rows, table[:, 3:], 0) | {
        "coordinates": table[:, 1:3],
        "vehicles": vehicles,
        "capacity": capacity,
    }
    return assemble(path, rows, range(len(rows)), options, name=path.stem, ids=list(range(len(rows))), **fields)


def read_sartori_buriol(path: Path, lines: list[Line], options: ReadOptions) -> Problem:
    marks = {
        line.text.upper(): index for index, line in enumerate(lines) if line.text.upper() in ("NODES", "EDGES", "EOF")
    }
    keys = {
        match[1]: Line(path, line.number, match[2])
        for line in lines[: marks["NODES"]]
        if (match := _KEY.fullmatch(line.text))
    }
    if missing := [name for name in ("SIZE", "CAPACITY", "EDGES") if name not in (*keys, *marks)]:
        raise lines[-1].error(f"{missing[0]} is missing")
    rows, edges = lines[marks["NODES"] + 1 : marks["EDGES"]], lines[marks["EDGES"] + 1 : marks.get("EOF")]
    size = keys["SIZE"].whole_number_in(keys["SIZE"].text, "SIZE")
    if len(rows) != size or not rows:
        raise keys["SIZE"].error(f"SIZE is {size}, but there are {len(rows)} nodes")
    table, minutes = _table(rows), np.concatenate([np.empty(0), *map(weights_in, edges)])
    if len(minutes) != size * size:
        raise lines[marks["EDGES"]].error(f"{size} nodes take {size * size} edges, but there are {len(minutes)}")
    fields: dict[str, Any] = task_fields(rows, table[:, 3:], 0) | {
        "lat_lon": table[:, 1:3],
        "distances": minutes.reshape(size, size),
    }
    fields |= {"capacity": keys["CAPACITY"].number_in(keys["CAPACITY"].text, "CAPACITY"), "ids": list(range(size))}
    return assemble(path, rows, range(size), options, name=keys["NAME"].text if "NAME" in keys else path.stem, **fields)


def _table(rows: list[Line]) -> Floats:
    for number, row in enumerate(rows):
        if len(row.words) != len(_COLUMNS):
            raise row.error(f"expected {len(_COLUMNS)} values ({', '.join(_COLUMNS)}), but found {len(row.words)}")
        if row.whole_number_in(row.words[0], "the id") != number:
            raise row.error(f"nodes count from 0, so this must be {number}, not {row.words[0]}")
    return np.array(
        [[row.number_in(word, f"the {name}") for word, name in zip(row.words, _COLUMNS, strict=True)] for row in rows]
    )


def task_fields(rows: list[Line], table: Floats, first: int) -> dict[str, Any]:
    """`table` has each node's demand, window, service time, pickup and delivery. Nodes count from `first`."""
    demand, ready, due, service, pickups, deliveries = table.T
    for node, (row, pickup, delivery) in enumerate(zip(rows, pickups, deliveries, strict=True), first):
        other, back = (pickup, deliveries) if pickup else (delivery, pickups)
        is_known = other % 1 == 0 and first <= other < first + len(rows)
        if other and ((pickup and delivery) or not is_known or back[int(other) - first] != node):
            raise row.error(
                f"node {node} names {other:g} as its {'pickup' if pickup else 'delivery'}, which does not name it back"
            )
        if demand[node - first] * (-1 if pickup else 1) < 0:
            raise row.error("a pickup's demand must be 0 or more, and a delivery's 0 or less")
    shipments = [(node, int(delivery)) for node, delivery in enumerate(deliveries, first) if delivery]
    return {"demand": abs(demand), "ready": ready, "due": due, "service": service, "shipments": shipments}
