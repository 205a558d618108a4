import pytest

import vrptw_islands as vi
from tests.inputs.tables.conftest import warnings_of, windows_of

ORDERS = "id,lat,lon,demand,due,Phone\nA,48.1,11.5,3,12:00,1\nB,48.2,11.6,4,13:00,2\n"
DEPOTS = "Longitude;Latitude;Name;StartTime;EndTime\n11,4;48,0;North;07:00;18:00\n"
OPTIONS = {"capacity": 10, "speed": 30}


@pytest.mark.parametrize(("header", "yes", "no"), [("is_depot", 1, 0), ("Depot?", "x", ""), ("Lager", "ja", "nein")])
def test_a_flag_marks_the_depot(saved, header, yes, no):
    assert vi.read(saved(f"id,x,y,{header}\nA,1,1,{no}\nB,0,0,{yes}\nC,2,2,{no}\n")).ids == ("B", "A", "C")


def test_a_first_row_with_a_load_is_not_lost_in_silence(saved):
    (warning,) = warnings_of(vi.read(saved(ORDERS), **OPTIONS))
    assert all(part in warning for part in ("'A'", "load of 3", "depot_at=", "depots="))


@pytest.mark.parametrize("place", ["48.0, 11.4", (48.0, 11.4)])
def test_a_depot_at_a_place(saved, place):
    problem = vi.read(saved(ORDERS), depot_at=place, **OPTIONS)
    assert (problem.ids, problem.demand.tolist()) == (("Depot", "A", "B"), [0, 3, 4])
    assert (problem.coordinates[0].tolist(), problem.details) == ([11.4, 48], {"Phone": ("", "1", "2")})
    assert not warnings_of(problem)


def test_a_depot_from_a_table_of_its_own(saved):
    problem = vi.read(saved(ORDERS), depots=saved(DEPOTS, "depots"), **OPTIONS)
    assert (problem.ids, problem.coordinates[0].tolist()) == (("North", "A", "B"), [11.4, 48])
    assert windows_of(problem) == [(420, 1080), (0, 720), (0, 780)]
    two = saved(DEPOTS + "11,7;48,3;South;06:00;18:00\n", "depots")
    assert vi.read(saved(ORDERS), depots=two, depot="South", **OPTIONS).ready[0] == 360
    with pytest.raises(vi.InputError, match=r"depots, line 1: several depots need a fleet.*North, South"):
        vi.read(saved(ORDERS), depots=two, **OPTIONS)


@pytest.mark.parametrize(
    ("orders", "place", "says"),
    [
        (ORDERS, "48", "two numbers"),
        (ORDERS, 48, "two numbers"),
        (ORDERS, "148,11", "depot_at=...: stop Depot: the latitude"),
        (ORDERS.replace("B", "depot"), "48,11", "line 3: this row is a depot already"),
    ],
)
def test_a_wrong_place_is_refused(saved, orders, place, says):
    with pytest.raises(vi.InputError, match=says):
        vi.read(saved(orders), depot_at=place, **OPTIONS)


def test_public_orders_need_only_a_depot_a_capacity_and_a_speed(data):
    problem = vi.read(data / "new_york" / "orders_lmd.csv", depot_at=(40.80242, -73.94215), capacity=8000, speed=25)
    assert (problem.demand[1], problem.service[1], windows_of(problem)[1]) == (372.93, 19, (540, 1170))
    assert not warnings_of(problem)
