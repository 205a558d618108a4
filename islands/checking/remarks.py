"""What a user should know of a plan, though it breaks no rule."""

import math
from collections.abc import Iterator

from vrptw_islands.islands.checking.checker import Routes, check_plan
from vrptw_islands.islands.checking.timetable import timetable
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import option

_NOTICEABLE_COST = 0.005  # costs are shown with two decimals


def remarks_on(problem: Problem, routes: Routes) -> list[Note]:
    return [*_wages_of_leaving_early(problem, routes)]


def _wages_of_leaving_early(problem: Problem, routes: Routes) -> Iterator[Note]:
    """A plan's cost has each vehicle leave as late as shortens its day."""
    if problem.depart == "late":
        return
    more = 0.0
    for vehicle, route in enumerate(routes):
        kind = problem.fleet.kind(vehicle)
        if len(route) and kind.time_cost:
            day = timetable(problem, route, kind)
            more += problem.time_cost(kind) * (day.ends - day.leaves - day.duration)
    if _NOTICEABLE_COST <= more < math.inf:
        cost = check_plan(problem, routes).cost
        share = f", or {more / cost:.0%}" if cost else ""
        yield Note.warning(
            f"the cost of {cost:.2f} is that of leaving late. This schedule leaves early, which adds {more:.2f} "
            f"in wages{share}, and comes to {cost + more:.2f}. {option('depart', 'late')} saves that."
        )
