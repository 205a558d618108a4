import pytest

from vrptw_islands.islands.large import areas, threshold
from vrptw_islands.islands.large.tunables import SIZES


@pytest.fixture
def small_parts(monkeypatch):
    """Every problem is large, and a few dozen stops are several parts."""
    monkeypatch.setattr(threshold, "LARGE_FROM", 1)
    monkeypatch.setattr(threshold, "UNTIMED_LARGE_FROM", 1)
    for name, size in {"usual": 30, "routes": 2, "largest": 60, "folded_from": 80, "smallest": 10}.items():
        monkeypatch.setitem(vars(SIZES), name, size)
    monkeypatch.setitem(vars(SIZES), "fewest_routes", 2)
    for name in ("_FIRST_SIZE", "_SMALLEST", "_LARGEST"):
        monkeypatch.setattr(areas, name, 20)
