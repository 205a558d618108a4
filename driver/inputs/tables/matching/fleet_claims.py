"""The field that a column of the fleet may be, by its header and its cells."""

import re
from functools import cached_property

from vrptw_islands.driver.inputs.cells.fleet_words import fleet_meaning_of
from vrptw_islands.driver.inputs.cells.kinds import Kind
from vrptw_islands.driver.inputs.cells.states import is_usable
from vrptw_islands.driver.inputs.cells.words import Meaning
from vrptw_islands.driver.inputs.fields import FLEET_FIELDS
from vrptw_islands.driver.inputs.tables.headers import fleet_fields_by_words
from vrptw_islands.driver.inputs.tables.matching.columns import BY_WORDS, Claim, Column

_AS_TIMES = {"start": "ready", "end": "due", "break": "break_window"}
_MULTIPLE = re.compile("[0-9]{2}")  # as in cost per 100 km


class FleetColumn(Column):
    @property
    def meaning(self) -> Meaning:
        return fleet_meaning_of(self.name)

    @cached_property
    def claim(self) -> Claim | None:
        if self.whole_name is not None:
            return self.whole_name._replace(field=self._by_cells(self.whole_name.field))
        field = next(filter(self._suits, fleet_fields_by_words(self.name)), None)
        if field is None or _MULTIPLE.search(self.name):
            return None
        is_second_choice = self.meaning.has("plate") or (field == "capacity" and not self.states_a_limit)
        return Claim(field, BY_WORDS + self.meaning.unknown_words + 2 * is_second_choice)

    @property
    def states_a_limit(self) -> bool:
        """A bare weight may be the vehicle's own."""
        return self.whole_name is not None or self.meaning.has("capacity", "limit")

    def _by_cells(self, field: str) -> str:
        """`start` is a place, unless its cells are times of day. `break` is a length, unless they are spans."""
        if field == "count" and self.meaning.has("available") and self.kind == Kind.TEXT:
            return "is_available"
        holds_times = self.kind in ((Kind.SPAN, Kind.NUMBER_SPAN) if field == "break" else (Kind.CLOCK,))
        return _AS_TIMES[field] if field in _AS_TIMES and holds_times else field

    def _suits(self, field: str) -> bool:
        if field == "id" and not self.tells_rows_apart:
            return False
        if field == "is_available":
            return self._says_what_is_available
        if field in ("ready", "due") and self.kind == Kind.NUMBER:
            return self.meaning.has("shift", "time", "window", "available")
        return self.kind in FLEET_FIELDS[field].fitting_cells

    @property
    def _says_what_is_available(self) -> bool:
        """A 1 under `status` may mean anything, and a yes under `lift available` is about the lift."""
        has_known_words = any(is_usable(cell) is not None for cell in self.cells)
        if self.meaning.has("status"):
            return has_known_words
        return not self.meaning.unknown_words and self.kind != Kind.BLANK and (has_known_words or self.holds_flags)
