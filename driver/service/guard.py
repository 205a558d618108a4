"""What every request must pass: its host, its origin, the token, and the size of its body."""

import ipaddress
import secrets
import socket
from contextlib import suppress
from urllib.parse import urlsplit

from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from vrptw_islands.driver.service.options import TOKEN_VARIABLE, ServiceOptions, is_loopback
from vrptw_islands.driver.service.refusals import RefusalError, reply_to
from vrptw_islands.driver.vroom_protocol import TOO_LARGE


class Guard:
    def __init__(self, app: ASGIApp, options: ServiceOptions) -> None:
        self._app, self._options = app, options
        self._is_public = not is_loopback(options.host)
        own = [options.host, *options.hosts, *([socket.gethostname()] if self._is_public else [])]
        self._hosts = {name.lower() for name in own}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request = Request(scope, receive)
        try:
            self._require_own_site(request)
            self._require_token(request)
            pending: list[Message] = [{"type": "http.request", "body": await self._body_of(request)}]
        except RefusalError as refusal:
            return await reply_to(refusal)(scope, receive, send)
        except ClientDisconnect:
            return None

        async def replay() -> Message:
            return pending.pop() if pending else await receive()

        return await self._app(scope, replay, send)

    def _require_own_site(self, request: Request) -> None:
        """A page of another site can make a browser send requests here, also under a name that it controls."""
        host, origin = request.headers.get("host", "").lower(), request.headers.get("origin")
        if not self._is_own(host):
            raise RefusalError(403, "this server does not go by that Host. --allow-host names further ones")
        allowed = (f"http://{host}", f"https://{host}", *self._options.origins)
        if origin is not None and origin.lower() not in allowed and "*" not in allowed:
            raise RefusalError(403, "pages of that Origin may not call this server. --allow-origin lets them")

    def _is_own(self, host: str) -> bool:
        with suppress(ValueError):
            name = urlsplit(f"//{host}").hostname or ""
            if "@" not in host and (name in self._hosts or is_loopback(name)):
                return True
            return self._is_public and bool(ipaddress.ip_address(name))
        return False

    def _require_token(self, request: Request) -> None:
        token = self._options.token
        if token is None or is_open(request.method, request.scope["path"]):
            return
        header = request.headers.get("authorization", "")
        scheme, _, rest = header.partition(" ")
        given = (header, rest.strip() if scheme.lower() == "bearer" else "", request.query_params.get("api_key", ""))
        if not any(secrets.compare_digest(each.encode(errors="replace"), token.encode()) for each in given):
            fault = "the token is wrong" if any(given) else "this server needs a token"
            raise RefusalError(401, f"{fault}. Send its {TOKEN_VARIABLE} in the header Authorization: Bearer")

    async def _body_of(self, request: Request) -> bytes:
        megabytes, stated = self._options.limits.megabytes, request.headers.get("content-length", "")
        refusal = RefusalError(413, f"the body is above this server's limit of {megabytes:g} MB", TOO_LARGE)
        if stated.isdecimal() and int(stated) > megabytes * 1e6:
            raise refusal
        body = bytearray()
        async for chunk in request.stream():
            body += chunk
            if len(body) > megabytes * 1e6:
                raise refusal
        return bytes(body)


def is_open(method: str, path: str) -> bool:
    """To those who have no token."""
    return method in ("GET", "HEAD") and (path in ("/health", "/") or path.startswith("/page/"))
