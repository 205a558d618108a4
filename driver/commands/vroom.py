"""`vroom`: VROOM's own command, with its flags, its standard input and output, and its exit statuses."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from vrptw_islands.driver.api import follow
from vrptw_islands.driver.cluster.release import release
from vrptw_islands.driver.commands.delivery import tell
from vrptw_islands.driver.commands.serve import Roads, Speed, routers_in
from vrptw_islands.driver.commands.signals import interrupt_on_signals
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.text import read_bytes
from vrptw_islands.driver.inputs.vroom.request import Options
from vrptw_islands.driver.outputs.files import require_writable, write_atomically
from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.runs.progress import Display
from vrptw_islands.driver.runs.request import RunRequest
from vrptw_islands.driver.runs.run import Run
from vrptw_islands.driver.vroom_protocol import Call, error_reply
from vrptw_islands.islands.model.errors import InputError, IslandsError, RoutingError
from vrptw_islands.islands.search.route_models import GENERAL
from vrptw_islands.islands.search.warmup import load_kernels

_PREFIXES = {"osrm": "", "ors": "ors+", "valhalla": "valhalla+"}
_HOST, _PORT = "127.0.0.1", "5000"


def vroom(
    request: Annotated[str | None, typer.Argument(help="The JSON itself. Default: standard input.")] = None,
    source: Annotated[Path | None, Option("--input", "-i", help="Read the request from this file.")] = None,
    output: Annotated[Path | None, Option("--output", "-o", help="Write the reply to this file.")] = None,
    geometry: Annotated[bool, Option("--geometry", "-g", help="Add geometry and distances.")] = False,
    plan_mode: Annotated[bool, Option("--choose-eta", "-c", help="Time the given steps, with violations.")] = False,
    limit: Annotated[str | None, Option("--limit", "-l", help="The most seconds, loading included.")] = None,
    threads: Annotated[int, Option("--threads", "-t", min=0, help="The most islands, for 12 s or more.")] = 4,
    explore: Annotated[int, Option("--explore", "-x", min=0, help="The effort, from 0 to 5.")] = 5,
    router: Annotated[str, Option("--router", "-r", help="osrm, ors or valhalla.")] = "osrm",
    hosts: Annotated[list[str] | None, Option("--host", "-a", help="PROFILE:HOST, with any path.")] = None,
    ports: Annotated[list[str] | None, Option("--port", "-p", help="PROFILE:PORT.")] = None,
    version: Annotated[bool, Option("--version", "-v", help="Show the version.")] = False,
    roads: Roads = None,
    speed: Speed = None,
) -> None:
    """Answer one request as VROOM's command does."""
    if version:
        return print(f"vrptw-islands {release()}")
    interrupt_on_signals()
    try:
        if output is not None:
            require_writable(output)
        flags = Options.model_validate(
            {"g": geometry, "c": plan_mode, "l": _seconds(limit), "t": threads, "x": explore}
        )
        routers = _routers(router, hosts or [], ports or [], is_only_source=not roads and speed is None)
        options = ReadOptions(roads=routers | routers_in(roads or []) or None, speed=speed, say=tell)
        text = read_bytes(source) if source else request or sys.stdin.buffer.read()
        if not plan_mode:
            load_kernels(tell, model=GENERAL)
        reply = Call.of(source or Path("request"), text, flags).answer(options, _search)
    except IslandsError as error:
        reply = error_reply(error)
        tell(f"[Error] {error}")
    _deliver(json.dumps(reply) + "\n", output)
    raise typer.Exit(reply["code"])


def _seconds(limit: str | None) -> float | None:
    try:
        return None if limit is None else float(limit)
    except ValueError:
        raise InputError(f"-l is a number of seconds, not {limit!r}") from None


def _routers(router: str, hosts: list[str], ports: list[str], is_only_source: bool) -> dict[str, str]:
    """By profile. As in VROOM, cars have one on this machine unless anything else is said."""
    if router not in _PREFIXES:
        kind = RoutingError if router == "libosrm" else InputError
        raise kind(f"the router is osrm, ors or valhalla, not {router}. For a map file, give --roads")
    host_of, port_of = ({name or "car": value for name, _, value in map(_split, each)} for each in (hosts, ports))
    found = {}
    for name in (*host_of, *port_of, *["car"] * is_only_source):
        (host, slash, path), port = host_of.get(name, _HOST).partition("/"), port_of.get(name, _PORT)
        scheme, host = "https" if port == "443" else "http", _HOST if host == "0.0.0.0" else host
        found[name] = f"{_PREFIXES[router]}{scheme}://{host}:{port}{slash}{path}"
    return found


def _split(choice: str) -> tuple[str, str, str]:
    return choice.partition(":") if ":" in choice else ("", "", choice)


def _search(request: RunRequest, elapsed: float) -> Result:
    display = Display(request.settings, quiet=True)
    run = Run(request, display, elapsed)
    try:
        return follow(run, display)
    finally:
        run.close()


def _deliver(reply: str, output: Path | None) -> None:
    """If the file cannot be written, the reply is not lost."""
    try:
        if output is not None:
            return write_atomically(output, reply)
    except InputError as error:
        tell(f"[Error] {error}")
    return print(reply, end="")
