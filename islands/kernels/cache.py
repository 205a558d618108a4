"""Compiled kernels on disk, one file each. Numba's own cache fails if it is damaged, full or read-only."""

import hashlib
import os
import pickle
import platform
import secrets
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from platformdirs import user_cache_path

CACHE_VARIABLE = "ISLANDS_CACHE_DIR"
_DIGEST_BYTES = 32
_KERNELS = Path(__file__).parent


class NotCachedError(Exception):
    """Raised under `loading_only`, in place of compiling."""


class KernelCache(NullCache):  # type: ignore[misc]
    """A file that fails its checksum counts as missing, and is written again."""

    may_compile = True
    last_folder: Path | None = None  # in which a kernel was found or stored
    failure: OSError | None = None  # why a kernel could be stored nowhere

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name, self._module = function.__name__, function.__module__

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)  # all that loading needs. Numba's `refresh` takes most of a second
        for folder in cache_folders():
            with suppress(OSError):
                stored = (folder / self._file(signature)).read_bytes()
                if hashlib.sha256(stored[_DIGEST_BYTES:]).digest() == stored[:_DIGEST_BYTES]:
                    KernelCache.last_folder = folder
                    return CompileResult._rebuild(target_context, *pickle.loads(stored[_DIGEST_BYTES:]))
        if not KernelCache.may_compile:
            raise NotCachedError(self._name)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        content, failures = dumps(compiled._reduce()), []
        for folder in cache_folders():
            try:
                _write(folder / self._file(signature), hashlib.sha256(content).digest() + content)
            except OSError as error:
                failures.append(error)
            else:
                KernelCache.last_folder = folder
                return
        KernelCache.failure = failures[0]

    def _file(self, signature: Any) -> str:
        digest = hashlib.sha256(str(signature).encode() + _digest_of_model(self._module))
        return f"{self._name}-{digest.hexdigest()[:12]}.kernel"


@contextmanager
def loading_only() -> Iterator[None]:
    KernelCache.may_compile = False
    try:
        yield
    finally:
        KernelCache.may_compile = True


@cache
def cache_root() -> Path:
    chosen = os.environ.get(CACHE_VARIABLE)
    return Path(chosen).absolute() if chosen else user_cache_path("vrptw-islands")


def cache_folders() -> Iterator[Path]:
    """The user's cache, and then a temporary one for when that cannot be written."""
    yield cache_root() / _version()
    with suppress(OSError):
        user = os.getuid() if hasattr(os, "getuid") else 0  # on Windows, the temporary folder is the user's own
        spare = Path(tempfile.gettempdir()) / f"vrptw-islands-{user}"
        spare.mkdir(mode=0o700, exist_ok=True)
        # The cache is loaded as code, so a folder in a shared place must be ours alone.
        if (facts := spare.lstat()).st_uid == user and stat.S_ISDIR(facts.st_mode):
            yield spare / _version()


@cache
def _version() -> str:
    """Numba alone would keep a kernel whose callee or constant has changed.

    This covers the sources that both models share, and a kernel's file name those of its own model. Kernels import
    nothing else of the project, which `make lint` checks.
    """
    machine = (platform.machine(), llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten())
    toolchain = (sys.version, numba.__version__, os.environ.get("NUMBA_BOUNDSCHECK"))
    return hashlib.sha256(repr((machine, toolchain)).encode() + _digest_of(_KERNELS, "*.py")).hexdigest()[:16]


def _digest_of_model(module: str) -> bytes:
    """Of its folder, with any subfolders. Empty for a kernel that both models share."""
    folder, _, within = module.removeprefix(f"{__package__}.").partition(".")
    return _digest_of(_KERNELS / folder, "**/*.py") if within else b""


@cache
def _digest_of(folder: Path, pattern: str) -> bytes:
    return hashlib.sha256(b"".join(source.read_bytes() for source in sorted(folder.glob(pattern)))).digest()


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{secrets.token_hex(4)}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()
