"""The vehicles of a VRPLIB file, in the dialect of PyVRP's benchmark sets."""

from typing import Any

from vrptw_islands.driver.inputs.benchmarks.vrplib_syntax import Document, numbered_rows, position
from vrptw_islands.driver.inputs.text import Line
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.vehicle import Vehicle

# Each may be a key, for all vehicles, or a section with a row for each.
AMOUNTS = {
    "CAPACITY": "capacity",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_distance",
}
SECTIONS = (*AMOUNTS, "VEHICLES_DEPOT", "VEHICLES_RELOAD_DEPOT", "VEHICLES_ALLOWED_CLIENTS")


def fleet_fields(document: Document, ids: list[int], depots: list[int]) -> dict[str, Any]:
    """For `Problem`. `ids` and `depots` are the file's numbers of nodes."""
    count, shared = document.count("VEHICLES"), {field: document.number(key) for key, field in AMOUNTS.items()}
    names = [name for name in SECTIONS if name in document.sections]
    if not names and not any(value is not None for field, value in shared.items() if field != "capacity"):
        return {"capacity": shared["capacity"], "vehicles": count}
    if not names:
        return {"fleet": [_vehicle(document.keys["DIMENSION"], None, count=count, **shared)]}
    if count is None:
        raise document.missing("VEHICLES")
    rows = {
        name: numbered_rows(document, name, count, 1, "vehicle", None if name == SECTIONS[-1] else 1) for name in names
    }
    allowed = [frozenset(_nodes(row, ids)) for row in rows.get("VEHICLES_ALLOWED_CLIENTS", [])]
    needed, held = _as_skills(allowed, ids)
    fleet = []
    for index in range(count):
        own = {name: section[index] for name, section in rows.items()}
        fields = shared | {
            field: row.number_in(row.words[1], key) for key, field in AMOUNTS.items() if (row := own.get(key))
        }
        start = _depot(own["VEHICLES_DEPOT"], ids, depots) if "VEHICLES_DEPOT" in own else depots[0]
        if (reload := own.get("VEHICLES_RELOAD_DEPOT")) and _depot(reload, ids, depots) != start:
            raise reload.error("a vehicle can reload only at its own depot")
        skills = held[allowed[index]] if allowed else ()
        fleet.append(
            _vehicle(own[names[0]], index + 1, start=start, reload=bool(reload) or None, skills=skills, **fields)
        )
    return {"fleet": fleet, "skills": needed}


def _vehicle(line: Line, number: int | None, **fields: Any) -> Vehicle:
    try:
        return Vehicle(number, **fields)
    except InputError as error:
        raise line.error(str(error)) from None


def _nodes(row: Line, ids: list[int]) -> list[int]:
    first = min(ids)
    return [first + position(row, word, len(ids), first, "node") for word in row.words[1:]]


def _depot(row: Line, ids: list[int], depots: list[int]) -> int:
    if (node := _nodes(row, ids)[0]) not in depots:
        raise row.error(f"node {node} is not in DEPOT_SECTION")
    return node


def _as_skills(
    allowed: list[frozenset[int]], ids: list[int]
) -> tuple[list[list[str]], dict[frozenset[int], list[str]]]:
    """Customers whom the same vehicles may serve need one skill. Returns those by stop, and by list of customers."""
    lists = list(dict.fromkeys(allowed))
    servers = [tuple(node in each for each in lists) for node in ids]
    skill_of = {who: f"site {number}" for number, who in enumerate(dict.fromkeys(servers[1:]), 1) if not all(who)}
    held = {each: [skill for who, skill in skill_of.items() if who[index]] for index, each in enumerate(lists)}
    return [[skill_of[who]] if who in skill_of else [] for who in servers], held
