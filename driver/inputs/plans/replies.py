"""VROOM's reply as a plan, whether VROOM wrote it or we did."""

from pathlib import Path

from pydantic import BaseModel

from vrptw_islands.driver.inputs.plans.given import (
    GivenPlan,
    loosely_written,
    plan_of_routes,
    stop_numbers,
    vehicle_numbers,
)
from vrptw_islands.islands.model.problem import Problem, StopId

_VISITS = ("job", "pickup", "delivery", "reload")


class _Step(BaseModel):
    type: str
    id: StopId | None = None
    job: StopId | None = None  # the id, in older releases of VROOM
    description: str | None = None


class _Route(BaseModel):
    vehicle: StopId
    steps: list[_Step]
    description: str | None = None


class Reply(BaseModel):
    routes: list[_Route]


def plan_of_reply(path: Path, reply: Reply, problem: Problem) -> GivenPlan:
    """Our reply for a table has numbers as ids, and the table's own ids as descriptions."""
    stops, vehicles, is_of_table = stop_numbers(problem), vehicle_numbers(problem.fleet), problem.vroom_request is None
    visits = [[step for step in route.steps if step.type in _VISITS] for route in reply.routes]
    descriptions = [step.description for steps in visits for step in steps]
    is_described = is_of_table and 2 * sum(each in stops for each in descriptions) > len(descriptions)

    def stop_of(step: _Step) -> object:
        own = step.job if step.id is None else step.id
        if is_described:
            return step.description
        return f"{step.type} {own}" if f"{step.type} {own}" in stops else own

    def vehicle_of(route: _Route) -> object:
        is_known = loosely_written(route.description or "") in vehicles
        return route.description if route.description and is_of_table and (is_described or is_known) else route.vehicle

    routes = [list(map(stop_of, steps)) for steps in visits]
    return plan_of_routes(routes, problem, path, list(map(vehicle_of, reply.routes)))
