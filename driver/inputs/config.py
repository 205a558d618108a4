"""Settings from a TOML file, under those that the user gives directly."""

import re
import tomllib
from collections.abc import Mapping
from os import PathLike
from typing import Any

from vrptw_islands.driver.inputs.text import read_text, user_path
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.settings import SettingError, Settings, merge


def read_settings(path: str | PathLike[str] | None, given: Mapping[str, Any]) -> Settings:
    return Settings.of(read_choices(path, given))


def read_choices(path: str | PathLike[str] | None, given: Mapping[str, Any]) -> dict[str, Any]:
    """Only the values that the user has set."""
    given = {key: value for key, value in given.items() if value is not None}
    if path is None:
        return given
    text = read_text(user_path(path))
    try:
        from_file = tomllib.loads(text)
        Settings.of(from_file)
    except SettingError as error:
        raise InputError(f"{path}, line {_line_of(error.key, text)}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid TOML: {error}") from None
    return merge(from_file, given)


def _line_of(key: tuple[str, ...], text: str) -> int:
    """The TOML parser keeps no positions, so look for each part of the key after the one before."""
    position = 0
    for part in key:
        if match := re.compile(rf"^[^#\n]*?\b{re.escape(part)}\b['\"]?\s*[=.\]]", re.MULTILINE).search(text, position):
            position = match.start()
    return text.count("\n", 0, position) + 1
