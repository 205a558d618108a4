"""`solve` and `resume`."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from vrptw_islands.driver.api import follow
from vrptw_islands.driver.commands.delivery import deliver_plan, summary
from vrptw_islands.driver.commands.expansion import with_options
from vrptw_islands.driver.commands.options import MOVED_ROADS, Instance, SearchOptions, in_group
from vrptw_islands.driver.commands.signals import ignore_signals, interrupt_on_signals
from vrptw_islands.driver.commands.start_time import STARTED
from vrptw_islands.driver.inputs.roads.sources import on_roads_at
from vrptw_islands.driver.outputs.exit_statuses import INTERRUPTED
from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.runs.progress import Display
from vrptw_islands.driver.runs.request import RunRequest, new_request, resumed_request
from vrptw_islands.driver.runs.run import Run
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.settings import Settings
from vrptw_islands.schemes import SCHEMES

Address = Annotated[str | None, in_group("The run", "Use a running Ray: auto, or its head's.", "HOST:PORT")]
_KEPT = ("rounding", "vehicles", "capacity", "speed")  # `resume` takes these if they are the run's own
_READ_ONCE = (
    *("depot", "depot_at", "depots", "distances", "durations", "profile"),
    *("column", "window_unit", "sheet", "decimal"),
    *("fleet", "open_routes", "max_duration", "max_distance", "max_stops", "reload", "allow_unserved"),
)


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
    **dict.fromkeys((*_KEPT, *_READ_ONCE)),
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
        for name in _KEPT:
            if getattr(options, "capacities" if name == "capacity" else name) not in (
                None,
                stored := getattr(request.problem, name),
            ):
                raise InputError(f"{run_dir}: this run has --{name} {stored}. Another problem needs a new run")
        for name in _READ_ONCE:
            if getattr(options, name) not in (None, [], False):
                raise InputError(f"{run_dir}: this run keeps its problem as it was read. Leave out {option(name)}")
        problem = on_roads_at(request.problem, options.roads).departing(options.depart)
        _search_and_deliver(replace(request, problem=problem), options)


def _search_and_deliver(request: RunRequest, options: SearchOptions, uncounted: float = 0.0) -> None:
    options.require_savable(request.problem)
    for path in options.outs:
        if request.directory is not None and request.directory.is_record(path):
            raise InputError(f"{path}: the run directory needs this file. Choose another name")
    initial = options.initial_stops(request.problem)
    request = replace(request, outs=options.outs, initial=initial, is_verbose=options.verbose)
    search(request, partial(deliver_plan, paths=options.outs, json=options.json), uncounted)


def search(request: RunRequest, hand_over: Callable[[Result], None], uncounted: float = 0.0) -> None:
    """`uncounted` are seconds since the command's start that the time limit leaves out."""
    display = Display(request.settings)
    run = Run(request, display, elapsed=time.monotonic() - STARTED - uncounted)
    interrupt_on_signals()
    try:
        result = follow(run, display)
        ignore_signals()
        display.say(summary(result, "Failed" if run.error else "Interrupted" if result.interrupted else "Done"))
        hand_over(result)
    finally:
        with suppress(KeyboardInterrupt):
            run.close()
    if error := run.error or run.checkpointer.failure:
        raise error
    if result.interrupted:
        raise typer.Exit(INTERRUPTED)
