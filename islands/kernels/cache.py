"""Where compiled kernels are kept between runs."""

import hashlib
import os
import platform
import sys
import tempfile
from functools import cache
from pathlib import Path

import llvmlite.binding as llvm
import numba
from platformdirs import user_cache_path

CACHE_VARIABLE = "ISLANDS_CACHE_DIR"


@cache
def cache_root() -> Path:
    """The first place that can be written, so that a read-only install or home still works."""
    chosen = os.environ.get(CACHE_VARIABLE)
    root = Path(chosen).absolute() if chosen else user_cache_path("vrptw-islands")
    if _can_write(root):
        return root
    # The cache is loaded as code, so a folder in a shared place must be ours alone.
    shared = Path(tempfile.gettempdir()) / f"vrptw-islands-{os.getuid()}"
    if _can_write(shared) and shared.lstat().st_uid == os.getuid():
        return shared
    return Path(tempfile.mkdtemp(prefix="vrptw-islands-"))


@cache
def cache_folder() -> Path:
    """Keyed on every kernel source: Numba alone would keep a caller whose callee has changed."""
    here = Path(__file__).parent
    machine = (platform.machine(), llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten())
    toolchain = (sys.version, numba.__version__, os.environ.get("NUMBA_BOUNDSCHECK"))
    digest = hashlib.sha256(repr((str(here), machine, toolchain)).encode())
    for source in sorted(here.glob("*.py")):
        digest.update(source.read_bytes())
    return cache_root() / digest.hexdigest()[:16]


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)
