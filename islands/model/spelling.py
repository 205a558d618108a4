"""How a message names an option: as a flag at the command line, and as a keyword in Python."""

from collections.abc import Iterator
from contextlib import contextmanager

_FLAGS = {"columns": "column", "break_length": "break"}
_uses_flags = False  # for the whole process, since a run has several threads


@contextmanager
def spelled_as_flags() -> Iterator[None]:
    global _uses_flags
    _uses_flags = True
    try:
        yield
    finally:
        _uses_flags = False


def flag_of(keyword: str) -> str:
    return "--" + _FLAGS.get(keyword, keyword.replace("_", "-"))


def option(keyword: str, value: object = None) -> str:
    """Such as `--window-unit h`, or `window_unit='h'`."""
    if _uses_flags:
        return flag_of(keyword) if value is None or value is True else f"{flag_of(keyword)} {value}"
    return f"{keyword}=" + ("..." if value is None else repr(value))


def column_option(field: str, header: str) -> str:
    """The option that takes that column for the field, or none if the header is empty."""
    if not _uses_flags:
        return option("columns", {field: header or None})
    choice = f"{field}={header}"
    if not any(character in header for character in '"$`\\!%'):  # then every shell reads double quotes alike
        return option("column", choice if header.replace("_", "a").isalnum() or not header else f'"{choice}"')
    return option("column", "'" + choice.replace("'", "'\\''") + "'")
