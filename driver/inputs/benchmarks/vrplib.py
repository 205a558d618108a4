"""VRPLIB, the TSPLIB-style format of CVRPLIB, LKH-3 and the ORTEC instances."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.assembly import assemble
from vrptw_islands.driver.inputs.benchmarks.pairs import task_fields
from vrptw_islands.driver.inputs.benchmarks.vrplib_fleet import AMOUNTS, SECTIONS, fleet_fields
from vrptw_islands.driver.inputs.benchmarks.vrplib_syntax import Document, numbered_rows, parse, position
from vrptw_islands.driver.inputs.benchmarks.vrplib_weights import legs
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.text import Line
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Floats, Problem, Rounding
from vrptw_islands.islands.model.values.arguments import check_size
from vrptw_islands.islands.model.values.arrays import as_matrix

_TYPES = {"VRPTW", "CVRPTW", "CVRP", "ACVRP", "VRP", "DCVRP", "PDPTW"}
# These sets are scored by cost, each under its own rounding.
_ROUNDING_OF_SET: dict[str, Rounding] = {
    **dict.fromkeys(("HFVRP", "MDVRPTW", "SDVRPTW"), "exact"),
    **dict.fromkeys(("PCVRPTW", "MTVRPTWR"), "dimacs"),
    "VRPB": "round",
}
_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME", "SCALE", "BEST_KNOWN"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *AMOUNTS,
}
_WIDTHS = {"NODE_COORD": 2, "DISPLAY_DATA": 2, "DEMAND": 1, "TIME_WINDOW": 2, "SERVICE_TIME": 1}
_WIDTHS |= dict.fromkeys(("RELEASE_TIME", "PRIZE", "BACKHAUL"), 1) | {"PICKUP_AND_DELIVERY": 6}
_RULES = {
    "BACKHAUL": "backhauls outside TYPE VRPB",
    "DISTANCE": "a route length limit",
    "PICKUP_AND_DELIVERY": "pickup and delivery outside TYPE PDPTW",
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
    if document.sections.keys().isdisjoint(("DEMAND", "PICKUP_AND_DELIVERY")) and "CAPACITY" in (
        *document.keys,
        *document.sections,
    ):
        raise document.missing("DEMAND_SECTION")
    first = _first_node(document)
    rows = {
        name: numbered_rows(document, name, size, first, "node", width)
        for name, width in _WIDTHS.items()
        if name in document.sections
    }
    tables = {name: _table(name, section) for name, section in rows.items()}
    depot, *_ = depots = _depots(document, size, first)
    order = np.array([depot, *range(depot), *range(depot + 1, size)])
    coordinates = tables.get("NODE_COORD", tables.get("DISPLAY_DATA"))
    travel = legs(document, size, coordinates, options.rounding)
    if (kind := document.word("TYPE")) in _ROUNDING_OF_SET and document.word("EDGE_WEIGHT_TYPE", "EUC_2D") == "EUC_2D":
        travel |= {} if "distances" in travel else {"rounding": _ROUNDING_OF_SET[kind]}
    if "distances" in travel and depot:
        travel["distances"] = travel["distances"][np.ix_(order, order)]

    def column(name: str, index: int, default: float) -> Floats | float:
        return tables[name][order, index] if name in tables else default

    blamed = next(iter(rows.values()), [lines[0]] * size)
    ids, prizes = (order + first).tolist(), np.broadcast_to(column("PRIZE", 0, 0.0), size)
    tasks: dict[str, Any] = {
        "demand": column("DEMAND", 0, 0.0),
        "ready": column("TIME_WINDOW", 0, 0.0),
        "due": column("TIME_WINDOW", 1, math.inf),
        "service": column("SERVICE_TIME", 0, document.number("SERVICE_TIME") or 0.0),
    }
    if (name := "PICKUP_AND_DELIVERY") in tables:
        if twice := tables.keys() & {"DEMAND", "TIME_WINDOW", "SERVICE_TIME"}:
            raise document.sections[min(twice)].heading.error(f"{name}_SECTION says this already")
        tasks = {
            key: each if key == "shipments" else each[order]
            for key, each in task_fields(rows[name], tables[name], first).items()
        }
    problem = assemble(
        path,
        [blamed[node] for node in order],
        order.tolist(),
        options,
        name=document.keys["NAME"].text if "NAME" in document.keys else path.stem,
        ids=ids,
        coordinates=None if coordinates is None else coordinates[order],
        **tasks,
        pickup=column("BACKHAUL", 0, 0.0),
        release=column("RELEASE_TIME", 0, -math.inf),
        prize=np.where(prizes > 0, prizes, np.nan),
        allow_unserved=prizes > 0,
        depots=[node + first for node in depots],
        **fleet_fields(document, ids, [node + first for node in depots]),
        **travel,
    )
    problem = problem.amended(set_objective="cost" if kind in _ROUNDING_OF_SET else None)
    return _with_backhauls_last(problem) if kind == "VRPB" else problem


def _refuse_other_rules(document: Document) -> None:
    """A plan that ignored one of the file's rules would be a wrong answer."""
    unknown = [(key, line) for key, line in document.keys.items() if key not in _KEYS]
    own_types = {"BACKHAUL": "VRPB", "PICKUP_AND_DELIVERY": "PDPTW"}  # under others, they mean other things
    known_sections = {*_WIDTHS, *SECTIONS, "EDGE_WEIGHT", "DEPOT"}
    known_sections -= {name for name, kind in own_types.items() if document.word("TYPE") != kind}
    unknown += [(name, section.heading) for name, section in document.sections.items() if name not in known_sections]
    for name, line in unknown:
        if name in _RULES:
            raise line.error(f"{name} asks for {_RULES[name]}, which this solver does not model")
        raise line.error(f"{name} is unknown here, and may be a rule that this solver does not model")
    if (kind := document.word("TYPE", "VRPTW")) not in (*_TYPES, *_ROUNDING_OF_SET):
        raise document.keys["TYPE"].error(f"TYPE {kind} is not a problem that this solver models")


