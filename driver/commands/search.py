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
from vrptw_islands.driver.commands.delivery import deliver, summary
from vrptw_islands.driver.commands.options import Instance, SearchOptions, with_options
from vrptw_islands.driver.commands.signals import ignore_signals, interrupt_on_signals
from vrptw_islands.driver.commands.start_time import STARTED
from vrptw_islands.driver.outputs.exit_statuses import INTERRUPTED
from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.outputs.writers import render
from vrptw_islands.driver.runs.progress import Display
from vrptw_islands.driver.runs.request import RunRequest, new_request, resumed_request
from vrptw_islands.driver.runs.run import Run
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.settings import Settings

Address = Annotated[str | None, typer.Option(help="Use a running Ray: auto, or its head's host:port.")]


@with_options
def solve(
    instance: Instance,
    options: SearchOptions,
    run_dir: Annotated[Path | None, typer.Option(help="Keep the run here, so that it can be resumed.")] = None,
    address: Address = None,
) -> None:
    """Find a plan."""
    settings = Settings.of(options.choices())
    with new_request(options.read(instance), settings, run_dir, address) as request:
        _search_and_deliver(request, options)


@with_options
def resume(
    run_dir: Annotated[Path, typer.Argument(help="What --run-dir named.")],
    options: SearchOptions,
    address: Address = None,
) -> None:
    """Go on with a run. Its settings stay unless options change them, and limits count from now."""
    with resumed_request(run_dir, options.choices(), address) as request:
        for name in ("rounding", "vehicles", "capacity", "speed"):
            if getattr(options, name) not in (None, stored := getattr(request.problem, name)):
                raise InputError(f"{run_dir}: this run has --{name} {stored}. Another problem needs a new run")
        for name in ("depot", "distances", "durations", "sheet", "decimal"):
            if getattr(options, name) is not None:
                raise InputError(f"{run_dir}: this run keeps its problem as it was read. Leave out --{name}")
        _search_and_deliver(request, options)


def _search_and_deliver(request: RunRequest, options: SearchOptions) -> None:
    options.require_savable(request.problem)
    for path in options.outs:
        if request.directory is not None and request.directory.is_record(path):
            raise InputError(f"{path}: the run directory needs this file. Choose another name")
    request = replace(request, outs=options.outs, initial=options.initial_stops(request.problem))
    search(request, lambda result: deliver(partial(render, result), options.outs, options.json))


def search(request: RunRequest, hand_over: Callable[[Result], None]) -> None:
    display = Display(request.settings)
    run = Run(request, display, elapsed=time.monotonic() - STARTED)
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
