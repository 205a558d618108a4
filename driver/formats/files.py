"""Write files so that a failure never leaves half of one."""

import secrets
from pathlib import Path

from islands.errors import InputError


def write_atomically(path: Path, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    target = path.resolve()
    draft = _draft_beside(target)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device must stay what it is
            target.write_bytes(data)
            return
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None


def require_writable(path: Path) -> None:
    """Fail now, not after the search."""
    if path.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    draft = _draft_beside(path.resolve())
    try:
        draft.touch()
        draft.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".{secrets.token_hex(6)}.part")


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written: {error.strerror}")
