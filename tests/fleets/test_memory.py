"""Rates need no matrix each, and the guard counts those that there are."""

from types import SimpleNamespace

import numpy as np
import psutil
import pytest

import vrptw_islands as vi
from vrptw_islands.islands.search.route_models import build_search_data, model_for
from vrptw_islands.islands.settings import Settings

SIZE = 600
SQUARE_BYTES = 8 * SIZE**2
DISTANCES, DURATIONS, COSTS = np.random.default_rng(0).integers(1, 99, (3, SIZE, SIZE))


def with_rates(own=None, **travel):
    fleet = [vi.Vehicle(rate, driving_cost=20 + rate, distance_cost=rate % 3, **own or {}) for rate in range(30)]
    return vi.Problem(**travel, fleet=fleet)


@pytest.mark.parametrize(
    ("problem", "squares"),
    [
        (with_rates(distances=DISTANCES, speed=30), 1),
        (with_rates(distances=DISTANCES, durations=DURATIONS), 2),
        (with_rates({"profile": "toll"}, distances=DISTANCES, profiles={"toll": (DISTANCES, DURATIONS, COSTS)}), 3),
        (vi.Problem(distances=DISTANCES, durations=DURATIONS), 2),
    ],
)
def test_the_estimate_is_what_the_matrices_take(problem, squares):
    model, settings = model_for(problem), Settings.of({"objective": "cost"})
    taken = build_search_data(problem, settings).shared_bytes
    assert squares * SQUARE_BYTES < taken < (squares + 0.2) * SQUARE_BYTES
    assert 0.9 * taken < model.data_bytes(problem, settings) < 1.3 * taken


def test_the_guard_counts_a_matrix_of_costs(monkeypatch):
    problem = with_rates({"profile": "toll"}, distances=DISTANCES, profiles={"toll": (DISTANCES, DURATIONS, COSTS)})
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=3 * SQUARE_BYTES))
    with pytest.raises(vi.InputError, match="GB of memory"):
        vi.solve(problem, islands=1, generations=1)
