"""How an island's snapshot is stored, on either path."""

from pathlib import Path
from typing import Protocol, cast

from vrptw_islands.driver.runs.store.earlier_populations import EarlierPopulations
from vrptw_islands.driver.runs.store.populations import PopulationFiles
from vrptw_islands.islands.cooperation.messages import Snapshot
from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.search.data import SearchData, SolverData
from vrptw_islands.islands.search.individual import Goal
from vrptw_islands.islands.settings import Settings


class SnapshotFiles(Protocol):
    def write(self, path: Path, snapshot: Snapshot) -> None: ...

    def read(self, path: Path, island: int) -> Snapshot: ...


def population_files(problem_digest: str, data: SolverData, goal: Goal, settings: Settings) -> SnapshotFiles:
    if isinstance(data, LargeData):
        return EarlierPopulations(problem_digest, data, goal, settings)
    return PopulationFiles(problem_digest, cast(SearchData, data), goal, settings)
