"""Read a plan: CVRPLIB's or SINTEF's text, our own JSON, or a table with a vehicle and an id for each visit."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from vrptw_islands.driver.inputs.cells.rows import Row, id_text
from vrptw_islands.driver.inputs.fields import ORDER_FIELDS
from vrptw_islands.driver.inputs.tables.frames import frame_rows
from vrptw_islands.driver.inputs.tables.headers import Vocabulary, find_header
from vrptw_islands.driver.inputs.tables.sheets import Sheet, sheet_in_text, sheet_in_workbook, sheet_of
from vrptw_islands.driver.inputs.text import Line, decode, excerpt, is_number, lines_of, read_bytes
from vrptw_islands.driver.inputs.workbooks.sheets import is_workbook, read_sheets
from vrptw_islands.islands.checking.assignment import by_vehicle
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem, StopId
from vrptw_islands.islands.model.values.labels import storable_id

RESULT_FORMAT = 1

_ROUTE = re.compile(r"route\s*#?\s*[0-9]+\s*:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost\s*:?\s*(\S+)", re.IGNORECASE)
_OWN_SHEET = re.compile("Vehicle .+")
_OWN_COLUMNS = ("vehicle", "order", "id")
_VISITS = Vocabulary(
    {
        "id": ORDER_FIELDS["id"].headers[:-1],
        "vehicle": ("vehicle vehicleid", "route routeid tour truck van driver"),
        "order": ("order sequence seq position",),
    }
)


@dataclass(frozen=True)
class GivenPlan:
    routes: list[list[int]]  # stop numbers, by vehicle
    stated_distance: float | None = None
    strangers: list[str] = field(default_factory=list)  # a complaint about each id that is no customer's

    def strictly(self) -> "GivenPlan":
        if self.strangers:
            raise InputError(self.strangers[0])
        return self


class _JsonPlan(BaseModel):
    format_version: int = RESULT_FORMAT
    routes: list[list[StopId]]
    distance: float | None = None
    route_vehicles: list[StopId] | None = None


def read_plan(path: Path, problem: Problem, encoding: str | None = None) -> GivenPlan:
    if is_workbook(data := read_bytes(path)):
        return _from_workbook(path, read_sheets(path, data), problem)
    text = decode(path, data, encoding).text
    if text.lstrip().startswith("{"):
        return _from_json(path, text, problem)
    lines = lines_of(path, text)
    if not any(_ROUTE.fullmatch(line.text) for line in lines) and (sheet := sheet_in_text(path, text, _VISITS)):
        return _from_table(sheet, problem)
    return _from_sol(path, lines, problem)


def plan_of_frame(schedule: Any, problem: Problem) -> GivenPlan:
    rows = frame_rows(schedule, "the schedule")
    if (header := find_header(rows[:1], _VISITS)) is None:
        raise InputError(f"a schedule needs the columns vehicle and id, but has {rows[0].cells}")
    return _from_table(sheet_of(rows, header), problem)


def plan_of_ids(
    routes: Iterable[Iterable[tuple[object, str]]], problem: Problem, vehicles: Sequence[object] | None
) -> GivenPlan:
    """Each visit is an id, and the place where it is given. A depot may stand at either end of a route."""
    number_of = {f"'{stop}": number for number, stop in enumerate(problem.ids)}  # as our CSV guards formulas
    number_of |= {f"{stop}.0": number for number, stop in enumerate(problem.ids) if str(stop).isdecimal()}
    number_of |= {str(storable_id(stop)): number for number, stop in enumerate(problem.ids)}
    number_of |= {str(stop): number for number, stop in enumerate(problem.ids)}
    plan = GivenPlan([])
    for route in routes:
        stops = []
        for stop, place in route:
            if (number := number_of.get(id_text(stop))) is None:
                plan.strangers.append(f"{place} visits {stop!r}, who is not a customer")
            else:
                stops.append(number)
        plan.routes.append(_without_ends(stops, problem))
    return _with_vehicles(plan, problem, vehicles or []) if problem.fleet.is_listed else plan


def _without_ends(stops: list[int], problem: Problem) -> list[int]:
    stops = stops[1:] if stops and stops[0] in problem.depots else stops
    return stops[:-1] if stops and stops[-1] in problem.depots else stops


def _with_vehicles(plan: GivenPlan, problem: Problem, vehicles: Sequence[object]) -> GivenPlan:
    """A plan that names none of the fleet's vehicles gets those that suit its routes."""
    number_of = {f"{guard}{name}": number for guard in ("'", "") for number, name in enumerate(problem.fleet.names)}
    names = [id_text(name) for name in vehicles[: len(plan.routes)]]
    first_of = {name: index for index, name in reversed(list(enumerate(names)))}
    known = {index: number_of[name] for name, index in first_of.items() if name in number_of}
    for index, name in enumerate(names if known else []):
        if index not in known:
            fault = "has two routes" if name in number_of else "is not in the fleet"
            plan.strangers.append(f"the plan's vehicle {name!r} {fault}")
    return replace(plan, routes=by_vehicle(problem, plan.routes, known))


