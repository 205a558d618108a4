"""Write files so that a failure never leaves half of one."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from vrptw_islands.islands.model.errors import InputError

DRAFTS = ".*.part"


def write_atomically(path: Path, content: str | bytes) -> None:
    with replacing(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once all of it is on the disk."""
    target = path.resolve()
    try:
        if is_stream(target):
            with target.open("wb") as file:
                yield file
            return
        with _draft_beside(target) as draft:
            with draft.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
    except OSError as error:
        raise unwritable(path, error) from None


def is_stream(path: Path) -> bool:
    """A pipe or a device, which must stay what it is."""
    return path.exists() and not path.is_file()


def require_writable(path: Path) -> None:
    """Fail now, not after the search."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: cannot be written: it is a folder")
        with _draft_beside(path.resolve()) as draft:
            draft.write_bytes(b"an empty file would fit on a full disk")
    except OSError as error:
        raise unwritable(path, error) from None


def unwritable(path: Path, error: OSError) -> InputError:
    is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
    cause = "the disk is full. Free some space, or choose another place" if is_full else error.strerror
    return InputError(f"{path}: cannot be written: {cause}")


@contextmanager
def _draft_beside(path: Path) -> Iterator[Path]:
    draft = path.with_name(DRAFTS.replace("*", secrets.token_hex(6)))
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)
