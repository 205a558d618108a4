"""The options that commands share."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from vrptw_islands.driver.commands.delivery import tell
from vrptw_islands.driver.inputs.config import read_choices
from vrptw_islands.driver.inputs.instances import read_instance
from vrptw_islands.driver.inputs.options import DecimalMark, ReadOptions
from vrptw_islands.driver.outputs.writers import require_savable
from vrptw_islands.driver.runs.initial import stops_of
from vrptw_islands.islands.model.checker import Routes
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Problem, Rounding
from vrptw_islands.islands.settings import Objective, Preset
from vrptw_islands.schemes import SCHEMES

Instance = Annotated[Path, Argument(help="A table of orders (CSV, TSV or xlsx), or a Solomon or VRPLIB file.")]
Outs = Annotated[
    list[Path] | None, Option(help="Write the plan as .sol, .json, .csv, .geojson, .png, .svg or .html. Repeatable.")
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object instead of text.")]

_SETTINGS = ("time_limit", "generations", "patience", "islands", "scheme", "interval", "preset", "seed", "objective")


def _about_input(text: str, **limits: Any) -> Any:
    return Option(help=text, rich_help_panel="The problem", **limits)


@dataclass(frozen=True)
class FileOptions:
    capacity: Annotated[float | None, _about_input("What one vehicle holds.")] = None
    vehicles: Annotated[int | None, _about_input("The most vehicles that may be used.", min=1)] = None
    speed: Annotated[float | None, _about_input("In km/h. Distances are then km, and times minutes.")] = None
    depot: Annotated[str | None, _about_input("Its id. Default: the row called depot, else the first.")] = None
    distances: Annotated[Path | None, _about_input("A matrix: CSV, .npy, or an OSRM table reply.")] = None
    durations: Annotated[Path | None, _about_input("The same for travel times. One alone serves as both.")] = None
    rounding: Annotated[Rounding | None, _about_input("Of straight-line legs. Default: exact.")] = None
    sheet: Annotated[str | None, _about_input("The workbook's sheet that holds the orders.")] = None
    encoding: Annotated[str | None, _about_input("Of files that are not Unicode, such as cp1250.")] = None
    decimal: Annotated[DecimalMark | None, _about_input("The decimal mark, where 1,234 is ambiguous.")] = None
    out: Outs = None
    json: AsJson = False

    @property
    def outs(self) -> list[Path]:
        return self.out or []

    def read(self, instance: Path, other_inputs: Sequence[Path] = ()) -> Problem:
        inputs = {path.resolve() for path in (instance, self.distances, self.durations, *other_inputs) if path}
        for path in self.outs:
            if path.resolve() in inputs:
                raise InputError(f"{path}: this is one of the inputs, and would be overwritten")
        problem = read_instance(
            instance, ReadOptions(**{each.name: getattr(self, each.name) for each in fields(ReadOptions)})
        )
        for note in problem.notes:
            tell(note)
        return problem

    def require_savable(self, problem: Problem) -> None:
        for path in self.outs:
            require_savable(path, problem)


@dataclass(frozen=True)
class SearchOptions(FileOptions):
    time_limit: Annotated[str | None, Option(help="Such as 90, 5m or 11h. Default: until converged, or 60 s.")] = None
    generations: Annotated[int | None, Option(help="Without a time limit, a seed repeats the run.")] = None
    patience: Annotated[str | None, Option(help="End early, after this long without a better plan.")] = None
    islands: Annotated[int | None, Option(help="Default: one per CPU. 1 runs without Ray.")] = None
    scheme: Annotated[str | None, Option(help=f"How islands co-operate: {', '.join(SCHEMES)}. Default: auto.")] = None
    interval: Annotated[int | None, Option(help="Generations between co-operations.")] = None
    preset: Annotated[Preset | None, Option(help="Default: auto. The paper's values need hours.")] = None
    config: Annotated[Path | None, Option(help="A TOML file of settings.")] = None
    seed: Annotated[int | None, Option(help="Default: drawn at random, and reported.")] = None
    objective: Annotated[Objective | None, Option(help="Default: vehicles, then distance.")] = None
    initial: Annotated[Path | None, Option(help="A plan to start from. It may be partial.")] = None

    def choices(self) -> dict[str, Any]:
        return read_choices(self.config, {name: getattr(self, name) for name in _SETTINGS})

    def initial_stops(self, problem: Problem) -> Routes | None:
        return None if self.initial is None else stops_of(self.initial, problem, tell, self.encoding)


def with_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of the command's `options` parameter in its place."""
    own = inspect.signature(command).parameters
    kind = own["options"].annotation
    shared = inspect.signature(kind).parameters
    parameters = [each for name in own for each in (shared.values() if name == "options" else [own[name]])]

    @wraps(command)
    def expanded(**given: Any) -> None:
        command(options=kind(**{name: given.pop(name) for name in shared}), **given)

    expanded.__dict__["__signature__"] = inspect.Signature(parameters)
    expanded.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return expanded
