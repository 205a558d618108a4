"""What jobs run on the cluster's head. `submit` and `result` call these; people do not."""

from dataclasses import replace
from pathlib import Path

import typer

from driver.cluster.protocol import ACCEPTED, ANSWER, REQUEST_FILE, Answer, Request, run_dir_of
from driver.commands.delivery import summary, tell
from driver.commands.search import search
from driver.formats.outputs import render
from driver.ledger import checked
from driver.order import new_order
from driver.release import other_release, release
from driver.store.directory import RunDirectory
from driver.store.problems import PROBLEM_FILE, read_problem
from islands.errors import ClusterError, NoPlanError
from islands.settings import Settings

app = typer.Typer()


@app.command()
def run(sender_release: str) -> None:
    if sender_release != release():
        raise ClusterError(other_release(release(), sender_release))
    request = Request.model_validate_json(Path(REQUEST_FILE).read_bytes())
    problem, run_dir = read_problem(Path(PROBLEM_FILE)), run_dir_of(request.job, request.run_dir)
    with new_order(problem, Settings.of(request.settings), run_dir, address="auto") as order:
        tell(f"{ACCEPTED}{run_dir}")
        search(replace(order, initial=request.initial), hand_over=lambda _: None)


@app.command()
def fetch(job: str, suffixes: list[str], run_dir: str | None = None) -> None:
    directory = RunDirectory(run_dir_of(job, run_dir))
    if not directory.has_run:
        raise NoPlanError(f"job {job} has no plan: there is no run in {directory.path} on the head")
    problem, record = directory.load()
    result = checked(record.result(problem))
    by_suffix = {suffix: render(result, Path(f"plan{suffix}")) for suffix in suffixes}
    answer = Answer(summary=summary(result, "Done" if record.finished else "So far"), by_suffix=by_suffix)
    print(ANSWER + answer.model_dump_json())
