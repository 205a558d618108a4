"""`solve` and `resume`."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from vrptw_islands.driver.api import follow
from vrptw_islands.driver.commands.delivery import deliver_plan, summary
from vrptw_islands.driver.commands.expansion import with_options
from vrptw_islands.driver.commands.options import MOVED_ROADS, Instance, SearchOptions, in_group
from vrptw_islands.driver.commands.signals import ignore_signals, interrupt_on_signals
from vrptw_islands.driver.commands.start_time import STARTED
from vrptw_islands.driver.inputs.declarations import OnResume
from vrptw_islands.driver.inputs.options import DECLARATIONS, ReadKeywords
from vrptw_islands.driver.inputs.roads.sources import on_roads_at
from vrptw_islands.driver.inputs.shown import showing
from vrptw_islands.driver.outputs.exit_statuses import INTERRUPTED
from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.runs.progress import Display
from vrptw_islands.driver.runs.request import RunRequest, new_request, resumed_request
from vrptw_islands.driver.runs.run import Run
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.settings import Settings
from vrptw_islands.schemes import SCHEMES

Address = Annotated[str | None, in_group("The run", "Use a running Ray: auto, or its head's.", "HOST:PORT")]
_FIXED_BY_A_RUN = [name for name, each in DECLARATIONS.items() if each.on_resume is not OnResume.TAKEN]


@with_options()
def solve(
    instance: Instance,
    options: SearchOptions,
    run_dir: Annotated[Path | None, in_group("The run", "Keep the run here, so that it can be resumed.", "DIR")] = None,
    address: Address = None,
) -> None:
    """Find a plan."""
    settings, began = Settings.of(options.choices()), time.monotonic()
    problem = options.read(instance)
    on_roads = time.monotonic() - began if problem.roads else 0.0  # a map or a server may take longer than the limit
    with new_request(problem, settings, run_dir, address) as request:
        _search_and_deliver(request, options, uncounted=on_roads)


@with_options(
    **dict.fromkeys(_FIXED_BY_A_RUN),
    roads=MOVED_ROADS,
    encoding="Of --initial, if it is not Unicode.",
    depart="Leave when the depot opens, or as late as shortens the day. Default: as the run was begun.",
    time_limit="From now, such as 90, 5m or 11h. Default: what the run had left, or the same again if it ended.",
    objective="Fewest vehicles and then distance, distance alone, or cost.",
    seed="Of the random numbers.",
    islands="1 runs without Ray.",
    scheme=f"How islands co-operate: {', '.join(SCHEMES)} or auto.",
    preset="Another preset replaces the run's other settings too.",
)
def resume(
    run_dir: Annotated[Path, typer.Argument(help="What --run-dir named.")],
    options: SearchOptions,
    address: Address = None,
) -> None:
    """Go on with a run. Its problem stays. So do its settings, unless options change them."""
    with resumed_request(run_dir, options.choices(), address) as request:
        keywords = options.keywords
        _require_same_problem(run_dir, request.problem, keywords)
        problem = showing(on_roads_at(request.problem, keywords.roads).departing(keywords.depart), keywords.show)
        options.heed(run_dir, problem.warnings)
        _search_and_deliver(replace(request, problem=problem), options)


def _require_same_problem(run_dir: Path, problem: Problem, keywords: ReadKeywords) -> None:
    for name, value in keywords.given.items():
        on_resume = DECLARATIONS[name].on_resume
        if on_resume is OnResume.REFUSED:
            raise InputError(f"{run_dir}: this run keeps its problem as it was read. Leave out {option(name)}")
        if on_resume is OnResume.IF_SAME and value != (stored := getattr(problem, name)):
            raise InputError(f"{run_dir}: this run has --{name} {stored}. Another problem needs a new run")


def _search_and_deliver(request: RunRequest, options: SearchOptions, uncounted: float = 0.0) -> None:
    options.require_savable(request.problem)
    for path in options.outs:
        if request.directory is not None and request.directory.is_record(path):
            raise InputError(f"{path}: the run directory needs this file. Choose another name")
    initial = options.initial_stops(request.problem)
    request = replace(request, outs=options.outs, initial=initial, is_verbose=options.verbose)

    def hand_over(plan: Result) -> None:
        deliver_plan(plan, options.outs, options.json)
        options.refuse_if_strict("the plan", plan.remarks)

    search(request, hand_over, uncounted)


def search(
    request: RunRequest, hand_over: Callable[[Result], None], uncounted: float = 0.0, is_part: bool = False
) -> None:
    """The time limit leaves out `uncounted` seconds since the command's start. A part's figures are not shown."""
    display = Display(request.settings, quiet=is_part)
    run = Run(request, display, elapsed=time.monotonic() - STARTED - uncounted)
    interrupt_on_signals()
    try:
        result = follow(run, display)
        ignore_signals()
        if not is_part:
            display.say(summary(result, "Failed" if run.error else "Interrupted" if result.interrupted else "Done"))
        hand_over(result)
    finally:
        with suppress(KeyboardInterrupt):
            run.close()
    if error := run.error or run.checkpointer.failure:
        raise error
    if result.interrupted:
        raise typer.Exit(INTERRUPTED)
