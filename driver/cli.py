"""The command line. Results go to standard output, and everything else to standard error."""

import signal
import sys
import time
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from driver.api import follow
from driver.formats.config import read_settings
from driver.formats.files import write_atomically
from driver.formats.instances import read_instance
from driver.formats.options import ReadOptions
from driver.formats.outputs import as_json, as_sol, require_savable, save
from driver.formats.plans import read_plan
from driver.generator import Layout, RouteLength, generate
from driver.main import STARTED
from driver.progress import Display
from driver.result import Result
from driver.run import Run
from islands.checker import check_plan
from islands.errors import InputError, NoPlanError
from islands.problem import Rounding
from islands.settings import Objective, Preset
from schemes import SCHEMES

INFEASIBLE, BAD_INPUT, NO_PLAN, INTERRUPTED = 1, 2, 3, 130

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

Instance = Annotated[Path, typer.Argument(help="A Solomon or VRPLIB file.")]
RoundingOption = Annotated[Rounding | None, typer.Option(help="Of straight-line legs. Default: exact.")]
Vehicles = Annotated[int | None, typer.Option(min=1, help="The most vehicles that may be used.")]
Capacity = Annotated[float | None, typer.Option(help="What one vehicle holds.")]


def run_app() -> int:
    try:
        app()
    except (InputError, NoPlanError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return NO_PLAN if isinstance(error, NoPlanError) else BAD_INPUT
    return 0


def _show_version(asked: bool) -> None:
    if asked:
        print(version("vrptw-islands"))
        raise typer.Exit


@app.callback()
def _main(
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Route vehicles under capacities and time windows: fewest vehicles first, then shortest distance."""


@app.command()
def solve(
    instance: Instance,
    time_limit: Annotated[str | None, typer.Option(help="Such as 90, 5m or 11h. Default: 60 s.")] = None,
    generations: Annotated[int | None, typer.Option(help="Without a time limit, a seed repeats the run.")] = None,
    islands: Annotated[int | None, typer.Option(help="Default: one per CPU. 1 runs without Ray.")] = None,
    scheme: Annotated[str | None, typer.Option(help=f"How islands co-operate: auto, {', '.join(SCHEMES)}.")] = None,
    interval: Annotated[int | None, typer.Option(help="Generations between co-operations.")] = None,
    preset: Annotated[Preset | None, typer.Option(help="Default: auto. The paper's values need hours.")] = None,
    config: Annotated[Path | None, typer.Option(help="A TOML file of settings.")] = None,
    seed: Annotated[int | None, typer.Option(help="Default: drawn at random, and reported.")] = None,
    objective: Annotated[Objective | None, typer.Option(help="Default: vehicles, then distance.")] = None,
    rounding: RoundingOption = None,
    vehicles: Vehicles = None,
    capacity: Capacity = None,
    out: Annotated[list[Path] | None, typer.Option(help="Write the plan to a .sol or .json file. Repeatable.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print one JSON object instead of the routes.")] = False,
) -> None:
    """Find a plan."""
    given = {"time_limit": time_limit, "generations": generations, "islands": islands, "scheme": scheme}
    given |= {"interval": interval, "preset": preset, "seed": seed, "objective": objective}
    settings = read_settings(config, given)
    for path in out or []:
        require_savable(path)
        if path.resolve() == instance.resolve():
            raise InputError(f"{path}: this is the instance, and would be overwritten")
    problem = read_instance(instance, ReadOptions(capacity, vehicles, rounding))
    display = Display(settings)
    run = Run(problem, settings, display.say, elapsed=time.monotonic() - STARTED)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        result = follow(run, display)
        for ending in (signal.SIGINT, signal.SIGTERM):
            signal.signal(ending, signal.SIG_IGN)
        _deliver(result, out or [], json, display)
    finally:
        with suppress(KeyboardInterrupt):
            run.close()
    if run.error is not None:
        raise run.error
    if result.interrupted:
        raise typer.Exit(INTERRUPTED)


def _deliver(result: Result, paths: list[Path], json: bool, display: Display) -> None:
    """If a file cannot be written after all, the others still are, and the plan is printed."""
    proof = " (the fewest possible)" if result.vehicles == result.fleet_bound else ""
    display.say(
        f"{'Interrupted' if result.interrupted else 'Done'} after {result.elapsed:.1f} s with seed {result.seed}: "
        f"{result.vehicles} vehicles{proof}, distance {result.distance:.2f}"
    )
    failures = []
    for path in paths:
        try:
            save(result, path)
        except InputError as error:
            failures.append(str(error))
    if json or failures or not paths:
        print(as_json(result) if json else as_sol(result), end="", flush=True)
    if failures:
        raise InputError("\n".join(failures))


@app.command()
def check(
    instance: Instance,
    plan: Annotated[Path, typer.Argument(help="A CVRPLIB or SINTEF solution, or our own .json.")],
    rounding: RoundingOption = None,
    vehicles: Vehicles = None,
    capacity: Capacity = None,
) -> None:
    """Score anybody's plan, and name each rule that it breaks."""
    problem = read_instance(instance, ReadOptions(capacity, vehicles, rounding))
    given = read_plan(plan, problem)
    verdict = check_plan(problem, given.routes)
    outcome = "Infeasible" if verdict.faults else "Feasible"
    print(f"{outcome}: {verdict.vehicles} vehicles, distance {verdict.distance:.2f}")
    for fault in verdict.faults:
        print(f"  {fault}")
    if given.stated_distance is not None and abs(given.stated_distance - verdict.distance) > 0.011:
        print(f"Note: the plan states a cost of {given.stated_distance:.10g}. Is --rounding right?", file=sys.stderr)
    if verdict.faults:
        raise typer.Exit(INFEASIBLE)


@app.command("generate")
def generate_instance(
    customers: Annotated[int, typer.Option(min=1)] = 100,
    kind: Annotated[Layout, typer.Option(help="Where the customers are.")] = "mixed",
    routes: Annotated[RouteLength, typer.Option(help="About 11 or about 55 stops a vehicle.")] = "short",
    seed: Annotated[int, typer.Option(min=0)] = 0,
    out: Annotated[Path | None, typer.Option(help="Default: standard output.")] = None,
) -> None:
    """Make an instance in Solomon's format."""
    text = generate(customers, kind, routes, seed)
    if out is None:
        print(text, end="")
    else:
        write_atomically(out, text)
