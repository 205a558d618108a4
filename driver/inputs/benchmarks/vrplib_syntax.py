"""Split a VRPLIB file into its keys and sections."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from vrptw_islands.driver.inputs.text import Line, excerpt
from vrptw_islands.islands.model.errors import InputError

_SECTION = re.compile(r"([A-Z_]+)_SECTION\b\s*:?\s*(.*)", re.IGNORECASE)
_KEY = re.compile(r"([A-Z][A-Z_0-9]*)\s*(?::\s*|\s+|$)(.*)", re.IGNORECASE)
_COUNTED_BY = {"node": "DIMENSION", "vehicle": "VEHICLES"}
_TELLTALE = re.compile(r"DIMENSION\s*:|[A-Z_]+_SECTION\b", re.IGNORECASE)


@dataclass
class Section:
    heading: Line
    rows: list[Line] = field(default_factory=list)


@dataclass
class Document:
    path: Path
    keys: dict[str, Line] = field(default_factory=dict)  # each line's text is the value alone
    sections: dict[str, Section] = field(default_factory=dict)

    def word(self, key: str, default: str = "") -> str:
        return self.keys[key].text.upper() if key in self.keys else default

    def number(self, key: str) -> float | None:
        return self.keys[key].number_in(self.keys[key].text, key) if key in self.keys else None

    def count(self, key: str) -> int | None:
        if key not in self.keys:
            return None
        line = self.keys[key]
        if (count := line.whole_number_in(line.text, key)) < 1:
            raise line.error(f"{key} must be at least 1, not {count}")
        return count

    def missing(self, what: str) -> InputError:
        return InputError(f"{self.path}: {what} is missing")


def is_vrplib(lines: list[Line]) -> bool:
    return any(_TELLTALE.match(line.text) for line in lines[:100])


def parse(path: Path, lines: list[Line]) -> Document:
    document, section = Document(path), None
    for index, line in enumerate(lines):
        if line.text.startswith("#"):
            continue
        if line.text.upper() == "EOF":
            if stray := [after for after in lines[index + 1 :] if not after.text.startswith("#")]:
                raise stray[0].error(f"the file goes on after EOF, with {excerpt(stray[0].text)}")
        elif match := _SECTION.fullmatch(line.text):
            name = match[1].upper()
            if name in document.sections:
                raise line.error(f"{name}_SECTION appears twice")
            section = document.sections[name] = Section(line, [Line(path, line.number, match[2])] if match[2] else [])
        elif section is not None and ":" not in line.text:
            section.rows.append(line)
        elif match := _KEY.fullmatch(line.text):
            name, section = match[1].upper(), None
            if name in document.keys and name != "COMMENT":
                raise line.error(f"{name} appears twice")
            document.keys[name] = Line(path, line.number, match[2].strip('"'))
        else:
            raise line.error(f"expected KEY : VALUE or a section's name, not {excerpt(line.text)}")
    return document


def position(row: Line, word: str, size: int, first: int, what: str) -> int:
    """Of a node or a vehicle, from 0."""
    number = row.whole_number_in(word, f"a {what}'s number")
    if not first <= number < first + size:
        raise row.error(f"there is no {what} {number}, since {_COUNTED_BY[what]} is {size}")
    return number - first


def numbered_rows(document: Document, name: str, size: int, first: int, what: str, width: int | None) -> list[Line]:
    """One for each node or vehicle, in their order. `width` counts the values behind the number."""
    section, found = document.sections[name], {}
    for row in section.rows:
        if width is not None and len(row.words) != 1 + width:
            raise row.error(f"a row of {name}_SECTION takes {1 + width} values, but has {len(row.words)}")
        if (index := position(row, row.words[0], size, first, what)) in found:
            raise row.error(f"{what} {index + first} appears twice in {name}_SECTION")
        found[index] = row
    if len(found) < size:
        absent = next(index for index in range(size) if index not in found) + first
        raise section.heading.error(
            f"{name}_SECTION has no row for {what} {absent}, though {_COUNTED_BY[what]} is {size}"
        )
    return [found[index] for index in range(size)]
