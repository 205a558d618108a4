import pytest

from vrptw_islands.islands.search.warmup import load_kernels


@pytest.fixture(scope="session", autouse=True)
def general_kernels():
    load_kernels(is_general=True)
