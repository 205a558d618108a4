"""Both ends of a window, or of several, in one cell."""

import re

from vrptw_islands.driver.inputs.cells.numbers import looks_numeric
from vrptw_islands.driver.inputs.cells.times import moment_of, tidy

_LONGEST = 100
_BETWEEN = re.compile(
    r"[-\u2010-\u2015\u2212~/]|\.\.+|(?<![a-z])(?:to|until|till|by|before|and|bis|à|a|hasta|do|tot)(?![a-z.])"
)
_FROM = re.compile(r"(?:from|after|between|von|ab|de|desde|od|vanaf|van) +")
_HALF = re.compile(r"([ap])\.?(?: ?m\.?)?$")
_LIST_SEPARATORS = [
    re.compile(marks) for marks in (r"[;|&+\n]|, | (?:or|and|oder|und|ou|et|o|y|lub|i|of|en|/) ", "[,/]")
]
_NOON = 12 * 60


def ends_of(cell: str) -> tuple[str, str] | None:
    """Each as a time by itself, or empty if it is open. None if the cell is no such span."""
    if len(text := tidy(cell)) > _LONGEST:
        return None
    if opening := _FROM.match(text):
        text = text[opening.end() :]
    for gap in _BETWEEN.finditer(text):
        first, last = text[: gap.start()].strip(), text[gap.end() :].strip()
        is_fraction = gap[0] == "/" and (looks_numeric(first) or looks_numeric(last))
        if (first or last) and _is_end(first) and _is_end(last) and not is_fraction:
            return _completed(first, last)
    return (text, "") if opening and _is_end(text) else None


def spans_of(cell: str) -> list[tuple[str, str]] | None:
    """One span, or a list of them."""
    if (ends := ends_of(cell)) is not None:
        return [ends]
    for separator in _LIST_SEPARATORS:
        spans = [ends_of(part) for part in separator.split(cell[: 20 * _LONGEST].lower()) if part.strip()]
        if len(spans) > 1 and None not in spans and len(cell) <= 20 * _LONGEST:
            return [span for span in spans if span is not None]
    return None


def _is_end(text: str) -> bool:
    return not text or looks_numeric(text) or moment_of(text) is not None


def _completed(first: str, last: str) -> tuple[str, str]:
    """People write the day, and AM or PM, once for both ends."""
    if not (first and last):
        return first, last
    if _HALF.search(last) and not _HALF.search(first):
        first = _in_nearer_half(first, last, -1)
    elif _HALF.search(first) and not _HALF.search(last):
        last = _in_nearer_half(last, first, 1)
    elif looks_numeric(first) and last.endswith(("h", "uhr", "uur")) and moment_of(f"{first} h"):
        first += " h"
    opens, closes = moment_of(first), moment_of(last)
    if opens and closes and opens.day and not closes.day:
        last = f"{opens.day} {last}"
    return first, last


def _in_nearer_half(bare: str, other: str, direction: int) -> str:
    """The reading of `bare` that makes the shorter window."""
    known = moment_of(other)
    readings = {text: moment for half in ("am", "pm") if (moment := moment_of(text := f"{bare} {half}"))}
    if known is None or not readings:
        return bare
    return min(readings, key=lambda text: (direction * (readings[text].minutes - known.minutes) - 1) % (2 * _NOON))
