"""`serve`."""

import os
from functools import partial
from pathlib import Path
from typing import Annotated

from platformdirs import user_data_path

from vrptw_islands.driver.commands.delivery import tell
from vrptw_islands.driver.commands.options import in_group
from vrptw_islands.driver.commands.signals import interrupt_on_signals
from vrptw_islands.driver.inputs.roads.profiles import PROFILE_CALLED
from vrptw_islands.driver.inputs.roads.sources import by_profile, is_url, roads_at, router_for
from vrptw_islands.driver.service.options import TOKEN_VARIABLE, Limits, ServiceOptions, Tiles, Travel
from vrptw_islands.islands.model.errors import InputError

_GROUPS = ("The server", "Travel", "The page", "Access", "Limits")
_server, _legs, _page, _access, _limit = (partial(in_group, each) for each in _GROUPS)

Roads = Annotated[
    list[str] | None,
    _legs("An .osm.pbf map for all profiles, or a router for one: car by default. Repeatable.", "[PROFILE=]FILE|URL"),
]
Speed = Annotated[float | None, _legs("For straight lines, where there are no roads.", "KM/H", min=0.001)]


def serve(
    host: Annotated[str, _server(f"Beyond loopback, it needs a token in {TOKEN_VARIABLE}.")] = ServiceOptions.host,
    port: Annotated[int, _server("0 takes any that is free.", min=0, max=65535)] = ServiceOptions.port,
    workers: Annotated[int | None, _server("Default: one per CPU.", "N", min=1, max=10_000)] = None,
    address: Annotated[str | None, _server("Use a running Ray: auto, or its head's.", "HOST:PORT")] = None,
    data_dir: Annotated[Path | None, _server("Where plans are kept. Default: the user's data folder.", "DIR")] = None,
    roads: Roads = None,
    speed: Speed = None,
    tiles: Annotated[str | None, _page("The map's background, with {z}, {x} and {y}. Default: none.", "URL")] = None,
    tiles_credit: Annotated[str, _page("Whom the map thanks for those.", "TEXT")] = "",
    allow_origin: Annotated[list[str] | None, _access("A site whose pages may call it. Repeatable.", "URL")] = None,
    allow_host: Annotated[list[str] | None, _access("A further name that it goes by. Repeatable.", "NAME")] = None,
    max_body: Annotated[float, _limit("Of a request, in MB.", "MB", min=0.001)] = Limits.megabytes,
    max_stops: Annotated[int, _limit("Of a problem.", "N", min=1)] = Limits.stops,
    max_time: Annotated[float, _limit("Of a search.", "SECONDS", min=0.01, max=1e9)] = Limits.seconds,
    max_queue: Annotated[int, _limit("Requests that wait for a worker.", "N", min=0)] = Limits.queue,
    max_plans: Annotated[int, _limit("That are stored, and as many problems.", "N", min=1)] = Limits.plans,
) -> None:
    """Serve the planner's page, our own API, and VROOM's protocol."""
    from vrptw_islands.driver.service.server import serve as run_server  # FastAPI is slow to import

    interrupt_on_signals()
    options = ServiceOptions(
        data_dir=(data_dir or user_data_path("vrptw-islands")).expanduser().resolve(),
        host=host,
        port=port,
        workers=workers,
        address=address,
        travel=Travel(_prepared(routers_in(roads or [])), speed),
        limits=Limits(max_body, max_stops, max_time, max_queue, max_plans),
        tiles=None if tiles is None else Tiles(tiles, tiles_credit),
        origins=tuple(origin.rstrip("/").lower() for origin in allow_origin or ()),
        hosts=tuple(allow_host or ()),
        token=os.environ.pop(TOKEN_VARIABLE, "").strip() or None,  # so that no worker inherits it
    )
    run_server(options, tell)


def routers_in(choices: list[str]) -> dict[str, str]:
    """By profile. One OSRM has only one profile, so a bare URL of it is not given to others."""
    found = {}
    for name, source in (each for choice in choices for each in by_profile(choice).items()):
        if not is_url(source):
            if name and name not in PROFILE_CALLED:
                raise InputError(f"--roads: a map file has the profiles car, truck, bicycle and foot, not {name}")
            source = roads_at(source, "car").source
        found[name or ("car" if source.lower().startswith("http") else "")] = source
    return found


def _prepared(routers: dict[str, str]) -> dict[str, str] | None:
    """A map takes long to prepare, and no client should wait for that."""
    for name, source in routers.items():
        if not is_url(source):
            router_for(roads_at(source, PROFILE_CALLED.get(name, "car")), tell)
    return routers or None
