"""Plans that people edit, and VROOM's replies."""

import json

import openpyxl
import pytest

import vrptw_islands as vi
from tests.vroom.test_requests import REQUEST

PLACES = {"coordinates": [(0, 0), (1, 0), (2, 0), (3, 0), (4, 0)]}
FLEET = [vi.Vehicle("van", driver="Ann", details={"Plate": "XX-1"}), vi.Vehicle("bus", driver="Bob")]


@pytest.mark.parametrize("ids", [["Depot", "A", "B", "C", "D"], [0, 1, 2, 3, 4]])
@pytest.mark.parametrize(("fleet", "names"), [(None, ["Bob", "Ann"]), (FLEET, ["van", "bus"])])
def test_driver_stop_no_and_order_no_are_a_plan(saved, ids, fleet, names):
    rows = zip(["Bob", "BOB", "Ann", "Ann"], [1, 2, 1, 2], [ids[4], ids[3], ids[1], ids[2]], strict=True)
    sheet = "Driver,Stop no,Order no\n" + "".join(f"{driver},{number},{stop}\n" for driver, number, stop in rows)
    plan = vi.check(vi.Problem(ids=ids, fleet=fleet, **PLACES), saved(sheet))
    assert (plan.route_vehicles, plan.verdict) == (names, "feasible")
    assert sorted(plan.routes) == [ids[1:3], ids[:2:-1]]


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx", "vroom.json"])
def test_the_names_that_a_plan_gives_outlast_saving_and_stand_in_its_faults(tmp_path, suffix):
    problem = vi.Problem(demand=[0, 1, 1, 1, 1], capacity=2, **PLACES)
    vi.check(problem, {"Ann": [1, 2, 3], "=Bob": [4]}).save(path := tmp_path / f"plan.{suffix}")
    plan = vi.check(problem, path)
    assert (plan.route_vehicles, plan.routes) == (["Ann", "=Bob"], [[1, 2, 3], [4]])
    assert plan.faults == ["capacity: vehicle Ann carries 3, but a vehicle holds 2"]


def test_an_accent_may_be_part_of_its_letter_or_follow_it(saved):
    ids = ["Depot", "Caf\u00e9", "Mu\u0308hle", "C", "D"]
    sheet = "vehicle,id\n1,Cafe\u0301\n1,M\u00fchle\n1,C\n1,D\n"
    assert vi.check(vi.Problem(ids=ids, **PLACES), saved(sheet)).routes == [ids[1:]]


def test_an_unknown_vehicle_gets_a_warning_with_the_count_of_its_stops():
    plan = vi.check(vi.Problem(fleet=FLEET, **PLACES), {"xx-1": [1], "Cy": [2, 3, 4]})
    assert plan.route_vehicles == ["van", "Cy"]
    assert plan.notes == [
        "Note: the plan's vehicle 'Cy' is not in the fleet. Its route, with 3 stops, gets the rules of 'bus'."
    ]


def test_rows_that_were_moved_against_their_numbers_get_a_warning(tmp_path):
    problem = vi.Problem(**PLACES)
    vi.check(problem, [[1, 2, 3, 4]]).save(path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    sheet = book["Vehicle 1"]
    sheet["A6"], sheet["B6"], sheet["A7"], sheet["B7"] = 2, "2", 1, "1"
    book.save(path)
    plan = vi.check(problem, path)
    assert (plan.routes, "row 7: the rows of vehicle '1' are not in the order" in plan.notes[0]) == (
        [[1, 2, 3, 4]],
        True,
    )
    sheet["A6"] = sheet["A7"] = None
    book.save(path)
    assert (vi.check(problem, path).routes, vi.check(problem, path).notes) == ([[2, 1, 3, 4]], [])


def test_a_missing_stop_is_not_in_the_plan(islands, saved):
    status, output, said = islands("check", "tiny.txt", saved("Route #1: 2"), "--json")
    assert (status, json.loads(output)["unserved"]) == (1, [{"id": 1, "reason": "it is not in the plan"}])
    assert "not in the plan: 1" in said


def test_vroom_s_reply_is_a_plan_for_its_request(saved):
    steps = [
        {"type": "start"},
        *({"type": kind, "id": 1} for kind in ("pickup", "break", "delivery", "job")),
        {"type": "end"},
    ]
    reply = {"code": 0, "unassigned": [], "routes": [{"vehicle": 7, "steps": steps}]}
    plan = vi.check(vi.read(saved(json.dumps(REQUEST))), saved(json.dumps(reply), "reply.json"))
    assert (plan.route_vehicles, plan.routes) == ([7], [["pickup 1", "delivery 1", "job 1"]])


def test_our_reply_for_a_table_is_read_back_with_its_reloads(tmp_path):
    problem = vi.Problem(ids=[9, 4, 3, 2, 1], fleet=[FLEET[0], vi.Vehicle("bus", reload=True)], **PLACES)
    vi.check(problem, {"bus": [4, 9, 3, 2, 1]}).save(path := tmp_path / "plan.vroom.json")
    plan = vi.check(problem, path)
    assert (plan.route_vehicles, plan.routes) == (["bus"], [[4, 9, 3, 2, 1]])
