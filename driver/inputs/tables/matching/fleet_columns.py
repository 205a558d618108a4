"""Choose the fleet table's column for each field, and for each load's capacity."""

import re
from collections.abc import Iterator

from vrptw_islands.driver.inputs.cells.kinds import Kind
from vrptw_islands.driver.inputs.cells.positions import position_in
from vrptw_islands.driver.inputs.cells.states import is_usable
from vrptw_islands.driver.inputs.cells.yes_no import is_yes
from vrptw_islands.driver.inputs.fields import FLEET_FIELDS, OF_THE_FLEET
from vrptw_islands.driver.inputs.tables.headers import fleet_fields_by_words
from vrptw_islands.driver.inputs.tables.matching.fleet_claims import FleetColumn
from vrptw_islands.driver.inputs.tables.matching.loads import pair_loads
from vrptw_islands.driver.inputs.tables.matching.matcher import Matcher, is_tied
from vrptw_islands.driver.inputs.tables.matching.needs import pair_needs
from vrptw_islands.driver.inputs.tables.matching.other_tables import OtherTables
from vrptw_islands.driver.inputs.tables.matching.stop_claims import NAMED_SKILL
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.vehicle import OPEN_END

NAMED_CAPACITY = "capacity for "  # before a load's name, in a field
_LABELS = re.compile(r"phone|mobile?\b|\btel\b|telefon|\byear\b|\bvin\b", re.IGNORECASE)  # numbers that are no rules
_BREAK_TIMES = ("break_window", "break_start", "break_end")
_BREAK_LIMITS = ("break_after", "break_after_driving")
_FIELD_OF_SENSE = {
    "lat": "start_lat",
    "lon": "start_lon",
    "load": "capacity",
    "capacity": "capacity",
    "break": "break",
    "speed": "speed",
    "stops": "max_stops",
    "fuel": "distance_cost",
    "cost": "fixed_cost",
    "distance": "max_distance",
    "driving": "max_driving",
    "start": "ready",
    "end": "due",
    "time": "max_duration",
    "skill": "skills",
}


