"""Where the islands run: in this process, or as actors on Ray."""

from collections.abc import Callable
from contextlib import ExitStack

from vrptw_islands.driver.cluster.island_inputs import IslandInputs
from vrptw_islands.driver.cluster.local_ray import local_ray
from vrptw_islands.driver.cluster.ray_processes import CalledOffError
from vrptw_islands.driver.runs.head_start import HeadStart
from vrptw_islands.driver.runs.in_process import snapshots_here
from vrptw_islands.islands.model.errors import ClusterError
from vrptw_islands.islands.settings import Settings


def fits_one_process(settings: Settings, cpus: int | None) -> bool:
    """The islands of a repeatable run find the same plans when they take turns."""
    return settings.islands == 1 or (settings.is_repeatable and cpus == 1)


def run_here(inputs: IslandInputs, islands: int) -> None:
    for snapshot in snapshots_here(inputs, islands):
        inputs.state.take(snapshot)


def run_on_ray(inputs: IslandInputs, ended: Callable[[], None], with_head_start: bool) -> None:
    """`ended` is called as soon as the search is over, before the second or two that Ray takes to stop."""
    # A repeatable run has no head start, since timing would show in its plan.
    head_start = HeadStart(inputs, ended, is_wanted=with_head_start and not inputs.settings.is_repeatable)
    with ExitStack() as stack:
        stack.callback(head_start.finish)
        try:
            stack.enter_context(local_ray(inputs.data.shared_bytes, head_start.is_too_late))
        except CalledOffError:
            return
        except ClusterError as error:
            if not head_start.is_wanted:
                raise
            return head_start.go_on_alone(str(error))
        # Ray is imported only now, under the settings that it was started with.
        from vrptw_islands.driver.cluster.sharing import shared_ray
        from vrptw_islands.driver.cluster.supervisor import Supervisor

        with shared_ray(inputs.settings) as is_alone:
            has_begun = Supervisor(inputs, head_start, reserves_cpus=is_alone).run()
        if has_begun:
            ended()
