"""Unless the user says, to move a stop off the vehicles that it prefers costs as much as to serve one."""

from collections.abc import Callable

from vrptw_islands.islands.checking.checker import Routes, check_plan
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.paths import Brief, path_for
from vrptw_islands.islands.search.individual import Goal
from vrptw_islands.islands.settings import Objective, Settings


def with_move_cost_of(
    routes: Routes | None, problem: Problem, settings: Settings, say: Callable[[str], None]
) -> Problem:
    """By the plan that the user has given, if there is one."""
    if not lacks_move_cost(problem) or routes is None or not (cost := cost_a_stop(problem, settings.objective, routes)):
        return problem
    say(move_cost_in_words(cost, "given"))
    return problem.amended(move_cost=cost)


def lacks_move_cost(problem: Problem) -> bool:
    return bool(problem.day.preferences) and problem.day.move_cost is None


def move_cost_by_first_plan(problem: Problem, settings: Settings) -> float:
    """That plan heeds no preference. It is the same for every seed, so a run that goes on gets the same cost."""
    problem, settings = problem.amended(preferences={}), settings.model_copy(update={"seed": 0})
    path, available = path_for(problem, settings), min(problem.vehicles or problem.customers, problem.customers)
    data = path.build_data(problem, settings)
    plan, _ = path.mend(Brief(data, Goal(0, 0, available, data.tolerated_loss), islands=1), settings, problem, [])
    routes = [] if plan is None else data.routes_of(plan.successors)
    return cost_a_stop(problem, settings.objective, routes) or 1.0


def move_cost_in_words(cost: float | None, plan: str) -> str:
    return (
        f"A stop that is not on a vehicle that it prefers counts as {cost:.2f}, the mean cost of a stop in the {plan} "
        f"plan. {option('move_cost')} sets another."
    )


def cost_a_stop(problem: Problem, objective: Objective, routes: Routes) -> float:
    """0 if the plan has no stop, or no finite cost."""
    verdict = check_plan(problem, routes)
    total = verdict.cost - verdict.costs.prizes if objective == "cost" else verdict.distance
    served = problem.customers - len(verdict.unserved)
    return total / served if served and total < float("inf") else 0.0
