"""One run, from a problem to a checked result."""

import math
import threading
import time
from contextlib import nullcontext
from queue import SimpleQueue
from typing import Protocol

from vrptw_islands.driver.cluster.attach import attached_ray
from vrptw_islands.driver.cluster.island_inputs import IslandInputs
from vrptw_islands.driver.cluster.local_ray import ray_is_running
from vrptw_islands.driver.cluster.machine import own_cpus
from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.runs.advice import advised, idle_choices
from vrptw_islands.driver.runs.backends import fits_one_process, run_here, run_on_ray
from vrptw_islands.driver.runs.balancing import balanced, for_islands
from vrptw_islands.driver.runs.checkpointer import Checkpointer
from vrptw_islands.driver.runs.initial import adopt, stored_plan
from vrptw_islands.driver.runs.move_cost import move_cost_in_words, with_move_cost_of
from vrptw_islands.driver.runs.preparation import PreparedRun, naming_doubts, prepare_run, require_solvable
from vrptw_islands.driver.runs.progress import LOGGER
from vrptw_islands.driver.runs.request import RunRequest
from vrptw_islands.driver.runs.state import Progress, RunState
from vrptw_islands.islands.paths import path_for
from vrptw_islands.islands.search.individual import Individual
from vrptw_islands.islands.settings import Settings

# Below this, starting Ray costs more than the other cores bring.
WORTH_RAY_SECONDS = 12.0
# An archipelago's limit counts from when its islands are ready, or from this long after it was told to evolve.
_LONGEST_GRACE = 120.0
_MOMENT, _UNNOTICED = 0.4, 0.05  # seconds: the least search, and an excess that is not worth a word


class Reporter(Protocol):
    def say(self, message: str) -> None: ...

    def warn(self, message: str) -> None: ...


