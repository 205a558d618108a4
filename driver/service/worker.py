"""A worker: a Ray actor that has its kernels loaded, and does one job at a time."""

import gc
import traceback
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from vrptw_islands.driver.outputs.plan import Result
from vrptw_islands.driver.runs.request import RunRequest
from vrptw_islands.driver.runs.run import Run
from vrptw_islands.driver.runs.state import Progress
from vrptw_islands.driver.service.options import ServiceOptions
from vrptw_islands.islands.model.errors import IslandsError
from vrptw_islands.islands.paths import PartByPart
from vrptw_islands.islands.search.route_models import MODELS

_MOST_REMEMBERED = 6
_MOST_WARNINGS = 20

Value = TypeVar("Value")
Outcome = TypeVar("Outcome", covariant=True)


class Job(Protocol[Outcome]):
    def run(self, worker: "Worker") -> Outcome: ...


@dataclass(frozen=True)
class Fault:
    """A bug, for the server's own log."""

    trace: str


def load_all_kernels(say: Callable[[str], None] = lambda _: None) -> None:
    for model in MODELS:
        PartByPart(model).load_kernels(say)


class Worker:
    """`stop` and `progress` come in on further threads. Each job has a ticket, which is higher than the one before."""

    def __init__(self, options: ServiceOptions, islands: int) -> None:
        self.options, self.most_islands = options, islands
        self.warnings: list[str] = []  # of the job's search
        self._ticket = self._stopped_ticket = 0
        self._run: Run | None = None
        self._remembered: OrderedDict[Hashable, Any] = OrderedDict()

    def prepare(self, rehearsal: Job[Any]) -> None:
        """The first job is slower than all later ones, so no client gets it."""
        load_all_kernels()
        self._ticket = 1
        rehearsal.run(self)
        gc.freeze()

    def do(self, ticket: int, job: Job[Value]) -> Value | IslandsError | Fault:
        self._ticket, self.warnings = ticket, []
        try:
            return job.run(self)
        except IslandsError as error:
            return error.with_traceback(None)
        except Exception:
            return Fault(traceback.format_exc())
        finally:
            self._run = None

    def stop(self, ticket: int) -> None:
        self._stopped_ticket = ticket
        if (run := self._run) is not None and self._ticket == ticket:
            run.stop()

    def progress(self) -> Progress | None:
        run = self._run
        return None if run is None else run.progress()

    def search(self, request: RunRequest, elapsed: float = 0.0) -> Result:
        run = self._run = Run(request, self, elapsed)
        run.start()
        if self._stopped_ticket == self._ticket:
            run.stop()
        run.join()
        if (error := run.error or run.checkpointer.failure) is not None:
            raise error
        return run.result()

    def say(self, message: str) -> None:
        """A run's remarks are for a terminal."""

    def warn(self, message: str) -> None:
        self.warnings = [*self.warnings, message][:_MOST_WARNINGS]

    def remembered(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """A user works on one plan for a while."""
        value: Value = self._remembered.pop(key) if key in self._remembered else make()
        self._remembered[key] = value
        if len(self._remembered) > _MOST_REMEMBERED:
            self._remembered.popitem(last=False)
        return value
