"""What a column's cells look like, whatever its header says."""

import re
from collections import Counter
from collections.abc import Iterable
from enum import Enum, auto
from itertools import islice

from vrptw_islands.driver.inputs.cells.load_units import number_and_unit
from vrptw_islands.driver.inputs.cells.money import money_in
from vrptw_islands.driver.inputs.cells.numbers import looks_numeric
from vrptw_islands.driver.inputs.cells.rows import Cell
from vrptw_islands.driver.inputs.cells.spans import spans_of
from vrptw_islands.driver.inputs.cells.times import has_time_unit, moment_of

_BLANKS = ("", "-", "\u2013", "\u2014", "na", "n/a", "nan", "null", "none")
_SAMPLE = 200
_AMOUNT = re.compile(r"([-+0-9., ]*[0-9]) ?(° ?[NSEW]?|[NSEW]|pcs)")
_CLOCK_WITHIN = re.compile(r"[0-9]:[0-5][0-9]\b[^:]*\b[0-9]{1,2}:[0-5][0-9]")


class Kind(Enum):
    BLANK = auto()
    NUMBER = auto()
    MONEY = auto()  # with its currency
    CLOCK = auto()  # with or without a date
    DATE = auto()
    LENGTH = auto()  # 10 min
    SPAN = auto()  # 08:00-10:00
    NUMBER_SPAN = auto()  # 8-10
    MIXED = auto()  # letters and digits
    TEXT = auto()


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANKS


def usual_kind(cells: Iterable[Cell]) -> Kind:
    """Text counts only if there is nothing else, so that a mistyped cell is refused, and not its column dropped."""
    counts = Counter(map(_kind, islice((cell for cell in cells if not is_blank(cell)), _SAMPLE)))
    for kind, count in counts.most_common():
        if kind not in (Kind.TEXT, Kind.MIXED) and 4 * count >= counts.total():
            return kind
    return Kind.BLANK if not counts else Kind.TEXT if counts.keys() == {Kind.TEXT} else Kind.MIXED


def _kind(cell: Cell) -> Kind:
    if (
        isinstance(cell, int | float)
        or looks_numeric(text := str(cell))
        or _AMOUNT.fullmatch(text)
        or number_and_unit(text)
    ):
        return Kind.NUMBER
    if money_in(cell):
        return Kind.MONEY
    moment = moment_of(cell)
    # 08:00-10:00 could be eight o'clock in Hawaii, but a time with a zone has seconds or a T.
    may_be_span = moment is None or (moment.zone and not re.search(r"[0-9]T|:..:", text))
    if may_be_span and (spans := spans_of(text)):
        return Kind.NUMBER_SPAN if all(looks_numeric(end) for ends in spans for end in ends if end) else Kind.SPAN
    if moment is not None:
        return Kind.DATE if moment.is_whole_day else Kind.CLOCK
    if has_time_unit(text):
        return Kind.LENGTH
    if not any(map(str.isdigit, text)):
        return Kind.TEXT
    return Kind.SPAN if _CLOCK_WITHIN.search(text[:100]) and sum(map(str.isalpha, text)) < 10 else Kind.MIXED
