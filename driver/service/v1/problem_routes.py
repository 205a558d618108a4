"""`/v1/problems`: send a problem, and see how it was read."""

from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any

import fastapi
from fastapi import APIRouter, Form, Request, Response, UploadFile

from vrptw_islands.driver.inputs.json_files import parse_json, validated
from vrptw_islands.driver.inputs.problem_json.form import ProblemForm
from vrptw_islands.driver.service.pool import Needs
from vrptw_islands.driver.service.refusals import RefusalError, reply_to
from vrptw_islands.driver.service.v1.desk import Desk
from vrptw_islands.driver.service.v1.jobs import FormJob, ReadJob
from vrptw_islands.driver.service.v1.kept import KeptProblem
from vrptw_islands.driver.service.v1.schemas import KEY_PATTERN, ProblemInfo, ReadChoices, Unreadable
from vrptw_islands.driver.service.vroom_routes import SHORT_BYTES, while_connected
from vrptw_islands.islands.model.errors import InputError

KeyInPath = Annotated[str, fastapi.Path(pattern=KEY_PATTERN)]

_LONGEST_NAME = 200  # bytes
_UNREADABLE: dict[int | str, dict[str, Any]] = {422: {"model": Unreadable}}
_OPTIONS_HELP = "The keywords of `read`, as a JSON object: see ReadChoices."


def problem_routes(desk: Desk) -> APIRouter:
    router = APIRouter(prefix="/problems", tags=["problems"])

    async def add(request: Request, files: Mapping[str, str], contents: Mapping[str, bytes], choices: Any) -> Any:
        with desk.problems.new_key() as key:
            kept = KeptProblem(desk.problems.folder_of(key), files, choices.model_dump(exclude_none=True))
            needs = Needs(is_long=sum(map(len, contents.values())) > SHORT_BYTES)
            facts = await while_connected(request, desk.pool.do(ReadJob(kept, contents), needs))
            if "error" in facts:
                refusal = RefusalError(422, desk.presentable(facts["error"]))
                return reply_to(refusal, reading=facts["reading"].model_dump())
            return desk.problems.put(
                ProblemInfo(id=key, created=datetime.now(UTC), files=dict(files), options=choices, **facts)
            )

    @router.post("", status_code=201, response_model=ProblemInfo, responses=_UNREADABLE)
    async def send_problem(problem: ProblemForm, request: Request) -> Any:
        """A whole problem in JSON."""
        return await add(request, {"orders": "problem.json"}, {"problem.json": await request.body()}, ReadChoices())

    @router.post("/files", status_code=201, response_model=ProblemInfo, responses=_UNREADABLE)
    async def send_files(
        request: Request,
        orders: UploadFile,
        fleet: UploadFile | None = None,
        depots: UploadFile | None = None,
        distances: UploadFile | None = None,
        durations: UploadFile | None = None,
        options: Annotated[str, Form(description=_OPTIONS_HELP)] = "{}",
    ) -> Any:
        """Any files that the command reads: workbooks, tables, benchmark files or JSON."""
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
        return await add(request, files, contents, choices)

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
