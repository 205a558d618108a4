"""Fleets, and the orders' further columns, as planners write them."""

import math
from datetime import time, timedelta

import openpyxl
import pytest

import vrptw_islands as vi
from tests.inputs.tables.conftest import warnings_of

ORDERS = "id,x,y,weight,volume\nDepot,0,0,,\nYard,9,9,,\nBaker,3,4,5,1\nKiosk,6,8,7,2\n"
ONE_LOAD = "id,x,y,demand\nDepot,0,0,\nYard,9,9,\nBaker,3,4,5\nKiosk,6,8,7\n"


@pytest.fixture
def read(saved):
    def read_with(fleet, orders=ONE_LOAD, **options):
        return vi.read(saved(orders, "orders.csv"), fleet=fleet and saved(fleet, "fleet.csv"), **options)

    return read_with


def test_every_column_of_the_fleet_is_read(read):
    problem = read(
        "ID;Count;Max weight (kg);volume;Start;End;Shift;max_duration;Max distance (mi);max stops;fixed_cost;"
        "distance_cost;time_cost;speed;skills;break;break_window;reload\n"
        "van;2;1200;9,5;yard;none;8:00-17:00;8 h;100;12;40;0,35;24;50;Fridge, lift;30;12:00-13:00;15 min\n"
        "bike;;20;;;;;;;;;;;15;;;;no\n",
        ORDERS,
    )
    van, bike = problem.fleet.kinds
    assert (problem.fleet.names, problem.customers, problem.depots) == (["van-1", "van-2", "bike"], 2, (0, 1))
    assert (van.capacity, van.start, van.end, van.ready, van.due) == ((1200, 9.5), 1, None, 480, 1020)
    assert (van.max_duration, van.max_distance, van.max_stops) == (480, pytest.approx(160.9344), 12)
    assert (van.fixed_cost, van.distance_cost, problem.time_cost(van), van.speed) == (40, 0.35, 0.4, 50)
    assert (van.skills, van.breaks, van.reload) == ({"fridge", "lift"}, ((30, ((720, 780),)),), 15)
    assert (bike.capacity, bike.start, bike.end, bike.reload) == ((20, math.inf), 0, 0, None)
    assert (problem.default_objective, problem.depart, warnings_of(problem)) == ("cost", "late", [])


@pytest.mark.parametrize(
    ("fleet", "words"),
    [
        ("id,capacity\nvan,10\nbus,1O", ["line 3", "capacity", "1O"]),
        ("id,capacity\nvan,-1", ["line 2", "capacity", "-1"]),
        ("id,count\nvan,1.5", ["line 2", "count", "whole"]),
        ("id,count\nvan,0", ["line 2", "no vehicle"]),
        ("id,start\nvan,Depot\nbus,Mars", ["line 3", "Mars"]),
        ("id,capacity\nvan,10\nvan,20", ["line 3", "van", "twice"]),
        ("id,ready,due\nvan,50,10", ["line 2", "ends before"]),
        ("id,break\nvan,30", ["line 2", "break_window"]),
        ("id,break_window\nvan,10-20", ["line 2", "no length"]),
        ("id,start,reload\nvan,none,yes", ["line 2", "reload"]),
        ("id,reload\nvan,maybe", ["line 2", "maybe"]),
        ("id,profile\nvan,bicycle", ["line 2", "bicycle", "roads"]),
        ("id,max_stops\nvan,0", ["line 2", "max_stops"]),
        ("id,capacity\n", ["line 1", "no rows"]),
        ("colour,owner\nred,me", ["no header"]),
    ],
)
def test_a_mistake_in_the_fleet_exits_2_with_its_line(islands, saved, fleet, words):
    status, _, said = islands("solve", saved(ONE_LOAD, "orders.csv"), "--fleet", saved(fleet, "fleet.csv"))
    assert status == 2
    assert all(word in said for word in ["fleet.csv", *words]), said


@pytest.mark.parametrize(
    ("fleet", "orders", "words"),
    [
        ("id,capacity,axle_limit\nvan,20,3", ONE_LOAD, "'axle_limit' is NOT USED"),
        ("id,capacity,cooled\nvan,20,yes", ONE_LOAD, "'cooled' is NOT USED"),
        ("id,start\nvan,Yard", "id,x,y,depot\nYard,0,0,\nA,1,1,North\nB,2,2,South", "Only a skill or a pin ties"),
        ("id,count\nvan,2", ONE_LOAD, "NOT LIMITED"),
        ("id,capacity\nvan,20\nTotal,20", ONE_LOAD, "line 3 of the fleet is taken for a total"),
        ("id,capacity\nvan,20\nchecked by Ann,", ONE_LOAD, "NO LIMITS"),
        (None, "id,x,y,shipment\nDepot,0,0,\nA,1,1,7\nB,2,2,7", "both pickup and delivery"),
        ("id,weight\nvan,20", ORDERS, "'volume' looks like a load"),
        ("id,capacity,start\nvan,20,Baker", ONE_LOAD, "'Baker''s demand of 5 is not counted"),
        ("id,capacity,max_duration,speed\nvan,20,8,30", ONE_LOAD, "For hours, write 8 h"),
        (None, "id,x,y,skills\nDepot,0,0,\nBaker,1,1,fridge", "fleet="),
        (None, "id,x,y,priority\nDepot,0,0,\nBaker,1,1,3", "allow_unserved=True"),
    ],
)
def test_a_rule_that_has_no_effect_gets_a_warning(read, fleet, orders, words):
    assert any(words in note for note in warnings_of(read(fleet, orders)))


