"""A plan that the user gives the search to start from."""

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path

from vrptw_islands.driver.inputs.plans import plan_of_routes, read_plan
from vrptw_islands.driver.outputs.plan import Plan
from vrptw_islands.driver.runs.preparation import PreparedRun
from vrptw_islands.islands.model.checker import Routes, check_plan
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem, StopId
from vrptw_islands.islands.search.individual import Individual, successors_of
from vrptw_islands.islands.search.mending import complete, feasible_part
from vrptw_islands.islands.settings import Settings

AnyPlan = Plan | str | PathLike[str] | Iterable[Iterable[StopId]]


def stops_of(plan: AnyPlan, problem: Problem, warn: Callable[[str], None], encoding: str | None = None) -> Routes:
    """Ids that the problem does not have are left out, since yesterday's plan has some."""
    if isinstance(plan, str | PathLike):
        given = read_plan(Path(plan), problem, encoding)
    else:
        routes = plan.routes if isinstance(plan, Plan) else list(plan) if isinstance(plan, Iterable) else [plan]
        if not all(isinstance(route, Iterable) and not isinstance(route, str) for route in routes):
            raise InputError("a plan is a Result, a file, or a list of routes that are each a list of ids")
        given = plan_of_routes(routes, problem, "the plan")
    if given.strangers and any(given.routes):
        warn(f"{given.strangers[0]}. Such visits are left out: {len(given.strangers)}.")
        return given.routes
    return given.strictly().routes


def adopt(
    routes: Routes, problem: Problem, prepared: PreparedRun, settings: Settings, warn: Callable[[str], None]
) -> Individual | None:
    """The plan itself if it is feasible, whatever its fleet, and else as much of it as can stay."""
    routes, data, goal = [route for route in routes if len(route)], prepared.data, prepared.goal
    if all(fault.startswith("fleet") for fault in check_plan(problem, routes).faults):
        return goal.judge(data, successors_of(data, routes))
    kept = feasible_part(problem, routes)
    plan = complete(successors_of(data, kept), data, goal, settings)
    if plan is None:
        warn("The given plan is not feasible and could not be repaired, so the search goes on without it.")
        return None
    listed = {stop for route in routes for stop in route}
    counts = {
        "missing customers added": problem.customers - len(listed),
        "repeated visits dropped": sum(map(len, routes)) - len(listed),
        "customers moved that broke a rule": len(listed) - sum(map(len, kept)),
    }
    done = "completed" if sum(map(len, kept)) == sum(map(len, routes)) else "repaired"
    details = ", ".join(f"{what}: {count}" for what, count in counts.items() if count)
    warn(f"The given plan was {done} ({details}). It now has {plan.vehicles} vehicles, distance {plan.distance:.2f}.")
    return plan
