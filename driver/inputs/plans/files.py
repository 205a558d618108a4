"""Read a plan from a file of any known kind: CVRPLIB's or SINTEF's text, JSON, or a table."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from vrptw_islands.driver.inputs.plans.given import GivenPlan, plan_of_routes, without_ends, written_in
from vrptw_islands.driver.inputs.plans.replies import Reply, plan_of_reply
from vrptw_islands.driver.inputs.plans.tables import VISITS, plan_of_table, plan_of_workbook
from vrptw_islands.driver.inputs.tables.sheets import sheet_in_text
from vrptw_islands.driver.inputs.text import Line, decode, excerpt, is_number, lines_of, read_bytes
from vrptw_islands.driver.inputs.workbooks.sheets import is_workbook, read_sheets
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem, StopId

RESULT_FORMAT = 1

_ROUTE = re.compile(r"route\s*#?\s*[0-9]+\s*:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost\s*:?\s*(\S+)", re.IGNORECASE)
_STEPS = re.compile(r'"steps"\s*:\s*\[|"unassigned"\s*:\s*\[')  # which only VROOM's reply has


class _JsonPlan(BaseModel):
    format_version: int = RESULT_FORMAT
    routes: list[list[StopId]]
    distance: float | None = None
    route_vehicles: list[StopId] | None = None
    schedule: Any = None


def read_plan(path: Path, problem: Problem, encoding: str | None = None) -> GivenPlan:
    if is_workbook(data := read_bytes(path)):
        return plan_of_workbook(path, read_sheets(path, data), problem)
    text = decode(path, data, encoding).text
    if text.lstrip().startswith("{"):
        return _from_json(path, text, problem)
    lines = lines_of(path, text)
    if not any(_ROUTE.fullmatch(line.text) for line in lines) and (sheet := sheet_in_text(path, text, VISITS)):
        return plan_of_table(sheet, problem)
    return _from_sol(path, lines, problem)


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
    stops = without_ends([line.whole_number_in(word, "a customer") for word in words], problem)
    for stop in stops:
        if not 0 <= stop < len(problem.ids):
            raise line.error(f"there is no customer {stop}: they count from 1 to {len(problem.ids) - 1}")
    return stops


def _from_json(path: Path, text: str, problem: Problem) -> GivenPlan:
    kind = Reply if _STEPS.search(text) and '"format_version"' not in text else _JsonPlan
    try:
        plan = kind.model_validate_json("\n".join(line.strip() for line in text.split("\n")))
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{path}: {'.'.join(map(str, fault['loc'])) or 'not a plan'}: {fault['msg']}") from None
    if isinstance(plan, Reply):
        return plan_of_reply(path, plan, problem)
    if plan.format_version > RESULT_FORMAT:
        raise InputError(f"{path}: format version {plan.format_version} is from a newer release: upgrade to read it")
    rows = [row for row in plan.schedule if isinstance(row, dict)] if isinstance(plan.schedule, list) else []
    given = plan_of_routes(plan.routes, problem, path, plan.route_vehicles)
    return replace(given, stated_distance=plan.distance, written=written_in(rows, problem))
