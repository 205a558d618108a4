"""Why no vehicle of a fleet can serve a stop. Each reason holds by way of other stops too, where those are tried."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from vrptw_islands.islands.checking.checker import Routes, check_route
from vrptw_islands.islands.checking.reach import Reach
from vrptw_islands.islands.checking.sentences import sentence
from vrptw_islands.islands.checking.shortages import Shortages
from vrptw_islands.islands.model.problem import Problem

_MOST_NAMED = 4


def unservable(problem: Problem, stops: Iterable[int] | None = None) -> dict[int, str]:
    """Of these stops, or of all customers."""
    suspects, partners = list(problem.customer_stops.tolist() if stops is None else stops), problem.needs.partners
    reaches = [Reach(problem, kind) for kind in problem.fleet.kinds]
    for is_direct in (True, False):  # the second is slow, and seldom has anything left to do
        for reach in reaches:
            suspects = [stop for stop in suspects if reach.obstacle(stop, is_direct)]
    return {stop: _reason(problem, stop, partners.get(stop, stop), reaches) for stop in suspects}


def why_left_out(problem: Problem, stops: Sequence[int], routes: Routes) -> dict[int, str]:
    proved, needs = unservable(problem, stops), problem.needs
    has_prize, shortages = needs.has_prize, Shortages(problem, routes)

    def otherwise(stop: int) -> str:
        if fault := _fault_alone(problem, stop):
            return f"it cannot be served alone ({fault}), and no way by other stops was found"
        if has_prize[stop]:
            return f"no way was found to serve it for less than its prize of {needs.prize[stop]:g}"
        skills = f" with {_skills(needs.skills[stop])}" if needs.skills[stop] else ""
        return shortages.of(stop, f"vehicles{skills}")

    return {stop: proved.get(stop) or otherwise(stop) for stop in stops}


def _fault_alone(problem: Problem, stop: int) -> str:
    """What a route of its own breaks, on the vehicle that suits it best. That is no proof where detours save time."""
    partner, violations = problem.needs.partners.get(stop), []
    route = [stop] if partner is None else [stop, partner] if stop in problem.needs.pickups else [partner, stop]
    for numbers in problem.fleet.numbers:
        if not (own := check_route(problem, route, numbers[0]).violations):
            return ""
        violations.append(own)
    return sentence(problem, min(violations, key=len)[0])


def _reason(problem: Problem, stop: int, partner: int, reaches: list[Reach]) -> str:
    fleet, needed = problem.fleet, problem.needs.skills[stop] | problem.needs.skills[partner]
    able = [index for index, kind in enumerate(fleet.kinds) if needed <= kind.skills]
    if not able:
        return f"it needs {_skills(needed)}, which no {'one ' * (len(needed) > 1)}vehicle has"
    titles: dict[str, list[str]] = defaultdict(list)
    for index in able:
        titles[reaches[index].obstacle(stop, is_direct=False)].append(fleet.title(index))
    causes = [f"for {_listed(names)}, {cause}" for cause, names in list(titles.items())[:_MOST_NAMED]]
    causes = list(titles) if len(titles) == 1 else causes + ["and so on"] * (len(titles) > _MOST_NAMED)
    if len(able) < len(fleet.kinds):
        holders = _listed([fleet.title(index) for index in able])
        return (
            f"it needs {_skills(needed)}, which only {holders} {'have' if able[1:] else 'has'}, and {'; '.join(causes)}"
        )
    return "; ".join(causes)


def _skills(names: frozenset[str]) -> str:
    return f"the skill{'s' * (len(names) > 1)} {' and '.join(sorted(names))}"


def _listed(names: list[str]) -> str:
    *first, last = names if len(names) <= _MOST_NAMED else [*names[: _MOST_NAMED - 1], "others"]
    return f"{', '.join(first)} and {last}" if first else last
