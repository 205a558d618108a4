"""The one place where a user's file becomes text, and its words numbers."""

import codecs
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from islands.errors import InputError
from islands.problem import StopError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|\+?inf(inity)?", re.IGNORECASE)
_LINE_END = re.compile(r"\r*\n|\r")
_END_OF_FILE_MARK = "\x1a"


@dataclass(frozen=True)
class Line:
    path: Path
    number: int
    text: str

    @property
    def words(self) -> list[str]:
        return self.text.split()

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.number}: {cause}")

    def number_in(self, word: str, meaning: str) -> float:
        if not is_number(word):
            raise self.error(f"{meaning} must be a number, not {excerpt(word)}")
        return float(word)

    def whole_number_in(self, word: str, meaning: str) -> int:
        value = self.number_in(word, meaning)
        if not (math.isfinite(value) and value.is_integer()):
            raise self.error(f"{meaning} must be a whole number, not {excerpt(word)}")
        return int(value)


def is_number(word: str) -> bool:
    """Stricter than `float`, which also takes `nan` and `1_0`."""
    return _NUMBER.fullmatch(word) is not None


def excerpt(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:40] + "…")


def read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        if error.encoding != "utf-8":
            raise InputError(f"{path}: the {error.encoding} text is damaged at byte {error.start}") from None
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file")
    return _LINE_END.sub("\n", text.lstrip("\ufeff")).rstrip(_END_OF_FILE_MARK + "\n") + "\n"


def read_lines(path: Path) -> list[Line]:
    """The lines that are not blank, stripped."""
    numbered = enumerate(read_text(path).split("\n"), 1)
    return [Line(path, number, text) for number, raw in numbered if (text := raw.strip())]


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else "utf-8"


@contextmanager
def blaming(path: Path, stops: list[Line]) -> Iterator[None]:
    """Add the file, and the stop's line where there is one, to what the problem's own checks find."""
    try:
        yield
    except StopError as error:
        raise stops[error.index].error(str(error)) from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
