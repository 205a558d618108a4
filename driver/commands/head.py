"""What jobs run on the cluster's head. `submit` and `result` call these; people do not."""

import json
import os
from dataclasses import replace
from pathlib import Path

import typer

from vrptw_islands.driver.cluster.protocol import (
    ACCEPTED,
    ANSWER,
    REQUEST_FILE,
    Answer,
    Request,
    problem_file,
    run_dir_of,
)
from vrptw_islands.driver.cluster.release import other_release, release
from vrptw_islands.driver.commands.delivery import summary, tell
from vrptw_islands.driver.commands.search import search
from vrptw_islands.driver.commands.study import conduct
from vrptw_islands.driver.inputs.shown import showing
from vrptw_islands.driver.outputs.plan import ScoredPlan
from vrptw_islands.driver.outputs.writers import render
from vrptw_islands.driver.runs.request import new_request
from vrptw_islands.driver.runs.store.directory import RunDirectory
from vrptw_islands.driver.runs.store.excerpts import excerpt_of
from vrptw_islands.driver.runs.store.problems import read_problem
from vrptw_islands.driver.runs.store.record import TIGHTENED_RULES
from vrptw_islands.driver.runs.verification import checked
from vrptw_islands.driver.study import outputs as study_outputs
from vrptw_islands.driver.study.folder import StudyFolder
from vrptw_islands.driver.study.grid import NamedProblem
from vrptw_islands.driver.study.request import StudyRequest
from vrptw_islands.driver.study.standings import Standings
from vrptw_islands.islands.model.errors import ClusterError, NoPlanError
from vrptw_islands.islands.model.problem import Depart
from vrptw_islands.islands.settings import Settings

_JOB_CONFIG_VARIABLE = "RAY_JOB_CONFIG_JSON_ENV_VAR"

app = typer.Typer()


@app.command()
def run(sender_release: str) -> None:
    if sender_release != release():
        raise ClusterError(other_release(release(), sender_release))
    request = Request.model_validate_json(Path(REQUEST_FILE).read_bytes())
    run_dir = run_dir_of(request.job, request.run_dir)
    study = None if request.study is None else StudyRequest.model_validate(request.study)
    problems = [read_problem(Path(problem_file(index))) for index in range(len(study.names) if study else 1)]
    _leave_uploaded_folder()
    if study is not None:
        named = list(map(NamedProblem, study.names, problems))
        return conduct(StudyFolder(run_dir), study, named, "auto", accepted=f"{ACCEPTED}{run_dir}")
    with new_request(problems[0], Settings.of(request.settings), run_dir, address="auto") as run_request:
        tell(f"{ACCEPTED}{run_dir}")
        search(replace(run_request, initial=request.initial), hand_over=lambda _: None)


def _leave_uploaded_folder() -> None:
    """Ray would send it to every node, and may delete it from under the job as it does."""
    os.chdir(Path.home())
    if _JOB_CONFIG_VARIABLE in os.environ:
        os.environ[_JOB_CONFIG_VARIABLE] = json.dumps(
            json.loads(os.environ[_JOB_CONFIG_VARIABLE]) | {"runtime_env": {}}
        )


@app.command()
def fetch(
    job: str,
    suffixes: list[str],
    run_dir: str | None = None,
    depart: Depart | None = None,
    show: list[str] | None = None,
) -> None:
    folder = StudyFolder(run_dir_of(job, run_dir))
    answer = (
        _study_so_far(folder, suffixes) if folder.has_study else _plan_so_far(job, folder.path, suffixes, depart, show)
    )
    print(ANSWER + answer.model_dump_json())


def _study_so_far(folder: StudyFolder, suffixes: list[str]) -> Answer:
    spec = folder.spec()
    standings = Standings(spec, folder.outcomes(spec).values())
    known = (suffix for suffix in {*suffixes, study_outputs.PRINTED} if suffix.lower() in study_outputs.WRITERS)
    by_suffix = {suffix: study_outputs.render(standings, Path(f"study{suffix}")) for suffix in known}
    return Answer(summary=f"{study_outputs.summary(standings)}.", by_suffix=by_suffix, is_study=True)


def _plan_so_far(job: str, run_dir: Path, suffixes: list[str], depart: Depart | None, show: list[str] | None) -> Answer:
    directory = RunDirectory(run_dir)
    if not directory.has_run:
        raise NoPlanError(f"job {job} has no plan: there is no run in {directory.path} on the head")
    problem, record = directory.load()
    result = checked(record.result(showing(problem.departing(depart), show)), excused=TIGHTENED_RULES)
    said = summary(result, "Done" if record.finished else "So far")
    for fault in ScoredPlan.of(problem, result.stops).faults:
        said += f"\nNote: this plan is older than a rule that it breaks ({fault}). `islands resume` mends it."
    if problem.roads is not None:  # the map or the server is the laptop's
        return Answer(summary=said, by_suffix={}, excerpt=excerpt_of(result.problem, record))
    return Answer(summary=said, by_suffix={suffix: render(result, Path(f"plan{suffix}")) for suffix in suffixes})
