"""`/v1/problems`: send a problem, and see how it was read."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any

import fastapi
from fastapi import APIRouter, Depends, Form, Request, Response, UploadFile

from vrptw_islands.driver.inputs.json_files import parse_json, validated
from vrptw_islands.driver.inputs.problem_json.form import ProblemForm
from vrptw_islands.driver.service.pool import Needs
from vrptw_islands.driver.service.refusals import RefusalError, reply_to
from vrptw_islands.driver.service.v1.attachments import ANY_FILE, attachment
from vrptw_islands.driver.service.v1.desk import Desk
from vrptw_islands.driver.service.v1.jobs import Facts, FormJob
from vrptw_islands.driver.service.v1.kept import FILES, KeptProblem
from vrptw_islands.driver.service.v1.reading_job import ReadJob
from vrptw_islands.driver.service.v1.schemas import (
    KEY_PATTERN,
    ProblemInfo,
    ReadChoices,
    TrialReading,
    Unreadable,
    given_in,
)
from vrptw_islands.driver.service.vroom_routes import SHORT_BYTES, while_connected
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.spelling import Spelling

KeyInPath = Annotated[str, fastapi.Path(pattern=KEY_PATTERN)]

_JSON_FILE = "problem.json"
_LONGEST_NAME = 200  # bytes
_UNREADABLE: dict[int | str, dict[str, Any]] = {422: {"model": Unreadable}}
_OPTIONS_HELP = "The keywords of `read`, as a JSON object: see ReadChoices."


@dataclass(frozen=True)
class Sent:
    files: Mapping[str, str]  # their names, by role
    contents: Mapping[str, bytes]  # by name
    choices: Any
    spelling: Spelling = "keywords"


async def _sent_files(
    orders: UploadFile,
    fleet: UploadFile | None = None,
    depots: UploadFile | None = None,
    distances: UploadFile | None = None,
    durations: UploadFile | None = None,
    options: Annotated[str, Form(description=_OPTIONS_HELP)] = "{}",
    spelling: Annotated[Spelling, Form(description="How messages are to name an option.")] = "keywords",
) -> Sent:
    uploads = {"orders": orders, "fleet": fleet, "depots": depots, "distances": distances, "durations": durations}
    choices = validated(Path("options"), ReadChoices, parse_json(Path("options"), options))
    files: dict[str, str] = {}
    contents: dict[str, bytes] = {}
    for role, upload in uploads.items():
        if upload is not None:
            name, content = plain_name(upload.filename), await upload.read()
            if contents.setdefault(name, content) != content:
                raise InputError(f"two different files are both called {name}")
            files[role] = name
    return Sent(files, contents, choices, spelling)


SentFiles = Annotated[Sent, Depends(_sent_files)]


def problem_routes(desk: Desk) -> APIRouter:
    router = APIRouter(prefix="/problems", tags=["problems"])

    async def read(request: Request, sent: Sent, folder: Path, is_trial: bool) -> tuple[TrialReading, Facts]:
        kept = KeptProblem(folder, sent.files, given_in(sent.choices), sent.spelling)
        needs = Needs(is_long=sum(map(len, sent.contents.values())) > SHORT_BYTES)
        reading, facts = await while_connected(request, desk.pool.do(ReadJob(kept, sent.contents, is_trial), needs))
        reading.error = reading.error and desk.presentable(reading.error)
        return reading, facts

    async def add(request: Request, sent: Sent) -> Any:
        with desk.problems.new_key() as key:
            reading, facts = await read(request, sent, desk.problems.folder_of(key), is_trial=False)
            if reading.error is not None:
                return reply_to(RefusalError(422, reading.error), reading=reading.without_trial().model_dump())
            facts |= {"files": dict(sent.files), "options": sent.choices, "spelling": sent.spelling}
            return desk.problems.put(ProblemInfo(id=key, created=datetime.now(UTC), **facts))

    @router.post("", status_code=201, response_model=ProblemInfo, responses=_UNREADABLE)
    async def send_problem(problem: ProblemForm, request: Request) -> Any:
        """A whole problem in JSON."""
        return await add(request, Sent({"orders": _JSON_FILE}, {_JSON_FILE: await request.body()}, ReadChoices()))

    @router.post("/files", status_code=201, response_model=ProblemInfo, responses=_UNREADABLE)
    async def send_files(request: Request, sent: SentFiles) -> Any:
        """Any files that the command reads: workbooks, tables, benchmark files or JSON."""
        return await add(request, sent)

    @router.post("/readings")
    async def try_files(request: Request, sent: SentFiles) -> TrialReading:
        """How the same would be read, with every cell, and why not if it cannot be. Nothing is kept."""
        with desk.problems.new_key() as key:
            return (await read(request, sent, desk.problems.folder_of(key), is_trial=True))[0]

    @router.get("")
    async def list_problems() -> list[ProblemInfo]:
        """The newest first."""
        return desk.problems.all()

    @router.get("/{problem}")
    async def show_problem(problem: KeyInPath) -> ProblemInfo:
        """With how it was read."""
        return desk.problems[problem]

    @router.get("/{problem}/json", response_model=ProblemForm)
    async def problem_as_json(problem: KeyInPath, request: Request) -> Response:
        """With every rule, whatever it was read from."""
        text = await while_connected(request, desk.do(FormJob(desk.kept_problem(problem)), problem))
        return Response(text, media_type="application/json")

    @router.get("/{problem}/files/{role}", response_class=Response, responses=ANY_FILE)
    async def download_file(problem: KeyInPath, role: str) -> Response:
        """As it was sent."""
        kept = desk.kept_problem(problem)
        if role not in kept.files:
            raise RefusalError(404, f"this problem has only the files {', '.join(kept.files)}")
        return attachment((kept.folder / FILES / kept.files[role]).read_bytes(), kept.files[role])

    @router.delete("/{problem}", status_code=204)
    async def delete_problem(problem: KeyInPath) -> None:
        """Once it has no plan."""
        desk.delete_problem(problem)

    return router


def plain_name(name: str | None) -> str:
    if not name or name[0] in ".~" or "/" in name or "\\" in name or not name.isprintable():
        raise InputError(f"a file needs a plain name, with no folder and no dot or ~ in front, not {name!r}")
    if len(name.encode()) > _LONGEST_NAME:
        raise InputError(f"a file's name may have {_LONGEST_NAME} bytes at most")
    return name
