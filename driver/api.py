"""The functions that programs call."""

import logging
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from queue import SimpleQueue
from typing import Any

import numpy as np

from vrptw_islands.driver.inputs.added import AddedOrders
from vrptw_islands.driver.inputs.config import read_choices, read_settings
from vrptw_islands.driver.inputs.declarations import taking_keywords_of
from vrptw_islands.driver.inputs.inspection import Inspection, inspect_with
from vrptw_islands.driver.inputs.instances import read_added
from vrptw_islands.driver.inputs.options import ReadKeywords, ReadOptions
from vrptw_islands.driver.inputs.roads.sources import on_roads_at
from vrptw_islands.driver.inputs.text import user_path
from vrptw_islands.driver.outputs.plan import Plan, Replanned, Result, ScoredPlan
from vrptw_islands.driver.outputs.problem_json import problem_as_json
from vrptw_islands.driver.replanning.comparison import Comparison
from vrptw_islands.driver.replanning.held_plans import HeldPlan, held, options_of, read_with
from vrptw_islands.driver.replanning.replanner import Events, Replanner
from vrptw_islands.driver.runs.initial import AnyPlan, stops_of
from vrptw_islands.driver.runs.preparation import require_problem
from vrptw_islands.driver.runs.progress import LOGGER, Display
from vrptw_islands.driver.runs.request import RunRequest, new_request, resumed_request
from vrptw_islands.driver.runs.run import Run
from vrptw_islands.driver.runs.verification import checked
from vrptw_islands.islands.model.errors import InputError, NoPlanError
from vrptw_islands.islands.model.problem import Depart, Problem

_REFRESH_SECONDS = 0.2

Callback = Callable[[Result], object]


@taking_keywords_of(ReadKeywords)
def read(path: Any, keywords: ReadKeywords) -> Problem:
    """Read a table of orders (a file, any data frame, or a list of dictionaries), a benchmark file, or JSON.

    The keywords override what the file says. `distances` and `durations` are each a file, an array or a DataFrame.
    `columns` maps a field to its header, or to None. `depot_at` is a latitude and a longitude, and `depots` a table.
    `roads` is an .osm.pbf file, or the URL of your own OSRM. `fleet` is a table, or a list of `Vehicle`.
    `capacity` maps the names of several loads' columns to their limits, if it is no number.
    The problem's `notes` say how it was read, and those on something that was assumed are logged as warnings.
    """
    options = ReadOptions(**vars(keywords), say=LOGGER.warning)  # so that it is seen why this takes minutes
    problem = read_with(path, options)
    for note in problem.source.notes:
        LOGGER.log(logging.WARNING if note.is_warning else logging.INFO, "%s", note)
    return problem


@taking_keywords_of(ReadKeywords)
def inspect(path: Any, keywords: ReadKeywords) -> Inspection:
    """Show what `read` takes each column for, with some of its values, and what it does not use."""
    return inspect_with(partial(read_with, path), ReadOptions(**vars(keywords), say=LOGGER.warning))


def as_json(problem: Problem) -> str:
    """The problem with every rule, as a text that `read` and the server take. Legs on roads become matrices."""
    require_problem(problem, "as_json")
    return problem_as_json(problem)


def check(problem: Problem, routes: AnyPlan, *, depart: Depart | None = None) -> ScoredPlan:
    """Score any plan: routes of ids, as a list or by vehicle, a schedule, a file or a Result. See its `faults`."""
    require_problem(problem, "check")
    plan = _held(problem.departing(depart), routes).scored
    _log_notes(plan)
    return plan


def _held(problem: Problem, plan: AnyPlan, more: Sequence[AddedOrders] = ()) -> HeldPlan:
    found = held(problem, plan, more=more)
    for note in found.given.notes:
        LOGGER.warning("%s", note)
    return found


def compare(problem: Problem, first: AnyPlan, second: AnyPlan) -> Comparison:
    """Both plans' `totals`, the `changes` from the first to the second, and a `verdict` on the difference."""
    require_problem(problem, "compare")
    return Comparison.of(_held(problem, first), _held(problem, second))


def replan(
    problem: Problem,
    plan: AnyPlan,
    *,
    now: Any = None,
    late: Mapping[Any, Any] | None = None,
    broken: Any = (),
    add: Any = None,
    cancel: Any = (),
    config: str | PathLike[str] | None = None,
    progress: bool = False,
    address: str | None = None,
    depart: Depart | None = None,
    allow_unserved: bool = False,
    **settings: Any,
) -> Replanned:
    """Plan the rest of a day, and change little. `problem` has the first orders, and `plan` may be an earlier result.

    `now` is a time such as "10:30". Without it, nothing has left. `late` maps vehicles to minutes. `broken` are
    vehicles, and `cancel` ids of orders. `add` is a table of more orders. The other keywords are those of `solve`.
    The result covers the whole day. See its `changes`, and its `faults` for what the events force it to break.
    """
    require_problem(problem, "replan")
    added = [] if add is None else [read_added(add, options_of(problem.source.first_orders or problem))]
    old = _held(problem.departing(depart), plan, added)
    old = replace(old, problem=old.problem.allowing_unserved(allow_unserved))
    replanner = Replanner(old, Events(now, late or {}, broken, cancel, added), read_choices(config, settings))
    request = replanner.request(address, LOGGER.info)
    result = replanner.whole_day(None if request is None else _carry_out(request, None, progress, None, is_part=True))
    _log_notes(result)
    return result


