import pytest

from vrptw_islands.islands.search.route_models import GENERAL
from vrptw_islands.islands.search.warmup import load_kernels


@pytest.fixture(scope="session", autouse=True)
def general_kernels():
    load_kernels(model=GENERAL)
