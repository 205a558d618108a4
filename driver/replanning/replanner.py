"""One replanning: from a plan and the events to a request for the search, and from its result to the whole day."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from vrptw_islands.driver.inputs.added import AddedOrders
from vrptw_islands.driver.inputs.plans.record import Record, Step, TimedPlan
from vrptw_islands.driver.outputs.changes import Changes
from vrptw_islands.driver.outputs.day_figures import DayFigures
from vrptw_islands.driver.outputs.plan import Replanned, Result
from vrptw_islands.driver.replanning.held_plans import HeldPlan, named_as
from vrptw_islands.driver.replanning.names import order_called, vehicle_called
from vrptw_islands.driver.replanning.remainder import Remainder
from vrptw_islands.driver.replanning.timed_plans import id_of, name_of, timed_plan
from vrptw_islands.driver.replanning.times import required_time
from vrptw_islands.driver.replanning.whole_day import after_step
from vrptw_islands.driver.runs.move_cost import cost_a_stop
from vrptw_islands.driver.runs.request import RunRequest
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.checking.sentences import sentence
from vrptw_islands.islands.checking.violations import Rule
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.paths import path_for
from vrptw_islands.islands.settings import Objective, Settings

_LEAST_SECONDS, _SECONDS_A_STOP, _MOST_SECONDS = 3.0, 0.005, 60.0
_UNUSABLE = {Rule.REPEATED, Rule.NO_SUCH_VEHICLE, Rule.PAST}  # a plan that breaks one says nothing sure of the day


@dataclass(frozen=True)
class Events:
    """As the user has written them."""

    now: Any = None
    late: Mapping[Any, Any] = field(default_factory=dict)
    broken: Any = ()
    cancel: Any = ()
    added: Sequence[AddedOrders] = ()
    pinned: Iterable[Any] = ()  # orders that are to keep their vehicles
    pinned_routes: Iterable[Any] = ()  # vehicles whose routes are to stay as they are
    move_cost: float | None = None  # in place of the problem's


class Replanner:
    def __init__(self, old: HeldPlan, events: Events, choices: Mapping[str, Any]) -> None:
        """`choices` are settings. `old` has the added orders in its problem already."""
        self._old, self._events, problem = old, events, old.problem
        broken = [each for each in check_plan(problem, old.given.routes).violations if each.rule in _UNUSABLE]
        if broken:
            raise InputError(f"this plan cannot be replanned ({sentence(problem, broken[0])})")
        timed, self._first = old.timed, problem.source.first_orders or problem
        problem = problem if old.record else named_as(problem, timed)
        self._step = _step_of(problem, timed, events)
        self._day = after_step(problem, self._step)
        objective: Objective = choices.get("objective") or "cost"
        move_cost = problem.day.move_cost if events.move_cost is None else events.move_cost
        if move_cost is None:
            move_cost = cost_a_stop(old.problem, objective, old.given.routes) or 1.0
        pinned = {order_called(problem, name, "a pin") for name in events.pinned}
        kept = {vehicle_called(problem, name, "pinned_routes") for name in events.pinned_routes}
        self._remainder = Remainder(self._day, move_cost, pinned, kept)
        seconds = min(max(_LEAST_SECONDS, _SECONDS_A_STOP * self._remainder.problem.customers), _MOST_SECONDS)
        has_limit = any(choices.get(name) is not None for name in ("time_limit", "generations"))
        self.settings = Settings.of(
            {**choices, "objective": objective} | ({} if has_limit else {"time_limit": seconds})
        )

    def request(self, address: str | None, say: Callable[[str], None]) -> RunRequest | None:
        """None if nothing is left to plan. Its kernels are loaded now, so that a short limit goes to the search."""
        if self._remainder.is_empty:
            return None
        path_for(self._remainder.problem, self.settings).load_kernels(say)
        return RunRequest(
            self._remainder.problem, self.settings, address, initial=self._remainder.start(), mends_quietly=True
        )

    def whole_day(self, rest: Result | None) -> Replanned:
        problem = self._day.problem.amended(first_orders=self._first)
        routes = self._remainder.whole_routes([] if rest is None else rest.stops)
        if self._is_worse_for_nothing(routes):
            routes = self._day.routes
        verdict, timed = check_plan(problem, routes), timed_plan(problem, routes)
        earlier = self._old.record
        record = Record(
            steps=[*(earlier.steps if earlier else ()), self._step],
            added=[*(earlier.added if earlier else ()), *self._events.added],
            plan=timed,
        )
        search = Result(problem, self.settings, [], 0.0, 0.0) if rest is None else rest
        own: dict[str, Any] = {each.name: getattr(search, each.name) for each in fields(Result)}
        own |= {
            "problem": problem,
            "stops": routes,
            "distance": verdict.distance,
            "fleet_bound": 0,
            "unbalanced_stops": None,
        }
        return Replanned(
            **own,
            violations=verdict.violations,
            reasons={} if rest is None else self._remainder.in_whole_numbers(rest.left_out),
            replanning=record,
            differences=Changes(problem, self._step.plan, timed),
        )

    def _is_worse_for_nothing(self, routes: list[list[int]]) -> bool:
        """The search counts moves, margins and fairness, and so may end dearer, though nothing has happened."""
        problem, events = self._day.problem, self._events
        if events.late or self._step.broken or self._step.cancelled or problem.day.balance:
            return False
        old, new = (check_plan(problem, each) for each in (self._day.routes, routes))
        if len(new.violations) < len(old.violations) or not set(old.unserved) <= set(new.unserved):
            return False
        is_as_punctual = _lateness(problem, self._day.routes) <= _lateness(problem, routes) + problem.time_tolerance
        is_dearer = new.cost > old.cost if self.settings.objective == "cost" else new.distance > old.distance
        return is_as_punctual and is_dearer


def _lateness(problem: Problem, routes: list[list[int]]) -> float:
    """That which is no part of the cost."""
    late = DayFigures(problem, routes).late
    return sum(call.late_by for call in late if call.stop in problem.day.past.last_resorts)


def _step_of(problem: Problem, plan: TimedPlan, events: Events) -> Step:
    before = problem.day.past.now
    now = before if events.now is None else required_time(events.now, problem, option("now"), "10:30")
    if now is not None and before is not None and now < before:
        show = problem.units.moment
        raise InputError(
            f"{option('now')} is {show(now)}, but this plan was made at {show(before)}. Time cannot run backwards"
        )
    if now is None and any(call.status == "done" for calls in plan.values() for call in calls):
        raise InputError(f"the plan has stops that are done. Say what time it is, with {option('now')}")
    if now is not None and any(kind.break_loads for kind in problem.fleet.kinds):
        raise InputError(f"{option('now')} does not go with a limit on the load during a break")
    if not isinstance(events.late, Mapping):
        raise InputError(f"late maps vehicles to minutes, as {{'van1': 40}} does, and is not {events.late!r}")
    late = {
        vehicle_called(problem, name, "late"): required_time(delay, problem, f"the delay of {name}", "40 or 1:15")
        for name, delay in events.late.items()
    }
    if min(late.values(), default=0) < 0:
        raise InputError(f"a delay in {option('late')} must be 0 or more")
    return Step(
        plan=plan,
        now=now,
        late={name_of(problem, vehicle): delay for vehicle, delay in late.items()},
        broken=tuple(name_of(problem, vehicle_called(problem, name, "broken")) for name in _each(events.broken)),
        cancelled=tuple(id_of(problem, order_called(problem, name, option("cancel"))) for name in _each(events.cancel)),
    )


def _each(given: Any) -> Iterable[Any]:
    return [given] if isinstance(given, str) or not isinstance(given, Iterable) else given
