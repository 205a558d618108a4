"""Choose the column of the orders, or of the depots, for each field."""

import re
from collections.abc import Mapping

from vrptw_islands.driver.inputs.cells.kinds import Kind, is_blank
from vrptw_islands.driver.inputs.cells.load_units import is_collected
from vrptw_islands.driver.inputs.cells.ordinals import MOST_WINDOWS, ordinal_and_rest
from vrptw_islands.driver.inputs.cells.rows import Cell, id_text
from vrptw_islands.driver.inputs.cells.states import priority_in
from vrptw_islands.driver.inputs.cells.times import moment_of
from vrptw_islands.driver.inputs.cells.words import meaning_of
from vrptw_islands.driver.inputs.cells.yes_no import is_pickup, shipment_name
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.tables.matching.columns import Column
from vrptw_islands.driver.inputs.tables.matching.matcher import TIMES, Matcher
from vrptw_islands.driver.inputs.tables.matching.stop_claims import NAMED_LOAD, NAMED_PICKUP, StopColumn
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.text import is_number
from vrptw_islands.islands.model.spelling import column_option

_TYPE = re.compile("typ|tipo|kind|activity|action|operation|task|job|\\bart\\b", re.IGNORECASE)


class StopColumns(Matcher[StopColumn]):
    def __init__(self, sheet: Sheet, options: ReadOptions, chosen: Mapping[str, str]) -> None:
        super().__init__(sheet, StopColumn, chosen)
        self._options = options
        self._take_shipments()
        self._take_id()
        for field in likeliest_axes(self):
            self.take(field)
        self._take_demand()
        self._take_windows()
        self.take("service")
        self.take("is_depot")
        self._take_further_rules()

    @property
    def axes(self) -> tuple[str, ...]:
        return next((pair for pair in (("lat", "lon"), ("x", "y")) if pair[0] in self.taken), ())

    def _take_shipments(self) -> None:
        """Only beside a column that says pickup and delivery. The id is then any column that pairs those rows."""
        found = [column for column in self.free if {True, False} <= set(map(is_pickup, column.texts))]
        found = found or [column for column in self.free if _TYPE.search(column.name) and _holds_types(column)]
        self.take("type", sorted(found, key=lambda column: (_has_digits(column), len(column.texts)))[:1])
        if "type" not in self.taken:
            if "shipment" in self.taken:
                raise self.header.row.place.error(
                    f"shipments need a column that says pickup or delivery: {column_option('type', 'HEADER')}"
                )
            return
        roles = list(map(is_pickup, self.taken["type"].cells))

        def pairs_rows(column: Column) -> bool:
            ends = [
                sorted(shipment_name(cell) for cell, role in zip(column.cells, roles, strict=True) if role is each)
                for each in (True, False)
            ]
            return (
                column.meaning.has("id", "number", "name") and ends[0] == ends[1] and len(set(ends[0])) == len(ends[0])
            )

        self.take("shipment", self.claimants("shipment") or list(filter(pairs_rows, self.free))[:1])
        if "shipment" not in self.taken and "type" not in self.chosen and not _holds_types(self.taken["type"]):
            del self.taken["type"]
        self.free = [each for each in self.free if each not in self.taken.values() or each.tells_rows_apart]

    def _take_id(self) -> None:
        """Under the name id itself, a repeated value is a mistake. Under others, it is a customer with two orders."""
        found = self.claimants("id")
        if self._options.depot is not None:  # without a column of ids, it is a row's number
            depot = str(self._options.depot)
            found = [column for column in found if column.whole_name or depot in map(id_text, column.cells)]
        if found and found[0].whole_name != ("id", 0):
            unique = [column for column in found if column.tells_rows_apart]
            found = sorted(unique, key=lambda each: not (each.whole_name or each.meaning.has("id")))[:1] or found[:1]
        self.take("id", found)

    def _take_demand(self) -> None:
        """Without a capacity, a column that only has the right words may be there for the driver."""
        found = self.claimants("demand")
        self.take("demand", [column for column in found if column.whole_name or self._options.limits_loads])

    def _take_further_rules(self) -> None:
        """Each only where it can have an effect. Else the column gets a warning."""
        options = self._options
        for field in ("release", "late_cost", "max_late", "position", "together"):
            self.take(field)
        if options.limits_loads and not self._has_named_loads:
            self.take("pickup", self.claimants("pickup") or self._pickups_by_words())
        self.take("skills", self.claimants("skills") * (options.fleet is not None))
        for field in ("priority", "prize"):
            found = self.claimants(field)
            self.take(field, [each for each in found if options.allow_unserved or _cannot_be_refused(each)])

    @property
    def _has_named_loads(self) -> bool:
        """So many that a bare pickup would not say which it is, or one that has its pickup."""
        has_pickup = any(field.startswith(NAMED_PICKUP) for field in self.taken)
        return has_pickup or sum(field.startswith(NAMED_LOAD) for field in self.taken) > 1

    def _pickups_by_words(self) -> list[StopColumn]:
        """Such as `pickup_weight` beside `delivery_weight`."""
        loads = [column for field, column in self.taken.items() if field == "demand" or field.startswith(NAMED_LOAD)]
        found = [
            column
            for column in self.unused
            if column.kind == Kind.NUMBER and is_collected(column.name) and column.meaning.has("load")
        ]
        found = [column for column in found if all(load.quantity in ("", column.quantity) for load in loads)]
        return found if len(found) == 1 else []

    def _take_windows(self) -> None:
        """A further window needs a first."""
        numbers = {column: ordinal_and_rest(column.name)[0] or 1 for column in self.free if column.claims(*TIMES)}
        repeated = [
            each for each in numbers if any(each.name == other.name for other in numbers if other.index < each.index)
        ]
        if len(repeated) == 2 and {True, False} == {each.claims("ready") for each in repeated}:  # From, To, From, To
            numbers |= dict.fromkeys(repeated, 2)
        if not any(map(self.chosen.get, TIMES)):
            least = min(numbers.values(), default=1)
            numbers = {column: number - least + 1 for column, number in numbers.items()}
        for number in range(1, MOST_WINDOWS + 1):
            found = {field: [each for each in self.claimants(field) if numbers[each] == number] for field in TIMES}
            self._take_window(found, str(number) if number > 1 else "")
        self._take_end_beside_start()

    def _take_window(self, claimants: dict[str, list[StopColumn]], number: str) -> None:
        if self.chosen.get(f"window{number}"):
            return
        ends, spans = {field: claimants[field] for field in ("ready", "due")}, claimants["window"]
        if spans and f"window{number}" not in self.chosen and not any(self.chosen.get(end + number) for end in ends):
            sure = [found[0] for found in ends.values() if found and found[0].whole_name]
            holds_spans = spans[0].kind in (Kind.SPAN, Kind.NUMBER_SPAN)
            has_times = len(sure) == 2 and any(column.kind in (Kind.CLOCK, Kind.NUMBER) for column in sure)
            if (holds_spans and not has_times) or not any(ends.values()):
                return self.take(f"window{number}", spans)
        has_whole_name = any(column.whole_name for found in ends.values() for column in found)
        for field, found in ends.items():
            # Beside an end with a whole name, a bare date is more likely that of the order than the other end.
            fitting = [each for each in found if each.whole_name or each.kind != Kind.DATE or not has_whole_name]
            self.take(field + number, fitting)

    def _take_end_beside_start(self) -> None:
        """Whatever it is called, if all its times are later."""
        start = self.taken.get("ready")
        if start is None or "due" in self.taken:
            return
        for column in self.unused:
            is_open = column.claim is None and not column.meaning.has("other", "service", "load", "start")
            if column.index == start.index + 1 and is_open and _follows(column, start):
                self.take("due", [column])


