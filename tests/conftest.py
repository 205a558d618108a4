from pathlib import Path

import pytest

from driver.local_ray import local_ray
from islands.warmup import load_kernels

DATA = Path(__file__).parents[2] / "shared" / "data"


@pytest.fixture(scope="session", autouse=True)
def kernels():
    load_kernels()


@pytest.fixture
def data():
    if not DATA.is_dir():
        pytest.skip("the public benchmarks are not in ../shared/data")
    return DATA


@pytest.fixture(scope="module")
def running_ray():
    with local_ray():
        yield
