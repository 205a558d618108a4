"""The fleet and the depots by their words and cells, and beside the orders."""

import math

import openpyxl
import pytest

import vrptw_islands as vi
from tests.inputs.tables.conftest import warnings_of

ORDERS = "id,x,y,demand\nDepot,0,0,\nA,3,4,5\nB,6,8,7\n"


@pytest.fixture
def read(saved):
    def read_with(fleet, orders=ORDERS, depots=None, **options):
        tables = {"fleet": saved(fleet, "fleet.csv"), "depots": depots and saved(depots, "depots.csv")}
        return vi.read(saved(orders, "orders.csv"), **tables, **{"speed": 30} | options)

    return read_with


def orders_with(header, *cells):
    return "\n".join(
        f"{row},{cell}" for row, cell in zip(["id,x,y", "Depot,0,0", "A,3,4", "B,6,8"], [header, *cells], strict=True)
    )


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("fuel_cost_per_km", "0.4", "distance_cost", 0.4),
        ("€/km", "0.4", "distance_cost", 0.4),
        ("Kosten pro Stunde", "24", "time_cost", 24),
        ("cost_per_minute", "0.5", "time_cost", 30),
        ("Vehicle cost per day", '"$1,100.00"', "fixed_cost", 1100),
        ("fixed_cost", "40 EUR", "fixed_cost", 40),
        ("distance_cost", "£0.35/km", "distance_cost", 0.35),
        ("Daily rental cost", "50", "fixed_cost", 50),
        ("Max route length (km)", "90", "max_distance", 90),
        ("Max miles per day", "100", "max_distance", 160.9344),
        ("max_driving", "4:30", "max_driving", 270),
        ("Max driving hours per day", "9", "max_driving", 540),
        ("Maximale Arbeitszeit (h)", "8", "max_duration", 480),
        ("max_orders_per_route", "12", "max_stops", 12),
        ("avg_speed_kmh", "45", "speed", 45),
        ("Schichtbeginn", "07:30", "ready", 450),
        ("Available until time", "16:00", "due", 960),
    ],
)
def test_a_header_with_the_right_words_is_its_field(read, header, cell, field, value):
    problem = read(f"truck_id,capacity_units,{header}\nM1,12,{cell}", speed=None if field == "speed" else 30)
    assert getattr(problem.fleet.kinds[0], field) == pytest.approx(value)
    assert (problem.fleet.names, problem.capacity, warnings_of(problem)) == (["M1"], 12, [])


@pytest.mark.parametrize(
    "header",
    [
        "fuel_tank_capacity",
        "Gross weight (kg)",
        "min_load",
        "Cost per 100 km",
        "overtime_cost_per_hour",
        "max_wait_time",
    ],
)
def test_a_header_that_only_resembles_a_field_gets_a_warning_with_no_placeholder(read, header):
    plain, problem = read("id,capacity\nvan,12"), read(f"id,capacity,{header}\nvan,12,3")
    (warning,) = warnings_of(problem)
    assert (problem.fleet.kinds, header in warning, "FIELD" in warning) == (plain.fleet.kinds, True, False)


def test_costs_in_two_currencies_get_a_warning(read):
    assert "$ and €" in warnings_of(read("id,capacity,fixed_cost\nvan,9,$40\nbus,9,50 €"))[0]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("is_available", ("1", "0", "")),
        ("Available", ("yes", "no", "yes")),
        ("In service?", ("x", "", "x")),
        ("Status", ("Active", "In the workshop", "OK")),
        ("out_of_service", ("no", "yes", "")),
        ("count,available", ("1,1", "4,0", "1,1")),
    ],
)
def test_a_vehicle_that_is_not_available_is_not_used(read, header, cells):
    rows = "".join(f"{name},12,{cell}\n" for name, cell in zip("UVW", cells, strict=True))
    problem = read(f"id,capacity,{header}\n{rows}")
    assert (problem.fleet.names, warnings_of(problem)) == (["U", "W"], [])


