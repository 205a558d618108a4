"""The driver's hold on the coordinator actor, which it replaces if that dies or hangs."""

import time
from dataclasses import replace
from typing import Any

import ray
from ray.exceptions import GetTimeoutError, RayError

from vrptw_islands.driver.cluster.island_inputs import IslandInputs
from vrptw_islands.driver.cluster.sharing import for_actors
from vrptw_islands.islands.actors import CoordinatorActor, cause_of, failed_to_start, is_fault
from vrptw_islands.islands.cooperation.messages import Overview, Status
from vrptw_islands.islands.model.errors import ClusterError
from vrptw_islands.islands.search.stage import Stage

STUCK_SECONDS = 90.0
MOST_FAILURES = 5  # in a row, with no work done between them


class CoordinatorWatch:
    def __init__(self, inputs: IslandInputs, islands: int, brief: Any) -> None:
        """`brief` is a reference to the run's."""
        self._inputs, self._brief = inputs, brief
        self._statuses = [Status(island) for island in range(islands)]
        self._done: dict[int, Status] = {}
        self._is_stopping = self.has_answered = False
        self._question: Any = None
        self.incarnation = self._failures = 0
        self._start()

    def stop(self) -> None:
        if not self._is_stopping:
            self._is_stopping = True
            self.actor.stop.remote()

    def retire(self, status: Status) -> None:
        self._statuses[status.island] = status
        if status.stage == Stage.DONE:
            self._done[status.island] = status
        self.actor.retire.remote(status)

    def status(self, island: int) -> Status:
        return self._statuses[island]

    def look(self, patience: float) -> Overview:
        """What the coordinator knows, or else what it knew last. `incarnation` goes up if it had to be replaced."""
        if self._question is None:
            self._question, self._asked = self.actor.overview.remote(), time.monotonic()
        try:
            overview: Overview = ray.get(self._question, timeout=patience)
        except GetTimeoutError:
            if time.monotonic() - self._asked > STUCK_SECONDS:
                self._replace("stopped answering")
        except RayError as error:
            if failed_to_start(error):
                raise ClusterError(f"the coordinator cannot start: {cause_of(error)}") from None
            if not is_fault(error):
                raise
            self._replace("was lost", cause_of(error))
        else:
            self._question, self._failures, self.has_answered = None, 0, True
            self._statuses = [self._done.get(status.island, status) for status in overview.statuses]
            return replace(overview, statuses=list(self._statuses))
        return Overview(list(self._statuses), None)

    def close(self) -> None:
        ray.kill(self.actor)

    def _start(self, known: Overview | None = None) -> None:
        # Beside the driver, whose node the run cannot outlive anyway.
        here = {"ray.io/node-id": ray.get_runtime_context().get_node_id()}
        # With task events, Ray's head would keep some 3 kB for each report.
        options: dict[str, Any] = {"num_cpus": 0, "label_selector": here, "enable_task_events": False}
        coordinator_class: Any = ray.remote(**options)(CoordinatorActor)
        self.actor: Any = coordinator_class.remote(self._brief, for_actors(self._inputs.settings), known)
        self.incarnation += 1
        self._question = None

    def _replace(self, what_happened: str, cause: str = "it was silent") -> None:
        self.close()
        self._failures += 1
        if self._failures >= MOST_FAILURES:
            raise ClusterError(f"the coordinator failed {MOST_FAILURES} times in a row. The last cause: {cause}")
        self._inputs.warn(f"The coordinator {what_happened}. A new one takes over, with the best plan.")
        self._start(Overview(self._statuses, self._inputs.state.archive.best))
        if self._is_stopping:
            self.actor.stop.remote()
