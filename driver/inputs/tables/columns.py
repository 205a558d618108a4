"""Choose a table's column for each field: by the user's word, by a whole name, or else by words and cells."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from vrptw_islands.driver.inputs.cells.kinds import Kind, is_blank, usual_kind
from vrptw_islands.driver.inputs.cells.rows import Cell, id_text
from vrptw_islands.driver.inputs.cells.words import Meaning, meaning_of
from vrptw_islands.driver.inputs.cells.yes_no import is_no, is_pickup, is_yes, shipment_name
from vrptw_islands.driver.inputs.fields import ORDER_FIELDS
from vrptw_islands.driver.inputs.options import ReadOptions
from vrptw_islands.driver.inputs.tables.headers import Header, same_name
from vrptw_islands.driver.inputs.tables.sheets import Sheet
from vrptw_islands.driver.inputs.text import excerpt
from vrptw_islands.islands.model.notes import Note
from vrptw_islands.islands.model.spelling import column_option, option

_BY_WORDS = 10  # the rank of a column whose words fit, behind all whole names. Each unknown word adds one
_UNMODELLED = re.compile("skill|priorit|prize|pick.?up|backhaul|vehicle.?(type|class)", re.IGNORECASE)
NAMED_LOAD, NAMED_PICKUP = "load ", "pickup of "  # before a load's name, in a field
_TIES = re.compile("(assigned.?)?(depot|warehouse|hub|vehicle|driver)(.?id)?", re.IGNORECASE)
_TIMES = ("ready", "due", "window")
_FITTING_CELLS = {name: field.fitting_cells for name, field in ORDER_FIELDS.items() if field.fitting_cells}
_FIELD_OF_KIND = {Kind.SPAN: "window", Kind.CLOCK: "due", Kind.DATE: "date"}


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    cells: list[Cell]
    whole_name: tuple[str, int] | None  # the field that the whole name is, and how surely

    @cached_property
    def kind(self) -> Kind:
        return usual_kind(self.cells)

    @property
    def meaning(self) -> Meaning:
        return meaning_of(self.name)

    @property
    def tells_rows_apart(self) -> bool:
        return "" not in self.cells and len(set(map(id_text, self.cells))) == len(self.cells)

    @cached_property
    def claim(self) -> tuple[str, int] | None:
        """The field that it may be, and the rank of that claim."""
        if self.whole_name is None:
            field = self._field_by_words()
            return None if field is None else (field, _BY_WORDS + self.meaning.unknown_words)
        field, rank = self.whole_name
        if field in _TIMES and self.kind in (Kind.SPAN, Kind.NUMBER_SPAN):
            return "window", rank + 2 * (field != "window")
        if field == "shipment":
            return (field, rank) if not self.tells_rows_apart else ("id", _BY_WORDS)
        if field in _FITTING_CELLS:
            return (field, rank) if self.kind in _FITTING_CELLS[field] else None
        is_sure = rank == 0 and field != "service"  # then a cell that does not fit is a mistake
        return None if self.kind == Kind.TEXT and field != "id" and not is_sure else (field, rank)

    def _field_by_words(self) -> str | None:
        meaning, field, kind = self.meaning, self.meaning.field, self.kind
        if kind == Kind.SPAN and not meaning.has("other"):
            return "window"
        if meaning.has("depot") and not meaning.unknown_words and self._marks_rows:
            return "is_depot"
        if field in (*_TIMES, "time") and kind == Kind.NUMBER_SPAN:
            return "window" if meaning.has("window", "time") else None
        if field in ("ready", "due"):
            is_plain = not meaning.unknown_words
            names_time = meaning.has("window", "time") or (is_plain and len(meaning.senses - {"unit"}) > 1)
            fits = {Kind.CLOCK: True, Kind.DATE: is_plain, Kind.NUMBER: names_time}
            return field if fits.get(kind) else None
        if field == "service":
            is_length = meaning.has("time", "unit") or not (meaning.unknown_words or meaning.has("number", "date"))
            return field if is_length and kind in (Kind.NUMBER, Kind.LENGTH, Kind.CLOCK) else None
        if field in ("lat", "lon", "x", "y", "demand"):
            return field if kind == Kind.NUMBER else None
        return "id" if field == "id" and self.tells_rows_apart else None

    @property
    def _marks_rows(self) -> bool:
        """A column that is merely called depot may number the depots."""
        marked = sum(map(is_yes, self.cells))
        are_flags = all(is_blank(cell) or is_yes(cell) or is_no(cell) for cell in self.cells)
        return are_flags and 0 < marked < len(self.cells) and (marked == 1 or self.meaning.has("flag"))

    @property
    def is_unmodelled_rule(self) -> bool:
        has_pickups = any(str(cell).lower().replace("-", "").replace(" ", "") == "pickup" for cell in self.cells)
        pairs_rows = (self.claim or ("",))[0] == "shipment" and self.kind != Kind.BLANK
        return has_pickups or pairs_rows or (self.kind != Kind.BLANK and _UNMODELLED.search(self.name) is not None)

    @property
    def likely_rule(self) -> str | None:
        """The field for which it might be meant, if it looks like a time, a load or a date."""
        meaning, kind = self.meaning, self.kind
        if kind == Kind.BLANK:
            return None
        if self.claim is not None and self.claim[0] in (*_TIMES, "service", "demand"):
            return self.claim[0]
        if self.whole_name is not None and self.whole_name[0] in (*_TIMES, "service", "demand"):
            return self.whole_name[0]
        if kind in _FIELD_OF_KIND:
            return "ready" if meaning.has("start") and kind != Kind.SPAN else _FIELD_OF_KIND[kind]
        if kind == Kind.TEXT:
            return "window" if meaning.field in ("window", "time") else None
        for sense, field in (("start", "ready"), ("end", "due"), ("window", "window"), ("load", "demand")):
            if meaning.has(sense):
                return field
        if kind == Kind.LENGTH or meaning.has("service", "time"):
            return "window" if kind == Kind.NUMBER_SPAN else "service"
        return "date" if meaning.has("date") else None


def columns_of(sheet: Sheet) -> list[Column]:
    header, width = sheet.header, len(sheet.header.row.cells)
    width = max([width, *(len(row.cells) for row in sheet.rows if not sheet.separator)])
    return [
        Column(index, header.name(index), [row.cell(index) for row in sheet.rows], header.named.get(index))
        for index in range(width)
    ]


def column_called(name: str, columns: list[Column], header: Header) -> Column:
    found = [column for column in columns if column.name == name]
    found = found or [column for column in columns if same_name(column.name, name)]
    found = found or [column for column in columns if same_name(f"column {column.index + 1}", name)]
    if len(found) > 1:
        raise header.row.place.error(
            f"several columns are called {excerpt(name)}. Name one by its place, as 'column {found[0].index + 1}'"
        )
    if not found:
        raise header.row.place.error(f"there is no column {excerpt(name)}, only {listing(columns)}")
    return found[0]


def listing(columns: list[Column]) -> str:
    return ", ".join(excerpt(column.name) for column in columns[:30])


class Columns:
    """`taken` has the column of each field that the table gives."""

    def __init__(self, sheet: Sheet, options: ReadOptions, chosen: Mapping[str, str]) -> None:
        self._header, self._options, self._chosen, self.all = sheet.header, options, chosen, columns_of(sheet)
        self.taken = {field: column_called(name, self.all, sheet.header) for field, name in chosen.items() if name}
        self._free = [column for column in self.all if column not in self.taken.values()]
        self._take_shipments()
        self._take_id()
        self._take_position()
        self._take_demand()
        self._take_window()
        self._take("service")
        self._take("is_depot")
        self._take_further_rules()

    @property
    def unused(self) -> list[Column]:
        left = (column for column in self.all if column not in self.taken.values())
        return [each for each in left if self._header.row.cell(each.index) != "" or not all(map(is_blank, each.cells))]

    def notes(self) -> Iterator[Note]:
        yield Note(f"Columns: {', '.join(f'{field} = {column.name!r}' for field, column in self.taken.items())}.")
        declined = [self._claimants(field)[:1] for field, name in self._options.headers.items() if not name]
        doubtful = [column for column in self.unused if column.likely_rule and [column] not in declined]
        unmodelled = [
            column
            for column in self.unused
            if column.is_unmodelled_rule and column not in doubtful and [column] not in declined
        ]
        if others := [repr(column.name) for column in self.unused if column not in doubtful + unmodelled]:
            yield Note(f"These columns are carried along as text, and otherwise ignored: {', '.join(others)}.")
        yield from map(self._warning, doubtful)
        for column in unmodelled:
            yield Note.warning(f"the column {column.name!r} looks like a rule that is {self._why_ignored(column)}")
        for column in self.unused if self._options.fleet is not None else ():
            if _TIES.fullmatch(column.name) and len(set(column.cells) - {""}) > 1:
                yield Note.warning(f"the column {column.name!r} is NOT USED. Only a skill ties an order to a vehicle.")
        for field in ("priority", "prize"):
            if field in self.taken and not self._options.allow_unserved:
                yield Note.warning(f"the {field} is NOT USED, unless you give {option('allow_unserved', True)}.")

    def _why_ignored(self, column: Column) -> str:
        field = column.whole_name[0] if column.whole_name else ""
        if field == "skills" and self._options.fleet is None:
            return f"NOT USED, and the plan ignores it. Give the vehicles' skills with {option('fleet')}."
        if field in _FITTING_CELLS or (column.kind == Kind.NUMBER and column.meaning.has("load", "other")):
            field = field or next((each for each in ("priority", "prize") if each[:5] in column.name.lower()), "pickup")
            return f"NOT USED, and the plan ignores it. With numbers, {column_option(field, column.name)} would use it."
        if field == "shipment":
            return "NOT USED, and the plan ignores it, since no column says both pickup and delivery."
        if any(map(is_pickup, column.cells)):
            return f"NOT USED, and the plan ignores it. For pairs of rows, give {column_option('shipment', 'HEADER')}."
        return "NOT MODELLED, and the plan ignores it."

    def _warning(self, column: Column) -> Note:
        field = column.likely_rule or ""
        looks = "a load" if field == "demand" else "a date" if column.kind == Kind.DATE else "a time"
        remedy = column_option(field, column.name)
        if field == "demand" and any(each.startswith(NAMED_LOAD) for each in self.taken):
            return Note.warning(f"the column {column.name!r} looks like a load, but is NOT USED: no capacity names it.")
        if field == "demand" and not self._options.limits_loads:
            remedy = f"{option('capacity')} with {remedy}"
        instead = f", in place of {self.taken[field].name!r}" if field in self.taken else ""
        return Note.warning(
            f"the column {column.name!r} looks like {looks}, but is NOT USED. {remedy} would use it{instead}."
        )

    def _claimants(self, field: str) -> list[Column]:
        """The surest first. An empty column yields to any other."""
        found = [column for column in self._free if column.claim and column.claim[0] == field]
        return sorted(found, key=_order_of_claims)

    def _has(self, field: str) -> bool:
        return bool(self._chosen[field] if field in self._chosen else self._claimants(field))

    def _take(self, field: str, among: list[Column] | None = None) -> None:
        found = self._claimants(field) if among is None else among
        if field in self._chosen or not found:
            return
        if len(found) > 1 and _order_of_claims(found[0]) == _order_of_claims(found[1]):
            raise self._header.row.place.error(
                f"the columns {excerpt(found[0].name)} and {excerpt(found[1].name)} could each be the {field}. "
                f"Choose one, as with {column_option(field, found[0].name)}"
            )
        self.taken[field] = found[0]

    def _take_shipments(self) -> None:
        """Only beside a column that says pickup and delivery. The id is then any column that pairs those rows."""
        found = [column for column in self._free if {True, False} <= set(map(is_pickup, column.cells))]
        self._take(
            "type", sorted(found, key=lambda column: len(set(column.cells)))[:1]
        )  # and not ids such as p7 and d7
        if "type" not in self.taken:
            if "shipment" in self.taken:
                raise self._header.row.place.error(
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

        self._take("shipment", self._claimants("shipment") or list(filter(pairs_rows, self._free))[:1])
        if "shipment" not in self.taken and "type" not in self._chosen:
            del self.taken["type"]
        self._free = [each for each in self._free if each not in self.taken.values() or each.tells_rows_apart]

    def _take_id(self) -> None:
        """Under the name id itself, a repeated value is a mistake. Under others, it is a customer with two orders."""
        found = self._claimants("id")
        if self._options.depot is not None:  # without a column of ids, it is a row's number
            depot = str(self._options.depot)
            found = [column for column in found if column.whole_name or depot in map(id_text, column.cells)]
        if found and found[0].whole_name != ("id", 0):
            unique = [column for column in found if column.tells_rows_apart]
            found = sorted(unique, key=lambda each: not (each.whole_name or each.meaning.has("id")))[:1] or found[:1]
        self._take("id", found)

    def _take_position(self) -> None:
        pairs = [pair for pair in (("lat", "lon"), ("x", "y")) if all(map(self._has, pair))]

        def doubt(pair: tuple[str, str]) -> int:
            if any(map(self._chosen.get, pair)):
                return 0
            return 1 + any(self._claimants(field)[0].whole_name is None for field in pair)

        for field in min(pairs, key=doubt, default=()):
            self._take(field)

    def _take_demand(self) -> None:
        """Without a capacity, a column that only has the right words may be there for the driver."""
        found = self._claimants("demand")
        self._take("demand", [column for column in found if column.whole_name or self._options.limits_loads])

    def _take_further_rules(self) -> None:
        """Each only where it can have an effect. Else the column gets a warning."""
        options = self._options
        self._take("release")
        self._take("pickup", self._claimants("pickup") * (options.limits_loads and not self._has_named_loads))
        self._take("skills", self._claimants("skills") * (options.fleet is not None))
        for field in ("priority", "prize"):
            found = self._claimants(field)
            self._take(field, [each for each in found if options.allow_unserved or all(map(_is_count, each.cells))])

    @property
    def _has_named_loads(self) -> bool:
        return sum(field.startswith(NAMED_LOAD) for field in self.taken) > 1

    def _take_window(self) -> None:
        if self._chosen.get("window"):
            return
        ends = {field: self._claimants(field) for field in ("ready", "due")}
        if not any(map(self._chosen.get, ends)) and self._has("window"):
            sure = [found[0] for found in ends.values() if found and found[0].whole_name]
            window = self._claimants("window")[0]
            holds_spans = window.kind in (Kind.SPAN, Kind.NUMBER_SPAN)
            has_times = len(sure) == 2 and any(column.kind in (Kind.CLOCK, Kind.NUMBER) for column in sure)
            if (holds_spans and not has_times) or not any(ends.values()):
                return self._take("window")
        has_whole_name = any(column.whole_name for found in ends.values() for column in found)
        for field, found in ends.items():
            # Beside an end with a whole name, a bare date is more likely that of the order than the other end.
            self._take(
                field, [each for each in found if each.whole_name or each.kind != Kind.DATE or not has_whole_name]
            )


def _order_of_claims(column: Column) -> tuple[bool, bool, int]:
    """Dates alone yield to times of day."""
    is_date = column.kind == Kind.DATE and column.claim is not None and column.claim[0] in _TIMES
    return column.kind == Kind.BLANK, is_date, column.claim[1] if column.claim else 0


def _is_count(cell: Cell) -> bool:
    return is_blank(cell) or (id_text(cell).isdecimal() and len(id_text(cell)) <= 6)
