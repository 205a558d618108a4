"""A plan that a user holds, with the day that it belongs to. One that was replanned brings its past along."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, dropwhile, islice, zip_longest
from os import PathLike
from typing import Any

from vrptw_islands.driver.inputs.added import AddedOrders
from vrptw_islands.driver.inputs.instances import read_frame, read_instance
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.plans.given import GivenPlan, written_in
from vrptw_islands.driver.inputs.plans.record import Record, TimedPlan, record_in
from vrptw_islands.driver.inputs.text import user_path
from vrptw_islands.driver.outputs.plan import Plan, ScoredPlan
from vrptw_islands.driver.replanning.timed_plans import routes_of, timed_plan
from vrptw_islands.driver.replanning.whole_day import after_step
from vrptw_islands.driver.runs.initial import AnyPlan, given_plan
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem, StopId
from vrptw_islands.islands.model.spelling import option


@dataclass(frozen=True)
class HeldPlan:
    problem: Problem  # of the whole day
    given: GivenPlan
    record: Record | None

    @cached_property
    def timed(self) -> TimedPlan:
        return timed_plan(self.problem, self.given.routes, self.given.written)

    @cached_property
    def scored(self) -> ScoredPlan:
        record = self.record and self.record.model_copy(update={"plan": self.timed})
        return ScoredPlan.of(self.problem, self.given.routes, record)


def record_of(plan: AnyPlan, encoding: str | None = None) -> Record | None:
    if isinstance(plan, str | PathLike):
        return record_in(user_path(plan), encoding)
    return plan.replanning if isinstance(plan, Plan) else None


def read_with(source: Any, options: ReadOptions) -> Problem:
    is_file = isinstance(source, str | PathLike)
    problem = read_instance(user_path(source), options) if is_file else read_frame(source, options)
    return problem.amended(origin=(source, replace(options, say=_say_nothing, show_table=None, show_cells=None)))


def _say_nothing(_: str) -> None:
    """A problem can be pickled with this."""


def options_of(problem: Problem) -> ReadOptions:
    if problem.source.origin is None:
        raise InputError(
            f"{option('add')} is for orders that were read from a table. "
            "Otherwise, give a problem that has the further orders too: those that the plan lacks count as new"
        )
    return problem.source.origin[1]  # type: ignore[no-any-return]


def with_orders(problem: Problem, added: Sequence[AddedOrders]) -> Problem:
    """Read again, unless it has just those."""
    origin = problem.source.origin
    if list(added) == ([] if origin is None else list(origin[1].added)):
        return problem
    options = replace(options_of(problem), added=tuple(added))
    return read_with(origin[0], options).departing(problem.depart)


def held(problem: Problem, plan: AnyPlan, encoding: str | None = None, more: Sequence[AddedOrders] = ()) -> HeldPlan:
    """`problem` has the first orders. Any `more` come behind those that the plan has added."""
    problem, record = problem.source.first_orders or problem, record_of(plan, encoding)
    problem = first = with_orders(problem, [*(record.added if record else ()), *more])
    if record is None:
        given = _given(plan, problem, encoding)
        return HeldPlan(given.added_to(problem), given, None)
    problem = named_as(problem, record.steps[0].plan)
    for step in record.steps:
        problem = after_step(problem, step).problem
    given = _given(plan, problem, encoding)
    routes = _with_hidden_stops(problem, given.routes, routes_of(problem, record.plan))
    return HeldPlan(problem.amended(first_orders=first).noting(given.notes), replace(given, routes=routes), record)


def named_as(problem: Problem, plan: TimedPlan) -> Problem:
    """Where no fleet is listed, the vehicles have the names that the first plan gave them."""
    fleet = problem.fleet
    if fleet.is_listed:
        return problem.amended(given_names={})
    own: list[StopId] = [int(name) if name.isdecimal() and str(int(name)) == name else name for name in plan]
    spare = (number for number in count(1) if str(number) not in plan)
    names = [*own, *islice(spare, max(0, len(fleet.names) - len(own)))]
    vehicles = (replace(fleet.vehicles[0], id=""),)
    return problem.amended(
        names=names, kind_numbers=[0] * len(names), entries=[0] * len(names), vehicles=vehicles, given_names={}
    )


def _given(plan: AnyPlan, problem: Problem, encoding: str | None) -> GivenPlan:
    given = given_plan(plan, problem, encoding).strictly()
    return replace(given, written=written_in(plan.schedule(), problem)) if isinstance(plan, Plan) else given


def _with_hidden_stops(problem: Problem, shown: list[list[int]], recorded: list[list[int]]) -> list[list[int]]:
    """The routes that a user sees have no collections and no passes. Any may have been edited since."""
    hidden, routes = problem.day.past.hidden, []
    for vehicle, (route, whole) in enumerate(zip_longest(shown, recorded, fillvalue=list[int]())):
        if route == _as_read(problem, whole):
            routes.append(list(whole))
            continue
        begun = problem.fleet.kind(vehicle).begun
        settled = [] if begun is None else list(begun.route)
        seen = _as_read(problem, settled)
        settled, future = (settled, route[len(seen) :]) if route[: len(seen)] == seen else ([], route)
        pickups = [problem.needs.partners.get(stop, 0) for stop in future]
        pickups = [stop for stop in pickups if stop in hidden and stop not in settled]
        first = min((future.index(problem.needs.partners[stop]) for stop in pickups), default=0)
        routes.append([*settled, *future[:first], *pickups, *future[first:]])
    return routes


def _as_read(problem: Problem, route: list[int]) -> list[int]:
    """A reload that only hidden stops precede is taken for the route's start."""
    shown = (stop for stop in route if stop not in problem.day.past.hidden)
    return list(dropwhile(problem.depots.__contains__, shown))
