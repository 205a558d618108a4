"""The best known results, for a study's report. Nothing that searches reads them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from importlib.resources import files
from pathlib import Path

from pydantic import BaseModel, NonNegativeInt, PositiveFloat

from vrptw_islands.driver.cluster.release import DISTRIBUTION, release
from vrptw_islands.driver.inputs.cells.numbers import DecimalMark, Numbers
from vrptw_islands.driver.inputs.cells.rows import SEPARATORS, Row, text_rows
from vrptw_islands.driver.inputs.text import excerpt, read_text
from vrptw_islands.driver.study.grid import NamedProblem, fingerprint
from vrptw_islands.driver.study.outcome import Outcome
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.settings import Objective

PRECISION = 0.01  # to which records are published
_SHIPPED = ("sintef.txt", "sintef_pairs.txt")
_BENCHMARK_NAME = re.compile(r"(l?)(?:c|r|rc)[12]_([68])_[0-9]+")


class Record(BaseModel):
    vehicles: NonNegativeInt | None  # None where only distance counts
    distance: PositiveFloat
    source: str

    def is_beaten_by(self, outcome: Outcome) -> bool:
        if self.vehicles is not None and outcome.vehicles != self.vehicles:
            return outcome.vehicles < self.vehicles
        return outcome.value <= self.distance - PRECISION


def shipped_records(problems: Sequence[NamedProblem], objective: Objective) -> dict[str, Record]:
    """Found by an instance's data, so a changed or shortened one has no record, whatever it is called.

    Those of 600 and 800 customers have no fingerprint, and go by their name, size and kind.
    """
    known = {}
    for table in _SHIPPED:
        source, _, *lines = files(__package__).joinpath(table).read_text("utf-8").splitlines()
        for key, vehicles, distance, name in map(str.split, lines):
            known[name if key == "-" else key] = Record(vehicles=int(vehicles), distance=float(distance), source=source)
    found = {
        named.name: known.get(fingerprint(named.problem)) or known.get(_benchmark_name(named)) for named in problems
    }
    return {name: record for name, record in found.items() if record is not None and objective == "vehicles"}


def _benchmark_name(named: NamedProblem) -> str:
    """Empty, unless the instance is what such a name says. Pairs add up to a fifteenth to the size."""
    problem, parts = named.problem, _BENCHMARK_NAME.fullmatch(_key(named.name))
    if parts is None or problem.rounding != "exact" or problem.further_rules != ["shipments"] * bool(parts[1]):
        return ""
    size = 100 * int(parts[2])
    return parts[0] if size <= problem.customers <= size + bool(parts[1]) * size // 15 else ""


def read_records(
    path: Path, problems: Sequence[NamedProblem], objective: Objective, decimal: DecimalMark | None = None
) -> dict[str, Record]:
    """Found by the name of an instance's file, or else by the name in it."""
    table, found = _Table(path, decimal), {}
    for named in problems:
        row = table.rows.get(_key(named.name)) or table.rows.get(_key(named.problem.name))
        if row is None:
            continue
        vehicles, rounding = table.amount(row, "vehicles"), named.problem.rounding
        if vehicles is not None and not vehicles.is_integer():
            raise row.place.error(f"vehicles must be a whole number, not {vehicles:g}")
        has_both = "dimacs_distance" in table.columns  # then `distance` is unrounded
        if has_both and (objective, rounding) == ("distance", "dimacs"):
            vehicles, distance = None, table.amount(row, "dimacs_distance")
        elif (vehicles is None) == (objective != "vehicles") and not (has_both and rounding != "exact"):
            distance = table.amount(row, "distance")
        else:
            continue
        if distance is not None:
            fleet = None if vehicles is None else int(vehicles)
            found[named.name] = Record(vehicles=fleet, distance=distance, source=path.name)
    return found


class _Table:
    def __init__(self, path: Path, decimal: DecimalMark | None) -> None:
        text = read_text(path)
        heading = next((line for line in text.splitlines() if "instance" in line.casefold()), "")
        separator = max(SEPARATORS, key=heading.count)
        rows = text_rows(path, text, separator)
        header = next((row for row in rows if {"instance", "distance"} <= set(_names(row))), None)
        if header is None:
            raise InputError(f"{path}: records need a header with the columns instance, vehicles and distance")
        self.columns = _names(header)
        self.rows: dict[str, Row] = {}
        for row in rows:
            if any(row.cells[len(self.columns) :]) or len(row.cells) <= self.columns.index("distance"):
                raise row.place.error(f"there are {len(row.cells)} cells, but the header has {len(self.columns)}")
            if not (name := _key(str(row.cell(self.columns.index("instance"))))):
                raise row.place.error("the instance's name is blank")
            if self.rows.setdefault(name, row).cells != row.cells:
                raise row.place.error(f"{excerpt(name)} has another record on line {self.rows[name].place.number}")
        cells = (cell for row in self.rows.values() for cell in row.cells)
        self._numbers = Numbers.judged_from(cells, separator, decimal)

    def amount(self, row: Row, column: str) -> float | None:
        if column not in self.columns or (cell := row.cell(self.columns.index(column))) == "":
            return None
        if not 0 < (value := self._numbers.read(cell, row.place, column)) < math.inf:
            raise row.place.error(f"{column} must be a number above 0, not {value:g}")
        return value


def _key(name: str) -> str:
    """File systems and spreadsheets compose accents differently."""
    return unicodedata.normalize("NFC", name.casefold())


def _names(row: Row) -> list[str]:
    return [str(cell).casefold() for cell in row.cells]


def as_sintef(outcome: Outcome) -> str:
    """The format in which SINTEF takes a new record. The authors are for the user to fill in."""
    lines = [
        f"Instance name : {' '.join(outcome.trial.instance.split())}",
        "Authors : ",
        f"Date : {date.today()}",
        f"Reference : {DISTRIBUTION} {release()}, scheme {outcome.trial.configuration}, seed {outcome.trial.seed}",
        "Solution",
        *(f"Route {number} : {' '.join(map(str, route))}" for number, route in enumerate(outcome.routes, 1)),
    ]
    return "\n".join(lines) + "\n"
