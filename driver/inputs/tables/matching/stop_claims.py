"""The field that a column of the orders or the depots may be, by its header and its cells."""

import re
from functools import cached_property

from vrptw_islands.driver.inputs.cells.kinds import Kind
from vrptw_islands.driver.inputs.cells.states import priority_in
from vrptw_islands.driver.inputs.cells.yes_no import is_no, is_yes
from vrptw_islands.driver.inputs.fields import ORDER_FIELDS
from vrptw_islands.driver.inputs.tables.matching.columns import BY_WORDS, Claim, Column
from vrptw_islands.driver.inputs.tables.matching.matcher import TIMES
from vrptw_islands.islands.model.day.rules import POSITION_NAMES

NAMED_LOAD, NAMED_PICKUP = "load ", "pickup of "  # before a load's name, in a field
NAMED_SKILL = "skill in "  # before a header
ANY_POSITION = {"any", "anywhere", "middle"}
_PRIORITY = re.compile("prio|urgen|importance|dringlich", re.IGNORECASE)
FITTING_CELLS = {name: field.fitting_cells for name, field in ORDER_FIELDS.items() if field.fitting_cells}


class StopColumn(Column):
    @cached_property
    def claim(self) -> Claim | None:
        if self.whole_name is None:
            field = self._field_by_words()
            return None if field is None else Claim(field, BY_WORDS + self.meaning.unknown_words)
        field, rank = self.whole_name
        if field in TIMES and self.kind in (Kind.SPAN, Kind.NUMBER_SPAN):
            return Claim("window", rank + 2 * (field != "window"))
        if field == "shipment":
            return Claim("id", BY_WORDS) if self.tells_rows_apart else self.whole_name
        if field == "priority" and self.holds_priority_words:
            return self.whole_name
        if field in ("pin", "prefer"):  # only the fleet can tell
            return None
        if field in ("position", "together"):
            fits = self._holds_positions if field == "position" else not self._holds_answers
            return self.whole_name if fits else None
        if field in FITTING_CELLS:
            return self.whole_name if self.kind in FITTING_CELLS[field] else None
        is_sure = rank == 0 and field != "service"  # then a cell that does not fit is a mistake
        return None if self.kind in (Kind.TEXT, Kind.MONEY) and field != "id" and not is_sure else self.whole_name

    @property
    def holds_priority_words(self) -> bool:
        """Most of them, so that a mistyped one is refused."""
        return self.kind == Kind.TEXT and 2 * sum(priority_in(text) is not None for text in self.texts) > len(
            self.texts
        )

    @property
    def _holds_positions(self) -> bool:
        """At least half of its words, so that a mistyped one is refused."""
        marks = self.texts - ANY_POSITION
        return 0 < len(marks) <= 2 * len(marks.intersection(POSITION_NAMES.values()))

    @property
    def _holds_answers(self) -> bool:
        """Yes and no are no names of groups."""
        return self.holds_flags and any(map(is_no, self.texts))

    def _field_by_words(self) -> str | None:
        meaning, field, kind = self.meaning, self.meaning.field, self.kind
        if _PRIORITY.search(self.name) and self.holds_priority_words:
            return "priority"
        if kind == Kind.SPAN and not meaning.has("other"):
            return "window"
        if meaning.has("depot") and not meaning.unknown_words and self._marks_rows:
            return "is_depot"
        if field in (*TIMES, "time") and kind == Kind.NUMBER_SPAN:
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
        return self.holds_flags and 0 < marked < len(self.cells) and (marked == 1 or self.meaning.has("flag"))