def test_further_columns_of_the_orders(read):
    orders = (
        "id,x,y,weight,volume,pickup_weight,window,skills,release,priority,prize\nDepot,0,0,,,,,,,,\n"
        'Baker,3,4,5,1,2,"14:00-16:00; 8:00-10:00",fridge|lift,7:30,2,\nKiosk,6,8,7,2,,9-11 am,,,,12.5\n'
    )
    problem = read("id,skills\nvan,lift", orders, capacity={"weight": 20, "volume": 4}, speed=30, allow_unserved=True)
    needs = problem.needs
    assert (needs.unload[1:].tolist(), needs.collect[1:].tolist()) == ([[5, 1], [7, 2]], [[2, 0], [0, 0]])
    assert [problem.windows_of(stop) for stop in (1, 2)] == [((480, 600), (840, 960)), ((540, 660),)]
    assert (needs.skills[1], needs.release[1], needs.priority[1]) == ({"fridge", "lift"}, 450, 2)
    assert (needs.prizes_in_force.tolist(), problem.fleet.kinds[0].capacity) == ([0, 0, 12.5], (20, 4))


def test_depots_that_count_from_1_as_the_orders_do_are_not_taken_for_orders(read, saved):
    depots = saved("id,x,y\n1,0,0\n2,9,9", "depots.csv")
    problem = read("id,capacity,depot\nvan,9,2", "id,x,y,demand\n1,3,4,5\n2,6,8,7", depots=depots)
    assert (problem.ids[problem.fleet.kinds[0].start], problem.customers) == ("Depot 2", 2)


def test_a_workbook_s_own_fleet_and_a_program_s_give_the_same_problem(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Vehicles"
    for row in (
        ["vehicle", "capacity", "start", "end", "max_time"],
        ["van", 20, time(8), time(17), timedelta(hours=7)],
    ):
        book.active.append(row)
    orders = book.create_sheet("Monday")
    for line in ONE_LOAD.splitlines():
        orders.append(line.split(","))
    book.save(tmp_path / "day.xlsx")
    rules = {"capacity": 20, "ready": time(8), "due": time(17), "max_duration": timedelta(hours=7)}
    fleets = (None, [vi.Vehicle("van", **rules)], [{"id": "van", **rules}], tmp_path / "day.xlsx")
    kinds = {vi.read(tmp_path / "day.xlsx", fleet=fleet, speed=30).fleet.kinds for fleet in fleets}
    assert [(kind.ready, kind.due, kind.max_duration) for (kind,) in kinds] == [(480, 1020, 420)]


def test_options_fill_only_the_blank_cells(read):
    problem = read("id,capacity,reload\nvan,,no\nbus,30,", capacity=9, reload=True)
    assert [(kind.capacity, kind.reload) for kind in problem.fleet.kinds] == [((9,), None), ((30,), 0)]


def test_one_plain_kind_keeps_the_classic_model_and_its_own_ids(read):
    problem = read("id,count,capacity\nvan,3,8")
    result = vi.solve(problem, generations=2, islands=1, preset="paper", population={"size": 2})
    assert (problem.is_general, result.route_vehicles) == (False, ["van-1", "van-2"])


def test_the_paper_s_preset_names_the_rules_that_it_refuses(read):
    with pytest.raises(vi.InputError, match=r"paper.*open routes, reloads"):
        vi.solve(read(None, capacity=9, open_routes=True, reload=True), preset="paper")


@pytest.mark.slow
def test_new_york_s_three_tables_solve_together(data):
    orders, vehicles, depots = (data / "new_york" / f"{name}_lmd.csv" for name in ("orders", "vehicles", "depots"))
    problem = vi.read(orders, fleet=vehicles, depots=depots, speed=25, allow_unserved=True)
    first = problem.fleet.kind(0)
    assert (len(problem.depots), problem.vehicles, first.breaks, first.max_duration) == (
        3,
        10,
        ((45, ((781, 781),)),),
        240,
    )
    assert vi.solve(problem, generations=1, islands=1).vehicles > 5
