"""The fleet as the user gives it: a table, a program's own vehicles, or none."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice

from vrptw_islands.driver.inputs.cells.kinds import Kind
from vrptw_islands.driver.inputs.cells.positions import position_in
from vrptw_islands.driver.inputs.cells.rows import Row, names_in
from vrptw_islands.driver.inputs.cells.yes_no import is_yes
from vrptw_islands.driver.inputs.tables.depots import sheet_of_places
from vrptw_islands.driver.inputs.tables.field_table import FieldTable
from vrptw_islands.driver.inputs.tables.fleet_table import FleetTable, LoadUnits, Windows
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.matching.loads import columns_for
from vrptw_islands.driver.inputs.tables.matching.needs import Needs, pair_needs
from vrptw_islands.driver.inputs.tables.matching.other_tables import OtherTables
from vrptw_islands.driver.inputs.tables.matching.stop_claims import NAMED_SKILL
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.tables.windows import Span, Times, read_times
from vrptw_islands.driver.inputs.text import Line
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.spelling import column_option, option
from vrptw_islands.islands.model.vehicle import OPEN_END, Vehicle, skill_set, with_defaults
from vrptw_islands.islands.model.vehicle_names import VehicleNames

_VEHICLE = re.compile("(assigned.?)?(vehicle|van|truck|driver)(.?(id|no|number))?", re.IGNORECASE)
_SAMPLE = 500


class GivenFleet:
    def __init__(self, others: OtherTables, notes: list[Note]) -> None:
        options, given, self._others = others.options, others.options.fleet, others
        self._table = FleetTable(given, others, notes) if isinstance(given, Sheet) else None
        self._own = [] if given is None or self._table else with_defaults(given, None, {})
        if self._table is None and options.fleet_columns:
            raise InputError(f"{next(iter(options.fleet_columns))} is a column of the fleet: give {option('fleet')}")
        self.places = {end: self._given_places(end) for end in ("start", "end")}  # of each entry
        own_skills = (str(skill) for vehicle in self._own for skill in vehicle.skills)
        self.needs = self._table.columns.needs if self._table else Needs()
        if self._own:
            self.needs = pair_needs(None, [], own_skills, others)
        notes += self._table.columns.notes() if self._table else []
        if self._table is not None and options.show_table is not None:
            options.show_table(self._table.columns.reading("fleet", self._table.columns.doubts))

    def __bool__(self) -> bool:
        return bool(self._table or self._own)

    @property
    def lines(self) -> list[Line]:
        return [row.place for row in self._table.rows] if self._table else []

    @property
    def load_names(self) -> list[str]:
        named = self._table.columns.loads.capacities if self._table else None
        capacities = [named, *(vehicle.capacity for vehicle in self._own), self._others.options.capacity]
        return list(dict.fromkeys(name for each in capacities if isinstance(each, Mapping) for name in each))

    @property
    def columns(self) -> list[Column]:
        """Those that are used."""
        return list(self._table.taken.values()) if self._table else []

    @property
    def capacities(self) -> dict[str, Column]:
        return self._table.capacities if self._table else {}

    def order_columns(self) -> dict[str, str]:
        """By field, those of the orders' columns that the fleet explains."""
        needs = (*self.needs.order_flags, *self.needs.order_lists)
        return (
            self._load_columns()
            | self._vehicle_columns()
            | {NAMED_SKILL + column.name: column.by_place for column in needs}
        )

    def doubts_about_orders(self) -> dict[int, Note]:
        """By the index of their column."""
        doubts, taken = {}, self._vehicle_columns().values()
        for column in self._others.order_columns:
            is_text = column.claim is None and column.kind in (Kind.TEXT, Kind.MIXED) and column.by_place not in taken
            may_be_numbers = column.claim is None and column.kind == Kind.NUMBER and _VEHICLE.fullmatch(column.name)
            if (is_text or may_be_numbers) and self._share_naming_vehicles(column) == 1:
                pin, prefer = (column_option(field, column.name) for field in ("pin", "prefer"))
                doubts[column.index] = Note.warning(
                    f"the column {column.name!r} names vehicles, but is NOT USED. {pin} would keep each order "
                    f"on its vehicle, and {prefer} would do so unless a move pays."
                )
        return self.needs.doubts | doubts

    def _vehicle_columns(self) -> dict[str, str]:
        """A pin or a preference, if at least half of its cells name vehicles. A mistyped one is then refused."""
        found: dict[str, str] = {}
        for column in self._others.order_columns:
            field = column.whole_name.field if column.whole_name else None
            is_open = field in ("pin", "prefer") and field not in {*self._others.options.stop_columns, *found}
            if field and is_open and self._share_naming_vehicles(column) >= 0.5:
                found[field] = column.by_place
        return found

    def _share_naming_vehicles(self, column: Column) -> float:
        """Of its different cells."""
        if not self or not column.texts or column in self.needs.order_lists:
            return 0.0
        cells = list(islice(sorted(column.texts), _SAMPLE))
        return sum(any(self._names.among(text)[0]) for text in cells) / len(cells)

    @cached_property
    def _names(self) -> VehicleNames:
        return VehicleNames(self._own if self._table is None else self._table.named_vehicles)

    def skills_of(self, order: Row) -> list[str]:
        """What those columns ask for."""
        skills = [name for column, name in self.needs.order_flags.items() if is_yes(order.cell(column.index))]
        for column, known in self.needs.order_lists.items():
            skills += known & skill_set(names_in(order.cell(column.index)))
        return skills

    def _given_places(self, end: str) -> list[str | None]:
        if self._table is not None:
            return [self._table.place(row, end) for row in self._table.rows]
        return [None if (place := getattr(vehicle, end)) is None else str(place) for vehicle in self._own]

    def _load_columns(self) -> dict[str, str]:
        paired = self._table.columns.loads.of_orders if self._table else {}
        if names := self.load_names:
            return columns_for(names, paired if self._table and not self._table.has("capacity") else {}, self._others)
        chosen = self._others.options.stop_columns
        return {field: column.by_place for field, column in paired.items() if field not in chosen}

    @property
    def may_have_positions(self) -> bool:
        return self._table is not None and self._table.may_have_positions and bool(self._others.axes)

    def locate(self, known: Mapping[tuple[float, ...], str], ids: Collection[str]) -> Sheet | None:
        """Gives each start or end that is a position an id. Returns a table of those that are no `known` depot."""
        assert self._table is not None
        axes, taken = self._others.axes, {stop.casefold() for stop in ids} | {OPEN_END}
        names, own = dict(known), set[str]()
        rows: list[Row] = []
        for end, places in self.places.items():
            for index, row in enumerate(self._table.rows):
                place = places[index]
                if (place or "").casefold() in taken or (position := self._table.position(row, end, axes)) is None:
                    continue
                if position not in names:
                    wanted = place if place and not position_in(place) else f"{end.capitalize()} {len(rows) + 1}"
                    while wanted.casefold() in (taken | own):
                        wanted += "+"
                    names[position] = wanted
                    own.add(wanted.casefold())
                    rows.append(Row(row.place, [wanted, *position]))
                places[index] = names[position]
        return sheet_of_places(rows, axes) if rows else None

    @property
    def named_places(self) -> set[str]:
        """In lower case."""
        return {place.casefold() for places in self.places.values() for place in places if place}

    @property
    def has_speeds(self) -> bool:
        return bool(self._table and self._table.has("speed")) or any(vehicle.speed for vehicle in self._own)

    @property
    def spans(self) -> list[tuple[FieldTable, Row, Span]]:
        return self._table.spans if self._table else []

    def vehicles(
        self, windows: Sequence[Windows], times: Times, renamed: Mapping[str, str], load_units: LoadUnits
    ) -> list[Vehicle] | None:
        """`windows` are those of `spans`. `renamed` has the ids that depots have got."""
        vehicles = self._own if self._table is None else self._table.vehicles(self.places, windows, times, load_units)
        return [
            replace(each, start=renamed.get(str(each.start), each.start), end=renamed.get(str(each.end), each.end))
            for each in vehicles
        ] or None

    def vehicles_alone(self) -> tuple[list[Vehicle] | None, Times]:
        """Beside a benchmark file, whose times are plain numbers."""
        times = read_times(self.spans, None, travel_in_minutes=False)
        return self.vehicles(times.windows, times, {}, {}), times


def is_vehicle_list(fleet: object) -> bool:
    return isinstance(fleet, Vehicle) or (
        isinstance(fleet, list | tuple) and any(isinstance(each, Vehicle) for each in fleet)
    )
