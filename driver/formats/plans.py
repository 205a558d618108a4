"""Read a plan: CVRPLIB's or SINTEF's text, or our own JSON."""

import re
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel, ValidationError

from driver.formats.text import Line, excerpt, is_number, read_lines
from islands.errors import InputError
from islands.problem import Problem, StopId

RESULT_FORMAT = 1

_ROUTE = re.compile(r"route\s*#?\s*[0-9]+\s*:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost\s*:?\s*(\S+)", re.IGNORECASE)


@dataclass(frozen=True)
class GivenPlan:
    routes: list[list[int]]  # stop numbers
    stated_distance: float | None = None


class _JsonPlan(BaseModel):
    format_version: int = RESULT_FORMAT
    routes: list[list[StopId]]
    distance: float | None = None


def read_plan(path: Path, problem: Problem) -> GivenPlan:
    lines = read_lines(path)
    if lines and lines[0].text.startswith("{"):
        return _from_json(path, lines, problem)
    routes, cost = [], None
    for line in lines:
        if match := _ROUTE.fullmatch(line.text):
            routes.append(_stops(line, match[1].split(), problem))
        elif (match := _COST.fullmatch(line.text)) and is_number(match[1]):
            cost = float(match[1])
        elif re.match(r"route\b", line.text, re.IGNORECASE) or (routes and is_number(line.words[0])):
            raise line.error(f"expected a route such as 'Route #1: 5 3 8', not {excerpt(line.text)}")
    if not routes and cost is None:
        raise InputError(f"{path}: there is no line such as 'Route #1: 5 3 8'")
    return GivenPlan(routes, cost)


def _stops(line: Line, words: list[str], problem: Problem) -> list[int]:
    stops = [line.whole_number_in(word, "a customer") for word in words]
    stops = stops[1:] if stops[:1] == [0] else stops
    stops = stops[:-1] if stops[-1:] == [0] else stops
    for stop in stops:
        if not 1 <= stop <= problem.customers:
            raise line.error(f"there is no customer {stop}: they count from 1 to {problem.customers}")
    return stops


def _from_json(path: Path, lines: list[Line], problem: Problem) -> GivenPlan:
    by_number = {line.number: line.text for line in lines}
    try:
        plan = _JsonPlan.model_validate_json("\n".join(by_number.get(n, "") for n in range(1, lines[-1].number + 1)))
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{path}: {'.'.join(map(str, fault['loc'])) or 'not a plan'}: {fault['msg']}") from None
    if plan.format_version > RESULT_FORMAT:
        raise InputError(f"{path}: format version {plan.format_version} is from a newer release: upgrade to read it")
    number_of = {str(stop): number for number, stop in enumerate(problem.ids) if number}
    for position, route in enumerate(plan.routes, 1):
        for stop in route:
            if str(stop) not in number_of:
                raise InputError(f"{path}: route {position} visits {stop!r}, who is not a customer")
    return GivenPlan([[number_of[str(stop)] for stop in route] for route in plan.routes], plan.distance)
