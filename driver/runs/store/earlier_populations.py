"""Populations that a search of whole plans stored, for a problem that is now solved part by part."""

from pathlib import Path

import numpy as np

from vrptw_islands.driver.runs.store.populations import read_island_file
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.cooperation.messages import Snapshot, Status
from vrptw_islands.islands.kernels.general.genes import END, TARGET
from vrptw_islands.islands.kernels.jit import IntArray
from vrptw_islands.islands.large import routes
from vrptw_islands.islands.large.data import LargeData
from vrptw_islands.islands.large.mending import mend
from vrptw_islands.islands.search.individual import Goal, Individual
from vrptw_islands.islands.settings import Settings


class EarlierPopulations:
    """They are only read: a large problem's one plan is in the run's record."""

    def __init__(self, problem_digest: str, data: LargeData, goal: Goal, settings: Settings) -> None:
        self._digest, self._data, self._goal, self._settings = problem_digest, data, goal, settings

    def write(self, path: Path, snapshot: Snapshot) -> None:
        return

    def read(self, path: Path, island: int) -> Snapshot:
        _, arrays = read_island_file(path, self._digest, 1 + len(self._data.order))
        plans = [self._widened(next_stops.astype(np.int32)) for next_stops in arrays["next_stops"]]
        if not all(self._data.is_plan(genes, is_whole=True) for genes in plans):
            raise ValueError("its plans do not fit the problem")
        best, *members = map(self._judged, plans)
        return Snapshot(Status(island), best, tuple(filter(None, members)))

    def _judged(self, genes: IntArray) -> Individual | None:
        """Mended, if it breaks a rule that has become stricter since."""
        stops = self._data.routes_of(genes)
        if any(each.vehicle is not None for each in check_plan(self._data.problem, stops).violations):
            return mend(self._data, self._settings, self._goal, stops)[0]
        return self._goal.judge(self._data, genes)

    def _widened(self, next_stops: IntArray) -> IntArray:
        problem = self._data.problem
        stops, targets = np.concatenate([[0], problem.customer_stops]), next_stops & TARGET
        is_end = (targets == 0) | (targets >= END)
        if targets[~is_end].max(initial=0) >= len(stops):
            raise ValueError("its plans do not fit the problem")
        following = stops[targets * ~is_end] + routes.RELOAD * (next_stops > TARGET)
        genes = np.arange(len(problem.ids), dtype=np.int32)
        genes[stops[1:]] = np.where(is_end, -1 - np.maximum(0, targets - END), following)[1:]
        return genes
