"""Share a Ray's CPUs out among a study's runs."""

import threading
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Any

import ray

from vrptw_islands.driver.cluster.island_inputs import POLL_SECONDS
from vrptw_islands.driver.cluster.placement import cpus_free
from vrptw_islands.driver.cluster.sharing import shared_ray
from vrptw_islands.driver.runs.backends import fits_one_process
from vrptw_islands.driver.study.grid import Trial
from vrptw_islands.driver.study.outcome import Outcome
from vrptw_islands.driver.study.trial import failure, run_trial
from vrptw_islands.islands.checking.checker import Routes
from vrptw_islands.islands.model.problem import Problem
from vrptw_islands.islands.settings import Settings


class Dispatcher:
    """A run has a CPU for each island. With too few for that, it has them all, or one if it is repeatable."""

    def __init__(self, problems: Mapping[str, Problem], shared: dict[str, Any], initial: Routes | None) -> None:
        self._problems, self._shared, self._initial = problems, shared, initial
        self._settings, free = Settings.of(shared), cpus_free()
        islands = self._settings.islands or 1
        self._cpus = 1 if islands > free and self._settings.is_repeatable else min(islands, free)
        self.at_once = max(1, free // max(1, self._cpus))
        self._task = ray.remote(num_cpus=min(1, free))(run_trial)
        self._stop = threading.Event()

    def outcomes(self, trials: Sequence[Trial]) -> Generator[Outcome | None, None, None]:
        """As they come, and None at least every second. Closing this ends the runs that are under way."""
        with shared_ray(self._settings), ThreadPoolExecutor(self.at_once) as pool:
            try:
                waiting = {pool.submit(self._attempt, trial) for trial in trials}
                while waiting:
                    done, waiting = wait(waiting, timeout=1.0, return_when=FIRST_COMPLETED)
                    yield from (future.result() for future in done)
                    yield None
            finally:
                pool.shutdown(wait=False, cancel_futures=True)
                self._stop.set()

    def _attempt(self, trial: Trial) -> Outcome:
        settings = trial.settings(self._shared)
        arguments = (trial, self._problems[trial.instance], settings, self._initial, self._cpus)
        try:
            if not fits_one_process(settings, self._cpus):
                return run_trial(*arguments, self._stop)
            reference = self._task.remote(*arguments)
            while not ray.wait([reference], timeout=POLL_SECONDS)[0]:
                if self._stop.is_set():
                    ray.cancel(reference, force=True)
                    return Outcome(trial=trial, error="interrupted")
            outcome: Outcome = ray.get(reference)
            return outcome
        except Exception as error:  # whatever it is, the other runs go on
            return failure(trial, error)
