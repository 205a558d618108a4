"""Prepare a map file for OSRM, once, into the cache."""

import hashlib
import re
import shutil
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

import psutil
from filelock import FileLock, Timeout

from vrptw_islands.driver.inputs.roads.manifest import first_damaged, has_manifest, write_manifest
from vrptw_islands.driver.inputs.roads.streets import STREETS, store_streets
from vrptw_islands.islands.kernels.cache import cache_root
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.roads import Roads
from vrptw_islands.islands.model.spelling import option

DATASET = "map.osrm"
_SUFFIXES = (".pbf", ".osm", ".osm.bz2", ".osm.gz")
_PROGRESS_SECONDS = 10.0
_LOG_PREFIX = re.compile(r"\x1b\[[0-9;]*m|\[[^\]]*\] ")

Say = Callable[[str], None]


def require_extra() -> Any:
    """The module `osrm`."""
    server = f"A server of your own needs neither: {option('roads', 'http://localhost:5000')}"
    if sys.version_info < (3, 12):
        raise InputError(f"a map file needs Python 3.12 or newer, and the extra `roads`. This is Python 3.11. {server}")
    try:
        import_module("osmium")
        return import_module("osrm")
    except ImportError:
        raise InputError('a map file needs the extra `roads`: in a clone, pip install ".[roads]"') from None


def digest_of_map(path: Path) -> str:
    try:
        with path.open("rb") as file:
            if not path.name.lower().endswith(_SUFFIXES):
                raise InputError(f"{path}: a map is OpenStreetMap data, named like region.osm.pbf or region.osm")
            require_extra()
            return hashlib.file_digest(file, "sha256").hexdigest()[:20]
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. For a server, begin with http://") from None


def map_folder(roads: Roads) -> Path:
    return cache_root() / "roads" / re.sub("[^0-9a-f]", "", roads.digest or "")


def prepared(roads: Roads, say: Say) -> Path:
    """The folder of its dataset. That of another OSRM could not be read."""
    require_extra()
    folder = map_folder(roads) / f"{roads.profile}-{metadata.version('osrm-bindings')}"
    if (damaged := first_damaged(folder)) is None:
        return folder
    if folder.is_dir() and not _is_at_hand(roads):
        if not has_manifest(folder):  # an earlier release wrote none, and promised that the map need not stay
            return folder
        raise InputError(f"{folder / damaged}: this file is damaged, and {roads.source} is needed to prepare it again")
    if digest_of_map(Path(roads.source)) != roads.digest:
        raise InputError(f"{roads.source}: this map has changed since the legs were measured on it")
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with _locked(folder.parent, say):
            if first_damaged(folder) is not None:
                if has_manifest(folder):
                    say(f"{folder / damaged} is damaged.")
                _prepare(Path(roads.source), roads.profile, folder, say)
    except OSError as error:
        if folder.is_dir() and not has_manifest(folder):  # an earlier release's, in a cache that is read-only
            return folder
        raise InputError(f"{folder}: cannot be written: {error.strerror}. Set ISLANDS_CACHE_DIR to a folder") from None
    return folder


def _is_at_hand(roads: Roads) -> bool:
    return Path(roads.source).is_file() and digest_of_map(Path(roads.source)) == roads.digest


def _locked(folder: Path, say: Say) -> Any:
    lock = FileLock(folder / "lock")
    with suppress(Timeout):
        return lock.acquire(timeout=0)
    say("Waiting for another run that prepares this map.")
    return lock.acquire()


def _prepare(source: Path, profile: str, folder: Path, say: Say) -> None:
    began, draft = time.monotonic(), folder.with_name(f"{folder.name}.part")
    say(f"Preparing {source.name} for the profile {profile}. This is done once, and a large region takes minutes.")
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir()
    try:
        extract = [
            "extract",
            source,
            "--profile",
            _script(profile, draft),
            "--output",
            (draft / DATASET).with_suffix(""),
        ]
        _run_step("1 of 3: reading the streets", extract, source, say)
        _run_step("2 of 3: finding shortcuts", ["contract", draft / DATASET], source, say)
        say("  Step 3 of 3: keeping the streets for the report.")
        if not (folder.parent / STREETS).is_file():
            store_streets(source, draft / STREETS)
            (draft / STREETS).replace(folder.parent / STREETS)
        write_manifest(draft)
        shutil.rmtree(folder, ignore_errors=True)
        draft.replace(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    say(f"Prepared in {time.monotonic() - began:.0f} s, and kept in {folder.parent}")


def _script(profile: str, folder: Path) -> Path:
    """Ours builds on one of OSRM's, and has to be told where those are."""
    bundled = Path(require_extra().__file__).parent / "share" / "profiles"
    if not (own := Path(__file__).with_name(f"{profile}.lua")).is_file():
        return bundled / own.name
    search_path = f'package.path = [==[{bundled.as_posix()}]==] .. "/?.lua;" .. package.path\n'
    (folder / own.name).write_text(search_path + own.read_text(encoding="utf-8"), encoding="utf-8")
    return folder / own.name


def _run_step(step: str, arguments: list[Any], source: Path, say: Say) -> None:
    say(f"  Step {step}.")
    began = told = time.monotonic()
    lines: deque[str] = deque(maxlen=20)
    command = [sys.executable, "-P", "-m", "osrm", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace") as process:
        try:
            for line in process.stdout or ():
                lines.append(line)
                if (now := time.monotonic()) - told >= _PROGRESS_SECONDS and len(text := _tidy(line)) > 1:
                    told = now
                    say(f"    {now - began:.0f} s: {text[:80]}")
        except BaseException:
            with suppress(psutil.Error):
                for child in psutil.Process(process.pid).children(recursive=True):
                    child.kill()
            raise
    if process.returncode:
        faults = [_tidy(line) for line in lines if "[info]" not in line and len(_tidy(line)) > 1]
        cause = " ".join(faults[-2:]) or "it ended with no message, perhaps for want of memory"
        raise InputError(f"{source}: OSRM could not prepare this map: {cause}")


def _tidy(line: str) -> str:
    return _LOG_PREFIX.sub("", line).strip()
