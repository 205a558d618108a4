"""What a user should know of a plan, though it breaks no rule."""

import math
from collections.abc import Iterator

from vrptw_islands.islands.checking.checker import Routes, check_plan
from vrptw_islands.islands.checking.sentences import driver_of
from vrptw_islands.islands.checking.timing.timetable import timetable
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import option

_NOTICEABLE_COST = 0.005  # costs are shown with two decimals


def remarks_on(problem: Problem, routes: Routes) -> list[Note]:
    return [*_long_stretches(problem, routes), *_wages_of_leaving_early(problem, routes)]


def _long_stretches(problem: Problem, routes: Routes) -> Iterator[Note]:
    """A break that is taken in its window can still come too early, or too late."""
    for vehicle, route in enumerate(routes):
        kind = problem.fleet.kind(vehicle)
        most = problem.break_after(kind)
        if not len(route) or most == math.inf:
            continue
        day = timetable(problem, route, kind)
        if math.isfinite(day.ends) and not day.lacks_break and day.works_longer_than(most + problem.time_tolerance):
            begins, ends = (
                problem.units.moment(round(time, 0 if problem.clock_times else 2)) for time in day.longest_stretch
            )
            yield Note.warning(
                f"{driver_of(problem, vehicle)} works from {begins} to {ends} without a break, "
                f"which is longer than its break_after of {problem.units.length(most)}."
            )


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
