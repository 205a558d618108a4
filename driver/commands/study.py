"""`study`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from vrptw_islands.driver.commands.delivery import deliver, tell
from vrptw_islands.driver.commands.expansion import with_options
from vrptw_islands.driver.commands.jobs import announce, connect, require_wait_for_outs, writer_of
from vrptw_islands.driver.commands.options import SearchOptions
from vrptw_islands.driver.commands.signals import interrupt_on_signals
from vrptw_islands.driver.outputs.exit_statuses import INTERRUPTED
from vrptw_islands.driver.outputs.files import require_writable
from vrptw_islands.driver.study.conduct import Study
from vrptw_islands.driver.study.folder import StudyFolder
from vrptw_islands.driver.study.grid import VARIED, Grid, NamedProblem, fingerprint
from vrptw_islands.driver.study.outputs import PRINTED, WRITERS, render, require_study_suffix, summary
from vrptw_islands.driver.study.records import Record, read_records
from vrptw_islands.driver.study.request import StudyRequest
from vrptw_islands.islands.model.errors import InputError, NoPlanError
from vrptw_islands.islands.settings import Settings

_PAPERS_GRID: dict[str, list[Any]] = {"scheme": ["ring", "r-eax", "ks"], "interval": [2, 20]}


def _about_study(text: str, *names: str, **limits: Any) -> Any:
    return Option(*names, help=text, rich_help_panel="The study", **limits)


@with_options(
    out=f"Also write the study as {', '.join(WRITERS)}. Repeatable.",
    json="Print the study as one JSON object instead of a table.",
    time_limit="For each run, such as 90, 5m or 11h. Default: 60 s.",
    seed="That of each configuration's first run. Default: 1.",
    scheme="The only scheme, in place of --schemes.",
    interval="The only interval, in place of --intervals.",
    initial="A plan that every run starts from, if there is one instance.",
    depart=None,
    show=None,
    verbose=None,
)
def study(
    instances: Annotated[list[Path], typer.Argument(help="Files that `solve` takes.")],
    options: SearchOptions,
    run_dir: Annotated[str | None, _about_study("Where it is kept. With --submit, on the head.")] = None,
    schemes: Annotated[str | None, _about_study("With commas. Default: ring,r-eax,ks.")] = None,
    intervals: Annotated[str | None, _about_study("With commas. Default: 2,20.")] = None,
    runs: Annotated[int, _about_study("Seeds for each configuration, from --seed or 1.", min=1, max=10_000)] = 5,
    records: Annotated[Path | None, _about_study("A CSV of instance, vehicles, distance. Default: SINTEF's.")] = None,
    submit: Annotated[bool, _about_study("Run it as a job on a cluster, and print its id.", "--submit")] = False,
    wait: Annotated[bool, _about_study("With --submit: follow it, and get --out.", "--wait")] = False,
    address: Annotated[str | None, _about_study("A running Ray. With --submit, the Jobs URL.")] = None,
) -> None:
    """Compare schemes over instances and seeds. Run again, it skips what is done."""
    submit = submit or (address or "").startswith(("http://", "https://"))
    if submit:
        require_wait_for_outs(options, wait)
    elif wait:
        raise InputError("--wait goes with --submit")
    elif run_dir is None:
        raise InputError("a study needs --run-dir, for its runs and its report")
    for path in options.outs:
        require_study_suffix(path)
        require_writable(path)
    grid = _grid(options, {"scheme": schemes, "interval": intervals}, runs)
    problems = _read_problems(instances, options, [*instances, *filter(None, [records])])
    if options.initial is not None and len(problems) > 1:
        raise InputError("--initial is a plan for one instance, but there are several")
    grid.initial = options.initial_stops(problems[0].problem)
    request = StudyRequest(grid=grid, names=[named.name for named in problems])
    if records is not None:
        request.records = _named_records(records, problems, grid, options)
    if submit:
        jobs = connect(address)
        title = f"a study of {problems[0].name if len(problems) == 1 else f'{len(problems)} instances'}"
        job = jobs.submit([writer_of(named.problem) for named in problems], title, run_dir, study=request.model_dump())
        announce(jobs, job, "its report so far", options, wait)
    elif run_dir is not None:
        conduct(StudyFolder(Path(run_dir)), request, problems, address, options.outs, options.json)


def conduct(
    folder: StudyFolder,
    request: StudyRequest,
    problems: Sequence[NamedProblem],
    address: str | None,
    outs: Sequence[Path] = (),
    json: bool = False,
    accepted: str | None = None,
) -> None:
    """`accepted` is said once the directory has turned out to fit."""
    with folder.claimed():
        under_way, was_interrupted = Study(folder, request.grid, problems, request.records, tell), False
        if accepted is not None:
            tell(accepted)
        interrupt_on_signals()
        try:
            under_way.run(address)
        except KeyboardInterrupt:
            if not folder.has_study:
                raise
            was_interrupted = True
        for path in under_way.publish():
            tell(f"A plan beats the record. Fill in its authors, and check that the record still stands: {path}")
    standings = under_way.standings
    tell(f"{'Interrupted' if was_interrupted else 'Done'}: {summary(standings)}. The report is {folder.report}")
    deliver(partial(render, standings), outs, json, plain=PRINTED)
    if was_interrupted:
        raise typer.Exit(INTERRUPTED)
    if not standings.finished:
        raise NoPlanError(f"every run failed. The first said: {standings.failed[0].error}")


def _grid(options: SearchOptions, lists: dict[str, str | None], runs: int) -> Grid:
    """Where a list is not given, a single --scheme or --interval is one."""
    choices = options.choices()
    varied: dict[str, list[Any]] = {}
    first_seed = Settings.of({"seed": 1} | choices).seed
    for key, text in lists.items():
        if text is not None and getattr(options, key) is not None:
            raise InputError(f"give --{key} or --{key}s, and not both")
        single = [choices[key]] if key in choices else _PAPERS_GRID[key]
        values = single if text is None else [word.strip() for word in text.split(",")]
        checked = [(value, Settings.of({key: value})) for value in values]
        varied[key] = list(dict.fromkeys(value if key == "scheme" else each.interval for value, each in checked))
    Settings.of({"seed": first_seed + runs - 1})
    return Grid(
        schemes=varied["scheme"],
        intervals=varied["interval"],
        seeds=list(range(first_seed, first_seed + runs)),
        choices={key: value for key, value in choices.items() if key not in VARIED},
    )


def _read_problems(paths: Sequence[Path], options: SearchOptions, inputs: Sequence[Path]) -> list[NamedProblem]:
    found: dict[str, tuple[Path, NamedProblem]] = {}
    for path in paths:
        name = path.stem.encode(errors="replace").decode()  # a file's name need not be Unicode
        named = NamedProblem(name, options.read(path, inputs))
        if not named.problem.customers:
            raise InputError(f"{path}: there are no customers, so there is nothing to study")
        first_path, first = found.setdefault(name, (path, named))
        if first is not named and fingerprint(first.problem) != fingerprint(named.problem):
            raise InputError(f"{first_path} and {path} would both be called {name}. Rename one")
    return [named for _, named in found.values()]


def _named_records(
    path: Path, problems: Sequence[NamedProblem], grid: Grid, options: SearchOptions
) -> dict[str, Record]:
    objective = grid.objective(problems)
    found = read_records(path, problems, objective, options.keywords.decimal)
    if lacking := [named.name for named in problems if named.name not in found]:
        tell(f"{path} has no record of this objective and rounding for {', '.join(lacking)}.")
    return found