class FleetColumns(Matcher[FleetColumn]):
    prefix = OF_THE_FLEET

    def __init__(self, sheet: Sheet, others: OtherTables) -> None:
        super().__init__(sheet, FleetColumn, others.options.fleet_columns)
        self._others = others
        self._declined = [column for field, name in self.chosen.items() if not name for column in self.claimants(field)]
        for field in FLEET_FIELDS:
            if field not in ("capacity", "driver"):
                self._take_surest(field, self.claimants(field))
        self._take_driver()
        self._take_flags_beside_a_count()
        self._leave_half_a_break()
        self._leave_half_an_overtime()
        self.needs = pair_needs(self.taken.get("skills"), self._open, (), others)
        self._take_needs()
        self.loads = pair_loads(self, self._open, self.needs.order_flags, others)
        self._take_surest("capacity", self.loads.plain)
        self.taken |= {NAMED_CAPACITY + name: column for name, column in self.loads.capacities.items()}
        self.taken = dict(sorted(self.taken.items(), key=lambda item: item[1].index))

    @property
    def doubts(self) -> dict[int, Note]:
        """A warning for each unused column that may be a rule, by its index."""
        return {column.index: self._warning(column) for column in self._open if not _is_remark(column)}

    def notes(self) -> Iterator[Note]:
        yield Note.on_columns(f"The fleet's columns: {self.summary}.")
        doubts = self.doubts
        if texts := [
            repr(column.name) for column in self._open if column.kind != Kind.BLANK and column.index not in doubts
        ]:
            yield Note.on_columns(f"These columns of the fleet are carried along as text: {', '.join(texts)}.")
        yield from doubts.values()

    @property
    def _open(self) -> list[FleetColumn]:
        return [column for column in self.unused if column not in self._declined]

    def _take_surest(self, field: str, claimants: list[FleetColumn]) -> None:
        """Only one name that stands twice is refused. Of two guesses that are as good, neither is taken."""
        found = [column for column in claimants if column.whole_name or self._bears_out(field, column)]
        if field == "id" or not is_tied(found):
            self.take(field, found[:1])
        elif found[0].whole_name is not None:
            is_repeated = found[0].whole_name == found[1].whole_name and found[0].kind != Kind.BLANK
            self.take(field, found if is_repeated else found[:1])

    def _bears_out(self, field: str, guess: FleetColumn) -> bool:
        """A start may as well be an address, or a town."""
        if field in ("start", "end"):
            places = {text for text in guess.texts if not (position_in(text) and self._others.axes)}
            return places <= {*self._others.place_names, OPEN_END}
        end, _, axis = field.partition("_")
        if end in ("start", "end"):
            return axis in self._others.axes and all(self.offers(f"{end}_{each}") for each in self._others.axes)
        return True

    def _take_needs(self) -> None:
        self.take("skills", [column for column in self._open if column is self.needs.fleet_list])
        for column in self._open:
            if column in self.needs.fleet_flags:
                self.taken[NAMED_SKILL + column.name] = column

    def _take_driver(self) -> None:
        """By name rather than by number."""
        found = [
            each for each in self._open if "driver" in fleet_fields_by_words(each.name) and each.kind != Kind.BLANK
        ]
        self.take("driver", sorted(found, key=lambda column: column.meaning.has("id", "number"))[:1])

    def _take_flags_beside_a_count(self) -> None:
        """By itself, a column of 1 and 0 that is called available is the count."""
        spare = (column for column in self.claimants("count") if column in self._open)
        if "is_available" not in self.taken:
            self.take(
                "is_available", [each for each in spare if each.meaning.has("available") and each.holds_flags][:1]
            )

    def _leave_half_a_break(self) -> None:
        """A guess must not turn a table that can be read into one that is refused."""
        times = [field for field in _BREAK_TIMES if field in self.taken]
        is_by_the_hour = not {*self.taken, *self._others.options.given}.isdisjoint(_BREAK_LIMITS)
        has_length = "break" in self.taken or self._others.options.break_length is not None
        if (has_length and (times or is_by_the_hour)) or {"break_start", "break_end"} <= self.taken.keys():
            return
        for field in ("break", *times):
            if field in self.taken and field not in self.chosen and self.taken[field].whole_name is None:
                del self.taken[field]

    def _leave_half_an_overtime(self) -> None:
        if "overtime_after" not in self.taken and "overtime_cost" not in self.chosen:
            self.taken.pop("overtime_cost", None)

    def _warning(self, column: FleetColumn) -> Note:
        said = f"the fleet's column {column.name!r} is NOT USED."
        if column.claims("overtime_cost") and "overtime_after" not in self.taken:
            return Note.warning(f"{said} It needs a column overtime_after, which says when overtime begins.")
        if (field := _likely_field(column)) is None:
            return Note.warning(f"{said} If it is a rule, none of the fleet's fields is like it.")
        instead = f", in place of {self.taken[field].name!r}" if field in self.taken else ""
        return Note.warning(f"{said} If it is a rule, {self.remedy(field, column)} would use it{instead}.")


def _is_remark(column: FleetColumn) -> bool:
    if column.kind == Kind.BLANK:
        return True
    if _LABELS.search(column.name) or (column.claims("id", "driver") and not column.holds_flags):
        return True
    is_rule = column.claim is not None
    says_more = any(is_yes(cell) or is_usable(cell) is False for cell in column.cells)
    return column.kind in (Kind.TEXT, Kind.MIXED) and not is_rule and not says_more


def _likely_field(column: FleetColumn) -> str | None:
    if column.claim is not None:
        return column.claim.field
    if any(is_usable(cell) is False for cell in column.cells):
        return "is_available"
    if column.load_unit:
        return "capacity"
    by_senses = (field for sense, field in _FIELD_OF_SENSE.items() if column.meaning.has(sense))
    return next(iter(fleet_fields_by_words(column.name)), None) or next(by_senses, None)