def solve(
    problem: Problem,
    *,
    config: str | PathLike[str] | None = None,
    progress: bool = False,
    initial: AnyPlan | None = None,
    run_dir: str | PathLike[str] | None = None,
    address: str | None = None,
    depart: Depart | None = None,
    callback: Callback | None = None,
    allow_unserved: bool = False,
    **settings: Any,
) -> Result:
    """Search for the best plan. Ctrl-C returns the best so far, with `interrupted` set.

    `initial` is a plan to start from: a Result, a file, a schedule, or routes of ids. If feasible, the result is no
    worse. `callback` is given each better plan, on the caller's thread, and ends the run by returning True.
    `run_dir` keeps the run for `resume`, and `address` is that of a running Ray to use.
    With `allow_unserved`, it serves as much as it can, and the result's `unserved` has the rest.
    The other keywords are settings, and override those of the TOML file `config`: `time_limit`, `generations`,
    `patience`, `islands`, `scheme`, `interval`, `preset`, `objective`, `seed`, and sections such as
    `population={"size": 30}`.
    """
    require_problem(problem, "solve")
    if problem.source.first_orders is not None:
        raise InputError(
            "this is the problem of a day that was replanned. Give it to replan, or solve the first orders"
        )
    folder = None if run_dir is None else user_path(run_dir)
    problem = problem.allowing_unserved(allow_unserved)
    with new_request(problem.departing(depart), read_settings(config, settings), folder, address) as request:
        return _carry_out(request, initial, progress, callback)


def resume(
    run_dir: str | PathLike[str],
    *,
    config: str | PathLike[str] | None = None,
    progress: bool = False,
    initial: AnyPlan | None = None,
    address: str | None = None,
    depart: Depart | None = None,
    roads: str | PathLike[str] | None = None,
    callback: Callback | None = None,
    **settings: Any,
) -> Result:
    """Go on with the run that `solve` kept in `run_dir`. Keywords change its settings, and limits count from now.

    `roads` is where the run's map or server is now, if it has moved.
    """
    with resumed_request(user_path(run_dir), read_choices(config, settings), address) as request:
        problem = on_roads_at(request.problem, roads).departing(depart)
        return _carry_out(replace(request, problem=problem), initial, progress, callback)


def _carry_out(
    request: RunRequest, initial: AnyPlan | None, progress: bool, callback: Callback | None, is_part: bool = False
) -> Result:
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function that takes a Result, not {callback!r}")
    display = Display(request.settings, quiet=not progress)
    if initial is not None:
        request = replace(request, initial=stops_of(initial, request.problem, display.warn))
    run = Run(request, display)
    try:
        result = follow(run, display, callback)
    except Exception:
        run.stop()  # the callback may have raised it
        raise
    finally:
        run.close()
    if run.error is not None:
        raise run.error
    if not is_part:
        _log_notes(result)
    return result


def _log_notes(plan: Plan) -> None:
    for note in plan.remarks:
        LOGGER.warning("%s", note)


def follow(run: Run, display: Display, callback: Callback | None = None) -> Result:
    """Start a run and show it until it ends. Ctrl-C ends it early, and is raised only if there is no plan yet."""
    interrupted = is_over = False
    run.state.better_plans = None if callback is None else SimpleQueue()
    with display:
        run.start()
        while not is_over:
            try:
                if not (is_over := run.wait(_REFRESH_SECONDS)):
                    display.show(run.progress())
                if callback is not None:
                    _call_back(run, callback, is_over)
            except KeyboardInterrupt:
                run.stop()
                is_over, interrupted = is_over or interrupted, True  # a second one waits for no last word
    if interrupted and run.progress().vehicles is None:
        raise KeyboardInterrupt
    return run.result()


def _call_back(run: Run, callback: Callback, is_over: bool) -> None:
    while (drafts := run.state.better_plans) is not None and not drafts.empty():
        plan = None
        with suppress(NoPlanError):  # it needs more vehicles than there are
            plan = checked(drafts.get())
        answer = plan is not None and callback(plan)
        if isinstance(answer, bool | np.bool_) and answer:  # and not whatever a lambda happens to return
            run.state.better_plans = None
            if not is_over:
                run.stop()
