"""The history of migrations, as CSV files that are each small enough to rewrite whole."""

from collections.abc import Iterable
from pathlib import Path

from vrptw_islands.driver.outputs.files import write_atomically
from vrptw_islands.islands.cooperation.messages import Migration

_HEADER = "elapsed,sender,receiver,distance\n"
_ROWS_A_FILE = 5000
_MOST_UNWRITTEN_ROWS = 200_000  # so that a full disk does not fill the memory too


class MigrationLog:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._file = max((int(path.stem) for path in folder.glob("[0-9]" * 6 + ".csv")), default=0) + 1
        self._rows: list[str] = []
        self._written = 0

    def add(self, elapsed: float, migrations: Iterable[Migration]) -> None:
        if len(self._rows) < _MOST_UNWRITTEN_ROWS:
            self._rows += [f"{elapsed:.1f},{move.sender},{move.receiver},{move.score[1]:.2f}\n" for move in migrations]

    def flush(self) -> None:
        if len(self._rows) > self._written:
            write_atomically(self._folder / f"{self._file:06}.csv", _HEADER + "".join(self._rows))
        if len(self._rows) >= _ROWS_A_FILE:
            self._file, self._rows = self._file + 1, []
        self._written = len(self._rows)
