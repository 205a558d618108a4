"""Run what a study's directory lacks, and keep its table and its report up to date."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, closing, suppress
from pathlib import Path

from vrptw_islands.driver.cluster.attach import attached_ray
from vrptw_islands.driver.cluster.local_ray import local_ray
from vrptw_islands.driver.cluster.machine import own_cpus
from vrptw_islands.driver.outputs.files import write_atomically
from vrptw_islands.driver.runs.preparation import require_memory
from vrptw_islands.driver.study.folder import StudyFolder
from vrptw_islands.driver.study.grid import Grid, NamedProblem, Trial
from vrptw_islands.driver.study.outcome import Outcome
from vrptw_islands.driver.study.outputs import render
from vrptw_islands.driver.study.progress import StudyProgress
from vrptw_islands.driver.study.records import Record, as_sintef, shipped_records
from vrptw_islands.driver.study.standings import Standings
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.paths import path_for
from vrptw_islands.islands.settings import Settings

_REPORT_SHARE = 0.005  # of a core, at most, since runs are timed beside it
_FIRST_REPORT_SECONDS = 600.0


class Study:
    """The directory must be claimed. Its table and its report cover all its runs, also those of earlier grids."""

    def __init__(
        self,
        folder: StudyFolder,
        grid: Grid,
        problems: Sequence[NamedProblem],
        records: Mapping[str, Record] | None,
        say: Callable[[str], None],
    ) -> None:
        self._folder, self._say = folder, say
        self._problems = {named.name: named.problem for named in problems}
        self._spec = folder.spec_for(grid, problems)
        if records is None:  # those that the user named earlier stay
            shipped = shipped_records(problems, self._spec.settings["objective"])
            self._spec.records = shipped | self._spec.records
        else:
            others = {name: record for name, record in self._spec.records.items() if name not in self._problems}
            self._spec.records = others | dict(records)
        self._outcomes = folder.outcomes(self._spec)
        self._trials = list(grid.trials(list(self._problems)))
        self._unstored: list[Outcome] = []
        self._next_report = time.monotonic() + _FIRST_REPORT_SECONDS

    @property
    def standings(self) -> Standings:
        return Standings(self._spec, self._outcomes.values())

    def run(self, address: str | None) -> None:
        """A run that failed is tried again."""
        done = {trial for trial, outcome in self._outcomes.items() if outcome.error is None}
        if not (lacking := [trial for trial in self._trials if trial not in done]):
            self._folder.store_spec(self._spec)
            self._say(f"All {len(self._trials)} runs were done already.")
            return
        usual = Settings.of({})
        for path in dict.fromkeys(path_for(problem, usual) for problem in self._problems.values()):
            path.load_kernels(self._say)
        with self._ray(address):
            self._dispatch(lacking)

    def publish(self) -> list[Path]:
        """Returns the files of the plans that beat a record."""
        self._store()
        standings = self.standings
        for path in (self._folder.table, self._folder.report):
            write_atomically(path, render(standings, path))
        return self._store_record_plans(standings)

    def _ray(self, address: str | None) -> AbstractContextManager[None]:
        if address is not None:
            return attached_ray(address)
        largest = max(self._problems.values(), key=lambda problem: problem.customers)
        require_memory(largest, Settings.of(self._spec.settings), actors=own_cpus())
        return local_ray(own_cpus() * 16 * (largest.customers + 1) ** 2)

    def _dispatch(self, trials: list[Trial]) -> None:
        # Ray is imported only now, under the settings that it was started with.
        from vrptw_islands.driver.cluster.placement import cpus_now
        from vrptw_islands.driver.study.dispatch import Dispatcher

        shared = self._spec.settings
        shared["islands"] = shared["islands"] or max(2, cpus_now())
        self._folder.store_spec(self._spec)
        dispatcher, total = Dispatcher(self._problems, shared, self._spec.initial), len(self._trials)
        progress = StudyProgress(self._say, total - len(trials), total, dispatcher.at_once, shared["time_limit"])
        with closing(dispatcher.outcomes(trials)) as outcomes:
            for outcome in outcomes:
                if outcome is None:
                    progress.wait()
                else:
                    self._take(outcome)
                    progress.ended(outcome)

    def _take(self, outcome: Outcome) -> None:
        self._outcomes[outcome.trial] = outcome
        self._unstored.append(outcome)
        try:
            self._store()
        except InputError as error:
            self._say(f"{error}. The study goes on, and the file is tried again.")
        with suppress(InputError):  # `publish` writes these again, and tells
            self._refresh()

    def _store(self) -> None:
        while self._unstored:
            self._folder.store(self._unstored[0])
            del self._unstored[0]

    def _refresh(self) -> None:
        standings = self.standings
        self._store_record_plans(standings)
        write_atomically(self._folder.table, render(standings, self._folder.table))
        if (began := time.monotonic()) >= self._next_report:
            write_atomically(self._folder.report, render(standings, self._folder.report))
            self._next_report = began + (time.monotonic() - began) / _REPORT_SHARE

    def _store_record_plans(self, standings: Standings) -> list[Path]:
        winners = filter(standings.beats_record, standings.best.values())
        return [self._folder.store_record_plan(run, as_sintef(run)) for run in winners]
