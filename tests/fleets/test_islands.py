"""What islands do jointly, on the general route model."""

from itertools import zip_longest

import numpy as np
import pytest

import vrptw_islands as vi
from tests.fleets.truth import general_context
from vrptw_islands.driver.runs.store.populations import PopulationFiles
from vrptw_islands.islands.checking.checker import check_plan
from vrptw_islands.islands.cooperation.coordinator import Coordinator
from vrptw_islands.islands.cooperation.links import DirectLink
from vrptw_islands.islands.island import Island
from vrptw_islands.islands.island_loop import IslandLoop
from vrptw_islands.islands.kernels.general.genes import END
from vrptw_islands.islands.search.individual import routes_of


def busy_town():
    """Too few cheap vehicles, so that parts must share them. Some stops have prizes that may not pay."""
    rng, size = np.random.default_rng(1), 302
    fleet = [
        vi.Vehicle("van", count=12, capacity=12, max_duration=300, reload=True, max_stops=8),
        vi.Vehicle("lorry", count=40, capacity=30, start=1, fixed_cost=50, max_stops=8),
    ]
    prize = np.where(np.arange(size) > 250, 8, np.nan)
    rules = {"demand": 3, "shipments": [(2, 3), (298, 299)], "prize": prize, "allow_unserved": prize > 0}
    return vi.Problem(coordinates=rng.uniform(0, 100, (size, 2)), fleet=fleet, **rules)


def test_two_islands_cool_one_plan_in_parts_and_a_paused_anneal_is_stored(tmp_path):
    problem = busy_town()
    context = general_context(problem, scheme="panmictic", nominal_time=1.0)
    coordinator, arguments = Coordinator(context.settings, 2), (context.data, context.settings, context.goal)
    islands, parts, paused = [Island(number, *arguments, islands=2) for number in range(2)], set(), None
    for _ in zip_longest(
        *(IslandLoop(island, DirectLink(coordinator, island.number), 2).slices() for island in islands)
    ):
        if (task := islands[0].joint_anneal.assignment) is not None:
            parts.add(task.parts)
            assert np.count_nonzero(task.whole.successors == END) <= 12
            assert context.data.is_plan(task.whole.successors, is_whole=True)
            paused = islands[0].snapshot() if islands[0].joint_anneal.unfinished else paused
    best = coordinator.overview().best
    verdict = check_plan(problem, routes_of(context.data, best))
    assert (2 in parts, verdict.violations, verdict.cost) == (True, [], pytest.approx(best.score[1]))

    files = PopulationFiles("digest", *arguments[::2], context.settings)
    files.write(tmp_path / "island.npz", paused)
    back = files.read(tmp_path / "island.npz", 0)
    assert back.best == paused.best
    np.testing.assert_equal(*(each.anneal.working.prices for each in (back, paused)))
    assert back.anneal.working.successors[1:].tolist() == paused.anneal.working.successors[1:].tolist()
