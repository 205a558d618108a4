"""Violations in the words that users read."""

from collections.abc import Callable, Iterable
from functools import partial

from vrptw_islands.islands.checking.violations import Rule, Violation
from vrptw_islands.islands.model.day.rules import POSITION_NAMES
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
    Rule.MAX_LATE: "max_late: {who} reaches {place} at {amount}, but it closes at {limit} and {allowance}",
    Rule.MARGIN: "margin: {who} reaches {place} at {amount}, but it closes at {limit} and {allowance}",
    Rule.PIN: "pin: {who} serves {place}, who is pinned to {pin}",
    Rule.POSITION: "position: {who} does not serve {place} {position}",
    Rule.PAST: "past: {who} has broken down, or has begun its day otherwise",
    Rule.GOODS: "goods: {who} serves {place}, whose goods are on another vehicle",
    Rule.UNLOADED: "goods: {who} is under way, and serves an order that it has not loaded",
    Rule.TOGETHER: "together: {who} serves the group {group}, but not {place}",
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
        words |= _day_words(problem, violation.rule, stop)
    if vehicle is not None and stop is not None:
        words["skills"] = ", ".join(sorted(needs.skills[stop] - problem.fleet.kind(vehicle).skills))
    return _TEMPLATES[violation.rule].format(**words)


def _day_words(problem: Problem, rule: Rule, stop: int) -> dict[str, str]:
    day = problem.day
    if rule is Rule.PIN:
        return {"pin": pin_of(problem, stop)}
    if rule is Rule.POSITION:
        return {"position": POSITION_NAMES[int(day.positions[stop])]}
    return {"group": day.group_name(stop)} if rule is Rule.TOGETHER else {"allowance": allowance_of(problem, stop)}


def pin_of(problem: Problem, stop: int) -> str:
    return " or ".join(sorted(problem.day.pins[stop]))


def allowance_of(problem: Problem, stop: int) -> str:
    """What moves the end of its last window. Empty if nothing does."""
    day, show = problem.day, problem.units.length
    words = [f"has a margin of {show(day.margin)}"] if problem.due[stop] != problem.true_due[stop] else []
    words += [f"has a max_late of {show(day.max_late[stop])}"] if day.max_late[stop] else []
    return " and ".join(words)


def _shower(problem: Problem, violation: Violation) -> Callable[[float, float], str]:
    """What puts its amount, or its limit, into words."""
    units, rule = problem.units, violation.rule
    if rule is Rule.CAPACITY:
        return partial(units.load, problem.needs.loads.index(violation.unit))
    if rule in (Rule.RELEASE, Rule.TIME_WINDOW, Rule.SHIFT, Rule.MAX_LATE, Rule.MARGIN):
        return units.moment
    if rule in (Rule.DURATION, Rule.DRIVING):
        return units.length
    return units.distance if rule is Rule.DISTANCE else lambda count, _: f"{count:.10g}"


def closing_of(problem: Problem, stop: int) -> str:
    """Such as `closes at 10:00`."""
    words = f"closes at {problem.units.moment(problem.true_due[stop])}", allowance_of(problem, stop)
    return " and ".join(filter(None, words))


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
