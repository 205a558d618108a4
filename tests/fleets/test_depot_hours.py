"""A route that ends at another depot waits until that one opens."""

import pytest

import vrptw_islands as vi

BRIEF = {"generations": 1, "islands": 1, "seed": 1}


def one_way(*fleet):
    """The depot closes at 50, and the yard opens at 100."""
    places = {"ids": ["depot", "yard", "shop"], "coordinates": [(0, 0), (20, 0), (10, 0)]}
    return vi.Problem(**places, ready=[0, 100, 0], due=[50, 200, 200], fleet=fleet)


def test_the_wait_is_shown_and_paid():
    result = vi.solve(one_way(vi.Vehicle("van", end="yard", time_cost=1)), **BRIEF)
    first, _, last = result.schedule()
    assert (first["departure"], last["arrival"], last["start"], result.cost) == (50, 70, 100, 20 + 50)


@pytest.mark.parametrize("limit", [{"max_duration": 40}, {"due": 90}])
def test_a_vehicle_that_cannot_wait_so_long_stays_at_home(limit):
    problem = one_way(vi.Vehicle("van", end="yard", **limit), vi.Vehicle("taxi", fixed_cost=99))
    assert vi.solve(problem, **BRIEF).route_vehicles == ["taxi"]
    assert not vi.check(problem, {"van": ["shop"]}).feasible