class Run:
    """Searches on a thread of its own, so that Ctrl-C never lands in the middle of the search or of Ray."""

    def __init__(self, request: RunRequest, reporter: Reporter, elapsed: float = 0.0) -> None:
        self.problem, self._request, self._reporter = request.problem, request, reporter
        self._origin, self._end = math.inf if request.warm_start else time.monotonic() - elapsed, math.inf
        explains = request.is_verbose or request.settings.preset == "paper"
        self.settings = advised(request.settings, request.problem, reporter.say if explains else LOGGER.info)
        self.problem = with_move_cost_of(request.initial, self.problem, self.settings, reporter.say)
        if idle := idle_choices(request.settings, request.problem):
            reporter.warn(f"A problem of this size is solved part by part, where {idle} has no effect.")
        patience, limit = request.settings.patience, self.settings.time_limit or math.inf
        is_stored = request.past is not None and request.past.settings.get("patience") == patience
        if patience and patience >= limit and not is_stored:
            reporter.warn(f"The patience has no effect, since the time limit of {limit:g} s ends the run first.")
        self._stop, self._ended = threading.Event(), threading.Event()
        self._called_off = threading.Event()  # by the user. `_stop` is also set once the search has converged
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._error: BaseException | None = None
        self._added_plans: SimpleQueue[Individual] = SimpleQueue()
        self.checkpointer = Checkpointer(reporter.warn, request.directory, request.past, request.outs)
        self.state = RunState(
            self.problem, self.settings, self.checkpointer, self.elapsed, self._end_early, reporter.warn
        )
        self.state.earlier_routes = request.initial or (request.past.routes if request.past else [])
        self._is_searching = self._has_converged = False
        self._prepared: PreparedRun | None = None
        if request.warm_start:
            self.state.open(request.warm_start.prepared, request.warm_start.archive)

    def start(self) -> None:
        if self._request.warm_start:
            self._origin, self._is_searching = time.monotonic() + _LONGEST_GRACE, True
        self._thread.start()

    def give(self, plan: Individual) -> None:
        """To the islands, whether they have begun, are searching or are done."""
        self.state.welcome(plan)
        self._added_plans.put(plan)

    def stop(self) -> None:
        self._called_off.set()
        self._stop.set()
        if not self._is_searching:  # there is nothing to save, and compiling cannot be cut short
            self._ended.set()

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the search is over. Ray may still be stopping: `close` waits for that."""
        return self._ended.wait(timeout)

    def close(self) -> None:
        if self._is_searching:
            self._thread.join()

    def join(self) -> None:
        """Wait until nothing of the run is at work."""
        self._thread.join()

    def elapsed(self) -> float:
        return max(0.0, min(time.monotonic(), self._end) - self._origin)

    def progress(self) -> Progress:
        return self.state.progress()

    @property
    def error(self) -> BaseException | None:
        return self._error

    @property
    def was_cut_short(self) -> bool:
        return self._is_interrupted or self._error is not None

    def result(self) -> Result:
        """The best plan so far."""
        with naming_doubts(self.problem):
            if self._error is not None and (self.state.archive.best is None or not self._is_searching):
                raise self._error
            return self.state.result(interrupted=self._is_interrupted)

    @property
    def _is_interrupted(self) -> bool:
        return self._stop.is_set() and not self._has_converged

    def _end_early(self) -> None:
        if not self._stop.is_set() and self.elapsed() < (self.settings.time_limit or math.inf):
            self._has_converged = True
            self._stop.set()
            self._reporter.say(f"No better plan has come up in {self.settings.patience:g} s, so the search ends here.")

    def _work(self) -> None:
        try:
            if self.problem.customers:
                self._search()
            else:
                self.checkpointer.begin(self.result())
        except BaseException as error:
            self._error = error
        finally:
            self._conclude()

    def _conclude(self) -> None:
        try:
            if self._is_searching and not self._ended.is_set():
                self._balance()
                self._stop_the_clock()  # so that the stored run and the result give the same time
                self.state.conclude(interrupted=self.was_cut_short)
        except Exception as error:
            self._error = self._error or error
        finally:
            self._stop_the_clock()
            self._ended.set()

    def _stop_the_clock(self) -> None:
        self._end = min(self._end, time.monotonic())

    def _balance(self) -> None:
        if self.problem.day.balance is None or self.was_cut_short or self._prepared is None:
            return
        problem = self.problem.amended(move_cost=self._prepared.move_cost)
        if not self.state.balance(
            lambda routes: balanced(problem, self.settings, routes, self.elapsed(), self._called_off)
        ):
            self._has_converged = False

    def _search(self) -> None:
        problem, settings, address, warn = self.problem, self.settings, self._request.address, self._reporter.warn
        on_ray = address is not None or self._needs_ray()
        if self._request.warm_start:
            return self._run_islands(self._request.warm_start.prepared, on_ray)
        # A cluster's islands may be anywhere, so its nodes are checked when they are placed.
        actors_here = 1 if address or ray_is_running() else settings.islands or own_cpus()
        require_solvable(problem, settings, actors_here if on_ray else 0)
        with nullcontext() if address is None else attached_ray(address):
            self._load_kernels()
            prepared, initial, past = prepare_run(problem, settings), self._request.initial, self._request.past
            if prepared.move_cost != problem.day.move_cost:
                self._reporter.say(move_cost_in_words(prepared.move_cost, "first"))
            if initial is None and past is None:
                initial = problem.given_routes
            stored = None if past is None else stored_plan(past.routes, problem, prepared, settings, warn)
            tell = LOGGER.info if self._request.mends_quietly else warn
            given = None if initial is None else adopt(initial, problem, prepared, settings, tell)
            if self._stop.is_set():  # the run directory may be another run's by now
                return None
            self.state.open(prepared, stored=stored)
            if given is not None:
                self.state.welcome(given)
            self._is_searching = True
            return self._run_islands(prepared, on_ray)

    def _run_islands(self, prepared: PreparedRun, on_ray: bool) -> None:
        self._prepared = prepared
        inputs = IslandInputs(
            prepared.data,
            prepared.goal,
            for_islands(self.problem, self._with_a_moment_left(self.settings)),
            self.state,
            self.elapsed,
            self._start_clock,
            self._reporter.warn,
            self._stop,
            self._added_plans,
            self._request.cpus,
            self._cooled_from(),
        )
        if on_ray:
            run_on_ray(inputs, self._conclude, with_head_start=self._request.warm_start is None)
        else:
            run_here(inputs, self.settings.islands or 1)

    def _with_a_moment_left(self, settings: Settings) -> Settings:
        """Start-up never takes the whole limit."""
        limit, gone = settings.time_limit or math.inf, self.elapsed()
        moment = min(_MOMENT, limit / 2)
        if gone + moment <= limit:
            return settings
        if gone + moment > limit + _UNNOTICED:
            self._reporter.say(
                f"Starting took {gone:.1f} s. So that it still searches, the run passes its limit of {limit:g} s."
            )
        return settings.model_copy(update={"time_limit": gone + moment})

    def _cooled_from(self) -> float:
        """The share of all its search that the plan at hand has behind it. A given one counts as half done."""
        past, settings = self._request.past, self.settings
        if self.state.archive.best is None:
            return 0.0
        if past is None or not past.generations + past.elapsed:
            return 0.5
        if settings.time_limit is None:
            return past.generations / (past.generations + (settings.generations or 1))
        return past.elapsed / (past.elapsed + settings.time_limit)

    def _start_clock(self) -> None:
        self._origin = min(self._origin, time.monotonic())

    def _needs_ray(self) -> bool:
        settings = self.settings
        if settings.islands is not None:
            return not fits_one_process(settings, self._request.cpus)
        is_long = settings.likely_seconds >= WORTH_RAY_SECONDS
        return is_long and (ray_is_running() or own_cpus() > 1)

    def _load_kernels(self) -> None:
        began = time.monotonic()
        if path_for(self.problem, self.settings).load_kernels(self._reporter.say, self._reporter.warn):
            self._origin += time.monotonic() - began
            self._reporter.say(f"Compiled in {time.monotonic() - began:.0f} s, which the time limit does not count.")
