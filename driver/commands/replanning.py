"""`replan`, `move` and `compare`."""

import time
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from vrptw_islands.driver.commands.delivery import deliver, deliver_plan, summary, tell
from vrptw_islands.driver.commands.expansion import with_options
from vrptw_islands.driver.commands.options import FileOptions, Instance, SearchOptions, in_group
from vrptw_islands.driver.commands.search import Address, search
from vrptw_islands.driver.commands.start_time import STARTED
from vrptw_islands.driver.outputs.change_lines import change_lines
from vrptw_islands.driver.outputs.exit_statuses import INFEASIBLE
from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.outputs.wording import label
from vrptw_islands.driver.outputs.writers import render
from vrptw_islands.driver.replanning.comparison import Comparison
from vrptw_islands.driver.replanning.held_plans import held
from vrptw_islands.driver.replanning.moves import moved
from vrptw_islands.driver.replanning.replanner import Events, Replanner
from vrptw_islands.islands.model.errors import InputError

_event = partial(in_group, "What has happened")

OldPlan = Annotated[Path, typer.Argument(help="Our .json or .xlsx, or any table of vehicles and ids.")]


@with_options(initial=None, time_limit="Of the search, such as 10 or 2m. Default: 3 s, and more from 600 stops on.")
def replan(
    instance: Instance,
    plan: OldPlan,
    options: SearchOptions,
    now: Annotated[str | None, _event("What has begun by then is done. Default: nothing has left.", "TIME")] = None,
    late: Annotated[list[str] | None, _event("It reaches its next stop so much later.", "VEHICLE=MINUTES")] = None,
    broken: Annotated[list[str] | None, _event("It goes no further than its last stop.", "VEHICLE")] = None,
    add: Annotated[list[Path] | None, _event("More orders.", "FILE")] = None,
    cancel: Annotated[list[str] | None, _event("An order that is withdrawn.", "ID")] = None,
    address: Address = None,
) -> None:
    """Plan the rest of a day, or a changed one, and move few stops. Each event may be repeated."""
    if options.initial is not None:
        raise InputError("replan starts from its PLAN. Leave out --initial")
    choices, delays = options.choices(), _delays(late or [])
    old, added = options.read_plan(instance, plan, add or [])
    replanner = Replanner(old, Events(now, delays, broken or (), cancel or (), added), choices)

    def hand_over(rest: Result | None) -> None:
        result = replanner.whole_day(rest)
        assert result.differences is not None
        faults = [f"It has to break a rule. {label(fault, 1000)}" for fault in result.faults]
        outcome = "Interrupted" if result.interrupted else "Done"
        tell("\n".join([*change_lines(result.differences), *faults, summary(result, outcome)]))
        deliver_plan(result, options.outs, options.json)
        options.refuse_if_strict("the plan", result.remarks)

    if (request := replanner.request(address, tell)) is None:
        return hand_over(None)
    return search(request, hand_over, uncounted=time.monotonic() - STARTED, is_part=True)


def _delays(choices: list[str]) -> dict[str, str]:
    parts = [choice.rpartition("=") for choice in choices]
    if wrong := [delay for _, mark, delay in parts if not mark]:
        raise InputError(f"--late is VEHICLE=MINUTES, such as van1=40, not {wrong[0]!r}")
    return {name.strip(): delay for name, _, delay in parts}


@with_options()
def move(
    instance: Instance,
    plan: OldPlan,
    stop: Annotated[str, typer.Argument(help="The order's id.")],
    to: Annotated[str, typer.Option(help="Its id, or its driver.", metavar="VEHICLE")],
    options: FileOptions,
) -> None:
    """Put one stop at its best place on a vehicle, and say what that costs and breaks."""
    old, _ = options.read_plan(instance, plan)
    result = moved(old.scored, stop, to, old.timed)
    assert result.differences is not None
    (tell if options.json else print)("\n  ".join([result.answer, *(label(fault, 1000) for fault in result.faults)]))
    tell("\n".join(change_lines(result.differences)))
    if options.outs or options.json:
        deliver(partial(render, result), options.outs, options.json)
    if not result.feasible:
        raise typer.Exit(INFEASIBLE)


@with_options(out=None)
def compare(instance: Instance, first: OldPlan, second: OldPlan, options: FileOptions) -> None:
    """Give two plans' totals side by side, and the stops whose vehicle or time differs."""
    if options.outs:
        raise InputError("compare writes no plan. For a file, give --json and send its output there")
    one, _ = options.read_plan(instance, first)
    other = held(one.problem, second, options.keywords.encoding)
    options.heed(second, other.given.notes)
    comparison = Comparison.of(one, other)
    print(
        comparison.as_json()
        if options.json
        else "\n".join([comparison._as_text(), *change_lines(comparison.differences)])
    )
