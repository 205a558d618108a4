"""Find a table's header row, and tell from it which column holds what."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice

from vrptw_islands.driver.inputs.rows import Cell, Row
from vrptw_islands.driver.inputs.text import excerpt
from vrptw_islands.driver.inputs.times import MINUTES_IN

_TITLE_ROWS = 50
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNITS = {*MINUTES_IN, "kg", "km", "deg", "degrees"}

Vocabulary = Mapping[str, tuple[str, ...]]  # for each field, its names from the surest to the loosest


def _window_names(*words: str) -> str:
    forms = ("{}", "{}time", "time{}", "tw{}", "window{}", "timewindow{}", "delivery{}", "deliver{}", "{}arrival")
    return " ".join(form.format(word) for word in words for form in forms)


ID_NAMES = (
    "id",
    "stopid customerid custid orderid locationid nodeid clientid custno customerno customernumber stopno stopnumber "
    "orderno ordernumber",
    "name customer customername stop stopname client location label node",
    "order no nr number code ref reference index",
)
ORDERS: Vocabulary = {
    "id": ID_NAMES,
    "x": ("x", "xcoord xcoordinate coordx xpos posx easting"),
    "y": ("y", "ycoord ycoordinate coordy ypos posy northing"),
    "lat": ("lat latitude",),
    "lon": ("lon lng long longitude",),
    "demand": ("demand demands", "load quantity qty weight volume amount size units pallets parcels packages kg"),
    "ready": ("ready readytime", _window_names("open", "opens", "opening", "earliest", "early", "start", "from")),
    "due": (
        "due duedate duetime",
        _window_names("close", "closes", "closing", "latest", "late", "end", "to", "until", "by", "deadline"),
    ),
    "window": ("window timewindow tw deliverywindow timeslot slot",),
    "service": (
        "service servicetime serviceduration",
        "duration stoptime stopduration dwell dwelltime unloading unloadingtime unloadtime",
    ),
}


@dataclass(frozen=True)
class Header:
    row: Row
    candidates: dict[str, list[int]]  # for each field, the columns with the surest name

    def columns(self, fields: Iterable[str]) -> dict[str, int]:
        chosen = {field: self.candidates[field] for field in fields if field in self.candidates}
        for field, columns in chosen.items():
            if len(columns) > 1:
                names = " and ".join(excerpt(self.name(column)) for column in columns)
                raise self.row.place.error(f"the columns {names} could each be the {field}. Call only one {field}")
        return {field: columns[0] for field, columns in chosen.items()}

    def name(self, column: int) -> str:
        return " ".join(str(self.row.cell(column)).split())

    def minutes_a_unit(self, column: int) -> float:
        """By a name such as `Service (s)`."""
        units = re.findall("[a-z]+", self.name(column).lower())[1:]
        return MINUTES_IN.get(units[-1], 1.0) if units and ":" not in self.name(column) else 1.0


def find_header(rows: Iterable[Row], vocabulary: Vocabulary) -> Header | None:
    """Of the first rows, the one that names the most fields. Those above it are a title."""
    known = {
        name: (field, rank)
        for field, tiers in vocabulary.items()
        for rank, names in enumerate(tiers)
        for name in names.split()
    }
    headers = (_as_header(row, known) for row in islice(rows, _TITLE_ROWS))
    best = max(headers, key=lambda header: len(header.candidates), default=None)
    return best if best and (len(best.candidates) > 1 or "id" in best.candidates) else None


def _as_header(row: Row, known: Mapping[str, tuple[str, int]]) -> Header:
    ranked: dict[str, dict[int, list[int]]] = {}
    for column, cell in enumerate(row.cells):
        if found := next((known[name] for name in _spellings(cell) if name in known), None):
            ranked.setdefault(found[0], {}).setdefault(found[1], []).append(column)
    return Header(row, {field: by_rank[min(by_rank)] for field, by_rank in ranked.items()})


def _spellings(cell: Cell) -> list[str]:
    """Its letters and digits, with and without a unit."""
    words = re.findall(r"[^\W_]+", _BRACKETS.sub(" ", unicodedata.normalize("NFKC", str(cell)[:100]).casefold()))
    return ["".join(words), "".join(words[:-1] if words and words[-1] in _UNITS else words)]
