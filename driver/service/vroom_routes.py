"""VROOM's protocol, as vroom-express and openrouteservice have it."""

import asyncio
import json
from collections.abc import Awaitable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from fastapi import APIRouter, Request, Response

from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.service.options import ServiceOptions
from vrptw_islands.driver.service.pool import Needs, Pool
from vrptw_islands.driver.service.refusals import RefusalError
from vrptw_islands.driver.service.worker import Worker
from vrptw_islands.driver.vroom_protocol import Call
from vrptw_islands.islands.model.errors import TooLargeError
from vrptw_islands.islands.model.spelling import spelled_as_flags

SHORT_SECONDS, SHORT_BYTES = 1.0, 2_000_000
_PATHS = ("/", "/optimization", "/optimization/", "/vroom/v0", "/vroom/v0/", "/solve", "/plan")

Value = TypeVar("Value")


@dataclass(frozen=True)
class VroomJob:
    body: bytes
    may_be_long: bool = False
    is_plan_mode: bool = False

    def run(self, worker: Worker) -> bytes | None:
        """None if it is too long for its place, which is known only once it is parsed."""
        call, limits, travel = Call.of(Path("request"), self.body), worker.options.limits, worker.options.travel
        if self.is_plan_mode:
            call.request.options.plan_mode = True
        if call.tasks > limits.stops or len(call.request.vehicles) > limits.stops:
            raise TooLargeError(f"this server takes at most {limits.stops:,} stops, and as many vehicles")
        if (call.request.options.limit or 0.0) > limits.seconds:
            raise TooLargeError(f"options.l is above this server's limit of {limits.seconds:g} s")
        if call.seconds > SHORT_SECONDS and not self.may_be_long:
            return None
        call = replace(call, most_seconds=limits.seconds, most_islands=worker.most_islands)
        with spelled_as_flags():
            reply = call.answer(ReadOptions(roads=travel.roads, speed=travel.speed), worker.search)
        return json.dumps(reply, separators=(",", ":")).encode()


def vroom_routes(pool: Pool, options: ServiceOptions) -> APIRouter:
    router = APIRouter(include_in_schema=False)
    has_map_file = any(Path(source).is_absolute() for source in (options.travel.roads or {}).values())

    async def answer(job: VroomJob) -> bytes:
        reply = await pool.do(job, Needs(is_long=job.may_be_long, is_local=has_map_file))
        return reply or await answer(replace(job, may_be_long=True))

    async def solve(request: Request) -> Response:
        body = await request.body()
        job = VroomJob(body, may_be_long=len(body) > SHORT_BYTES, is_plan_mode=request.scope["path"] == "/plan")
        return Response(await while_connected(request, answer(job)), media_type="application/json")

    async def health() -> Response:
        return Response(status_code=200 if pool.is_ready else 500, media_type="application/json")

    for path in _PATHS:
        router.add_api_route(path, solve, methods=["POST"])
    router.add_api_route("/health", health, methods=["GET", "HEAD"])
    return router


async def while_connected(request: Request, work: Awaitable[Value]) -> Value:
    """A client that hangs up frees its worker. The body must have been read."""

    async def hang_up() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    task, listener = asyncio.ensure_future(work), asyncio.ensure_future(hang_up())
    try:
        await asyncio.wait([task, listener], return_when=asyncio.FIRST_COMPLETED)
        if not task.done():
            raise RefusalError(400, "the client has hung up")
        return task.result()
    finally:
        task.cancel()
        listener.cancel()
