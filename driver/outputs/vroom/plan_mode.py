"""Time a given route as VROOM's plan mode does: windows are soft, and only a step's own times are hard."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from vrptw_islands.driver.inputs.vroom import request as keys
from vrptw_islands.driver.outputs.vroom.soft_times import Event, soft_times
from vrptw_islands.driver.outputs.vroom.steps import Step, leg_between
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.fleet import Kind
from vrptw_islands.islands.model.problem import Problem


def planned_steps(problem: Problem, kind: Kind, route: Sequence[int], given: keys.Vehicle) -> list[Step]:
    listed = [keys.Step(type="start")] * (given.steps[0].type != "start") + given.steps
    listed += [keys.Step(type="end")] * (listed[-1].type != "end")
    steps, legs = zip(*_untimed(problem, kind, route, given, listed), strict=True)
    events = [
        Event(step.windows, own.hard_times, step.setup + step.service, None if step.role == "break" else leg_time)
        for step, own, (_, leg_time) in zip(steps, listed, legs, strict=True)
    ]
    if (times := soft_times(_with_earliest_start(events)) or soft_times(events)) is None:
        raise InputError(f"vehicle {given.id} cannot keep the service_at and service_before of its steps")
    timed, distance, on_leg, free = [], 0.0, 0.0, times[0].begins
    for step, (length, leg_time), (driving, begins) in zip(steps, legs, times, strict=True):
        if step.role == "break":
            on_leg += length * driving / (leg_time or 1.0)
        else:
            distance, on_leg = distance + length, 0.0
        timed.append(replace(step, distance=distance + on_leg, arrival=free + driving, begins=begins))
        free = begins + step.setup + step.service
    timed[-1] = replace(timed[-1], begins=timed[-1].arrival)
    return timed


def _with_earliest_start(events: list[Event]) -> list[Event]:
    """VROOM never starts a very late route before its first window, if it lasts longer than the clock shows then.

    Leaving sooner would miss less, but its clients expect its violations. A route is that late if it misses more by
    never waiting than it would by getting through that much of its work before any window opens.
    """
    start, timed = events[0], [each for each in events[:-1] if each.windows != ((0.0, math.inf),)]
    if not timed or start.hard_times[0]:
        return events
    first_opening = min(each.windows[0][0] for each in timed)
    clocks = list(
        accumulate((before.length + (each.leg_time or 0.0) for before, each in pairwise(events)), initial=0.0)
    )
    leaves = start.windows[0][0] if start in timed else first_opening
    clock = min(leaves, *(each.hard_times[1] - since for each, since in zip(events, clocks, strict=True)))
    missed = 0.0
    for each, step in zip(events, np.diff(clocks, prepend=0.0), strict=True):
        clock = max(clock + step, each.hard_times[0])
        missed += min(max(opens - clock, clock - closes, 0.0) for opens, closes in each.windows)
    done = [(each, since) for each, since in zip(events, clocks, strict=True) if since <= first_opening]
    early = sum(each.windows[0][0] - first_opening + done[-1][1] - since for each, since in done if each in timed)
    if len(done) == len(events) or early > missed:
        return events
    return [start._replace(hard_times=(first_opening, start.hard_times[1])), *events[1:]]


def _untimed(
    problem: Problem, kind: Kind, route: Sequence[int], given: keys.Vehicle, listed: Sequence[keys.Step]
) -> Iterator[tuple[Step, tuple[float, float]]]:
    """Each with the leg that leads to it, or on which it lies."""
    stops, visits = [kind.start, *route, kind.end], 0
    yield Step("start", kind.start, 0, ((kind.ready, math.inf),)), (0.0, 0.0)
    for own in listed[1:]:
        before, stop = stops[visits], stops[visits + 1]
        leg = leg_between(problem, kind, before, stop)
        if own.type == "break":
            number = [each.id for each in given.breaks].index(own.id or 0)
            yield Step("break", number, visits, kind.breaks[number].windows, 0.0, kind.breaks[number].length), leg
        elif own.type == "end" or stop is None:
            yield Step("end", stop, visits, ((0.0, kind.due),)), leg
        else:
            visits += 1
            yield Step("stop", stop, visits, problem.windows_of(stop), *problem.task_times(kind, before, stop)), leg
