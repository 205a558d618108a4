"""The interactive driver: islands that evolve in the background, and keep their populations in between."""

import atexit
import math
import time
from collections.abc import Mapping
from contextlib import ExitStack
from datetime import timedelta
from os import PathLike
from typing import Any, Self

from vrptw_islands.driver.cluster.attach import attached_ray
from vrptw_islands.driver.cluster.local_ray import local_ray, ray_is_running
from vrptw_islands.driver.cluster.machine import own_cpus
from vrptw_islands.driver.inputs.config import read_choices
from vrptw_islands.driver.inputs.text import user_path
from vrptw_islands.driver.outputs.island_tables import IslandTotals, Population
from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.runs.initial import AnyPlan, adopt, stops_of, stored_plan
from vrptw_islands.driver.runs.preparation import prepare_run, require_problem, require_solvable
from vrptw_islands.driver.runs.progress import Display
from vrptw_islands.driver.runs.request import RunRequest, WarmStart
from vrptw_islands.driver.runs.run import Run
from vrptw_islands.driver.runs.saved_runs import SavedRuns
from vrptw_islands.driver.runs.store.record import RunRecord
from vrptw_islands.islands.cooperation.archive import Archive
from vrptw_islands.islands.model.errors import InputError, NoPlanError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.model.table import Table, Tabular
from vrptw_islands.islands.paths import path_for
from vrptw_islands.islands.settings import Settings

_WAKE_SECONDS = 0.2  # so that Ctrl-C is seen on every platform


