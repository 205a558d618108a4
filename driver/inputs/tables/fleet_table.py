"""The vehicles in a table with one row for each, or for each kind."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from vrptw_islands.driver.inputs.cells.fleet_words import fleet_meaning_of
from vrptw_islands.driver.inputs.cells.load_units import LoadUnit
from vrptw_islands.driver.inputs.cells.money import money_in
from vrptw_islands.driver.inputs.cells.numbers import Numbers, looks_numeric
from vrptw_islands.driver.inputs.cells.positions import position_in
from vrptw_islands.driver.inputs.cells.rows import Row, cell_text, id_text
from vrptw_islands.driver.inputs.cells.states import is_usable
from vrptw_islands.driver.inputs.cells.times import Entry
from vrptw_islands.driver.inputs.cells.units import KM_IN, km_a_unit
from vrptw_islands.driver.inputs.cells.yes_no import is_no, is_yes
from vrptw_islands.driver.inputs.fields import FLEET_FIELDS, Holds
from vrptw_islands.driver.inputs.tables.field_table import FieldTable, bare_number
from vrptw_islands.driver.inputs.tables.matching.columns import Column, by_own_names
from vrptw_islands.driver.inputs.tables.matching.fleet_columns import NAMED_CAPACITY, FleetColumns
from vrptw_islands.driver.inputs.tables.matching.other_tables import OtherTables
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.tables.stop_table import TOTALS
from vrptw_islands.driver.inputs.tables.windows import Span, Times, length_in, span_of
from vrptw_islands.driver.inputs.text import excerpt
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.needs import ONE_LOAD
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.vehicle import OPEN_END, Vehicle

_NUMBERS = [name for name, field in FLEET_FIELDS.items() if field.holds in (Holds.NUMBER, Holds.MONEY)]
_LONGEST_SHIFT_IN_HOURS = 24
_KMH_IN_M_A_SECOND = 3.6

Windows = Sequence[tuple[float | None, float | None]]
LoadUnits = Mapping[str, LoadUnit | None]  # of the orders, by the load's name


class FleetTable(FieldTable):
    def __init__(self, sheet: Sheet, others: OtherTables, notes: list[Note]) -> None:
        for row in (totals := [row for row in sheet.rows[1:] if str(row.cells[0]).lower().rstrip(":") in TOTALS]):
            notes.append(
                Note.warning(f"{row.place.unit} {row.place.number} of the fleet is taken for a total, and left out.")
            )
        super().__init__(sheet := replace(sheet, rows=[row for row in sheet.rows if row not in totals]))
        if any(_filled(row) > 1 for row in self.rows) and (bare := [row for row in self.rows if _filled(row) == 1]):
            place = bare[0].place
            notes.append(
                Note.warning(f"{place.unit} {place.number} of the fleet has one cell, and is a vehicle with NO LIMITS.")
            )
        self.columns, self._notes = FleetColumns(sheet, others), notes
        self._carried = by_own_names(self.columns.unused)
        amounts = (column for field, column in self.taken.items() if _holds_amounts(field))
        cells = (cell for column in amounts for cell in column.cells)
        self.numbers = Numbers.judged_from(map(bare_number, cells), self.separator, others.options.decimal)

    @property
    def taken(self) -> Mapping[str, Column]:
        return self.columns.taken

    @property
    def spans(self) -> list[tuple[FieldTable, Row, Span]]:
        """Each row's shift, and its break's window."""
        rest = Span("break_window", "break_window") if self.has("break_window") else Span("break_start", "break_end")
        return [(self, row, span) for row in self.rows for span in (span_of(self), rest)]

    def place(self, row: Row, field: str) -> str | None:
        """Elsewhere, a cell that says none is blank."""
        text = id_text(self.cell(row, field))
        return OPEN_END if text.lower() == OPEN_END else None if self.entry(row, field) is None else text

    @property
    def named_vehicles(self) -> list[Vehicle]:
        """With their names alone, before the rest of the table is read."""
        names = ([id_text(self.cell(row, field)) or None for field in ("id", "driver")] for row in self.rows)
        return [Vehicle(name, driver=driver, count=None if self.has("count") else 1) for name, driver in names]

    @property
    def may_have_positions(self) -> bool:
        texts = (text for end in ("start", "end") if self.has(end) for text in self.taken[end].texts)
        return any(field.startswith(("start_", "end_")) for field in self.taken) or any(map(position_in, texts))

    def position(self, row: Row, end: str, axes: Sequence[str]) -> tuple[float, ...] | None:
        """Of its start or its end, in columns of their own or in that of the place."""
        fields = [f"{end}_{axis}" for axis in axes]
        if any(self.entry(row, field) for field in fields):
            return tuple(self.coordinate(row, field) for field in fields)
        return position_in(self.place(row, end) or "") if axes else None

    @property
    def capacities(self) -> dict[str, Column]:
        """By the load's name."""
        return {ONE_LOAD: self.taken["capacity"]} if self.has("capacity") else dict(self.columns.loads.capacities)

    def vehicles(
        self,
        places: Mapping[str, Sequence[str | None]],
        windows: Sequence[Windows],
        times: Times,
        load_units: LoadUnits,
    ) -> list[Vehicle]:
        """`places` has each row's start and end. `windows` are those of `spans`."""
        vehicles: list[Vehicle] = []
        for index, (row, shifts, rests) in enumerate(zip(self.rows, windows[::2], windows[1::2], strict=True)):
            if len(shifts) > 1 or len(rests) > 1:
                raise row.place.error("a vehicle has one shift and one break. Give it a row for each shift")
            fields = self._fields(row, times) | self._break(row, rests[0], times)
            fields["capacity"] = self._capacity(row, load_units)
            fields |= {end: own[index] for end, own in places.items()}
            try:
                vehicles.append(Vehicle(ready=shifts[0][0], due=shifts[0][1], **fields))
            except InputError as error:
                raise row.place.error(str(error)) from None
        if self.has("is_available") and (parked := [each.id for each in vehicles if each.count == 0 and each.id]):
            self._notes.append(Note(f"These vehicles are not available: {', '.join(map(repr, parked))}."))
        self._notes += self._doubts_about_currencies()
        if times.in_minutes:
            self._notes += _doubts_about_hours(vehicles)
        return vehicles

    def _doubts_about_currencies(self) -> Iterator[Note]:
        costs = (cell for field, column in self.taken.items() if field in _NUMBERS for cell in column.cells)
        if len(currencies := sorted({money.currency for money in map(money_in, costs) if money})) > 1:
            yield Note.warning(f"the fleet's costs are in {' and '.join(currencies)}, but are added up as they stand.")

    def _fields(self, row: Row, times: Times) -> dict[str, Any]:
        fields = dict(self._plain_fields(row, times))
        for field, scale in self._scales(times).items():
            fields[field] = fields[field] and fields[field] * scale
        fields["skills"] += [
            name for column, name in self.columns.needs.fleet_flags.items() if is_yes(row.cell(column.index))
        ]
        if fields["count"] is None:
            fields["count"] = 1
        if not self._is_available(row):
            fields["count"] = 0
        profile = self.entry(row, "profile")
        return fields | {
            "id": id_text(self.cell(row, "id")) or None,
            "driver": id_text(self.cell(row, "driver")) or None,
            "details": {name: cell_text(row.cell(column.index)) for name, column in self._carried.items()},
            "profile": None if profile is None else str(profile.cell).lower(),
            "reload": self._reload(row, times),
        }

    def _is_available(self, row: Row) -> bool:
        """A blank cell says yes, unless the others only tick those that are."""
        if (column := self.taken.get("is_available")) is None:
            return True
        is_reversed = column.meaning.has("unavailable") or "not" in column.meaning.words
        if (entry := self.entry(row, "is_available")) is None:
            return is_reversed or column.texts != {"x"}
        if (usable := is_usable(entry.cell)) is not None:
            return usable
        if is_yes(entry.cell) or is_no(entry.cell):
            return is_yes(entry.cell) != is_reversed
        said = f"{entry.meaning} is {excerpt(id_text(entry.cell))}, which is taken for yes. Write no if it is not"
        self._notes.append(Note.warning(f"{row.place.error(said)}."))
        return True

    def _capacity(self, row: Row, load_units: LoadUnits) -> float | dict[str, float | None] | None:
        limits = {}
        for name, column in self.capacities.items():
            field = "capacity" if self.has("capacity") else NAMED_CAPACITY + name
            limits[name] = self.load(row, field, load_units.get(name) or column.load_unit)
        return limits if self.columns.loads.capacities else limits.get(ONE_LOAD)

    def _plain_fields(self, row: Row, times: Times) -> Iterator[tuple[str, Any]]:
        for name, field in FLEET_FIELDS.items():
            if field.holds is Holds.NUMBER and name != "capacity":
                yield name, self.number(row, name)
            elif field.holds is Holds.MONEY:
                yield name, self.money(row, name)
            elif field.holds is Holds.LENGTH:
                yield name, self._length(row, name, times)
            elif field.holds is Holds.NAMES:
                yield name, self.names(row, name)

    def _scales(self, times: Times) -> dict[str, float]:
        """From the units in the headers to km and hours."""
        miles = {
            field: KM_IN["mile"] if self._names(field, "mi", "mile", "miles", "mph") else 1.0 for field in _NUMBERS
        }
        distance = self.taken.get("max_distance")
        wages = {
            field: 60.0 if times.in_minutes and self._names(field, "min", "minute") else 1.0
            for field in ("time_cost", "overtime_cost")
        }
        return {
            "max_distance": (km_a_unit(distance.name_with_unit) if distance else None) or miles["max_distance"],
            "speed": _KMH_IN_M_A_SECOND if self._names("speed", "m") and self._names("speed", "s") else miles["speed"],
            "distance_cost": 1 / miles["distance_cost"],
            **wages,
        }

    def _names(self, field: str, *words: str) -> bool:
        """Whether its header has any of them."""
        return self.has(field) and not {*fleet_meaning_of(self.taken[field].name_with_unit).words}.isdisjoint(words)

    def _length(self, row: Row, field: str, times: Times) -> float | None:
        entry: Entry | None = self.entry(row, field)
        unit = self.time_unit(field) or ("h" if self._names(field, "hours", "hrs") else None)
        return None if entry is None else length_in(self, entry, unit, times.minutes_a_unit)

    def _reload(self, row: Row, times: Times) -> bool | float | None:
        """1 and 0 are yes and no, unless the column also has other numbers."""
        cell, cells = self.cell(row, "reload"), self.taken["reload"].cells if self.has("reload") else []
        has_lengths = self.time_unit("reload") or any(
            looks_numeric(str(each)) and not (is_yes(each) or is_no(each)) for each in cells
        )
        if (is_yes(cell) or is_no(cell)) and not (has_lengths and id_text(cell) == "1"):
            return is_yes(cell)
        return self._length(row, "reload", times)

    def _break(self, row: Row, window: tuple[float | None, float | None], times: Times) -> dict[str, Any]:
        """Two times with no length are the break itself."""
        length, (first, last) = self._length(row, "break", times), window
        if not self.has("break") and first is not None and last is not None and self._names_no_window:
            return {"break_length": last - first if last >= first else None, "break_window": (first, first)}
        last = first if last is None and self.has("break_start") and not self.has("break_end") else last
        return {"break_length": length, "break_window": None if (first, last) == (None, None) else (first, last)}

    @property
    def _names_no_window(self) -> bool:
        return not self.has("break_window") or "window" not in self.taken["break_window"].name.lower()


def _doubts_about_hours(vehicles: list[Vehicle]) -> Iterator[Note]:
    for name in (name for name, field in FLEET_FIELDS.items() if field.holds is Holds.LENGTH):
        longest = max(getattr(vehicle, name) or 0 for vehicle in vehicles)
        if 0 < longest <= _LONGEST_SHIFT_IN_HOURS:
            yield Note.doubt(f"{name} is in minutes, and at most {longest:g}. For hours, write {longest:g} h.")


def _holds_amounts(field: str) -> bool:
    return field in _NUMBERS or field.startswith((NAMED_CAPACITY, "start_", "end_"))


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)
