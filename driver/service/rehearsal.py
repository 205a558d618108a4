"""The job that each worker does first, so that no client waits for an import."""

from vrptw_islands.driver.service.v1 import reading_job
from vrptw_islands.driver.service.vroom_routes import VroomJob
from vrptw_islands.driver.service.worker import Worker

_REQUEST = b"""{"vehicles": [{"id": 1, "start_index": 0}], "jobs": [{"id": 1, "location_index": 1}],
"matrices": {"car": {"durations": [[0, 1], [1, 0]]}}}"""


class Rehearsal:
    imports = (reading_job,)  # which a worker makes as it unpickles this

    def run(self, worker: Worker) -> None:
        VroomJob(_REQUEST).run(worker)
