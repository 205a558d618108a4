"""Whole runs on a real local Ray."""

import os

import pytest

import vrptw_islands as vi
from tests.truth import random_problem
from vrptw_islands.schemes import SCHEMES

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("running_ray")]


@pytest.mark.parametrize(("scheme", "preset"), [*((scheme, "paper") for scheme in SCHEMES), ("r-eax", "auto")])
def test_a_scheme_migrates_and_gives_the_same_routes_twice(scheme, preset):
    values = {"islands": 3, "generations": 7, "interval": 2, "seed": 5, "nominal_time": 1, "population": {"size": 8}}
    first, second = (vi.solve(random_problem(1, 120), scheme=scheme, preset=preset, **values) for _ in range(2))
    assert first.routes == second.routes
    assert first.migrations == second.migrations
    assert [status.generations for status in first.statuses] == [7, 7, 7]
    assert (first.migrations > 0) == (scheme != "independent")


def test_more_islands_than_cpus_migrate_without_waiting_for_each_other():
    import ray

    islands = int(ray.cluster_resources()["CPU"]) + 2
    values = {"preset": "paper", "population": {"size": 6, "time_share": 0}, "fleet": {"time_share": 0.0001}}
    result = vi.solve(random_problem(2, 150), islands=islands, time_limit=600, generations=400, interval=1, **values)
    assert [status.generations for status in result.statuses] == [400] * islands
    assert result.migrations > 0


def test_a_lost_migrant_is_skipped():
    import ray

    from vrptw_islands.islands.actors import RayLink

    @ray.remote(num_cpus=0, max_retries=0)
    def die_before_sending():
        os._exit(1)

    link = RayLink(coordinator=None)
    assert link.fetch([die_before_sending.remote(), link.publish("kept")], wait=True) == ["kept"]
    assert link.lost_migrants == 1


class NeedsAMissingModule(vi.Scheme):
    def __init__(self):
        self.driver = os.getpid()

    def __setstate__(self, state):
        if state["driver"] != os.getpid():
            import no_such_module  # noqa: F401
        self.__dict__.update(state)


def test_an_actor_that_cannot_be_made_shows_its_own_error():
    with pytest.raises(vi.ClusterError, match="cannot start: ModuleNotFoundError: No module named 'no_such_module'"):
        vi.solve(random_problem(1, 20), islands=2, generations=2, scheme=NeedsAMissingModule())


def test_an_island_that_cannot_load_the_kernels_shows_its_own_error(monkeypatch):
    from vrptw_islands.islands.actors import IslandActor

    class Unprepared(IslandActor):
        def prepare(self):
            raise OSError("libm is missing")

    monkeypatch.setattr("vrptw_islands.driver.cluster.supervisor.IslandActor", Unprepared)
    with pytest.raises(vi.ClusterError, match=r"no island is left. Island \d cannot start: OSError: libm is missing"):
        vi.solve(random_problem(1, 20), islands=2, generations=2)
