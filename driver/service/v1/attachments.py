"""A file as a reply, which a browser saves and never runs."""

from typing import Any
from urllib.parse import quote

from fastapi import Response

_ANY_TYPE = "application/octet-stream"
ANY_FILE: dict[int | str, dict[str, Any]] = {200: {"content": {_ANY_TYPE: {}}}}


def attachment(content: bytes, name: str, media_type: str = _ANY_TYPE) -> Response:
    headers = {
        "Content-Disposition": f'attachment; filename="{quote(name, safe="")}"',
        "Content-Security-Policy": "sandbox",
        "X-Content-Type-Options": "nosniff",
    }
    return Response(content, headers=headers, media_type=media_type)
