"""Numbers as people write them, with either decimal mark and with digits in groups."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from vrptw_islands.driver.inputs.cells.rows import Cell
from vrptw_islands.driver.inputs.text import Line, excerpt, is_number
from vrptw_islands.islands.model.problem import Floats
from vrptw_islands.islands.model.spelling import option

DecimalMark = Literal[".", ","]

CLOSED_FROM = 2**31 - 1  # the largest integer of a type stands for "no such leg"
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")  # 1,234 is a thousand, or one and a bit
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}(?P<gap>[., '\u2019])[0-9]{3}(?:(?P=gap)[0-9]{3})*)(?:([.,])([0-9]*))?")
_PLAIN_CHARACTERS = re.compile(r"[0-9.eE+\-inf ]*")


@dataclass(frozen=True)
class Numbers:
    mark: str | None  # the table's decimal mark, unless it uses both
    is_certain: bool  # then the other mark groups thousands

    @classmethod
    def judged_from(cls, cells: Iterable[Cell], separator: str, stated: DecimalMark | None) -> Self:
        """By the cells that can be read one way only, and else by what goes with the separator."""
        if stated:
            return cls(stated, True)
        texts = (_tidy(cell) for cell in cells if isinstance(cell, str))
        marks = {read[1] for text in texts if not _EITHER_WAY.fullmatch(text) and (read := _parse(text))} - {None}
        if not marks:
            return cls("," if separator == ";" else ".", False)
        return cls(marks.pop(), True) if len(marks) == 1 else cls(None, False)

    def read(self, cell: Cell, place: Line, meaning: str) -> float:
        if isinstance(cell, int | float):
            return float(str(cell))  # `float` alone fails on a huge whole number
        text = _tidy(str(cell))
        if either := _EITHER_WAY.fullmatch(text):
            whole, fraction = (text.replace(either[1], mark) for mark in ("", "."))
            if either[1] != self.mark and not self.is_certain:
                raise place.error(
                    f"{meaning} is {excerpt(text)}, which may be {whole} or {fraction}. "
                    f"Name the decimal mark with {option('decimal', '.')} or {option('decimal', ',')}"
                )
            return float(fraction if either[1] == self.mark else whole)
        if (read := _parse(text)) is None:
            raise place.error(f"{meaning} must be a number, not {excerpt(str(cell))}")
        return read[0]

    def all_at_once(self, cells: Sequence[Cell]) -> Floats | None:
        """The quick way for a matrix's row. None if any cell needs a closer look."""
        text = " ".join(map(str, cells))
        if self.mark != "." and "." in text:
            return None
        text = text.replace(",", ".") if self.mark == "," else text
        if not _PLAIN_CHARACTERS.fullmatch(text) or len(words := text.split(" ")) != len(cells):
            return None
        try:
            return np.array(words, np.float64)
        except ValueError:
            return None


def looks_numeric(text: str) -> bool:
    return _parse(_tidy(text)) is not None


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("\u2212", "-")


def _parse(text: str) -> tuple[float, str | None] | None:
    """The value, and the decimal mark that this spelling shows."""
    if is_number(plain := text.replace(",", ".")):
        return float(plain), next((mark for mark in ".," if mark in text), None)
    if (grouped := _GROUPED.fullmatch(text)) and grouped[3] != grouped["gap"]:
        mark = grouped[3] or {".": ",", ",": "."}.get(grouped["gap"])
        return float(f"{grouped[1].replace(grouped['gap'], '')}.{grouped[4] or 0}"), mark
    return None