def plan_of_routes(
    routes: Sequence[Iterable[object]], problem: Problem, source: object, vehicles: Sequence[object] | None = None
) -> GivenPlan:
    visits = ([(stop, f"{source}: route {number}") for stop in route] for number, route in enumerate(routes, 1))
    return plan_of_ids(visits, problem, vehicles)


def _from_sol(path: Path, lines: list[Line], problem: Problem) -> GivenPlan:
    routes, cost = [], None
    for line in lines:
        if match := _ROUTE.fullmatch(line.text):
            routes.append(_stops(line, match[1].split(), problem))
        elif (match := _COST.fullmatch(line.text)) and is_number(match[1]):
            cost = float(match[1])
        elif re.match(r"route\b", line.text, re.IGNORECASE) or (routes and is_number(line.words[0])):
            raise line.error(f"expected a route such as 'Route #1: 5 3 8', not {excerpt(line.text)}")
    if not routes and cost is None:
        raise InputError(f"{path}: there is no line such as 'Route #1: 5 3 8', and no header with vehicle and id")
    return GivenPlan(routes, cost)


def _stops(line: Line, words: list[str], problem: Problem) -> list[int]:
    stops = _without_ends([line.whole_number_in(word, "a customer") for word in words], problem)
    for stop in stops:
        if not 0 <= stop < len(problem.ids):
            raise line.error(f"there is no customer {stop}: they count from 1 to {len(problem.ids) - 1}")
    return stops


def _from_json(path: Path, text: str, problem: Problem) -> GivenPlan:
    try:
        plan = _JsonPlan.model_validate_json("\n".join(line.strip() for line in text.split("\n")))
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{path}: {'.'.join(map(str, fault['loc'])) or 'not a plan'}: {fault['msg']}") from None
    if plan.format_version > RESULT_FORMAT:
        raise InputError(f"{path}: format version {plan.format_version} is from a newer release: upgrade to read it")
    return replace(plan_of_routes(plan.routes, problem, path, plan.route_vehicles), stated_distance=plan.distance)


def _from_workbook(path: Path, sheets: dict[str, list[Row]], problem: Problem) -> GivenPlan:
    """Ours has a sheet for each vehicle."""
    visits, known = [], set(map(str, problem.fleet.names)) if problem.fleet.is_listed else set()
    for title, rows in sheets.items():
        header = next((row for row in rows if row.cells[:2] == ["Order", "Id"]), None)
        if _OWN_SHEET.fullmatch(title) and header is not None:
            heading = str(rows[0].cells[0])
            names = (heading[len("Vehicle ") : colon.start()] for colon in re.finditer(": ", heading))
            vehicle = max(known.intersection(names), key=len, default=title)
            visits += [Row(row.place, [vehicle, *row.cells[:2]]) for row in rows[rows.index(header) + 1 :]]
    if not visits:
        return _from_table(sheet_in_workbook(path, sheets, _VISITS, None), problem)
    return _from_visits(visits, {name: column for column, name in enumerate(_OWN_COLUMNS)}, problem)


def _from_table(sheet: Sheet, problem: Problem) -> GivenPlan:
    """Our own schedule goes on with the user's columns, which may have any name."""
    is_own = tuple(sheet.header.row.cells[: len(_OWN_COLUMNS)]) == _OWN_COLUMNS
    columns = {name: column for column, name in enumerate(_OWN_COLUMNS)} if is_own else sheet.header.columns()
    if not columns.keys() >= {"vehicle", "id"}:
        raise sheet.header.row.place.error("a plan as a table needs the columns vehicle and id")
    return _from_visits(sheet.rows, columns, problem)


def _from_visits(rows: list[Row], columns: dict[str, int], problem: Problem) -> GivenPlan:
    """A vehicle's visits are in the order of that column, or else of the rows."""
    routes: dict[str, list[tuple[float, object, str]]] = {}
    for row in rows:
        vehicle, stop, order = (row.cell(columns.get(name)) for name in ("vehicle", "id", "order"))
        if "" in (vehicle, stop):
            raise row.place.error(f"the {'id' if vehicle != '' else 'vehicle'} is missing")
        rank = row.place.number_in(str(order).replace(",", "."), "the order") if "order" in columns else 0.0
        name = id_text(vehicle) if problem.fleet.is_listed else unicodedata.normalize("NFKC", id_text(vehicle))
        routes.setdefault(name, []).append((rank, stop, str(row.place.error("the plan"))))
    ordered = (sorted(visits, key=lambda visit: visit[0]) for visits in routes.values())
    return plan_of_ids(([visit[1:] for visit in visits] for visits in ordered), problem, list(routes))
