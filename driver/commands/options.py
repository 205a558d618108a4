"""The options that commands share."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from vrptw_islands.driver.commands.delivery import tell
from vrptw_islands.driver.inputs.cells.numbers import DecimalMark
from vrptw_islands.driver.inputs.config import read_choices
from vrptw_islands.driver.inputs.fields import ORDER_FIELDS
from vrptw_islands.driver.inputs.instances import read_instance
from vrptw_islands.driver.inputs.options import ReadOptions, WindowUnit
from vrptw_islands.driver.outputs.writers import require_savable
from vrptw_islands.driver.runs.initial import stops_of
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.problem import Depart, Problem, Rounding
from vrptw_islands.islands.model.roads import Profile
from vrptw_islands.islands.settings import Objective, Preset
from vrptw_islands.schemes import SCHEMES

_SETTINGS = ("time_limit", "generations", "patience", "islands", "scheme", "interval", "preset", "seed", "objective")


def in_group(group: str, text: str, metavar: str | None = None, *names: str, **limits: Any) -> Any:
    return Option(*names, help=text, rich_help_panel=group, metavar=metavar, **limits)


_fleet, _travel, _table, _output, _effort, _method = (
    partial(in_group, group)
    for group in ("Vehicles and the depot", "Travel", "Reading the table", "Output", "The run", "The algorithm")
)

MOVED_ROADS = "Where the run's map file or OSRM server is now, to draw along the streets."
_OUT = "Write the plan as .xlsx, .html, .csv, .geojson, .png, .svg, .json, .vroom.json or .sol. Repeatable."
_DEPART = "Leave when the depot opens, or as late as shortens the day."
_COLUMN = (
    f"Take this column for the field, or none with FIELD=. Repeatable. The fields: {', '.join(ORDER_FIELDS)}, "
    "and fleet.FIELD for the fleet's."
)
_CAPACITY = "What one vehicle holds. For several loads, repeat it with each column's name: weight=1200."

Instance = Annotated[
    Path, Argument(help="A table of orders (CSV, xlsx, xls or ods), a benchmark file, or VROOM's JSON.")
]
Outs = Annotated[list[Path] | None, _output(_OUT, "FILE")]
AsJson = Annotated[bool, _output("Print one JSON object instead of text.", None, "--json")]
StoredDepart = Annotated[Depart | None, _output(f"{_DEPART} Default: as the run was begun.")]


@dataclass(frozen=True)
class FileOptions:
    fleet: Annotated[Path | None, _fleet("A table with a row for each vehicle, or kind of vehicle.", "FILE")] = None
    capacity: Annotated[list[str] | None, _fleet(_CAPACITY, "[NAME=]LOAD")] = None
    vehicles: Annotated[int | None, _fleet("The most vehicles that may be used.", "N", min=1)] = None
    open_routes: Annotated[bool, _fleet("Routes end at their last stop.", None, "--open-routes")] = False
    max_duration: Annotated[str | None, _fleet("Of a route, such as 480, 8h or 7:30.", "TIME")] = None
    max_distance: Annotated[float | None, _fleet("Of a route.", "LENGTH")] = None
    max_stops: Annotated[int | None, _fleet("On a route.", "N", min=1)] = None
    reload: Annotated[bool, _fleet("A vehicle may come back to the depot for more.", None, "--reload")] = False
    allow_unserved: Annotated[bool, _fleet("Serve as much as can be, and name the rest.", None, "--allow-unserved")] = (
        False
    )
    depot: Annotated[str | None, _fleet("Its id. Default: the row marked as depot, else the first.", "ID")] = None
    depot_at: Annotated[str | None, _fleet("Where the depot is, if no row says so.", "LAT,LON")] = None
    depots: Annotated[Path | None, _fleet("A table of depots. Without --fleet, --depot picks one.", "FILE")] = None
    speed: Annotated[float | None, _travel("In km/h. Distances are then km, and times minutes.", "KM/H")] = None
    roads: Annotated[str | None, _travel("Real streets: an .osm.pbf map, or your own OSRM.", "FILE|URL")] = None
    profile: Annotated[Profile | None, _travel("Who uses those streets. Default: car.")] = None
    distances: Annotated[Path | None, _travel("A matrix: CSV, .npy, or an OSRM table reply.", "FILE")] = None
    durations: Annotated[Path | None, _travel("The same for travel times. One alone serves as both.", "FILE")] = None
    rounding: Annotated[Rounding | None, _travel("Of straight-line legs. Default: exact.")] = None
    column: Annotated[list[str] | None, _table(_COLUMN, "FIELD=HEADER")] = None
    window_unit: Annotated[WindowUnit | None, _table("What bare numbers in windows are. Default: min.")] = None
    sheet: Annotated[str | None, _table("The workbook's sheet that holds the orders.", "NAME")] = None
    encoding: Annotated[str | None, _table("Of files that are not Unicode, such as cp1250.", "NAME")] = None
    decimal: Annotated[DecimalMark | None, _table("The decimal mark, where 1,234 is ambiguous.")] = None
    out: Outs = None
    depart: Annotated[Depart | None, _output(f"{_DEPART} Default: early, or late for a fleet.")] = None
    json: AsJson = False

    @property
    def outs(self) -> list[Path]:
        return self.out or []

    def read(self, instance: Path, other_inputs: Sequence[Path] = ()) -> Problem:
        inputs = {
            path.resolve()
            for path in (instance, self.distances, self.durations, self.depots, self.fleet, *other_inputs)
            if path
        }
        for path in self.outs:
            if path.resolve() in inputs:
                raise InputError(f"{path}: this is one of the inputs, and would be overwritten")
        given = {each.name: getattr(self, each.name) for each in fields(ReadOptions) if hasattr(self, each.name)}
        given["capacity"] = self.capacities
        problem = read_instance(instance, ReadOptions(**given, columns=self._columns(), say=tell))
        for note in problem.notes:
            tell(note)
        return problem

    @property
    def capacities(self) -> float | dict[str, float] | None:
        """Of several without names, the last counts."""
        limits = {}
        for choice in self.capacity or []:
            name, _, amount = (part.strip() for part in choice.rpartition("="))
            try:
                limits[name] = float(amount)
            except ValueError:
                raise InputError(
                    f"--capacity is a number, or NAME=NUMBER such as weight=1200, not {choice!r}"
                ) from None
        if "" in limits and len(limits) > 1:
            raise InputError("with several loads, each --capacity needs its column's name, as in weight=1200")
        return limits.get("", limits or None)

    def _columns(self) -> dict[str, str]:
        columns: dict[str, str] = {}
        for choice in self.column or []:
            field, mark, header = (part.strip() for part in choice.partition("="))
            if not mark:
                raise InputError(f"--column is FIELD=HEADER, such as demand=Weight, not {choice!r}")
            if columns.setdefault(field.lower(), header) != header:
                raise InputError(f"--column names two columns for the {field}, but a stop has only one")
        return columns

    def require_savable(self, problem: Problem) -> None:
        for path in self.outs:
            require_savable(path, problem)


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
        return read_choices(self.config, {name: getattr(self, name) for name in _SETTINGS})

    def initial_stops(self, problem: Problem) -> Routes | None:
        return None if self.initial is None else stops_of(self.initial, problem, tell, self.encoding)
