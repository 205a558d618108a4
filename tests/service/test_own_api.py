import io
import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import vrptw_islands as vi
from tests.project.test_docs import ROOT
from tests.running import PATIENCE, eventually
from vrptw_islands.driver.service.v1.schemas import Format

pytestmark = pytest.mark.slow

ORDERS, FLEET = ROOT / "examples/day.csv", ROOT / "examples/fleet.csv"
UNTIL_DONE = {"wait": PATIENCE}


@pytest.fixture(scope="module")
def problem(server):
    return server.upload(orders=ORDERS, fleet=FLEET)


@pytest.fixture(scope="module")
def plan(server, problem):
    return server.post("/v1/plans", {"problem": problem["id"], "time_limit": 0.5}, params=UNTIL_DONE)


def result_of(server, plan):
    return server.get(f"/v1/plans/{plan['id']}/outputs/json")


def test_it_shows_how_files_were_read(server, problem):
    orders, fleet = problem["reading"]["tables"]
    assert (problem["customers"], orders["source"], fleet["role"]) == (25, "day.csv", "fleet")
    assert server.get(f"/v1/problems/{problem['id']}") == problem


def test_a_fault_in_a_file_is_named_with_what_was_read_until_then(server):
    files = {"orders": ("monday.csv", b"id,x,y,weight\nYard,0,0,\nMill,3,4,heavy\n")}
    before = server.get("/v1/problems")
    reply = server.ask("POST", "/v1/problems/files", files=files, data={"options": '{"columns": {"demand": "weight"}}'})
    assert reply.status_code == 422 and reply.json()["error"].startswith("monday.csv, line 3:")
    assert reply.json()["reading"]["tables"] and server.get("/v1/problems") == before


def test_a_problem_goes_out_and_in_as_json(server, problem, plan):
    copy = server.post("/v1/problems", server.get(f"/v1/problems/{problem['id']}/json"))
    result = result_of(server, plan)
    routes = dict(zip(result["route_vehicles"], result["routes"], strict=True))
    checked = server.post("/v1/plans/checks", {"problem": copy["id"], "routes": routes})
    assert checked["figures"] == pytest.approx(plan["figures"])


def test_a_plan_is_a_run_directory_and_has_every_output(server, plan):
    assert (plan["status"], plan["figures"]["verdict"]) == ("done", "feasible")
    assert vi.resume(server.data_dir / "plans" / plan["id"], time_limit=0.1).cost <= plan["figures"]["cost"] + 1e-6
    for suffix in Format.__args__:
        reply = server.ask("GET", f"/v1/plans/{plan['id']}/outputs/{suffix}")
        assert reply.ok and len(reply.content) > 50, suffix


def test_a_search_is_followed_stopped_and_resumed(server, problem):
    plan = server.until_it_has_a_plan(
        server.post("/v1/plans", {"problem": problem["id"], "time_limit": 500, "islands": 1})
    )
    assert plan["status"] == "running" and result_of(server, plan)["interrupted"]
    stopped = server.post(f"/v1/plans/{plan['id']}/stop")
    assert stopped["status"] == "stopped" and stopped["figures"]["cost"] <= plan["figures"]["cost"] + 1e-6
    resumed = server.post(f"/v1/plans/{plan['id']}/resume", {"time_limit": 0.3}, params=UNTIL_DONE)
    assert resumed["status"] == "done" and resumed["elapsed"] > stopped["elapsed"]


def test_a_long_plan_has_several_islands_and_outlasts_its_worker(server, instance):
    problem = server.upload(orders=instance)
    plan = server.until_it_has_a_plan(server.post("/v1/plans", {"problem": problem["id"], "time_limit": 500}))
    for worker in server.workers():
        worker.kill()
    eventually(lambda: result_of(server, plan)["islands"] == 2)
    assert server.post(f"/v1/plans/{plan['id']}/stop")["figures"]["verdict"] == "feasible"


def test_a_check_names_what_is_broken(server, problem):
    checked = server.post("/v1/plans/checks", {"problem": problem["id"], "routes": {"van-1": ["Hostel"]}})
    assert checked["figures"]["verdict"] == "infeasible" and any("fridge" in fault for fault in checked["faults"])


def test_a_move_is_priced_kept_and_compared(server, plan):
    asked = {"stop": result_of(server, plan)["routes"][0][0], "to": "lorry"}
    priced = server.post(f"/v1/plans/{plan['id']}/moves", asked | {"keep": False})
    kept = server.post(f"/v1/plans/{plan['id']}/moves", asked)
    assert priced["plan"] is None and priced["answer"] == kept["answer"] and "1 vehicle more" in kept["answer"]
    comparison = server.get(f"/v1/plans/{plan['id']}/comparisons/{kept['plan']['id']}")
    assert comparison["changes"] == kept["changes"] and kept["plan"]["parent"] == plan["id"]


