"""How a message names an option: as a keyword in Python, as a flag at the command line, and in words on a page."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Literal

Spelling = Literal["keywords", "flags", "words"]

_FLAGS = {"columns": "column", "break_length": "break"}
_spelling: Spelling = "keywords"  # for the whole process, since a run has several threads


@contextmanager
def spelled_as(spelling: Spelling) -> Iterator[None]:
    global _spelling
    before, _spelling = _spelling, spelling
    try:
        yield
    finally:
        _spelling = before


def spelled_as_flags() -> AbstractContextManager[None]:
    return spelled_as("flags")


def flag_of(keyword: str) -> str:
    return "--" + _FLAGS.get(keyword, keyword.replace("_", "-"))


def option(keyword: str, value: object = None) -> str:
    """Such as `--window-unit h`, or `window_unit='h'`."""
    if _spelling == "words":
        name = f"“{keyword.replace('_', ' ').capitalize()}”"
        return name if value is None or value is True else f"{name} set to {value}"
    if _spelling == "flags":
        return flag_of(keyword) if value is None or value is True else f"{flag_of(keyword)} {value}"
    return f"{keyword}=" + ("..." if value is None else repr(value))


def column_option(field: str, header: str) -> str:
    """The option that takes that column for the field, or none if the header is empty."""
    if _spelling == "words":
        return f"{option(field)} for “{header}”" if header else f"“Not used” in place of {option(field)}"
    if _spelling == "keywords":
        return option("columns", {field: header or None})
    choice = f"{field}={header}"
    if not any(character in header for character in '"$`\\!%'):  # then every shell reads double quotes alike
        return option("column", choice if header.replace("_", "a").isalnum() or not header else f'"{choice}"')
    return option("column", "'" + choice.replace("'", "'\\''") + "'")
