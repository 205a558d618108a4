"""The command line. Results go to standard output, and everything else to standard error."""

import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from vrptw_islands.driver.cluster.release import release
from vrptw_islands.driver.commands import check, head, jobs, replanning, search, serve, study, tables, vroom
from vrptw_islands.driver.commands.delivery import tell
from vrptw_islands.driver.commands.expansion import Command
from vrptw_islands.driver.inputs.benchmarks.generator import Layout, RouteLength, generate
from vrptw_islands.driver.outputs.exit_statuses import BAD_INPUT, NO_PLAN
from vrptw_islands.driver.outputs.files import write_atomically
from vrptw_islands.islands.kernels.cache import KernelCache
from vrptw_islands.islands.model.errors import IslandsError, NoPlanError
from vrptw_islands.islands.model.spelling import spelled_as_flags
from vrptw_islands.islands.paths import PartByPart
from vrptw_islands.islands.search.route_models import MODELS

_EXAMPLES: dict[Command, str] = {
    search.solve: "solve orders.xlsx --capacity 40 --speed 30 --depart late --out plan.xlsx --out report.html",
    search.resume: "resume monday --time-limit 10m --out report.html",
    check.check: "check orders.csv schedule.csv --capacity 40 --speed 30",
    replanning.replan: "replan orders.xlsx plan.xlsx --now 10:30 --broken van1 --add urgent.csv --out plan2.xlsx",
    replanning.move: "move orders.xlsx plan.xlsx SO-17 --to van2",
    replanning.compare: "compare orders.xlsx by_hand.csv plan.xlsx",
    serve.serve: "serve --speed 40",
    tables.inspect: "inspect orders.xlsx --fleet vans.csv",
    tables.template: "template orders.xlsx",
    study.study: "study a.txt b.txt --schemes ring,ks --time-limit 30 --run-dir study",
}
_CLUSTER_EXAMPLES: dict[Command, str] = {
    jobs.submit: "submit town.txt --islands 96 --time-limit 11h",
    jobs.status: "status",
    jobs.logs: "logs JOB --follow",
    jobs.stop: "stop JOB",
    jobs.result: "result JOB --out report.html",
}


def _example(arguments: str) -> str:
    return f"Example: islands {arguments}"


app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, epilog=_example(_EXAMPLES[search.solve])
)
for command, arguments in _EXAMPLES.items():
    app.command(epilog=_example(arguments))(command)
for cluster_command, arguments in _CLUSTER_EXAMPLES.items():
    app.command(epilog=_example(arguments), rich_help_panel="On a cluster")(cluster_command)
app.command(epilog=_example("vroom -i request.json -l 5"), context_settings={"help_option_names": ["-h", "--help"]})(
    vroom.vroom
)
app.add_typer(head.app, name="job", hidden=True)


def run_app() -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the locale may lack a letter of an id
    try:
        with spelled_as_flags():
            app()
    except IslandsError as error:
        print(f"Error: {error}", file=sys.stderr)
        return NO_PLAN if isinstance(error, NoPlanError) else BAD_INPUT
    return 0


def _show_version(asked: bool) -> None:
    if asked:
        print(release())
        raise typer.Exit


@app.callback()
def _main(
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Plan vehicle routes under capacities, time windows and the rules of a fleet."""


@app.command("generate", epilog=_example("generate --customers 400 --kind clustered --out town.txt"))
def generate_instance(
    customers: Annotated[int, typer.Option(min=1, help="How many.")] = 100,
    kind: Annotated[Layout, typer.Option(help="Where the customers are.")] = "mixed",
    routes: Annotated[RouteLength, typer.Option(help="About 11 or about 55 stops a vehicle.")] = "short",
    pairs: Annotated[bool, typer.Option("--pairs", help="Pickups and deliveries, in Li and Lim's format.")] = False,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same instance.")] = 0,
    out: Annotated[Path | None, typer.Option(help="Default: standard output.")] = None,
) -> None:
    """Make an instance in Solomon's format."""
    text = generate(customers, kind, routes, seed, pairs)
    if out is None:
        print(text, end="")
    else:
        write_atomically(out, text)


@app.command("compile", epilog=_example("compile"))
def compile_kernels(
    fleets: Annotated[bool, typer.Option("--fleets", help="Also those for mixed fleets and further rules.")] = False,
) -> None:
    """Compile the kernels now, so that the first run need not."""
    for model in MODELS if fleets else MODELS[:1]:
        PartByPart(model).load_kernels(tell)
    if KernelCache.failure is not None:
        raise typer.Exit(BAD_INPUT)
    tell(f"The kernels are in {KernelCache.last_folder}")
