"""The rules that a route breaks, under VROOM's names and at the steps where it marks them."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from vrptw_islands.driver.outputs.vroom.steps import Step
from vrptw_islands.islands.checking.cargo import LOAD_TOLERANCE
from vrptw_islands.islands.checking.sentences import sentence
from vrptw_islands.islands.checking.violations import Rule, Violation
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Floats, Problem
from vrptw_islands.islands.model.units import TOLERANCE

Cause = dict[str, Any]

_MARKED_ON_STEPS = {
    Rule.CAPACITY,
    Rule.SKILLS,
    Rule.STOPS,
    Rule.DRIVING,
    Rule.DISTANCE,
    Rule.TIME_WINDOW,
    Rule.MAX_LATE,
    Rule.SHIFT,
    Rule.UNCOLLECTED,
    Rule.UNDELIVERED,
}


def causes_at(
    problem: Problem,
    kind: Kind,
    steps: Sequence[Step],
    aboard: Floats,
    driven: Sequence[float],
    whole: Callable[[float], int],
) -> list[list[Cause]]:
    """For each step. `driven` is the time until each, and `whole` gives a time in whole seconds."""
    found, position_of = [], {step.number: step.visits for step in steps if step.role == "stop"}
    tasks = 0
    for step, driving in zip(steps, driven, strict=True):
        load, stop = aboard[step.visits], step.number or 0
        is_task = step.role == "stop" and stop not in problem.depots
        tasks += is_task
        holds = {
            "load": _is_above(load, kind.capacity),
            "skills": is_task and not problem.needs.skills[stop] <= kind.skills,
            "max_tasks": is_task and tasks > kind.max_stops,
            "max_travel_time": driving > kind.max_driving + TOLERANCE,
            "max_distance": step.distance > kind.max_distance + TOLERANCE,
            "precedence": is_task and _is_out_of_order(problem, stop, position_of),
            "max_load": step.role == "break" and kind.break_loads and _is_above(load, kind.break_loads[stop]),
        }
        found.append([*_missed_window(step, whole), *({"cause": cause} for cause in holds if holds[cause])])
    return found


def _is_above(load: Floats, limits: Sequence[float]) -> bool:
    return bool((load - LOAD_TOLERANCE > limits).any())


def _is_out_of_order(problem: Problem, stop: int, position_of: dict[int | None, int]) -> bool:
    if (partner := problem.needs.partners.get(stop)) is None:
        return False
    pickup, delivery = (stop, partner) if stop in problem.needs.pickups else (partner, stop)
    return position_of.get(pickup, math.inf) > position_of.get(delivery, -math.inf)


def _missed_window(step: Step, whole: Callable[[float], int]) -> list[Cause]:
    """The nearest one."""
    if not step.windows or not math.isfinite(step.begins):
        return []
    opens, closes = min(step.windows, key=lambda window: max(window[0] - step.begins, step.begins - window[1]))
    if step.begins < opens and (early := whole(opens) - whole(step.begins)):
        return [{"cause": "lead_time", "duration": early}]
    if step.begins > closes and (late := whole(step.begins) - whole(closes)):
        return [{"cause": "delay", "duration": late}]
    return []


def other_causes(problem: Problem, violations: Iterable[Violation]) -> list[Cause]:
    """Those that no step shows. A rule that VROOM does not have keeps our name for it."""
    return [
        {"cause": "missing_break"}
        if each.rule is Rule.BREAK
        else {"cause": each.rule.name.lower(), "description": sentence(problem, each)}
        for each in violations
        if each.rule not in _MARKED_ON_STEPS
    ]


def summed(causes: Iterable[Cause]) -> list[Cause]:
    """Each cause once."""
    found: dict[str, Cause] = {}
    for each in causes:
        if each["cause"] not in found:
            found[each["cause"]] = dict(each)
        elif "duration" in each:
            found[each["cause"]]["duration"] += each["duration"]
    return list(found.values())