def test_a_status_that_is_not_known_gets_a_warning_with_its_line(read):
    assert (
        "line 3: the is_available (column 'Status') is 'MOT'"
        in warnings_of(read("id,capacity,Status\nU,9,ok\nV,9,MOT"))[0]
    )


@pytest.mark.parametrize(
    ("load", "capacity", "cell", "limit"),
    [
        ("Weight (t)", "Payload (kg)", "2500", 2.5),
        ("weight_kg", "capacity_t", "1.1", 1100),
        ("Weight (kg)", "capacity", "3.5 t", 3500),
        ("Weight (kg)", "Weight (lb)", "1000", 453.59237),
        ("Litres", "Max volume (m³)", "2", 2000),
        ("Pallets", "pallet_capacity", "9", 9),
    ],
)
def test_a_capacity_is_turned_into_its_load_s_unit(read, load, capacity, cell, limit):
    problem = read(f"id,{capacity}\nvan,{cell}", orders_with(load, "", 1, 2))
    assert (problem.capacity, problem.demand.tolist(), warnings_of(problem)) == (limit, [0, 1, 2], [])


@pytest.mark.parametrize(
    ("load", "capacity", "says"),
    [("Weight (kg)", "Capacity (m3)", "are volume and weight"), ("Weight (t)", "capacity", "differ in their units")],
)
def test_a_load_and_a_capacity_that_cannot_be_compared_get_a_warning(read, load, capacity, says):
    assert says in warnings_of(read(f"id,{capacity}\nvan,2500", orders_with(load, "", 1, 2)))[0]


def test_each_of_several_loads_meets_the_capacity_of_its_kind(read):
    orders = orders_with("volume_m3,weight_kg,pickup_weight_t", ",,", "1,200,0.5", "2,300,")
    problem = read("id,Capacity (t),Capacity (m3)\nvan,1,9", orders)
    assert (problem.fleet.kinds[0].capacity, problem.needs.collect[1].tolist()) == ((9, 1000), [0, 500])
    only_collected = read(
        "id,weight,volume\nvan,400,9", orders_with("pickup_weight,Return volume", ",", "120,5", "90,1")
    )
    assert (only_collected.needs.collect[1].tolist(), only_collected.needs.unload.any()) == ([120, 5], False)


@pytest.mark.parametrize(
    ("fleet", "orders"),
    [
        (("skills", "", "chilled"), ("Requirements", "", "Chilled", "")),
        (("Body", "box", "chilled"), ("skills", "", "chilled", "")),
        (("refrigerated", 0, 1), ("refrigerated", "", 1, 0)),
        (("pallet_jack", 0, 1), ("pallet_jack", "", 1, 0)),
        (("Has liftgate?", "no", "yes"), ("needs_tail_lift", "", "x", "")),
        (("skills", "", "crane"), ("Crane needed", "", "yes", "no")),
        (("Crane", "no", "yes"), ("Handling", "", "crane", "")),
    ],
)
def test_a_need_is_found_by_the_other_table(read, fleet, orders):
    header, plain, able = fleet
    problem = read(f"id,count,{header}\nplain,1,{plain}\nable,1,{able}", orders_with(*orders))
    verdicts = [
        vi.check(problem, {first: ["A"], second: ["B"]}).feasible
        for first, second in (("plain", "able"), ("able", "plain"))
    ]
    assert (verdicts, warnings_of(problem)) == ([False, True], [])


@pytest.mark.parametrize(
    ("orders", "says"),
    [
        (("Temperature", "", "chilled", "ambient"), "no vehicle has 'ambient'"),
        (("Requirements", "", "crane", ""), "'Requirements' looks like a need"),
        (("Zone", "", "north", "south"), "fleet.skills"),
        (("Usual", "", "Ann", ""), "'Usual' names vehicles"),
    ],
)
def test_what_may_be_a_need_gets_a_warning(read, orders, says):
    fleet = "id,Driver,skills,Zone\nvan,Ann,chilled,north\nbus,Bob,,south"
    assert says in warnings_of(read(fleet, orders_with(*orders)))[0]


