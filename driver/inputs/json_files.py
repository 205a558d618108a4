"""Read JSON into a typed record. A fault is named by its path within the file."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from vrptw_islands.driver.inputs.text import Line, excerpt
from vrptw_islands.islands.model.errors import InputError

_CAUSES = {"missing": "it is missing", "extra_forbidden": "there is no such key", "json_invalid": "this is not JSON"}
_TRIED_TYPE = re.compile(r"(constrained-)?(int|float|str|bool)|(list|dict|literal)\[.*")

Model = TypeVar("Model", bound=BaseModel)


def is_json(text: str) -> bool:
    return text[:1000].lstrip().startswith("{")


def at(path: Path, where: str) -> Line:
    """A JSON path in place of a line."""
    return Line(f"{path}: {where}", 0)


def parse_json(path: Path, text: str | bytes) -> Any:
    """A key whose value is null is left out."""
    try:
        return json.loads(text, object_pairs_hook=_object_of)
    except json.JSONDecodeError as error:
        raise Line(path, error.lineno).error(f"this is not JSON: {error.msg}, at column {error.colno}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this cannot be read as JSON: {error}") from None


def validated(path: Path, kind: type[Model], content: Any) -> Model:
    try:
        return kind.model_validate(content)
    except ValidationError as error:
        where, cause = fault_in_words(error.errors()[0])
        raise at(path, where or "the request").error(cause) from None


def fault_in_words(fault: Mapping[str, Any]) -> tuple[str, str]:
    """Where it is, and what. Pydantic also names the type that it has tried among several, which is left out."""
    keys = [key for key in fault["loc"] if not (isinstance(key, str) and _TRIED_TYPE.fullmatch(key))]
    where = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys).lstrip(".")
    cause = _CAUSES.get(fault["type"]) or fault["msg"].removeprefix("Value error, ").replace("Input should", "it must")
    if cause.startswith("it must"):
        cause += f", not {excerpt(json.dumps(fault['input'], default=str))}"
    return where, cause


def _object_of(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(
            f"the key {excerpt(next(key for key in keys if keys.count(key) > 1))} stands twice in one object"
        )
    return {key: value for key, value in pairs if value is not None} if None in found.values() else found
