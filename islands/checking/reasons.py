"""Why no vehicle of a fleet can serve a stop. Each reason holds by way of other stops too, where those are tried."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from vrptw_islands.islands.checking.checker import Routes, check_route
from vrptw_islands.islands.checking.contradictions import sharing_obstacle
from vrptw_islands.islands.checking.reach import Reach
from vrptw_islands.islands.checking.sentences import pin_of, sentence
from vrptw_islands.islands.checking.shortages import Shortages
from vrptw_islands.islands.model.problem import Problem

_MOST_NAMED = 4


def unservable(problem: Problem, stops: Iterable[int] | None = None) -> dict[int, str]:
    """Of these stops, or of all customers."""
    suspects, partners = list(problem.customer_stops.tolist() if stops is None else stops), problem.needs.partners
    asked, wanted = suspects, set(suspects)
    reaches = [Reach(problem, kind) for kind in problem.fleet.kinds]
    for is_direct in (True, False):  # the second is slow, and seldom has anything left to do
        for reach in reaches:
            suspects = [stop for stop in suspects if reach.obstacle(stop, is_direct)]
    reasons = {stop: _reason(problem, stop, partners.get(stop, stop), reaches) for stop in suspects}
    group_of = problem.day.group_of
    for group in dict.fromkeys(group_of[stop] for stop in asked if stop in group_of):
        if reason := _group_reason(problem, group, reaches):
            reasons = dict.fromkeys(wanted.intersection(group), reason) | reasons
    return reasons


def _group_reason(problem: Problem, group: Sequence[int], reaches: list[Reach]) -> str:
    """Empty if some kind of vehicle might serve all of it."""
    fleet, name = problem.fleet, f"it is in the group {problem.day.group_name(group[0])}"
    able = [index for index, kind in enumerate(fleet.kinds) if all(problem.may_serve(kind, stop) for stop in group)]
    if not able:
        demands = [f"{problem.ids[stop]} {words}" for stop in group if (words := _demands(problem, stop, stop))]
        return f"{name}, in which {_listed(demands)}, and no one vehicle suits all of it"
    causes = []
    for index in able:
        if not (cause := _group_obstacle(problem, group, index, reaches[index])):
            return ""
        causes.append(cause)
    return f"{name}, whose stops share a vehicle, and {_by_kind(problem, able, causes)}"


def _group_obstacle(problem: Problem, group: Sequence[int], kind: int, reach: Reach) -> str:
    for stop in group:
        if reach.obstacle(stop, is_direct=True) and (own := reach.obstacle(stop, is_direct=False)):
            return f"at {problem.ids[stop]} {own}"
    return sharing_obstacle(problem, group, problem.fleet.kinds[kind])


def why_left_out(problem: Problem, stops: Sequence[int], routes: Routes) -> dict[int, str]:
    proved, needs = unservable(problem, stops), problem.needs
    has_prize, shortages = needs.has_prize, Shortages(problem, routes)

    def otherwise(stop: int) -> str:
        if fault := _fault_alone(problem, stop):
            return f"it cannot be served alone ({fault}), and no way by other stops was found"
        if stop in problem.day.group_of:
            worth = " that is worth its cost" if has_prize[stop] else ""
            return f"no way{worth} was found to serve all of the group {problem.day.group_name(stop)} with one vehicle"
        if has_prize[stop]:
            return f"no way was found to serve it for less than its prize of {needs.prize[stop]:g}"
        skills = f" with {_skills(needs.skills[stop])}" if needs.skills[stop] else ""
        pin = f" of its pin ({pin_of(problem, stop)})" if stop in problem.day.pins else ""
        return shortages.of(stop, f"vehicles{pin}{skills}")

    return {stop: proved.get(stop) or otherwise(stop) for stop in stops}


def _fault_alone(problem: Problem, stop: int) -> str:
    """What a route of its own breaks, on the vehicle that suits it best. That is no proof where detours save time."""
    partner, violations = problem.needs.partners.get(stop), []
    route = [stop] if partner is None else [stop, partner] if stop in problem.needs.pickups else [partner, stop]
    if any(kind.home is not None for kind in problem.fleet.kinds):  # a vehicle under way has no route of its own
        return ""
    for numbers in problem.fleet.numbers:
        if not (own := check_route(problem, route, numbers[0]).violations):
            return ""
        violations.append(own)
    return sentence(problem, min(violations, key=len)[0])


def _reason(problem: Problem, stop: int, partner: int, reaches: list[Reach]) -> str:
    fleet, needed = problem.fleet, problem.needs.skills[stop] | problem.needs.skills[partner]
    able = [
        index for index, kind in enumerate(fleet.kinds) if all(problem.may_serve(kind, end) for end in (stop, partner))
    ]
    is_pinned, demands = not problem.day.pins.keys().isdisjoint((stop, partner)), _demands(problem, stop, partner)
    if not able and is_pinned:
        return f"it {demands}, and no available vehicle suits that"
    if not able:
        return f"it {demands}, which no {'one ' * (len(needed) > 1)}vehicle has"
    causes = _by_kind(problem, able, [reaches[index].obstacle(stop, is_direct=False) for index in able])
    if is_pinned:
        return f"it {demands}, and {causes}"
    if len(able) < len(fleet.kinds):
        holders = _listed([fleet.title(index) for index in able])
        return f"it {demands}, which only {holders} {'have' if able[1:] else 'has'}, and {causes}"
    return causes


def _demands(problem: Problem, stop: int, partner: int) -> str:
    """What it asks of a vehicle, with the other end of its shipment."""
    needed = problem.needs.skills[stop] | problem.needs.skills[partner]
    pins = [f"is pinned to {pin_of(problem, end)}" for end in (stop, partner) if end in problem.day.pins]
    return " and ".join([*dict.fromkeys(pins), *[f"needs {_skills(needed)}"] * bool(needed)])


def _by_kind(problem: Problem, kinds: Sequence[int], causes: Sequence[str]) -> str:
    titles: dict[str, list[str]] = defaultdict(list)
    for kind, cause in zip(kinds, causes, strict=True):
        titles[cause].append(problem.fleet.title(kind))
    named = [f"for {_listed(names)}, {cause}" for cause, names in list(titles.items())[:_MOST_NAMED]]
    return "; ".join(titles if len(titles) == 1 else named + ["and so on"] * (len(titles) > _MOST_NAMED))


def _skills(names: frozenset[str]) -> str:
    return f"the skill{'s' * (len(names) > 1)} {' and '.join(sorted(names))}"


def _listed(names: list[str]) -> str:
    *first, last = names if len(names) <= _MOST_NAMED else [*names[: _MOST_NAMED - 1], "others"]
    return f"{', '.join(first)} and {last}" if first else last
