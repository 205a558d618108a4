"""The data directory: a folder for each problem and each plan, with an entry that describes it."""

import logging
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import ClassVar, Generic, TypeVar

from filelock import FileLock, Timeout

from vrptw_islands.driver.outputs.files import unwritable, write_atomically
from vrptw_islands.driver.runs.store.bundles import Stored, parse, reading
from vrptw_islands.driver.service.refusals import RefusalError
from vrptw_islands.driver.service.v1.schemas import PlanInfo, ProblemInfo
from vrptw_islands.driver.vroom_protocol import TOO_LARGE
from vrptw_islands.islands.model.errors import InputError

SERVICE_FORMAT = 1
_ENTRY = "entry.json"

Info = TypeVar("Info", ProblemInfo, PlanInfo)


class _Entry(Stored, Generic[Info]):
    newest_format: ClassVar[int] = SERVICE_FORMAT
    info: Info


class Shelf(Generic[Info]):
    """A folder counts once it has its entry. One that is damaged is named in the log, and left as it is."""

    def __init__(self, folder: Path, kind: type[Info], most: int) -> None:
        self._folder, self._most = folder, most
        self._entry: type[_Entry[Info]] = _Entry[kind]  # type: ignore[valid-type, assignment]
        self._infos: dict[str, Info] = {}
        self._drafts: set[str] = set()
        for path in folder.glob(f"*/{_ENTRY}"):
            try:
                with reading(path, "It is not served"):
                    info = parse(self._entry, path.read_bytes()).info
                self._infos[path.parent.name] = info.model_copy(update={"id": path.parent.name})
            except InputError as error:
                logging.getLogger("vrptw_islands.service").warning("%s", error)

    def all(self) -> list[Info]:
        """The newest first."""
        return sorted(self._infos.values(), key=lambda info: info.created, reverse=True)

    def __contains__(self, key: str) -> bool:
        return key in self._infos

    def __getitem__(self, key: str) -> Info:
        if key not in self._infos:
            raise RefusalError(404, f"there is no {self._folder.name.removesuffix('s')} {key}")
        return self._infos[key]

    def folder_of(self, key: str) -> Path:
        return self._folder / key

    @contextmanager
    def new_key(self) -> Iterator[str]:
        """Its folder is removed again unless an entry is put there."""
        if len(self._infos.keys() | self._drafts) >= self._most:
            fault = f"this server keeps at most {self._most:,} {self._folder.name}. Delete some"
            raise RefusalError(409, fault, TOO_LARGE)
        key = secrets.token_hex(8)
        try:
            self.folder_of(key).mkdir(parents=True)
        except OSError as error:
            raise unwritable(self.folder_of(key), error) from None
        self._drafts.add(key)
        try:
            yield key
        finally:
            self._drafts.remove(key)
            if key not in self._infos:
                shutil.rmtree(self.folder_of(key), ignore_errors=True)

    def put(self, info: Info) -> Info:
        """If it cannot be written, one that is known is still brought up to date until the server ends."""
        if info.id in self._infos:
            self._infos[info.id] = info
        entry = self._entry(format_version=SERVICE_FORMAT, info=info)
        write_atomically(self.folder_of(info.id) / _ENTRY, entry.model_dump_json(exclude_defaults=True) + "\n")
        self._infos[info.id] = info
        return info

    def copy_files(self, key: str, new: str) -> None:
        others = shutil.ignore_patterns(_ENTRY)
        try:
            shutil.copytree(self.folder_of(key), self.folder_of(new), ignore=others, dirs_exist_ok=True)
        except OSError as error:
            raise unwritable(self.folder_of(new), error) from None

    def delete(self, key: str) -> None:
        (self.folder_of(self[key].id) / _ENTRY).unlink(missing_ok=True)
        del self._infos[key]
        shutil.rmtree(self.folder_of(key), ignore_errors=True)


@contextmanager
def claimed(data_dir: Path) -> Iterator[None]:
    lock = FileLock(data_dir / "server.lock", blocking=False)
    try:
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(f"{data_dir}: another server uses this. Stop it, or give another --data-dir") from None
    except OSError as error:
        raise unwritable(data_dir, error) from None
    try:
        yield
    finally:
        lock.release()