class Archipelago(Tabular):
    """Keywords are settings, as for `solve`. With several islands it starts Ray, and holds it until `close`."""

    def __init__(
        self,
        problem: Problem,
        *,
        config: str | PathLike[str] | None = None,
        initial: AnyPlan | None = None,
        address: str | None = None,
        **settings: Any,
    ) -> None:
        require_problem(problem, "Archipelago")
        if not problem.customers:
            raise InputError("a problem with no customers has nothing to evolve")
        chosen = Settings.of(read_choices(config, settings)).with_objective(problem.default_objective)
        self.problem, self._reporter, self._held = problem, Display(chosen, quiet=True), ExitStack()
        self._totals, self._saved_runs = IslandTotals(), SavedRuns(problem)
        self._has_started = self._holds_ray = self._is_closed = False
        self._told_error: BaseException | None = None
        try:
            if address is not None:
                self._held.enter_context(attached_ray(address))
            chosen = chosen.model_copy(update={"islands": chosen.islands or _cpus()})
            self._require_room(chosen)
            path_for(problem, chosen).load_kernels(self._reporter.warn)
            self._prepared = prepare_run(problem, chosen)
            self._prepare(chosen, Archive(), past=None)
            if initial is not None:
                self.add(initial)
            self._hold_ray(chosen)
        except BaseException:
            self._held.close()
            raise

    @classmethod
    def load(cls, run_dir: str | PathLike[str], *, address: str | None = None, **settings: Any) -> Self:
        """From a directory of `save`, or of `solve(run_dir=)`. Keywords change its settings."""
        saved_runs, past = SavedRuns.of_run(user_path(run_dir))
        chosen = past.settings_to_go_on(read_choices(settings.pop("config", None), settings))
        self = cls(saved_runs.problem, address=address, **chosen.as_choices())
        try:
            self._saved_runs = saved_runs
            archive = saved_runs.restore(user_path(run_dir), past, self._prepared, self.settings, self._reporter.warn)
            self._prepare(self.settings, archive, past)
        except BaseException:
            self.close()
            raise
        return self

    @property
    def settings(self) -> Settings:
        return self._run.settings

    @property
    def is_evolving(self) -> bool:
        return self._has_started and not self._run.wait(0)

    @property
    def best(self) -> Result | None:
        """The best plan so far, or None until there is one."""
        try:
            return self._run.state.result(self._is_unfinished)
        except NoPlanError:
            return None

    def evolve(self, **settings: Any) -> None:
        """Search in the background, from the same populations. A search that is under way is ended first.

        Keywords change the settings from now on. Limits count from when the islands are ready.
        """
        self._require_open()
        choices = read_choices(settings.pop("config", None), settings)
        self._next_settings(choices)  # wrong ones must not end the search under way
        self.stop()
        if (error := self._run.error) is not None and error is not self._told_error:
            self._told_error = error
            raise error
        before, after = self.settings, self._next_settings(choices)
        if after.islands != before.islands:
            self._require_room(after)
        self._hold_ray(after)
        has_other_path = path_for(self.problem, before) != path_for(self.problem, after)
        if has_other_path or (before.neighbours, before.objective) != (after.neighbours, after.objective):
            path_for(self.problem, after).load_kernels(self._reporter.warn)
            self._prepared = prepare_run(self.problem, after)
        if has_other_path:  # as with the paper's preset on a large problem. Only the best plan carries over
            archive = Archive(
                stored_plan(self._record().routes, self.problem, self._prepared, after, self._reporter.warn)
            )
        else:
            archive = self._run.state.archive.for_next_run(self._prepared.data, self._prepared.goal, before, after)
        self._totals.carry(self._run.state.statuses)
        self._prepare(after, archive, self._record())
        self._run.start()
        self._has_started = True

    def wait(self, timeout: float | timedelta | None = None, *, progress: bool = False) -> Result:
        """Until the search ends. Raises what an island raised. After Ctrl-C or a TimeoutError, the search goes on."""
        if not self._has_started and self.best is None:
            raise InputError("there is nothing to wait for: call evolve first")
        timeout = timeout.total_seconds() if isinstance(timeout, timedelta) else timeout
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        with Display(self.settings, quiet=not progress) as display:
            while self._has_started and not self._run.wait(min(_WAKE_SECONDS, deadline - time.monotonic())):
                if time.monotonic() >= deadline:
                    raise TimeoutError(f"the archipelago is still evolving after {timeout:g} s")
                display.show(self._run.progress())
        self._run.close()
        if (error := self._run.error) is not None:
            self._told_error = error
            raise error
        return self._run.state.result(self._is_unfinished)

    def stop(self) -> None:
        """End the search now. The populations stay."""
        if self.is_evolving:
            self._run.stop()
        self._run.close()

    def status(self) -> Table:
        """One row an island. Counts are totals since the archipelago was made."""
        return self._totals.table(self._run.state.statuses, self.is_evolving)

    def populations(self) -> list[Population]:
        """Each island's plans, best first. During a search they are from its last snapshot, at most 30 s old."""
        snapshots, data = self._run.state.archive.snapshots, self._prepared.data
        islands = range(self.settings.islands or 1)
        return [Population(island, snapshots.get(island), self.problem, data) for island in islands]

    def add(self, plan: AnyPlan) -> None:
        """Give every island a Result, a plan's file, or routes of ids. A partial or broken plan is mended first."""
        self._require_open()
        stops = stops_of(plan, self.problem, self._reporter.warn)
        if (given := adopt(stops, self.problem, self._prepared, self.settings, self._reporter.warn)) is not None:
            self._run.give(given)

    def save(self, path: str | PathLike[str]) -> None:
        """Without a suffix, all of it, as a run directory. With one, the best plan in that format."""
        state = self._run.state
        if user_path(path).suffix and not user_path(path).is_dir():
            state.result(self._is_unfinished).save(path)
        else:
            self._saved_runs.write(user_path(path), self._record(), state.archive, self._prepared, self.settings)

    def close(self) -> None:
        """End any search, and stop Ray if it was started for this. Plans can still be looked at and saved."""
        self.stop()
        self._is_closed = True
        self._held.close()
        atexit.unregister(self.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return self._as_text()

    def _heading(self) -> str:
        settings, best, error = self.settings, self._run.state.archive.best, self._run.error
        state = "closed" if self._is_closed else "idle"
        if self.is_evolving:
            limit = f" of {settings.time_limit:g}" if settings.time_limit else ""
            state = f"evolving for {self._run.elapsed():.0f}{limit} s"
        elif error is not None:
            state = f"failed with {type(error).__name__}, which wait() raises"
        found = f"{best.vehicles} vehicles, distance {best.distance:.2f}" if best else "no plan yet"
        return f"Archipelago({self.problem.name!r}, scheme {settings.scheme}, {state}): {found}"

    def _table(self) -> Table:
        return self.status()

    @property
    def _is_unfinished(self) -> bool:
        return not self._has_started or self.is_evolving or self._run.was_cut_short

    def _record(self) -> RunRecord:
        return RunRecord.of(self._run.state.draft(self._is_unfinished), "", self._run.elapsed())

    def _next_settings(self, choices: Mapping[str, Any]) -> Settings:
        own = self.settings.own_scheme
        return self._record().settings_to_go_on({**({} if own is None else {"scheme": own}), **choices})

    def _prepare(self, settings: Settings, archive: Archive, past: RunRecord | None) -> None:
        """A run that has not started stands for an idle archipelago."""
        warm_start = WarmStart(self._prepared, archive.for_islands(settings.islands or 1))
        self._has_started, self._run = (
            False,
            Run(RunRequest(self.problem, settings, past=past, warm_start=warm_start), self._reporter),
        )

    def _require_room(self, settings: Settings) -> None:
        islands = settings.islands or 1
        require_solvable(self.problem, settings, 0 if islands == 1 else 1 if ray_is_running() else islands)

    def _hold_ray(self, settings: Settings) -> None:
        """Not in the background, since Ray starts under another HOME, which the user's code must not see."""
        if settings.islands != 1 and not (self._holds_ray and ray_is_running()):
            self._held.enter_context(local_ray(self._prepared.data.shared_bytes))
            self._holds_ray = True
        # Registered last, so that the search ends before Ray's own handler takes Ray from under it.
        atexit.unregister(self.close)
        atexit.register(self.close)

    def _require_open(self) -> None:
        if self._is_closed:
            raise InputError("this archipelago is closed. Save it, and go on with Archipelago.load")


def _cpus() -> int:
    if not ray_is_running():
        return own_cpus()
    from vrptw_islands.driver.cluster.placement import cpus_now

    return max(1, cpus_now())
