"""What a client can ask before it has a problem: the server's settings, the fields, and files to start from."""

from functools import cache
from importlib.resources import files
from typing import Literal

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from vrptw_islands.driver.inputs.fields import FLEET_FIELDS, OF_THE_FLEET, ORDER_FIELDS
from vrptw_islands.driver.outputs.workbooks.template import template
from vrptw_islands.driver.service.options import Limits, ServiceOptions, Tiles
from vrptw_islands.driver.service.v1.attachments import ANY_FILE, attachment


class Guide(BaseModel):
    has_roads: bool
    speed: float | None = Field(description="For straight lines, where a problem says nothing.")
    tiles: Tiles | None
    limits: Limits
    fields: dict[str, str] = Field(description="What each holds, by its name in the option `columns`.")


def guide_routes(options: ServiceOptions) -> APIRouter:
    router = APIRouter(tags=["guide"])
    fields = {name: field.help for name, field in ORDER_FIELDS.items()}
    fields |= {OF_THE_FLEET + name: field.help for name, field in FLEET_FIELDS.items()}
    made_template = cache(template)

    @router.get("/guide")
    def show_guide() -> Guide:
        """How this server was started, and what a column can be taken for."""
        travel = options.travel
        return Guide(
            has_roads=bool(travel.roads), speed=travel.speed, tiles=options.tiles, limits=options.limits, fields=fields
        )

    @router.get("/examples/{name}", response_class=Response, responses=ANY_FILE)
    def download_example(name: Literal["template.xlsx", "day.csv", "fleet.csv"]) -> Response:
        """A workbook to fill in, or the orders and the fleet of an example day."""
        if name == "template.xlsx":
            return attachment(made_template(), name)
        return attachment(files(__package__).joinpath("examples", name).read_bytes(), name)

    return router
