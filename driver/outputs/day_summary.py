"""The rules of a working day, in the same sentences for the terminal, the workbook and the report."""

from collections.abc import Iterator

from vrptw_islands.driver.outputs.day_figures import Spread, spread_of
from vrptw_islands.driver.outputs.plan_data import PlanData, ResultData
from vrptw_islands.driver.outputs.schedule import collected, unloaded
from vrptw_islands.driver.outputs.wording import (
    MOST_NAMED,
    counted,
    delay_text,
    label,
    length_of_time,
    listed,
    loads_text,
    window_text,
)
from vrptw_islands.islands.model.problem import Problem

_TERMS = {
    "fixed": "vehicles",
    "distance": "distance",
    "time": "time",
    "overtime": "overtime",
    "lateness": "lateness",
    "prizes": "missed prizes",
}


def day_summary(plan: PlanData) -> list[str]:
    return [*_costs(plan), *_late(plan), *_overtime(plan), *_moved(plan), *_split(plan.problem), *_balance(plan)]


def _costs(plan: PlanData) -> Iterator[str]:
    terms = [f"{cost:,.2f} for {_TERMS[term]}" for term, cost in plan.costs.items() if round(cost, 2)]
    if len(terms) > 1:
        yield f"The cost is {', '.join(terms[:-1])} and {terms[-1]}."


def _late(plan: PlanData) -> Iterator[str]:
    problem, calls = plan.problem, sorted(plan.day.late, key=lambda call: -call.late_by)
    if calls:
        named = [
            f"{_name(problem, call.stop)} by {delay_text(problem, call.late_by)} ({window_text(problem, call.stop)})"
            for call in calls[:MOST_NAMED]
        ]
        total = delay_text(problem, sum(call.late_by for call in calls))
        yield f"Late: {counted(len(calls), 'stop')}, by {total} in all. {listed(named, len(calls))}."
    elif problem.day.allows_lateness and not plan.broken_rules:
        yield "Nobody is late."


def _overtime(plan: PlanData) -> Iterator[str]:
    if trips := sorted(plan.day.with_overtime, key=lambda trip: -trip.overtime):
        named = [f"{label(trip.name, 60)} has {delay_text(plan.problem, trip.overtime)}" for trip in trips[:MOST_NAMED]]
        total = delay_text(plan.problem, sum(trip.overtime for trip in trips))
        yield f"Overtime: {total} in all. Vehicle {listed(named, len(trips))}."


def _moved(plan: PlanData) -> Iterator[str]:
    if stops := plan.day.moved:
        named = [_name(plan.problem, stop) for stop in stops[:MOST_NAMED]]
        yield f"Not on a preferred vehicle: {counted(len(stops), 'stop')}. {listed(named, len(stops))}."
    elif plan.problem.day.preferences:
        yield "No stop is on another vehicle than it prefers."


def _split(problem: Problem) -> Iterator[str]:
    orders = list(problem.day.split_orders.items())
    for order, parts in orders[:MOST_NAMED]:
        full, rest = (loads_text(problem, _load(problem, part)) for part in (parts[0], parts[-1]))
        sizes = f"{len(parts)} of {full}" if full == rest else f"{len(parts) - 1} of {full}, and 1 of {rest}"
        yield f"{label(order, 60)} is split into {len(parts)} parts: {sizes}."
    if others := orders[MOST_NAMED:]:
        yield f"So are {len(others):,} more orders."


def _load(problem: Problem, stop: int) -> list[float]:
    return list(map(max, unloaded(problem, stop).tolist(), collected(problem, stop).tolist()))


def _balance(plan: PlanData) -> Iterator[str]:
    problem = plan.problem
    if problem.day.balance is None or not plan.vehicles:
        return
    after = spread_of(problem, plan.stops)
    title = f"Balance of {problem.day.balance}: {_range(problem, after)}"
    if plan.unbalanced_stops is None:
        is_cut = isinstance(plan, ResultData) and plan.interrupted
        yield f"{title}. The routes are not evened out until the run ends." if is_cut else f"{title}."
        return
    before = spread_of(problem, plan.unbalanced_stops)
    what = "cost" if isinstance(plan, ResultData) and plan.settings.objective == "cost" else "distance"
    old, more = getattr(before, what), getattr(after, what) - getattr(before, what)
    share = f", or {abs(more) / old:.1%}" if old else ""
    change = f"adds {more:,.2f} to" if round(more, 2) >= 0 else f"takes {-more:,.2f} off"
    yield f"{title}, where the best plan has {_range(problem, before)}. That {change} the {what}{share}."


def _range(problem: Problem, spread: Spread) -> str:
    if problem.day.balance == "hours":
        return " to ".join(length_of_time(problem, each) for each in spread[:2])
    return " to ".join(format(each, ".0%" if problem.day.balance == "load" else ".0f") for each in spread[:2])


def _name(problem: Problem, stop: int) -> str:
    return label(problem.ids[stop], 60)
