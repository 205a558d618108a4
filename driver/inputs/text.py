"""The one place where a user's file becomes text, and its words numbers."""

import codecs
import math
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import groupby
from os import PathLike
from pathlib import Path

from vrptw_islands.islands.model.errors import InputError, TooLargeError, VehicleError
from vrptw_islands.islands.model.problem import StopError
from vrptw_islands.islands.model.spelling import option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|\+?inf(inity)?", re.IGNORECASE)
_LINE_END = re.compile(r"\r*\n|\r")
_STRAY_BYTE, _NOT_ASCII = re.compile(r"[\udc80-\udcff]"), re.compile(r"[^\0-\x7f]")
_END_OF_FILE_MARK = "\x1a"
_MOST_RUNS = 40
STANDARD_INPUT = Path("-")


class LineError(InputError):
    def __init__(self, message: str, line: "Line") -> None:
        super().__init__(message)
        self.line = line

    def __reduce__(self) -> tuple[type["LineError"], tuple[str, "Line"]]:
        """A worker sends its errors to the server."""
        return type(self), (str(self), self.line)


@dataclass(frozen=True, slots=True)
class Line:
    path: Path | str
    number: int
    text: str = ""
    unit: str = "line"  # a sheet has rows

    @property
    def words(self) -> list[str]:
        return self.text.split()

    def error(self, cause: str) -> InputError:
        is_option = self.number == 0 and self.unit == "line"
        where = self.path if is_option else f"{self.path}, {self.unit} {self.number}"
        return LineError(f"{where}: {cause}", self)

    def number_in(self, word: str, meaning: str) -> float:
        if not is_number(word):
            raise self.error(f"{meaning} must be a number, not {excerpt(word)}")
        return float(word)

    def whole_number_in(self, word: str, meaning: str) -> int:
        value = self.number_in(word, meaning)
        if not (math.isfinite(value) and value.is_integer()):
            raise self.error(f"{meaning} must be a whole number, not {excerpt(word)}")
        return int(value)


@dataclass(frozen=True)
class Decoded:
    text: str
    is_guess: bool  # the code page is
    is_unicode: bool


def is_number(word: str) -> bool:
    """Stricter than `float`, which also takes `nan` and `1_0`."""
    return _NUMBER.fullmatch(word) is not None


def excerpt(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:40] + "…")


def numbers_text(numbers: Sequence[int]) -> str:
    """Rising numbers, with each run as a range: 3, 7-9."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    texts = [f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs[:_MOST_RUNS]]
    others = sum(map(len, runs[_MOST_RUNS:]))
    return ", ".join(texts) + (f" and {others:,} more" if others else "")


def user_path(path: str | PathLike[str]) -> Path:
    """With `~` for the home folder, as a shell would have it."""
    with suppress(RuntimeError):  # no such user
        return Path(path).expanduser()
    return Path(path)


def read_bytes(path: Path) -> bytes:
    try:
        return sys.stdin.buffer.read() if path == STANDARD_INPUT else path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def read_text(path: Path, encoding: str | None = None) -> str:
    return decode(path, read_bytes(path), encoding).text


def decode(path: Path, data: bytes, legacy_encoding: str | None = None) -> Decoded:
    """Unicode shows itself. Anything else is in `legacy_encoding`, or else taken for Windows-1252."""
    is_unicode = True
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        if error.encoding != "utf-8":
            raise InputError(f"{path}: the {error.encoding} text is damaged at byte {error.start}") from None
        text, is_unicode = _decode_legacy(path, data, legacy_encoding), False
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file")
    text = text.lstrip("\ufeff").rstrip(_END_OF_FILE_MARK + "\r\n")
    text = _LINE_END.sub("\n", text) if "\r" in text else text
    return Decoded(text + "\n", not is_unicode and legacy_encoding is None, is_unicode)


def _decode_legacy(path: Path, data: bytes, encoding: str | None) -> str:
    try:
        return data.decode(encoding) if encoding else _decode_western(data)
    except LookupError:
        raise InputError(f"{option('encoding', encoding)} is unknown. Try cp1250, cp1251 or cp932, say") from None
    except UnicodeError as error:
        raise InputError(f"{path}: this is not {encoding} text: {error}") from None


def _decode_western(data: bytes) -> str:
    """Windows-1252, or UTF-8 with a few bytes of it, as when one file was pasted into another."""
    text = data.decode(errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    if len(_NOT_ASCII.findall(text)) > 3 * strays:
        return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)
    return data.decode("cp1252", errors="replace")


def lines_of(path: Path, text: str) -> list[Line]:
    """The lines that are not blank, stripped."""
    return [Line(path, number, line) for number, raw in enumerate(text.split("\n"), 1) if (line := raw.strip())]


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else "utf-8"


@contextmanager
def blaming(path: Path | str, stops: list[Line], vehicles: Sequence[Line] = ()) -> Iterator[None]:
    """Add the file, and the stop's line where there is one, to what the problem's own checks find."""
    try:
        yield
    except StopError as error:
        raise stops[error.index].error(str(error)) from None
    except InputError as error:
        if isinstance(error, VehicleError) and vehicles:
            raise vehicles[error.index].error(str(error)) from None
        raise (TooLargeError if isinstance(error, TooLargeError) else InputError)(f"{path}: {error}") from None
