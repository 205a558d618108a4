"""A plan that the user gives the search to start from."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Any

from vrptw_islands.driver.inputs.plans.files import read_plan
from vrptw_islands.driver.inputs.plans.given import GivenPlan, plan_of_routes
from vrptw_islands.driver.inputs.plans.tables import is_schedule, plan_of_frame
from vrptw_islands.driver.inputs.text import user_path
from vrptw_islands.driver.outputs.plan import Plan
from vrptw_islands.driver.runs.preparation import PreparedRun
from vrptw_islands.islands.checking.checker import Routes, check_plan
from vrptw_islands.islands.checking.violations import Rule
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.paths import Brief, path_of
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.settings import Settings

# A plan of ours, a file, routes of ids as a list or by vehicle, or a schedule as rows or as a data frame.
AnyPlan = Plan | str | PathLike[str] | Iterable[Any]


def given_plan(plan: AnyPlan, problem: Problem, encoding: str | None = None) -> GivenPlan:
    if isinstance(plan, str | PathLike):
        return read_plan(user_path(plan), problem, encoding)
    if isinstance(plan, Plan):
        has_names = plan.problem.fleet.is_listed or plan.problem.fleet.given_names
        return plan_of_routes(plan.routes, problem, "the plan", plan.route_vehicles if has_names else None)
    if isinstance(plan, Mapping) and _is_by_vehicle(plan, problem):
        return plan_of_routes(list(plan.values()), problem, "the plan", list(plan))
    if hasattr(plan, "columns") or isinstance(plan, Mapping):
        return plan_of_frame(plan, problem)
    routes = list(plan) if isinstance(plan, Iterable) else [plan]
    if routes and all(isinstance(route, Mapping) for route in routes):
        return plan_of_frame(routes, problem)
    if not all(isinstance(route, Iterable) and not isinstance(route, str) for route in routes):
        raise InputError("a plan is a Result, a file, a schedule, or a list of routes that are each a list of ids")
    return plan_of_routes(routes, problem, "the plan")


def _is_by_vehicle(plan: Mapping[Any, Any], problem: Problem) -> bool:
    """And not a schedule's columns."""
    if problem.fleet.is_listed and {*map(str, plan)} & {*map(str, problem.fleet.names)}:
        return True
    return not is_schedule(plan) and all(isinstance(route, list | tuple) for route in plan.values())


def stops_of(plan: AnyPlan, problem: Problem, warn: Callable[[str], None], encoding: str | None = None) -> Routes:
    """Ids that the problem does not have are left out, since yesterday's plan has some."""
    given = given_plan(plan, problem, encoding)
    for note in given.notes:
        warn(str(note))
    if given.strangers and any(given.routes):
        warn(f"{given.strangers[0]}. Such visits are left out: {len(given.strangers)}.")
        return given.routes
    return given.strictly().routes


def adopt(
    routes: Routes,
    problem: Problem,
    prepared: PreparedRun,
    settings: Settings,
    warn: Callable[[str], None],
    called: str = "given",
) -> Individual | None:
    """The plan itself if it is feasible, whatever its fleet, and else as much of it as can stay."""
    data, goal = prepared.data, prepared.goal
    path = path_of(data)
    if all(each.rule in path.carried_rules for each in check_plan(problem, routes).violations):
        return goal.judge(data, data.successors_of(routes))
    plan, kept = path.mend(Brief(data, goal, islands=1), settings, problem, routes)
    if plan is None:
        warn(f"The {called} plan is not feasible and could not be repaired, so the search goes on without it.")
        return None
    visits = [stop for route in routes for stop in route if stop not in problem.depots]
    served = {stop for route in data.routes_of(plan.successors) for stop in route if stop not in problem.depots}
    counts = {
        "missing customers added": len(served.difference(visits)),
        "repeated visits dropped": len(visits) - len(set(visits)),
        "customers moved that broke a rule": len(set(visits)) - kept,
    }
    done = "completed" if kept == len(visits) else "repaired"
    details = ", ".join(f"{what}: {count}" for what, count in counts.items() if count)
    warn(
        f"The {called} plan was {done} ({details}). It now has {plan.vehicles} vehicles, distance {plan.distance:.2f}."
    )
    return plan


def stored_plan(
    routes: Routes, problem: Problem, prepared: PreparedRun, settings: Settings, warn: Callable[[str], None]
) -> Individual | None:
    """A run's best so far. That it still leaves some customers out is no news."""
    if not routes:
        return None
    is_news = any(each.rule is not Rule.UNVISITED for each in check_plan(problem, routes).violations)
    return adopt(routes, problem, prepared, settings, warn if is_news else lambda _: None, "stored")
