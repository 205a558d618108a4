"""Priorities as words, further windows, pickups with no partner, and rows with no position."""

import math

import pytest

import vrptw_islands as vi
from tests.inputs.tables.conftest import warnings_of, windows_of


@pytest.mark.parametrize("words", [("Low", "High"), ("", "URGENT"), ("niedrig", "mittel"), ("low priority", "")])
def test_priorities_may_be_words(read, words):
    _, first, second = read(("Priority", "", *words), allow_unserved=True).needs.priority
    assert 0 < first < second


def test_a_mistyped_priority_is_refused_with_its_line(saved):
    orders = "id,x,y,Priority\nDepot,0,0,\nA,1,1,high\nB,1,2,low\nC,2,2,hgih"
    with pytest.raises(vi.InputError, match="line 5: the priority must be low, medium, high or urgent, not 'hgih'"):
        vi.read(saved(orders), allow_unserved=True)


@pytest.mark.parametrize(
    "headers",
    [
        "Window start 1,Window end 1,Window start 2,Window end 2",
        "ready,due,ready2,due2",
        "From,To,From,To",
        "From,To,From (2nd),To (2nd)",
        "Morning open,Morning close,Afternoon open,Afternoon close",
    ],
)
def test_a_second_window_may_have_columns_of_its_own(read, headers):
    problem = read((headers, "7:00,18:00,,", "8:00,9:00,13:00,14:00", ",,15:00,16:00"))
    assert [problem.windows_of(stop) for stop in (1, 2)] == [((480, 540), (780, 840)), ((900, 960),)]
    assert not warnings_of(problem)


def test_later_times_beside_a_start_are_its_end_and_earlier_ones_are_not(read):
    assert windows_of(read(("slot_start,slot_stop", ",", "8:00,11:00", "9:00,9:30")))[1:] == [(480, 660), (540, 570)]
    problem = read(("slot_start,slot_stop", ",", "8:00,11:00", "9:00,8:30"))
    assert (problem.due.tolist(), "'slot_stop'" in warnings_of(problem)[0]) == ([math.inf] * 3, True)


@pytest.mark.parametrize(
    "orders",
    [
        "id,x,y,type,demand\nDepot,0,0,,\nA,1,1,pickup,5\nB,2,2,delivery,6\nC,3,3,delivery,6",
        "id,x,y,Job type,demand\nDepot,0,0,,\nA,1,1,Collection,5\nB,2,2,Install,6",
        "id,x,y,type,shipment,demand\nDepot,0,0,,,\nA,1,1,pickup,,5\nB,2,2,delivery,,6",
        "id,pickup_x,pickup_y,drop_x,drop_y,demand\nDepot,,,0,0,\nA,1,1,,,5\nB,,,2,2,6",
    ],
)
def test_a_pickup_with_no_partner_goes_to_the_depot(saved, orders):
    problem = vi.read(saved(orders), capacity=9)
    assert (problem.demand[:3].tolist(), problem.needs.collect[:3, 0].tolist()) == ([0, 0, 6], [0, 5, 0])
    assert any("no partner" in note for note in problem.notes)


def test_ids_such_as_p1_and_d1_are_no_types(saved):
    problem = vi.read(saved("id,x,y,demand\nD0,0,0,\nP1,1,1,5\nD1,2,2,6"), capacity=9)
    assert (problem.ids, problem.demand.tolist()) == (("D0", "P1", "D1"), [0, 5, 6])


@pytest.mark.parametrize("ends", [("pick", "drop"), ("Source", "Target"), ("start", "end")])
def test_both_ends_of_a_shipment_go_by_many_names(saved, ends):
    header = ",".join(f"{end}_{axis}" for end in ends for axis in "xy")
    assert vi.read(saved(f"id,{header}\nJ,1,1,2,2"), depot_at=(0, 0)).needs.shipments == ((1, 2),)


def test_all_rows_that_lack_a_position_are_listed_at_once(saved):
    with pytest.raises(vi.InputError) as error:
        vi.read(saved("id,x,y\nDepot,0,0\nA,,\nB,1,1\nC,#N/A,2\nD,3,"))
    assert str(error.value).splitlines()[1:] == ["  line 3, 'A'", "  line 5, 'C'", "  line 6, 'D'"]


def test_a_position_that_a_geocoder_left_at_zero_gets_a_warning(saved):
    problem = vi.read(saved("id,lat,lon\nDepot,52,5\nA,0,0\nB,52.1,5"), speed=30)
    assert "0, 0, which is at sea, in these rows: 3" in warnings_of(problem)[0]


def test_a_pickup_is_known_by_its_words_beside_one_load(read):
    problem = read(("delivery_weight,pickup_weight", ",", "3,1", "4,2"), capacity=9)
    assert (problem.demand.tolist(), problem.needs.collect[:, 0].tolist()) == ([0, 3, 4], [0, 1, 2])


def test_a_second_position_gets_a_warning(read):
    assert "'restaurant_lat' is a second position" in warnings_of(read(("restaurant_lat", "", 48.1, 48.2)))[0]


def test_a_type_that_is_neither_pickup_nor_delivery_gets_a_warning(read):
    assert "'swap', are taken for deliveries" in warnings_of(read(("Type", "", "Pickup", "Swap")))[0]
