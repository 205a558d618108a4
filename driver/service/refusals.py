"""Every failure as a reply: a status, and a body that has VROOM's `code` and a text."""

import json
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel, Field
from starlette.responses import Response

from vrptw_islands.driver.vroom_protocol import BAD_INPUT, INTERNAL, ROUTING, TOO_LARGE
from vrptw_islands.islands.model.errors import InputError, IslandsError, NoPlanError, RoutingError, TooLargeError


class Failure(BaseModel):
    code: int = Field(description="1 for a fault of ours, 2 for the request's, 3 for the roads', 4 for a limit.")
    error: str


class RefusalError(IslandsError):
    def __init__(self, status: int, message: str, code: int = BAD_INPUT) -> None:
        super().__init__(message)
        self.status, self.code = status, code


def refusal_of(error: IslandsError, is_vroom: bool) -> RefusalError:
    if isinstance(error, RefusalError):
        return error
    if isinstance(error, TooLargeError):
        return RefusalError(413, str(error), TOO_LARGE)
    if isinstance(error, RoutingError):
        return RefusalError(500 if is_vroom else 424, str(error), ROUTING)
    if isinstance(error, InputError | NoPlanError):
        return RefusalError(400 if is_vroom else 422, str(error))
    return RefusalError(500 if is_vroom else 503, str(error), INTERNAL)


def reply_to(refusal: RefusalError, **further: Any) -> Response:
    headers = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}}.get(refusal.status)
    body = json.dumps({"code": refusal.code, "error": str(refusal), **further})
    return Response(body, refusal.status, headers, "application/json")


def without_folders(text: str, folders: Iterable[object]) -> str:
    for folder in folders:
        if len(name := str(folder)) > 1:
            text = text.replace(f"{name}/", "").replace(name, "a folder of the server")
    return text
