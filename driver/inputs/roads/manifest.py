"""A list of a prepared map's files. OSRM trusts them blindly, and crashes the process on one that is cut short."""

import hashlib
from pathlib import Path

from pydantic import BaseModel, ValidationError

_MANIFEST = "manifest-1.json"  # with the version of its format


class _File(BaseModel):
    size: int
    modified: int
    digest: str


class _Manifest(BaseModel):
    files: dict[str, _File]


def write_manifest(folder: Path) -> None:
    files = {
        path.name: _File(size=path.stat().st_size, modified=path.stat().st_mtime_ns, digest=_digest_of(path))
        for path in folder.iterdir()
    }
    (folder / _MANIFEST).write_text(_Manifest(files=files).model_dump_json())


def has_manifest(folder: Path) -> bool:
    return (folder / _MANIFEST).exists()


def first_damaged(folder: Path) -> str | None:
    """The name of a file that is not as it was written. Only one that has been touched since is read."""
    try:
        manifest = _Manifest.model_validate_json((folder / _MANIFEST).read_bytes())
    except (OSError, ValidationError):
        return _MANIFEST
    return next((name for name, written in manifest.files.items() if not _is_as_written(folder / name, written)), None)


def _is_as_written(path: Path, written: _File) -> bool:
    try:
        now = path.stat()
        return now.st_size == written.size and (
            now.st_mtime_ns == written.modified or _digest_of(path) == written.digest
        )
    except OSError:
        return False


def _digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