def likeliest_axes(matcher: Matcher[StopColumn]) -> tuple[str, ...]:
    """Those that the user has chosen, else those with whole names, and else degrees."""

    def doubt(pair: tuple[str, ...]) -> int:
        if any(map(matcher.chosen.get, pair)):
            return 0
        return 1 + any(matcher.claimants(field)[0].whole_name is None for field in pair)

    pairs: list[tuple[str, ...]] = [pair for pair in (("lat", "lon"), ("x", "y")) if all(map(matcher.offers, pair))]
    return min(pairs, key=doubt, default=())


def _has_digits(column: Column) -> bool:
    """As ids such as P7 and D7 do."""
    return any(character.isdigit() for text in column.texts for character in text)


def _holds_types(column: Column) -> bool:
    """Under a header such as type, there may be other words too, such as service."""
    roles = {text: is_pickup(text) for text in column.texts if not meaning_of(text).has("depot")}
    if _TYPE.search(column.name) and any(role and len(text) > 2 for text, role in roles.items()):
        return not _has_digits(column)
    return True in roles.values() and None not in roles.values() and not _has_digits(column)


def _follows(end: Column, start: Column) -> bool:
    """Bare numbers may be anything, so those also need a word in common."""
    shares_a_word = not set(end.meaning.words).isdisjoint(start.meaning.words)
    if end.kind != start.kind or not (end.kind == Kind.CLOCK or (end.kind == Kind.NUMBER and shares_a_word)):
        return False
    pairs = [(_time(first), _time(last)) for first, last in zip(start.cells, end.cells, strict=True)]
    gaps = [last - first for first, last in pairs if first is not None and last is not None]
    return bool(gaps) and min(gaps) >= 0 and max(gaps) > 0


def _time(cell: Cell) -> float | None:
    if moment := moment_of(cell):
        return moment.minutes
    return float(str(cell)) if is_number(str(cell)) else None


def _cannot_be_refused(column: StopColumn) -> bool:
    if column.holds_priority_words:
        return None not in map(priority_in, column.texts)
    return all(map(_is_count, column.cells))


def _is_count(cell: Cell) -> bool:
    return is_blank(cell) or (id_text(cell).isdecimal() and len(id_text(cell)) <= 6)
