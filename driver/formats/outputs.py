"""Write a result in the format that a file's suffix names."""

from collections.abc import Callable
from pathlib import Path

from pydantic import BaseModel

from driver.formats.files import require_writable, write_atomically
from driver.formats.plans import RESULT_FORMAT
from driver.result import Improvement, Result
from islands.errors import InputError
from islands.problem import Rounding, StopId
from islands.settings import Objective, Preset


class ResultRecord(BaseModel):
    format_version: int = RESULT_FORMAT
    instance: str
    vehicles: int
    distance: float
    routes: list[list[StopId]]
    fleet_bound: int
    objective: Objective
    rounding: Rounding
    preset: Preset
    scheme: str
    interval: int
    islands: int
    seed: int
    generations: int
    migrations: int
    searching_share: float
    elapsed: float
    interrupted: bool
    history: list[Improvement]


def as_json(result: Result) -> str:
    record = ResultRecord(
        instance=result.problem.name,
        rounding=result.problem.rounding,
        **result.settings.model_dump(include={"objective", "preset", "scheme", "interval"}),
        **{name: getattr(result, name) for name in ResultRecord.model_fields if hasattr(result, name)},
    )
    return record.model_dump_json() + "\n"


def as_sol(result: Result) -> str:
    routes = [f"Route #{number}: {' '.join(map(str, route))}\n" for number, route in enumerate(result.stops, 1)]
    return "".join(routes) + f"Cost {result.distance:.2f}\n"


_WRITERS: dict[str, Callable[[Result], str | bytes]] = {".sol": as_sol, ".json": as_json}


def require_savable(path: Path) -> None:
    _writer(path)
    require_writable(path)


def render(result: Result, path: Path) -> bytes:
    content = _writer(path)(result)
    return content.encode() if isinstance(content, str) else content


def save(result: Result, path: Path) -> None:
    require_savable(path)
    write_atomically(path, render(result, path))


def _writer(path: Path) -> Callable[[Result], str | bytes]:
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: the name must end in {' or '.join(_WRITERS)}, which chooses the format")
    return _WRITERS[path.suffix.lower()]