def _first_node(document: Document) -> int:
    """Nodes count from 1, but some files count from 0."""
    sections = [document.sections[name] for name in _WIDTHS if name in document.sections]
    return 0 if sections and any(row.words[0] == "0" for row in sections[0].rows) else 1


def _table(name: str, rows: list[Line]) -> Floats:
    meaning = name.lower().replace("_", " ")
    table = np.array([[row.number_in(word, f"the {meaning}") for word in row.words[1:]] for row in rows])
    for row, values in zip(rows, table, strict=True):
        if name == "TIME_WINDOW" and values[0] > values[1]:
            raise row.error(f"the window opens at {values[0]:g} but closes at {values[1]:g}")
        if len(values) == 1 and not 0 <= values[0] < math.inf:
            raise row.error(f"the {meaning} must be 0 or more, not {values[0]:g}")
    return table


def _depots(document: Document, size: int, first: int) -> list[int]:
    rows = document.sections["DEPOT"].rows if "DEPOT" in document.sections else []
    named = [(row, position(row, word, size, first, "node")) for row in rows for word in row.words if word != "-1"]
    if len(named) > 1 and "VEHICLES_DEPOT" not in document.sections:
        raise named[1][0].error(
            "there are several depots, but no VEHICLES_DEPOT_SECTION says where each vehicle starts"
        )
    return sorted({node for _, node in named}) or [0]


def _with_backhauls_last(problem: Problem) -> Problem:
    """A route begins with a delivery, and has none after a backhaul. The legs that would break this are closed."""
    stops, collects = np.arange(len(problem.ids)), problem.needs.collect[:, 0] > 0
    is_depot, has_one_matrix = np.isin(stops, problem.depots), problem.durations is problem.distances
    is_closed = np.outer(collects, ~(collects | is_depot)) | np.outer(is_depot, collects)
    legs = np.where(is_closed, np.inf, problem.distance(stops[:, None], stops))
    distances = as_matrix("distances", legs, problem.ids, len(stops))
    note = Note("Backhauls come last on a route, so the legs from them to deliveries are closed.")
    return problem.amended(
        distances=distances,
        durations=distances if has_one_matrix else problem.durations,
        notes=(*problem.source.notes, note),
    )
