"""Stored records: JSON with a format version, alone or in an .npz file beside arrays. Nothing is pickled."""

import codecs
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, ValidationError

from vrptw_islands.driver.outputs.files import replacing
from vrptw_islands.islands.model.errors import InputError

RUN_FORMAT = 2  # 1 had no fleets, and is read as it is
DAY_FORMAT = 3  # of a problem with any rule of a working day, which a release that knows only 2 would drop
TASK_FORMAT = 4  # the same for times by the type of vehicle, paid tasks, and loads during breaks
_FACTS = "facts"


class Stored(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)
    newest_format: ClassVar[int] = RUN_FORMAT
    format_version: int


Facts = TypeVar("Facts", bound=Stored)


class _NewerFormatError(Exception):
    pass


@contextmanager
def reading(path: Path, remedy: str) -> Iterator[None]:
    """Turn whatever is wrong with a stored file into one message."""
    try:
        yield
    except _NewerFormatError as error:
        raise InputError(f"{path}: format version {error} is from a newer release: upgrade to read it") from None
    except ValidationError as error:
        fault = error.errors()[0]
        cause = ": ".join(filter(None, (".".join(map(str, fault["loc"])), fault["msg"])))
        raise InputError(f"{path}: the file is damaged ({cause}). {remedy}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}. {remedy}") from None
    except (ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"{path}: the file is damaged ({error}). {remedy}") from None


def parse(kind: type[Facts], text: bytes) -> Facts:
    text = text.removeprefix(codecs.BOM_UTF8)  # an editor's
    if (version := Stored.model_validate_json(text).format_version) > kind.newest_format:
        raise _NewerFormatError(version)
    return kind.model_validate_json(text)


def write_bundle(path: Path, facts: Stored, arrays: Mapping[str, Any], compress: bool) -> None:
    content: dict[str, Any] = {_FACTS: np.frombuffer(facts.model_dump_json().encode(), np.uint8), **arrays}
    with replacing(path) as file:
        (np.savez_compressed if compress else np.savez)(file, **content)


def read_bundle(path: Path, kind: type[Facts]) -> tuple[Facts, dict[str, NDArray[Any]]]:
    with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as bundle:
        facts = parse(kind, bundle[_FACTS].tobytes())
        return facts, {name: bundle[name] for name in bundle.files if name != _FACTS}
