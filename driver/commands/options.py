"""The options that commands share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from vrptw_islands.driver.commands.delivery import tell
from vrptw_islands.driver.inputs.added import AddedOrders
from vrptw_islands.driver.inputs.config import read_choices
from vrptw_islands.driver.inputs.declarations import Group
from vrptw_islands.driver.inputs.idle_options import idle
from vrptw_islands.driver.inputs.instances import read_added
from vrptw_islands.driver.inputs.options import DEPART_HELP, SHOW_HELP, ReadKeywords, ReadOptions
from vrptw_islands.driver.inputs.strictness import refuse_warnings
from vrptw_islands.driver.outputs.writers import heeds_show, require_savable
from vrptw_islands.driver.replanning.held_plans import HeldPlan, held, read_with, record_of
from vrptw_islands.driver.runs.initial import stops_of
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Depart, Problem
from vrptw_islands.islands.settings import Objective, Preset, Settings
from vrptw_islands.schemes import SCHEMES


def in_group(group: str, text: str, metavar: str | None = None, *names: str, **limits: Any) -> Any:
    return Option(*names, help=text, rich_help_panel=group, metavar=metavar, **limits)


_output, _effort, _method = (partial(in_group, group) for group in (Group.OUTPUT, "The run", "The algorithm"))

MOVED_ROADS = "Where the run's map file or OSRM server is now, to draw along the streets."
_OUT = "Write the plan as .xlsx, .html, .zip, .csv, .geojson, .png, .svg, .json, .vroom.json or .sol. Repeatable."

Instance = Annotated[
    Path, Argument(help="A table of orders (CSV, xlsx, xls or ods), a benchmark file, or VROOM's JSON.")
]
Outs = Annotated[list[Path] | None, _output(_OUT, "FILE")]
AsJson = Annotated[bool, _output("Print one JSON object instead of text.", None, "--json")]
StoredShow = Annotated[list[str] | None, _output(SHOW_HELP.replace("all", "as the run was begun"), "HEADER,...")]
StoredDepart = Annotated[Depart | None, _output(f"{DEPART_HELP} Default: as the run was begun.")]


@dataclass(frozen=True)
class ReadingOptions:
    reading: dict[str, Any]  # the values of the flags that `ReadKeywords` declares
    json: AsJson = False

    @property
    def keywords(self) -> ReadKeywords:
        typed = ReadKeywords(**self.reading)
        return replace(typed, capacity=_capacities(self.reading["capacity"]), columns=_columns(self.reading["columns"]))

    def refuse_if_strict(self, source: object, warnings: Sequence[str]) -> None:
        if self.keywords.strict:
            refuse_warnings(source, warnings)

    def heed(self, source: object, warnings: Iterable[object]) -> None:
        self.refuse_if_strict(source, texts := list(map(str, warnings)))
        for text in texts:
            tell(text)


@dataclass(frozen=True)
class FileOptions(ReadingOptions):
    out: Outs = None

    @property
    def outs(self) -> list[Path]:
        return self.out or []

    def read(self, instance: Path, other_inputs: Sequence[Path] = (), added: Sequence[AddedOrders] = ()) -> Problem:
        named = [value for value in self.reading.values() if isinstance(value, Path)]
        inputs = {path.resolve() for path in (instance, *named, *other_inputs)}
        for path in self.outs:
            if path.resolve() in inputs:
                raise InputError(f"{path}: this is one of the inputs, and would be overwritten")
        problem = read_with(instance, ReadOptions(**vars(self.keywords), say=tell, added=tuple(added)))
        for note in problem.notes:
            tell(note)
        return problem

    def read_plan(self, instance: Path, plan: Path, more: Sequence[Path] = ()) -> tuple[HeldPlan, list[AddedOrders]]:
        """With its day, and with the orders in `more`, which are also given by themselves."""
        encoding = self.keywords.encoding
        record, added = (
            record_of(plan, encoding),
            [read_added(path, ReadOptions(**vars(self.keywords))) for path in more],
        )
        problem = self.read(instance, [plan, *more], [*(record.added if record else ()), *added])
        found = held(problem, plan, encoding, added)
        self.require_savable(found.problem)
        self.heed(plan, found.given.notes)
        return found, added

    def require_savable(self, problem: Problem) -> None:
        for path in self.outs:
            require_savable(path, problem)
        if self.keywords.show is not None and not any(map(heeds_show, self.outs)):
            self.heed("--show", [idle("show", "no --out is a workbook, a report or a .zip")])


@dataclass(frozen=True)
class SearchOptions(FileOptions):
    time_limit: Annotated[str | None, _effort("Such as 90, 5m or 11h. Default: until converged, or 60 s.", "TIME")] = (
        None
    )
    patience: Annotated[str | None, _effort("End early, after this long without a better plan.", "TIME")] = None
    objective: Annotated[
        Objective | None, _effort("Default: cost if the fleet has any, else vehicles, then distance.")
    ] = None
    initial: Annotated[Path | None, _effort("A plan to start from. It may be partial.", "FILE")] = None
    seed: Annotated[int | None, _effort("Default: drawn at random, and reported.", "N")] = None
    islands: Annotated[int | None, _effort("Default: one per CPU. 1 runs without Ray.", "N")] = None
    generations: Annotated[int | None, _method("A limit. Without a time limit, a seed repeats the run.", "N")] = None
    scheme: Annotated[str | None, _method(f"How islands co-operate: {', '.join(SCHEMES)}. Default: auto.", "NAME")] = (
        None
    )
    interval: Annotated[int | None, _method("Generations between co-operations.", "N")] = None
    preset: Annotated[Preset | None, _method("Default: auto. The paper's values need hours.")] = None
    config: Annotated[Path | None, _method("A TOML file of settings.", "FILE")] = None
    verbose: Annotated[bool, _method("Also say which scheme was chosen, and why.", None, "--verbose")] = False

    def choices(self) -> dict[str, Any]:
        return read_choices(
            self.config, {name: getattr(self, name) for name in Settings.model_fields if hasattr(self, name)}
        )

    def initial_stops(self, problem: Problem) -> Routes | None:
        if self.initial is None:
            return None
        warnings: list[str] = []
        stops = stops_of(self.initial, problem, warnings.append, self.keywords.encoding)
        self.heed(self.initial, warnings)
        return stops


def _capacities(choices: list[str] | None) -> float | dict[str, float] | None:
    """Of several without names, the last counts."""
    limits = {}
    for choice in choices or []:
        name, _, amount = (part.strip() for part in choice.rpartition("="))
        try:
            limits[name] = float(amount)
        except ValueError:
            raise InputError(f"--capacity is a number, or NAME=NUMBER such as weight=1200, not {choice!r}") from None
    if "" in limits and len(limits) > 1:
        raise InputError("with several loads, each --capacity needs its column's name, as in weight=1200")
    return limits.get("", limits or None)


def _columns(choices: list[str] | None) -> dict[str, str]:
    columns: dict[str, str] = {}
    for choice in choices or []:
        field, mark, header = (part.strip() for part in choice.partition("="))
        if not mark:
            raise InputError(f"--column is FIELD=HEADER, such as demand=Weight, not {choice!r}")
        if columns.setdefault(field.lower(), header) != header:
            raise InputError(f"--column names two columns for the {field}, but a stop has only one")
    return columns
