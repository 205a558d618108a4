"""The options that commands share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from driver.formats.config import read_choices
from driver.formats.instances import read_instance
from driver.formats.options import ReadOptions
from driver.formats.outputs import require_savable
from islands.errors import InputError
from islands.problem import Problem, Rounding
from islands.settings import Objective, Preset
from schemes import SCHEMES

Instance = Annotated[Path, Argument(help="A Solomon or VRPLIB file.")]
RoundingOption = Annotated[Rounding | None, Option(help="Of straight-line legs. Default: exact.")]
Vehicles = Annotated[int | None, Option(min=1, help="The most vehicles that may be used.")]
Capacity = Annotated[float | None, Option(help="What one vehicle holds.")]
Outs = Annotated[list[Path] | None, Option(help="Write the plan to a .sol or .json file. Repeatable.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object instead of text.")]

_SETTINGS = ("time_limit", "generations", "islands", "scheme", "interval", "preset", "seed", "objective")


@dataclass(frozen=True)
class SearchOptions:
    time_limit: Annotated[str | None, Option(help="Such as 90, 5m or 11h. Default: 60 s.")] = None
    generations: Annotated[int | None, Option(help="Without a time limit, a seed repeats the run.")] = None
    islands: Annotated[int | None, Option(help="Default: one per CPU. 1 runs without Ray.")] = None
    scheme: Annotated[str | None, Option(help=f"How islands co-operate: auto, {', '.join(SCHEMES)}.")] = None
    interval: Annotated[int | None, Option(help="Generations between co-operations.")] = None
    preset: Annotated[Preset | None, Option(help="Default: auto. The paper's values need hours.")] = None
    config: Annotated[Path | None, Option(help="A TOML file of settings.")] = None
    seed: Annotated[int | None, Option(help="Default: drawn at random, and reported.")] = None
    objective: Annotated[Objective | None, Option(help="Default: vehicles, then distance.")] = None
    rounding: RoundingOption = None
    vehicles: Vehicles = None
    capacity: Capacity = None
    out: Outs = None
    json: AsJson = False

    @property
    def outs(self) -> list[Path]:
        return self.out or []

    def choices(self) -> dict[str, Any]:
        return read_choices(self.config, {name: getattr(self, name) for name in _SETTINGS})

    def read(self, instance: Path) -> Problem:
        for path in self.outs:
            if path.resolve() == instance.resolve():
                raise InputError(f"{path}: this is the instance, and would be overwritten")
        return read_instance(instance, ReadOptions(self.capacity, self.vehicles, self.rounding))

    def require_savable(self) -> None:
        for path in self.outs:
            require_savable(path)


def with_search_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of the command's `options` parameter in its place."""
    shared, own = inspect.signature(SearchOptions).parameters, inspect.signature(command).parameters
    parameters = [each for name in own for each in (shared.values() if name == "options" else [own[name]])]

    @wraps(command)
    def expanded(**given: Any) -> None:
        command(options=SearchOptions(**{name: given.pop(name) for name in shared}), **given)

    expanded.__dict__["__signature__"] = inspect.Signature(parameters)
    expanded.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return expanded
