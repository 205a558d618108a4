"""Whole runs on a real local Ray."""

import os

import pytest

import vrptw_islands as vi
from tests.truth import random_problem
from vrptw_islands.schemes import SCHEMES

pytestmark = pytest.mark.usefixtures("running_ray")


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
