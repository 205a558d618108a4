import importlib.metadata  # noqa: F401  the client uses it, and does not import it
import json
import time
from concurrent.futures import ThreadPoolExecutor

import openrouteservice
import polyline
import pytest
import requests
from openrouteservice import optimization

from tests.running import eventually
from tests.vroom.examples import YARD, by_locations, by_matrix, in_plan_mode
from tests.vroom.requests import random_request

pytestmark = pytest.mark.slow

ENDLESS = random_request(1, jobs=600, shipments=0, vehicles=30) | {"options": {"l": 500, "t": 1}}


def tasks_of(reply):
    return {route["vehicle"]: {step["id"] for step in route["steps"] if "job" in step} for route in reply["routes"]}


@pytest.mark.parametrize("path", ["/", "/optimization", "/optimization/", "/vroom/v0", "/solve?api_key=any"])
def test_each_client_s_path_answers(server, path):
    reply = server.ask("POST", path, json=by_matrix(), headers={"Authorization": "any"}, allow_redirects=False)
    assert reply.headers["Content-Type"] == "application/json"
    assert (reply.json()["code"], reply.json()["summary"]["cost"]) == (0, 1400)


def test_a_request_by_locations(server):
    reply = server.post("/", by_locations() | {"options": {"g": 1, "l": "soon", "x": None, "unknown": 1}})
    assert tasks_of(reply) == {1: {1, 2, 5}, 2: {3, 4, 6}}
    assert polyline.decode(reply["routes"][0]["geometry"], geojson=True)[0] == tuple(YARD)
    assert "geometry" not in server.post("/", by_locations())["routes"][0]


def test_plan_mode(server):
    reply = server.post("/", in_plan_mode())
    early, load, late = reply["summary"]["violations"]
    assert (early, load, late["cause"]) == ({"cause": "lead_time", "duration": 600}, {"cause": "load"}, "delay")
    assert [task["id"] for task in reply["unassigned"]] == [2, 6]
    assert server.post("/plan", in_plan_mode() | {"options": {}})["routes"] == reply["routes"]


def test_the_client_of_openrouteservice(server, monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    ends = (optimization.ShipmentStep(7, location=place) for place in ([5.0, 52.0], [5.1, 52.0]))
    reply = openrouteservice.Client(key="any", base_url=server.url).optimization(
        jobs=[optimization.Job(1, location=[5.2, 52.1])],
        shipments=[optimization.Shipment(*ends, amount=[1], skills=[], priority=0)],
        vehicles=[optimization.Vehicle(3, start=YARD, end=YARD, capacity=[1])],
        geometry=True,
    )
    assert tasks_of(reply) == {3: {1, 7}} and reply["routes"][0]["geometry"]


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b"\xff\xfe\x00", json.dumps(by_matrix() | {"jobs": []}).encode()])
def test_bad_input_has_code_2(server, body):
    reply = server.ask("POST", "/", data=body)
    assert (reply.status_code, reply.json().keys(), reply.json()["code"]) == (400, {"code", "error"}, 2)


def busy_workers(server):
    """By the time that they spend."""
    before = {worker: sum(worker.cpu_times()[:2]) for worker in server.workers()}
    time.sleep(1.0)
    return [worker for worker, seconds in before.items() if sum(worker.cpu_times()[:2]) > seconds + 0.15]


def test_short_requests_pass_long_ones_whose_clients_then_hang_up(server):
    with ThreadPoolExecutor() as clients:
        long_ones = [clients.submit(server.post, "/", ENDLESS, timeout=12) for _ in range(3)]
        eventually(lambda: len(busy_workers(server)) == 2)
        assert server.post("/", by_matrix())["code"] == 0 and server.ask("GET", "/health").ok
        assert not any(each.done() for each in long_ones)
        assert all(isinstance(each.exception(), requests.Timeout) for each in long_ones)
    eventually(lambda: not busy_workers(server))


def test_each_client_gets_its_own_answer_though_all_workers_are_killed(server):
    def ask(far):
        return server.post("/", by_matrix(far))["summary"]["cost"] - 500

    with ThreadPoolExecutor(10) as clients:
        answers = clients.map(ask, range(300))
        for worker in server.workers():
            worker.kill()
        assert list(answers) == list(range(300))
    eventually(lambda: len(server.workers()) == 3)
