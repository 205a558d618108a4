"""Carry out one run of a study, and watch its populations."""

import threading
from statistics import fmean

from vrptw_islands.driver.cluster.island_inputs import POLL_SECONDS
from vrptw_islands.driver.runs.initial import adopt
from vrptw_islands.driver.runs.preparation import prepare_run, require_solvable
from vrptw_islands.driver.runs.request import RunRequest, WarmStart
from vrptw_islands.driver.runs.run import Run
from vrptw_islands.driver.study.grid import Trial
from vrptw_islands.driver.study.outcome import Outcome, Sample
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.cooperation.archive import Archive
from vrptw_islands.islands.model.errors import IslandsError
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.paths import path_for
from vrptw_islands.islands.search.stage import Stage
from vrptw_islands.islands.settings import Settings

_MOST_SAMPLES, _MOST_WARNINGS = 400, 20


class _Notes:
    """A run's reporter. Its faults are kept with its outcome, since they bear on the comparison."""

    def __init__(self) -> None:
        self.warnings: list[str] = []

    def say(self, message: str) -> None:
        return

    def warn(self, message: str) -> None:
        self.warnings.append(message)


def run_trial(
    trial: Trial,
    problem: Problem,
    settings: Settings,
    initial: Routes | None,
    cpus: int,
    stop: threading.Event | None = None,
) -> Outcome:
    """The clock starts when the islands are ready, so the first run of a study gets as much as the others."""
    require_solvable(problem, settings, actors=0)
    path_for(problem, settings).load_kernels()
    prepared, notes = prepare_run(problem, settings), _Notes()
    run = Run(RunRequest(problem, settings, warm_start=WarmStart(prepared, Archive()), cpus=cpus), notes)
    if initial is not None and (given := adopt(initial, problem, prepared, settings, notes.warn)) is not None:
        run.state.welcome(given)
    run.start()
    samples = _watch(run, stop or threading.Event())
    if run.error is not None:
        raise run.error
    result = run.result()
    return Outcome(
        trial=trial,
        chosen_scheme=result.settings.scheme,
        routes=result.stops,
        samples=samples,
        cost=result.cost if result.settings.objective == "cost" else None,
        loss=best.loss if (best := run.state.archive.best) else 0,
        warnings=notes.warnings[:_MOST_WARNINGS],
        **{name: getattr(result, name) for name in ("distance", "elapsed", "generations", "migrations", "history")},
    )


def failure(trial: Trial, error: BaseException) -> Outcome:
    error = getattr(error, "cause", error)  # out of Ray's wrapping
    said = str(error) if isinstance(error, IslandsError) else f"{type(error).__name__}: {error}"
    return Outcome(trial=trial, error=" ".join(said.split()))


def _watch(run: Run, stop: threading.Event) -> list[Sample]:
    samples: list[Sample] = []
    pause, is_over = POLL_SECONDS / 2, False
    while not is_over:
        is_over = run.wait(POLL_SECONDS)
        if stop.is_set():
            run.stop()
        spreads = [
            status.diversity
            for status in run.state.statuses
            if status.stage in (Stage.MEMETIC, Stage.DONE) and status.population > 1
        ]
        if spreads and (is_over or not samples or run.elapsed() - samples[-1].elapsed >= pause):
            samples.append(Sample(round(run.elapsed(), 2), round(fmean(spreads), 4)))
        if len(samples) > _MOST_SAMPLES:
            samples, pause = samples[::2], 2 * run.elapsed() / _MOST_SAMPLES
    run.close()
    return samples
