"""What a user can say about a problem besides its file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from vrptw_islands.driver.inputs.added import AddedOrders
from vrptw_islands.driver.inputs.cells.numbers import DecimalMark
from vrptw_islands.driver.inputs.declarations import ANY_FORMAT, Declaration, Format, Group, OnResume, declared
from vrptw_islands.driver.inputs.fields import FLEET_FIELDS, OF_THE_FLEET, ORDER_FIELDS
from vrptw_islands.driver.inputs.readings import Edit, TableCells, TableReading
from vrptw_islands.islands.model.day.rules import Balance
from vrptw_islands.islands.model.errors import InputError, TooLargeError
from vrptw_islands.islands.model.problem import Depart, Rounding, StopId
from vrptw_islands.islands.model.roads import Profile
from vrptw_islands.islands.model.spelling import option
from vrptw_islands.islands.model.values.arguments import check_matrix_size, check_size

WindowUnit = Literal["min", "s", "h", "hhmm", "unix"]


_NOT_VROOM = Format.TABLE | Format.BENCHMARK  # which has its own rules and legs
_fleet = partial(Declaration, Group.FLEET, formats=_NOT_VROOM)
_rule = partial(_fleet, is_keyword=True)
_day = partial(Declaration, Group.DAY, formats=_NOT_VROOM, is_keyword=True)
_travel = partial(Declaration, Group.TRAVEL)
_table = partial(Declaration, Group.TABLE)

DEPART_HELP = "Leave when the depot opens, or as late as shortens the day."
SHOW_HELP = "Your own columns that sheets and pages have, such as Customer,Address,Phone. Default: all."
_CAPACITY_HELP = "What one vehicle holds. For several loads, repeat it with each column's name: weight=1200."
_BREAK_AFTER_HELP = (
    "The most work between two breaks. With a break_window: a longer route takes its break. Default: 6h."
)
_TRAFFIC_HELP = "Legs take longer in that period, as in 07:00-09:00=1.5. Repeatable."
_ROADS_HELP = "Real streets: an .osm.pbf map, or your own OSRM. One for each profile is car=URL,foot=URL."
_MOVE_HELP = "For each stop that is not on a vehicle that it prefers. Default: the mean cost of a stop."
_COLUMNS_HELP = (
    f"Take this column for the field, or none with FIELD=. Repeatable. The fields: {', '.join(ORDER_FIELDS)}, "
    "and the fleet's, such as fleet.capacity. `islands template` explains them all."
)


@dataclass(frozen=True, kw_only=True)
class ReadKeywords:
    """The keywords of `read`, and the flags of every command that reads. Each overrides what the file says."""

    # A table, or a list of Vehicle.
    fleet: Any = declared(_fleet(Path, "A table with a row for each vehicle, or kind of vehicle.", "FILE"))
    capacity: float | Mapping[str, float] | None = declared(
        _rule(list[str], _CAPACITY_HELP, "[NAME=]LOAD", on_resume=OnResume.IF_SAME)
    )
    vehicles: int | None = declared(
        _rule(int, "The most vehicles that may be used.", "N", least=1, formats=ANY_FORMAT, on_resume=OnResume.IF_SAME)
    )
    # Ids of vehicles or of their rows, or drivers.
    without: Any = declared(_fleet(list[str], "Plan without this vehicle. Repeatable.", "VEHICLE"))
    open_routes: bool = declared(_rule(bool, "Routes end at their last stop."))
    max_duration: Any = declared(_rule(str, "Of a route, such as 480, 8h or 7:30.", "TIME", is_length=True))
    max_distance: float | None = declared(_rule(float, "Of a route.", "LENGTH"))
    max_stops: int | None = declared(_rule(int, "On a route.", "N", least=1))
    reload: Any = declared(_rule(bool, "A vehicle may come back to the depot for more.", is_length=True))
    allow_unserved: bool = declared(_rule(bool, "Serve as much as can be, and name the rest.", formats=ANY_FORMAT))
    depot: StopId | None = declared(_fleet(str, "Its id. Default: the row marked as depot, else the first.", "ID"))
    # Two numbers, or a text with a comma between them.
    depot_at: Any = declared(_fleet(str, "Where the depot is, if no row says so.", "LAT,LON", formats=Format.TABLE))
    depots: Any = declared(
        _fleet(Path, "A table of depots. Without --fleet, --depot picks one.", "FILE", formats=Format.TABLE)
    )

    late_cost: float | None = declared(_day(float, "Allow late service, at this cost a minute.", "COST"))
    max_late: Any = declared(_day(str, "Allow late service, by at most so long.", "TIME", is_length=True))
    margin: Any = declared(_day(str, "Plan as if each window closed this much sooner.", "TIME", is_length=True))
    break_length: Any = declared(_day(str, "How long each break is.", "TIME", is_length=True))
    break_after: Any = declared(_day(str, _BREAK_AFTER_HELP, "TIME", is_length=True))
    break_after_driving: Any = declared(_day(str, "The most driving between two breaks.", "TIME", is_length=True))
    # Texts, or two times and a factor for each period.
    traffic: Any = declared(_day(list[str], _TRAFFIC_HELP, "FROM-TO=FACTOR"))
    move_cost: float | None = declared(_day(float, _MOVE_HELP, "COST"))
    split: bool = declared(_day(bool, "Cut an order that fits no vehicle into full loads and the rest."))
    balance: Balance | None = declared(_day(Balance, "Even out the routes by this measure."))
    balance_slack: float | str | None = declared(_day(str, "What that may add to the cost. Default: 5%.", "SHARE"))

    speed: float | None = declared(
        _travel(
            float,
            "In km/h. Distances are then km, and times minutes.",
            "KM/H",
            on_resume=OnResume.IF_SAME,
            is_keyword=True,
        )
    )
    roads: str | PathLike[str] | Mapping[str, str | PathLike[str]] | None = declared(
        _travel(str, _ROADS_HELP, "FILE|URL", on_resume=OnResume.TAKEN)
    )
    profile: Profile | None = declared(_travel(Profile, "Who uses those streets. Default: car."))
    # A path, or an array in the order of the file's stops.
    distances: Any = declared(_travel(Path, "A matrix: CSV, .npy, or an OSRM table reply.", "FILE", formats=_NOT_VROOM))
    durations: Any = declared(
        _travel(Path, "The same for travel times. One alone serves as both.", "FILE", formats=_NOT_VROOM)
    )
    rounding: Rounding | None = declared(
        _travel(
            Rounding,
            "Of straight-line legs. Default: exact.",
            formats=_NOT_VROOM,
            on_resume=OnResume.IF_SAME,
            is_keyword=True,
        )
    )

    columns: Mapping[str, str | None] | None = declared(
        _table(list[str], _COLUMNS_HELP, "FIELD=HEADER", formats=_NOT_VROOM)
    )
    window_unit: WindowUnit | None = declared(
        _table(WindowUnit, "What bare numbers in windows are. Default: min.", formats=Format.TABLE)
    )
    sheet: str | None = declared(_table(str, "The workbook's sheet that holds the orders.", "NAME"))
    encoding: str | None = declared(
        _table(str, "Of files that are not Unicode, such as cp1250.", "NAME", on_resume=OnResume.TAKEN)
    )
    decimal: DecimalMark | None = declared(_table(DecimalMark, "The decimal mark, where 1,234 is ambiguous."))
    strict: bool = declared(_table(bool, "Turn each warning into an error.", on_resume=OnResume.TAKEN))

    depart: Depart | None = declared(
        Declaration(
            Group.OUTPUT,
            Depart,
            f"{DEPART_HELP} Default: early, or late for a fleet.",
            on_resume=OnResume.TAKEN,
            is_keyword=True,
        )
    )
    # Headers, as a list or with commas between them.
    show: Any = declared(Declaration(Group.OUTPUT, list[str], SHOW_HELP, "HEADER,...", on_resume=OnResume.TAKEN))

    @property
    def given(self) -> dict[str, Any]:
        """The options that the user has set."""
        return {name: getattr(self, name) for name, each in DECLARATIONS.items() if each.is_given(getattr(self, name))}


DECLARATIONS: dict[str, Declaration] = {each.name: each.metadata["declaration"] for each in fields(ReadKeywords)}


@dataclass(frozen=True, kw_only=True)
class ReadOptions(ReadKeywords):
    """Keywords that fit each other, as the readers see them."""

    say: Callable[[str], None] = lambda _: None  # of work that takes long
    added: tuple[AddedOrders, ...] = ()
    show_table: Callable[[TableReading], None] | None = None  # for an inspection, which solves nothing
    show_cells: Callable[[TableCells], None] | None = None  # before any edit
    edits: tuple[Edit, ...] = ()
    most_stops: int | None = None  # that a server takes

    def __post_init__(self) -> None:
        if not isinstance(self.columns, Mapping | None):
            raise InputError(
                f"columns maps fields to headers, as {{'demand': 'Weight'}} does, and is not {self.columns!r}"
            )
        self._require_known_choices()
        self._require_known_fields()
        if self.profile is not None and self.roads is None:
            raise InputError(f"{option('profile')} says who uses the streets, and goes with {option('roads')}")
        for one, others in (("depot_at", ("depots", "depot")), ("roads", ("distances", "durations"))):
            for other in others:
                if getattr(self, one) is not None and getattr(self, other) is not None:
                    raise InputError(f"give either {option(one)} or {option(other)}, and not both")

    def _require_known_choices(self) -> None:
        for name, value in self.given.items():
            declaration = DECLARATIONS[name]
            if get_origin(declaration.typed) is not Literal or declaration.is_keyword:  # `Problem` checks its own
                continue
            if value not in (allowed := get_args(declaration.typed)):
                raise InputError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")

    def _require_known_fields(self) -> None:
        headers, known = self.headers, (*ORDER_FIELDS, *FLEET_FIELDS, *(OF_THE_FLEET + name for name in FLEET_FIELDS))
        if unknown := [name for name in headers if name not in known]:
            raise InputError(
                f"there is no field {unknown[0]!r} to choose a column for, only {', '.join(ORDER_FIELDS)}, "
                f"and for the fleet {', '.join(OF_THE_FLEET + name for name in FLEET_FIELDS)}"
            )
        if headers.get("window") and (headers.get("ready") or headers.get("due")):
            raise InputError("choose a column for the window, or columns for ready and due, and not both")

    def check_size(self, stops: int) -> None:
        """Before any matrix is read, or any road is driven."""
        if self.most_stops is not None and stops > self.most_stops:
            raise TooLargeError(f"there are {stops:,} stops, and this server takes at most {self.most_stops:,}")
        check_size(stops)
        if any(legs is not None for legs in (self.distances, self.durations, self.roads)):
            check_matrix_size(stops)

    def refused_by(self, kind: Format) -> list[str]:
        return [name for name in self.given if kind not in DECLARATIONS[name].formats]

    @property
    def headers(self) -> dict[str, str]:
        """By field. An empty one takes no column."""
        return {name: "" if header is None else str(header) for name, header in (self.columns or {}).items()}

    @property
    def stop_columns(self) -> dict[str, str]:
        return {name: header for name, header in self.headers.items() if name in ORDER_FIELDS}

    @property
    def fleet_columns(self) -> dict[str, str]:
        of_the_fleet = {name: header for name, header in self.headers.items() if name not in ORDER_FIELDS}
        return {name.removeprefix(OF_THE_FLEET): header for name, header in of_the_fleet.items()}

    @property
    def limits_loads(self) -> bool:
        return self.capacity is not None or self.fleet is not None
