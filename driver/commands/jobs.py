"""`submit`, `status`, `logs`, `stop` and `result`."""

import json as json_text
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console
from rich.table import Table

from vrptw_islands.driver.commands.delivery import deliver, printed_as, tell
from vrptw_islands.driver.commands.expansion import with_options
from vrptw_islands.driver.commands.options import (
    MOVED_ROADS,
    AsJson,
    Instance,
    Outs,
    SearchOptions,
    StoredDepart,
    StoredShow,
)
from vrptw_islands.driver.inputs.roads.sources import on_roads_at
from vrptw_islands.driver.outputs.exit_statuses import INTERRUPTED
from vrptw_islands.driver.outputs.writers import render, require_savable, suffix_of
from vrptw_islands.driver.runs.advice import advised
from vrptw_islands.driver.runs.preparation import naming_doubts
from vrptw_islands.driver.runs.progress import LOGGER
from vrptw_islands.driver.runs.store.excerpts import result_in
from vrptw_islands.driver.runs.store.problems import write_problem
from vrptw_islands.driver.study.outputs import PRINTED, require_study_suffix
from vrptw_islands.islands.checking.bounds import require_servable
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Depart, Problem
from vrptw_islands.islands.settings import Settings

if TYPE_CHECKING:
    from vrptw_islands.driver.cluster.jobs import Jobs

JobId = Annotated[str, typer.Argument(help="What `islands submit` printed.")]
JobsUrl = Annotated[
    str | None, typer.Option(help="The Jobs URL. Default: RAY_API_SERVER_ADDRESS, else the `ray dashboard` tunnel.")
]


def connect(address: str | None) -> "Jobs":
    from vrptw_islands.driver.cluster.jobs import Jobs  # it imports Ray, which the other commands must not

    return Jobs(address)


@with_options(out="With --wait: write the plan in the format of the suffix. Repeatable.")
def submit(
    instance: Instance,
    options: SearchOptions,
    run_dir: Annotated[str | None, typer.Option(help="On the head. Default: ~/islands-runs/JOB.")] = None,
    address: JobsUrl = None,
    wait: Annotated[bool, typer.Option("--wait", help="Follow the progress, and get the plan.")] = False,
) -> None:
    """Start a run on a cluster, and print its job id."""
    require_wait_for_outs(options, wait)
    settings = Settings.of(options.choices())
    problem = options.read(instance)
    options.require_savable(problem)
    initial = options.initial_stops(problem)
    with naming_doubts(problem):
        require_servable(problem)
    settings = advised(settings, problem, tell if options.verbose or settings.preset == "paper" else LOGGER.info)
    jobs = connect(address)
    job = jobs.submit([writer_of(problem)], problem.name, run_dir, settings=settings.model_dump(), initial=initial)
    announce(jobs, job, "its best plan", options, wait)


def writer_of(problem: Problem) -> Callable[[Path], None]:
    return partial(write_problem, problem=problem, compress=True)


def require_wait_for_outs(options: SearchOptions, wait: bool) -> None:
    if options.outs and not wait:
        raise InputError("--out needs --wait. Or leave it out, and get the file later with `islands result JOB --out`")


def announce(jobs: "Jobs", job: str, what: str, options: SearchOptions, wait: bool) -> None:
    tell(f"Submitted {job}. `islands result {job}` gets {what} at any time.")
    if wait:
        _wait(jobs, job, options)
    else:
        print(json_text.dumps({"job": job}) if options.json else job)


def _wait(jobs: "Jobs", job: str, options: SearchOptions) -> None:
    try:
        for text in jobs.follow(job):
            for line in text.splitlines():
                if not line.startswith("Error: "):  # it is raised below
                    tell(line)
    except KeyboardInterrupt:
        tell(f"The job goes on, until its limit or `islands stop {job}`.")
        _hand_over(jobs, job, options.outs, options.json)
        raise typer.Exit(INTERRUPTED) from None
    _hand_over(jobs, job, options.outs, options.json)
    if failure := jobs.failure(job):
        raise failure
    if jobs.find(job).state == "stopped":
        raise typer.Exit(INTERRUPTED)


def _hand_over(
    jobs: "Jobs",
    job: str,
    outs: Sequence[Path],
    json: bool,
    depart: Depart | None = None,
    roads: str | None = None,
    show: Sequence[str] = (),
) -> str:
    answer = jobs.fetch(job, [suffix_of(path) for path in (*outs, printed_as(json))], depart, show)
    if answer.excerpt is not None:
        plan = result_in(answer.excerpt)
        deliver(partial(render, replace(plan, problem=on_roads_at(plan.problem, roads))), outs, json)
        return answer.summary
    if roads is not None:
        raise InputError(f"job {job} was not planned on roads. Leave out --roads")
    for path in outs if answer.is_study else ():
        require_study_suffix(path)
    deliver(lambda path: answer.by_suffix[suffix_of(path)], outs, json, plain=PRINTED if answer.is_study else ".sol")
    return answer.summary


def result(
    job: JobId,
    out: Outs = None,
    json: AsJson = False,
    depart: StoredDepart = None,
    show: StoredShow = None,
    roads: Annotated[str | None, typer.Option(help=MOVED_ROADS)] = None,
    address: JobsUrl = None,
) -> None:
    """Get the best plan, or the study, so far of a running, stopped or finished job."""
    for path in out or []:
        require_savable(path)
    tell(_hand_over(connect(address), job, out or [], json, depart, roads, show or ()))


def status(
    job: Annotated[str | None, typer.Argument(help="Default: all jobs.")] = None,
    json: AsJson = False,
    address: JobsUrl = None,
) -> None:
    """Show the state and the last progress of jobs."""
    jobs = connect(address)
    rows = [
        {
            "job": each.id,
            "instance": each.instance,
            "state": each.state,
            "submitted": datetime.fromtimestamp(each.submitted).astimezone().isoformat(timespec="seconds"),
            "progress": jobs.last_progress(each.id),
        }
        for each in (jobs.all() if job is None else [jobs.find(job)])
    ]
    if json:
        print(json_text.dumps({"jobs": rows} if job is None else rows[0]))
    elif rows:
        table = Table(*(name.capitalize() for name in rows[0]), box=None, pad_edge=False)
        for row in rows:
            table.add_row(*(row | {"submitted": row["submitted"][:16].replace("T", " ")}).values())
        # Wide, so that no id is ever cut or wrapped.
        Console(markup=False, highlight=False, emoji=False, width=1000).print(table)
    else:
        tell("There are no jobs. `islands submit INSTANCE` starts one.")


def logs(
    job: JobId,
    follow: Annotated[bool, typer.Option("--follow", "-f", help="Until the job ends.")] = False,
    address: JobsUrl = None,
) -> None:
    """Show a job's progress and messages."""
    jobs = connect(address)
    jobs.find(job)
    for text in jobs.follow(job) if follow else [jobs.logs(job)]:
        print(text, end="", flush=True)


def stop(job: JobId, address: JobsUrl = None) -> None:
    """End a job now. Its best plan and its run directory stay."""
    jobs = connect(address)
    if not jobs.find(job).is_over:
        jobs.stop(job)
    tell(f"Job {job} has {jobs.find(job).state}. `islands result {job}` gets its best plan.")
