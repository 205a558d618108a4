"""VRPLIB, the TSPLIB-style format of CVRPLIB, LKH-3 and the ORTEC instances."""

import math
from pathlib import Path

import numpy as np

from vrptw_islands.driver.inputs.assembly import assemble
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.text import Line
from vrptw_islands.driver.inputs.vrplib_syntax import Document, parse
from vrptw_islands.driver.inputs.vrplib_weights import legs
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Floats, Problem, check_size

_TYPES = {"VRPTW", "CVRPTW", "CVRP", "ACVRP", "VRP", "DCVRP"}
_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME", "SCALE", "BEST_KNOWN"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
}
_WIDTHS = {"NODE_COORD": 2, "DISPLAY_DATA": 2, "DEMAND": 1, "TIME_WINDOW": 2, "SERVICE_TIME": 1}
_RULES = {
    "BACKHAUL": "backhauls",
    "DISTANCE": "a route length limit",
    "VEHICLES_MAX_DISTANCE": "a route length limit",
    "VEHICLES_MAX_DURATION": "a route duration limit",
    "PICKUP_AND_DELIVERY": "pickup and delivery",
    "RELEASE_TIME": "release times",
    "PRIZE": "optional stops",
    "CAPACITY": "a mixed fleet",
}


def read_vrplib(path: Path, lines: list[Line], options: ReadOptions) -> Problem:
    document = parse(path, lines)
    _refuse_other_rules(document)
    size = document.count("DIMENSION")
    if size is None:
        raise document.missing("DIMENSION")
    try:
        check_size(size)
    except InputError as error:
        raise document.keys["DIMENSION"].error(str(error)) from None
    if "DEMAND" not in document.sections and "CAPACITY" in document.keys:
        raise document.missing("DEMAND_SECTION")
    first = _first_node(document)
    rows = {name: _rows(document, name, size, first) for name in _WIDTHS if name in document.sections}
    tables = {name: _table(name, section) for name, section in rows.items()}
    depot = _depot(document, size, first)
    order = np.array([depot, *range(depot), *range(depot + 1, size)])
    coordinates = tables.get("NODE_COORD", tables.get("DISPLAY_DATA"))
    travel = legs(document, size, coordinates, options.rounding)
    if "distances" in travel and depot:
        travel["distances"] = travel["distances"][np.ix_(order, order)]

    def column(name: str, index: int, default: float) -> Floats | float:
        return tables[name][order, index] if name in tables else default

    blamed = next(iter(rows.values()), [lines[0]] * size)
    return assemble(
        path,
        [blamed[node] for node in order],
        order.tolist(),
        options,
        name=document.keys["NAME"].text if "NAME" in document.keys else path.stem,
        ids=(order + first).tolist(),
        coordinates=None if coordinates is None else coordinates[order],
        demand=column("DEMAND", 0, 0.0),
        ready=column("TIME_WINDOW", 0, 0.0),
        due=column("TIME_WINDOW", 1, math.inf),
        service=column("SERVICE_TIME", 0, document.number("SERVICE_TIME") or 0.0),
        capacity=document.number("CAPACITY"),
        vehicles=document.count("VEHICLES"),
        **travel,
    )


def _refuse_other_rules(document: Document) -> None:
    """A plan that ignored one of the file's rules would be a wrong answer."""
    unknown = [(key, line) for key, line in document.keys.items() if key not in _KEYS]
    known_sections = (*_WIDTHS, "EDGE_WEIGHT", "DEPOT")
    unknown += [(name, section.heading) for name, section in document.sections.items() if name not in known_sections]
    for name, line in unknown:
        if name in _RULES:
            raise line.error(f"{name} asks for {_RULES[name]}, which this solver does not model")
        raise line.error(f"{name} is unknown here, and may be a rule that this solver does not model")
    if (kind := document.word("TYPE", "VRPTW")) not in _TYPES:
        raise document.keys["TYPE"].error(f"TYPE {kind} is not a problem that this solver models")


def _first_node(document: Document) -> int:
    """Nodes count from 1, but some files count from 0."""
    sections = [document.sections[name] for name in _WIDTHS if name in document.sections]
    return 0 if sections and any(row.words[0] == "0" for row in sections[0].rows) else 1


def _node(row: Line, word: str, size: int, first: int) -> int:
    node = row.whole_number_in(word, "a node's number")
    if not first <= node < first + size:
        raise row.error(f"there is no node {node}, since DIMENSION is {size}")
    return node - first


def _rows(document: Document, name: str, size: int, first: int) -> list[Line]:
    section, by_node = document.sections[name], {}
    for row in section.rows:
        if len(row.words) != 1 + _WIDTHS[name]:
            raise row.error(f"a row of {name}_SECTION takes {1 + _WIDTHS[name]} values, but has {len(row.words)}")
        if (node := _node(row, row.words[0], size, first)) in by_node:
            raise row.error(f"node {node + first} appears twice in {name}_SECTION")
        by_node[node] = row
    if len(by_node) < size:
        absent = next(node for node in range(size) if node not in by_node)
        raise section.heading.error(f"{name}_SECTION has no row for node {absent + first}, though DIMENSION is {size}")
    return [by_node[node] for node in range(size)]


def _table(name: str, rows: list[Line]) -> Floats:
    meaning = name.lower().replace("_", " ")
    table = np.array([[row.number_in(word, f"the {meaning}") for word in row.words[1:]] for row in rows])
    for row, values in zip(rows, table, strict=True):
        if name == "TIME_WINDOW" and values[0] > values[1]:
            raise row.error(f"the window opens at {values[0]:g} but closes at {values[1]:g}")
        if len(values) == 1 and not 0 <= values[0] < math.inf:
            raise row.error(f"the {meaning} must be 0 or more, not {values[0]:g}")
    return table


def _depot(document: Document, size: int, first: int) -> int:
    rows = document.sections["DEPOT"].rows if "DEPOT" in document.sections else []
    depots = [(row, word) for row in rows for word in row.words if word != "-1"]
    if len(depots) > 1:
        raise depots[1][0].error("there are several depots, which this solver does not model")
    return _node(*depots[0], size, first) if depots else 0
