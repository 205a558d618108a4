"""The planner's page: plain files, which hold no data and call `/v1` as any client does."""

from importlib.resources import files
from pathlib import Path

from fastapi import APIRouter, Response

from vrptw_islands.driver.outputs.report.templates import asset
from vrptw_islands.driver.service.options import ServiceOptions
from vrptw_islands.driver.service.refusals import RefusalError

_SHARED_WITH_THE_REPORT = ("labels.js", "steering.js", "drawing.css")
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def page_routes(options: ServiceOptions) -> APIRouter:
    router = APIRouter(include_in_schema=False)
    folder = Path(str(files(__package__))) / "page"
    own = (path for path in folder.rglob("*") if path.suffix in _MEDIA_TYPES)
    texts = {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in own}
    texts |= {f"report/{name}": asset(name) for name in _SHARED_WITH_THE_REPORT}
    images = "'self'" if options.tiles is None else f"'self' {options.tiles.site}"
    headers = {
        "Content-Security-Policy": f"default-src 'self'; img-src {images}; base-uri 'none'; frame-ancestors 'none'",
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-cache",
    }

    @router.get("/page/{name:path}")
    async def page_file(name: str) -> Response:
        if name not in texts:
            raise RefusalError(404, "the page has no such file")
        return Response(texts[name], headers=headers, media_type=_MEDIA_TYPES[Path(name).suffix])

    @router.get("/")
    async def page() -> Response:
        return await page_file("index.html")

    return router