def test_a_day_is_replanned_again_and_again(server, plan):
    header, _, order = (line.split(",") for line in ORDERS.read_text().splitlines()[:3])
    new = {
        "Name": "Stall",
        "Latitude": float(order[header.index("Latitude")]),
        "Longitude": float(order[header.index("Longitude")]),
    }
    events = {"now": "09:00", "broken": ["van-1"], "add": [new], "time_limit": 0.3}
    first = server.post(f"/v1/plans/{plan['id']}/replans", events, params=UNTIL_DONE)
    second = server.post(f"/v1/plans/{first['id']}/replans", {"now": "09:05", "time_limit": 0.3}, params=UNTIL_DONE)
    assert second["status"] == "done" and any("Stall" in route for route in result_of(server, second)["routes"])
    book = server.ask("GET", f"/v1/plans/{first['id']}/outputs/xlsx").content
    assert openpyxl.load_workbook(io.BytesIO(book)).sheetnames[0] == "Changes"
    refusal = server.ask("POST", f"/v1/plans/{second['id']}/replans", json={"now": "08:00"})
    assert refusal.status_code == 422 and "backwards" in refusal.json()["error"]


def test_a_problem_with_no_plan_says_why(server):
    problem = server.upload(json.dumps({"capacity": 1}), orders=ROOT / "examples/orders.csv")
    plan = server.post("/v1/plans", {"problem": problem["id"]}, params=UNTIL_DONE)
    assert plan["status"] == "failed" and "no plan exists (proved)" in plan["error"]
    assert server.ask("GET", f"/v1/plans/{plan['id']}/outputs/json").status_code == 409


def test_plans_and_problems_are_deleted(server):
    problem = server.upload(orders=ORDERS, fleet=FLEET)
    plan = server.post("/v1/plans", {"problem": problem["id"], "time_limit": 500, "islands": 1})
    paths = [f"/v1/problems/{problem['id']}", f"/v1/plans/{plan['id']}"]
    assert [server.ask("DELETE", path).status_code for path in (*paths, *paths)] == [409, 204, 204, 404]
    assert not [*server.data_dir.glob(f"*/{plan['id']}"), *server.data_dir.glob(f"*/{problem['id']}")]


def test_a_trial_reading_names_the_faulty_row_takes_an_edit_and_keeps_nothing(server):
    files, stored = {"orders": ("o.csv", b"id,x,y\nYard,0,0\n\nMill,3,four\n")}, server.get("/v1/problems")
    reading = server.post("/v1/problems/readings", files=files)
    assert reading["faulty_row"] == {"source": "o.csv", "row": 4}
    assert reading["cells"][0]["rows"] == {"2": ["Yard", "0", "0"], "4": ["Mill", "3", "four"]}
    options = json.dumps({"edits": [{"source": "o.csv", "row": 4, "column": 2, "text": "4"}]})
    assert server.post("/v1/problems/readings", files=files, data={"options": options})["error"] is None
    assert server.get("/v1/problems") == stored


def test_a_move_beside_an_order_of_another_vehicle_is_refused(server, plan):
    result = result_of(server, plan)
    first, second = result["routes"][:2]
    move = {"stop": first[0], "to": result["route_vehicles"][0], "before": second[0], "keep": False}
    reply = server.ask("POST", f"/v1/plans/{plan['id']}/moves", json=move)
    assert reply.status_code == 422 and "is not ahead on that vehicle" in reply.text


def test_schemathesis_finds_no_fault_of_the_server(server, problem, plan, tmp_path):
    """With a stored problem and plan, or most of its requests would end at a 404."""
    own = server.post("/v1/plans", {"problem": problem["id"], "time_limit": 0.1}, params=UNTIL_DONE)["id"]
    known = {"path.plan": own, "path.other": plan["id"], "path.problem": problem["id"], "query.wait": 0}
    lines = ["[parameters]", *(f'"{name}" = {json.dumps(value)}' for name, value in known.items())]
    (tmp_path / "schemathesis.toml").write_text("\n".join(lines))
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{server.url}/openapi.json", "--seed", "1"]
    command += ["--checks", "not_a_server_error,status_code_conformance,response_schema_conformance"]
    command += ["--max-examples", "15", "--phases", "examples,coverage,fuzzing", "--exclude-method", "DELETE"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, env={"NO_PROXY": "127.0.0.1"})
    for each in server.get("/v1/plans"):
        server.post(f"/v1/plans/{each['id']}/stop")
    assert run.returncode == 0, run.stdout[-5000:]
