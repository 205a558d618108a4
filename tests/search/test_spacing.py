"""The unit of temperatures, where customers share addresses."""

import pytest

import vrptw_islands as vi
from vrptw_islands.driver.runs.preparation import prepare_run
from vrptw_islands.islands.settings import Settings


def spacing_of(addresses, crowd):
    problem = vi.Problem(coordinates=[(0, 0), *addresses * crowd], demand=1, capacity=10)
    return prepare_run(problem, Settings.of({"objective": "distance"})).data.spacing


@pytest.mark.parametrize("crowd", [10, 11, 300])
def test_the_spacing_does_not_jump_once_all_near_customers_share_an_address(crowd):
    assert spacing_of([(1000, 0), (1000, 20)], crowd) == pytest.approx(2.0)


def test_one_address_for_all_still_has_a_spacing():
    assert 0 < spacing_of([(1000, 0)], 30) <= 1000
