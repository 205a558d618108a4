"""Put one stop at its best place on a vehicle, and say what that costs and breaks."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, pairwise
from typing import NamedTuple

from vrptw_islands.driver.inputs.plans.record import TimedPlan
from vrptw_islands.driver.outputs.changes import Changes
from vrptw_islands.driver.outputs.plan import MovedPlan, Plan, ScoredPlan
from vrptw_islands.driver.outputs.wording import counted
from vrptw_islands.driver.replanning.names import order_called, vehicle_called
from vrptw_islands.driver.replanning.remainder import without_idle_reloads
from vrptw_islands.driver.replanning.timed_plans import timed_plan
from vrptw_islands.driver.replanning.whole_day import future_of, joined
from vrptw_islands.islands.checking.checker import check_route, remember_routes
from vrptw_islands.islands.checking.violations import Rule, Violation
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem

_LATE = (Rule.TIME_WINDOW, Rule.MAX_LATE)
_MOST_TRIED_BLINDLY, _FEWEST_TRIED = 70, 15  # places of a shipment

Gaps = tuple[int, int]  # of a stop, and of its delivery if it has one


class Beside(NamedTuple):
    """The order right before or right behind which a stop is to go."""

    order: object
    is_behind: bool


def moved(
    plan: Plan, name: object, to: object, as_written: TimedPlan | None = None, beside: Beside | None = None
) -> MovedPlan:
    """The other end of a shipment, and the rest of a group, go with it."""
    problem = plan.problem
    remember_routes(problem)
    stop, vehicle = order_called(problem, name, "the move"), vehicle_called(problem, to, "to")
    bundle = problem.bundle_of(stop)
    if stop in problem.day.past.cancelled:
        raise InputError(f"{problem.ids[stop]} was cancelled")
    if any(kind.begun and not set(bundle).isdisjoint(kind.begun.route) for kind in problem.fleet.kinds):
        raise InputError(f"{problem.ids[stop]} can no longer move, since it is done, or a vehicle is on its way to it")
    routes = [list(route) for route in plan.stops] + [[] for _ in range(vehicle + 1 - len(plan.stops))]
    for number, route in enumerate(routes):
        if not set(bundle).isdisjoint(route):
            rest = [each for each in future_of(problem, number, route) if each not in bundle]
            routes[number] = joined(
                problem, number, without_idle_reloads(problem, rest, _is_under_way(problem, number))
            )
    own_first = stop if stop in problem.needs.pickups else problem.needs.partners.get(stop, stop)
    for member in sorted(bundle, key=lambda member: member != own_first):
        if member in problem.needs.pickups or member not in problem.needs.partners:
            future = future_of(problem, vehicle, routes[vehicle])
            place = beside if member == own_first else None
            gaps = _gaps(problem, member, future) if place else _promising_gaps(problem, member, future, vehicle)
            candidates = [joined(problem, vehicle, each) for each in _places(problem, member, future, vehicle, gaps)]
            if place:
                candidates = _only_beside(problem, candidates, stop, place)
            routes[vehicle] = min(candidates, key=lambda own: _rank(problem, own, vehicle))
    old = plan if isinstance(plan, ScoredPlan) else ScoredPlan.of(problem, plan.stops)
    new, timed = ScoredPlan.of(problem, routes), timed_plan(problem, routes)
    record = plan.replanning and plan.replanning.model_copy(update={"plan": timed})
    changes = Changes(problem, as_written or timed_plan(problem, plan.stops), timed)
    return MovedPlan(problem, routes, new.distance, new.violations, record, changes, _answer(old, new))


def _only_beside(problem: Problem, routes: list[list[int]], stop: int, beside: Beside) -> list[list[int]]:
    other = order_called(problem, beside.order, "the place")
    pair = (other, stop) if beside.is_behind else (stop, other)
    if not (fitting := [route for route in routes if pair in pairwise(route)]):
        raise InputError(
            f"{problem.ids[stop]} cannot go there, since {problem.ids[other]} is not ahead on that vehicle"
        )
    return fitting


def _is_under_way(problem: Problem, vehicle: int) -> bool:
    begun = problem.fleet.kind(vehicle).begun
    return begun is not None and begun.is_under_way


def _gaps(problem: Problem, stop: int, route: list[int]) -> list[Gaps]:
    gaps = range(len(route) + 1)
    if stop in problem.needs.pickups:
        return list(combinations_with_replacement(gaps, 2))
    return [(gap, gap) for gap in gaps]


def _promising_gaps(problem: Problem, stop: int, route: list[int], vehicle: int) -> list[Gaps]:
    """Where one end of a shipment alone makes somebody late, both do. Of such places, only the least bad are tried."""
    pairs = _gaps(problem, stop, route)
    if stop not in problem.needs.pickups or len(pairs) <= _MOST_TRIED_BLINDLY:
        return pairs

    def lateness(future: list[int]) -> float:
        violations = check_route(problem, joined(problem, vehicle, future), vehicle).violations
        return sum(each.amount - each.limit for each in violations if each.rule in _LATE)

    gaps, already = range(len(route) + 1), lateness(route)
    of_pickup, of_delivery = (
        [lateness([*route[:gap], end, *route[gap:]]) - already for gap in gaps]
        for end in (stop, problem.needs.partners[stop])
    )
    harm = {(first, last): of_pickup[first] + of_delivery[last] for first, last in pairs}
    harmless = sum(each <= problem.time_tolerance for each in harm.values())
    return sorted(sorted(pairs, key=harm.__getitem__)[: max(harmless, _FEWEST_TRIED)])


def _places(problem: Problem, stop: int, route: list[int], vehicle: int, gaps: list[Gaps]) -> Iterator[list[int]]:
    """The route with the stop at each, also on a further trip where the vehicle may reload."""
    kind = problem.fleet.kind(vehicle)
    ends = [stop, problem.needs.partners[stop]] if stop in problem.needs.pickups else [stop]
    for first, last in gaps:
        yield [*route[:first], stop, *route[first:last], *ends[1:], *route[last:]]
    if kind.reload is not None and kind.start is not None and (route or _is_under_way(problem, vehicle)):
        yield [*route, kind.start, *ends]
        if not _is_under_way(problem, vehicle):
            yield [*ends, kind.start, *route]


def _rank(problem: Problem, route: Sequence[int], vehicle: int) -> tuple[float, ...]:
    verdict = check_route(problem, route, vehicle)
    excess = sum(max(0.0, each.amount - each.limit) for each in verdict.violations)
    return len(verdict.violations), round(excess, 6), verdict.cost - verdict.costs.lateness + verdict.timetable.lateness


def _answer(old: ScoredPlan, new: ScoredPlan) -> str:
    problem = new.problem
    parts = [f"{new.distance - old.distance:+,.1f} {problem.distance_unit}".strip()]
    if old.has_cost or new.has_cost:
        parts.append(f"{new.cost - old.cost:+,.2f}")
    if new.vehicles != old.vehicles:
        direction = "more" if new.vehicles > old.vehicles else "fewer"
        parts.append(f"{counted(abs(new.vehicles - old.vehicles), 'vehicle')} {direction}")
    late, were_late = _late_stops(new), _late_stops(old)
    more = f" ({len(were_late)} before)" if were_late else ""
    parts.append((f"{counted(len(late), 'stop')} late" if late else "nobody late") + more)
    known = set(map(_key, old.violations))
    rules = [
        fault.partition(":")[0]
        for each, fault in zip(new.violations, new.faults, strict=True)
        if _key(each) not in known and each.rule not in _LATE
    ]
    return ", ".join(parts) + (f", and it breaks a rule: {', '.join(dict.fromkeys(rules))}" if rules else "")


def _late_stops(plan: ScoredPlan) -> set[int | None]:
    return {call.stop for call in plan.day.late} | {each.stop for each in plan.violations if each.rule in _LATE}


def _key(violation: Violation) -> tuple[object, ...]:
    return violation.rule, violation.vehicle, violation.stop, violation.unit
