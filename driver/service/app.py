"""The server's routes, and how each failure is told."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from fastapi import APIRouter, FastAPI, Request, Response, Security
from fastapi.exceptions import RequestValidationError
from fastapi.security import HTTPBearer
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware

from vrptw_islands.driver.cluster.release import release
from vrptw_islands.driver.inputs.json_files import fault_in_words
from vrptw_islands.driver.service.guard import Guard
from vrptw_islands.driver.service.options import ServiceOptions
from vrptw_islands.driver.service.page_routes import page_routes
from vrptw_islands.driver.service.refusals import Failure, RefusalError, refusal_of, reply_to, without_folders
from vrptw_islands.driver.service.v1.desk import Desk
from vrptw_islands.driver.service.v1.guide_routes import guide_routes
from vrptw_islands.driver.service.v1.plan_routes import plan_routes
from vrptw_islands.driver.service.v1.problem_routes import problem_routes
from vrptw_islands.driver.service.vroom_routes import vroom_routes
from vrptw_islands.driver.vroom_protocol import INTERNAL
from vrptw_islands.islands.kernels.cache import cache_root
from vrptw_islands.islands.model.errors import IslandsError

_FAILURES: dict[int | str, dict[str, Any]] = {
    status: {"model": Failure, "description": description}
    for status, description in {
        400: "The body cannot be parsed.",
        401: "The token is missing or wrong.",
        403: "The Host or the Origin is foreign.",
        404: "There is no such problem or plan.",
        409: "It does not fit what is stored, or the store is full.",
        413: "It is beyond a limit on the body, the stops or the time.",
        422: "The input is wrong.",
        424: "The roads gave no legs.",
        429: "The queue is full.",
        503: "The server is shutting down, or its cluster has failed.",
    }.items()
}


def presenter(options: ServiceOptions) -> Callable[[str], str]:
    """It takes the server's own folders out of a message."""
    maps = [Path(source).parent for source in (options.travel.roads or {}).values() if Path(source).is_absolute()]
    folders = sorted([options.data_dir, cache_root(), Path.home(), *maps], key=lambda folder: -len(str(folder)))
    return partial(without_folders, folders=folders)


def app_for(desk: Desk, options: ServiceOptions) -> FastAPI:
    """It has no pages of documentation, since those would load their scripts from the network."""
    app = FastAPI(title="vrptw-islands", version=release(), docs_url=None, redoc_url=None, redirect_slashes=False)
    token = [Security(HTTPBearer(auto_error=False))] if options.token else []
    own = APIRouter(prefix="/v1", responses=_FAILURES, dependencies=token)
    own.include_router(problem_routes(desk))
    own.include_router(plan_routes(desk))
    own.include_router(guide_routes(options))
    app.include_router(own)
    app.include_router(page_routes(options))
    app.include_router(vroom_routes(desk.pool, options))

    async def tell(request: Request, error: Exception) -> Response:
        refusal = _refusal(error, is_vroom=not request.scope["path"].startswith("/v1/"))
        reply = reply_to(RefusalError(refusal.status, desk.presentable(str(refusal)), refusal.code))
        reply.headers.update(error.headers or {} if isinstance(error, HTTPException) else {})
        return reply

    for kind in (IslandsError, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, tell)
    app.add_middleware(Guard, options=options)
    if options.origins:
        app.add_middleware(CORSMiddleware, allow_origins=options.origins, allow_methods=["*"], allow_headers=["*"])
    return app


def _refusal(error: Exception, is_vroom: bool) -> RefusalError:
    if isinstance(error, IslandsError):
        return refusal_of(error, is_vroom)
    if isinstance(error, HTTPException):
        return RefusalError(error.status_code, str(error.detail))
    if isinstance(error, RequestValidationError):
        return RefusalError(422, ": ".join(fault_in_words(error.errors()[0])))
    return RefusalError(500, "the server met a fault of its own, and has logged it", INTERNAL)
