"""Violations in the words that users read."""

from collections.abc import Callable, Iterable
from functools import partial

from vrptw_islands.islands.checking.violations import Rule, Violation
from vrptw_islands.islands.model.problem import Problem

_ABOVE_LIMIT = "{amount}, but its limit is {limit}"
_TEMPLATES = {
    Rule.UNVISITED: "coverage: {place} is not visited",
    Rule.REPEATED: "coverage: {place} is visited {amount} times",
    Rule.FLEET_SIZE: "fleet: the plan uses {amount} vehicles, but there are {limit}",
    Rule.NO_SUCH_VEHICLE: "fleet: the plan has a route {amount}, but the last vehicle is {limit}",
    Rule.CAPACITY: "capacity: {who} carries {amount}{of_load}, but {holder} holds {limit}",
    Rule.SKILLS: "skills: {who} serves {place} without {skills}",
    Rule.RELOAD: "reload: {who} calls at the depot {id} on its way, where it may not reload",
    Rule.UNDELIVERED: "shipment: {who} collects at {id}, but does not deliver to {partner} on that trip",
    Rule.UNCOLLECTED: "shipment: {who} delivers to {id} before it has collected at {partner}",
    Rule.RELEASE: "release: {who} cannot leave before {amount}, but must by {limit}",
    Rule.CLOSED_LEG: "closed leg: {who} has no way to {place} from the stop before",
    Rule.TIME_WINDOW: "time window: {who} reaches {place} at {amount}, but it closes at {limit}",
    Rule.SHIFT: "shift: {who} reaches {place} at {amount}, but its shift ends at {limit}",
    Rule.BREAK: "break: {who} has no time for its break",
    Rule.DURATION: "duration: {who} takes " + _ABOVE_LIMIT,
    Rule.DRIVING: "driving: {who} drives for " + _ABOVE_LIMIT,
    Rule.DISTANCE: "distance: {who} drives " + _ABOVE_LIMIT,
    Rule.STOPS: "stops: {who} serves {amount} stops, but its limit is {limit}",
}


def sentences(problem: Problem, violations: Iterable[Violation]) -> list[str]:
    return [sentence(problem, violation) for violation in violations]


def sentence(problem: Problem, violation: Violation) -> str:
    stop, vehicle, needs = violation.stop, violation.vehicle, problem.needs
    show = _shower(problem, violation)
    words: dict[str, object] = {
        "amount": show(violation.amount, violation.limit),
        "limit": show(violation.limit, violation.amount),
        "place": _place(problem, stop),
        "of_load": f" of {violation.unit}" if len(needs.loads) > 1 else "",
        "holder": "it" if problem.fleet.is_listed else "a vehicle",
    }
    if vehicle is not None:
        words["who"] = driver_of(problem, vehicle)
    if stop is not None:
        words["id"] = problem.ids[stop]
        words["partner"] = problem.ids[needs.partners.get(stop, stop)]
    if vehicle is not None and stop is not None:
        words["skills"] = ", ".join(sorted(needs.skills[stop] - problem.fleet.kind(vehicle).skills))
    return _TEMPLATES[violation.rule].format(**words)


def _shower(problem: Problem, violation: Violation) -> Callable[[float, float], str]:
    """What puts its amount, or its limit, into words."""
    units, rule = problem.units, violation.rule
    if rule is Rule.CAPACITY:
        return partial(units.load, problem.needs.loads.index(violation.unit))
    if rule in (Rule.RELEASE, Rule.TIME_WINDOW, Rule.SHIFT):
        return units.moment
    if rule in (Rule.DURATION, Rule.DRIVING):
        return units.length
    return units.distance if rule is Rule.DISTANCE else lambda count, _: f"{count:.10g}"


def driver_of(problem: Problem, vehicle: int) -> str:
    fleet = problem.fleet
    name, driver = fleet.name(vehicle), fleet.entry(vehicle).driver
    if not fleet.is_listed and isinstance(name, int):
        return f"route {name}"
    return f"vehicle {name} ({driver})" if driver else f"vehicle {name}"


def _place(problem: Problem, stop: int | None) -> str:
    if stop is None:
        return "its end"
    if stop not in problem.depots:
        return f"customer {problem.ids[stop]}"
    return f"the depot {problem.ids[stop]}" if len(problem.depots) > 1 else "the depot"