def test_the_driver_and_other_columns_are_carried_along_unless_they_are_the_id(read):
    van = read("Vehicle,Driver,Plate,Mobile,capacity\nvan,Ann,XX-1,0612345,12").fleet.vehicles[0]
    assert (van.id, van.driver, van.details) == ("van", "Ann", {"Plate": "XX-1", "Mobile": "0612345"})
    assert read("Driver,capacity\nAnn,12").fleet.names == ["Ann"]


@pytest.mark.parametrize(
    ("depots", "start", "name"),
    [
        ("depot_id,x,y\n1,0,0\n2,9,9", 2, "Depot 2"),
        ("Warehouse code,Name,x,y\nD1,West,0,0\nD2,East,9,9", "D2", "D2"),
        ("Warehouse code,Name,x,y\nD1,West,0,0\nD2,East,9,9", "East", "East"),
    ],
)
def test_the_depots_ids_are_their_own(read, depots, start, name):
    problem = read(f"id,capacity,home_depot_id\nvan,9,{start}", "order_id,x,y,demand\n1,3,4,5\n2,6,8,7", depots)
    assert (problem.ids[problem.fleet.kinds[0].start], problem.customers) == (name, 2)


def test_a_workbook_s_sheet_of_depots_needs_no_option(tmp_path):
    book = openpyxl.Workbook()
    for title, rows in {"Depots": ["Yard"], "Monday": ["A", "B"]}.items():
        sheet = book.create_sheet(title)
        for row in [["id", "x", "y"], *([name, 1, 2] for name in rows)]:
            sheet.append(row)
    book.save(tmp_path / "day.xlsx")
    assert vi.read(tmp_path / "day.xlsx").ids == ("Yard", "A", "B")


@pytest.mark.parametrize(
    "fleet",
    [
        "id,capacity,start_x,start_y,End X,End Y\nU,9,1,1,2,2\nV,9,0,0,,",
        'id,capacity,start,end\nU,9,"1, 1","2, 2"\nV,9,"0, 0",',
    ],
)
def test_a_start_and_an_end_may_be_positions(read, fleet):
    problem = read(fleet)
    first, second = (
        [problem.coordinates[end].tolist() for end in (kind.start, kind.end)] for kind in problem.fleet.kinds
    )
    assert (first, second, problem.customers, len(problem.depots)) == ([[1, 1], [2, 2]], [[0, 0], [0, 0]], 2, 3)
    assert math.isclose(vi.check(problem, {"U": ["A"], "V": ["B"]}).distance, math.sqrt(13) + math.sqrt(5) + 20)


def test_positions_in_the_fleet_go_with_several_loads(read):
    problem = read("id,Payload (kg),Capacity (m3),x,y\nU,9,2,1,1", orders_with("Weight,Volume", ",", "1,1", "2,1"))
    assert (problem.fleet.kinds[0].capacity, problem.ids[-1]) == ((9, 2), "Start 1")


def test_a_first_row_that_looks_like_a_depot_gets_a_warning_where_no_vehicle_starts_there(read):
    fleet, orders = "id,capacity,start_x,start_y\nU,9,1,1", ORDERS.replace("Depot", "Yard")
    assert "'Yard', has no load, but is a customer" in warnings_of(read(fleet, orders))[0]
    assert warnings_of(read(fleet, orders, depot="Yard")) == []


def test_loads_that_are_only_collected_meet_their_capacities_by_unit(read):
    problem = read("id,capacity_kg,capacity_m3\nU,9,3", orders_with("collect_kg,collect_m3", ",", "4,1", "2,1"))
    assert (problem.fleet.kinds[0].capacity, problem.needs.collect[1].tolist()) == ((9, 3), [4, 1])


def test_a_header_that_is_a_whole_sentence_still_gives_its_unit(read):
    header = "What we pay the firm for each of the miles that are driven"
    orders = "id,lat,lon\nDepot,52.0,4.0\nA,52.1,4.0"
    problem = read(f"id,{header}\nU,1.609344", orders, columns={"distance_cost": header})
    assert math.isclose(problem.fleet.kinds[0].distance_cost, 1.0)
