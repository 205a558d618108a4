"""`islands vroom`, with made-up routers on loopback."""

import io
import json
import threading
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

import polyline
import pytest

import vrptw_islands as vi
from tests.inputs.roads.conftest import free_port
from tests.vroom.examples import by_matrix, in_plan_mode
from tests.vroom.requests import answer

A_DEGREE = 100_000  # metres
HERE, THERE, CORNER = [5.0, 52.0], [5.01, 52.02], [5.01, 52.0]
TRIP = {"vehicles": [{"id": 1, "start": HERE}], "jobs": [{"id": 2, "location": THERE}]}


def metres(one, other):
    return round(A_DEGREE * (abs(one[0] - other[0]) + abs(one[1] - other[1])))


def round_the_corner(one, other):
    return [list(one), [other[0], one[1]], list(other)]


def reply_of(path, query, body, speed):
    """In the shape that each program's manual gives."""
    if body is None:
        places = [list(map(float, place.split(","))) for place in path.rpartition("/")[2].split(";")]
        if "/route/" in path:
            legs = [{"steps": [{"geometry": {"coordinates": round_the_corner(*leg)}}]} for leg in pairwise(places)]
            return {"code": "Ok", "routes": [{"legs": legs}]}
        body = {"locations": places} | {key: map(int, query[key][0].split(";")) for key in ("sources", "destinations")}
    if "destinations" in body:
        sources, targets = ([body["locations"][each] for each in body[key]] for key in ("sources", "destinations"))
        lengths = [[metres(source, target) for target in targets] for source in sources]
        times = [[leg / speed if speed else None for leg in row] for row in lengths]
        offsets = [{"distance": 20_000, "snapped_distance": 3}] * len(sources)
        return {"code": "Ok", "distances": lengths, "durations": times, "sources": offsets}
    if "coordinates" in body:
        points = [point for leg in pairwise(body["coordinates"]) for point in round_the_corner(*leg)[:2]]
        line, borders = [*points, body["coordinates"][-1]], list(range(0, len(points) + 1, 2))
        return {"features": [{"geometry": {"coordinates": line}, "properties": {"way_points": borders}}]}
    places = {
        key: [(each["lon"], each["lat"]) for each in body.get(key, ())] for key in ("sources", "targets", "locations")
    }
    if places["locations"]:
        shapes = (polyline.encode(round_the_corner(*leg), 6, geojson=True) for leg in pairwise(places["locations"]))
        return {"trip": {"legs": [{"shape": shape} for shape in shapes]}}
    lengths = [[metres(source, target) for target in places["targets"]] for source in places["sources"]]
    return {"sources_to_targets": [[{"time": leg / speed, "distance": leg / 1000} for leg in row] for row in lengths]}


@contextmanager
def routing(speed, asked):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            size, url = int(self.headers.get("Content-Length", 0)), urlsplit(self.path)
            body = json.loads(self.rfile.read(size)) if size else None
            asked.append(f"{url.path} {body}")
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps(reply_of(url.path, parse_qs(url.query), body, speed)).encode())

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server.server_port
        server.shutdown()


@pytest.fixture
def asked():
    return []


@pytest.fixture
def router(asked):
    """Gives the port of one at which all travel so many metres a second."""
    with ExitStack() as stack:
        yield lambda speed: stack.enter_context(routing(speed, asked))


@pytest.fixture
def vroom(islands):
    def run(request, *flags):
        status, output, messages = islands("vroom", json.dumps(request), *flags)
        assert status == json.loads(output)["code"] and bool(status) == messages.startswith("[Error] ")
        return json.loads(output)

    return run


def on(profile, number=1, **keys):
    return TRIP["vehicles"][0] | {"id": number, "profile": profile} | keys


def test_the_request_comes_from_a_file_or_standard_input(islands, saved, monkeypatch, tmp_path):
    assert islands("vroom", "-i", saved(json.dumps(by_matrix())), "-o", "reply.json", "-x0", "-t", 1) == (0, "", "")
    assert json.loads((tmp_path / "reply.json").read_text())["summary"]["cost"] == 1400
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(json.dumps(by_matrix()).encode())))
    assert json.loads(islands("vroom", "-l", "0.05")[1])["summary"]["cost"] == 1400


def test_errors_are_replies_whose_code_is_the_exit_status(vroom):
    assert vroom({"jobs": []})["code"] == vroom(by_matrix(), "-l", "soon")["code"] == 2
    assert vroom(TRIP, "-a", "car:127.0.0.1", "-p", f"car:{free_port()}")["code"] == 3
    rests_at_night = {"time_window": [100, 200], "breaks": [{"id": 1, "time_windows": [[300, 400]]}]}
    assert "outside the shift" in vroom(TRIP | {"vehicles": [on("car", **rests_at_night)]}, "--speed", 9)["error"]


def test_a_place_with_no_way_is_a_routing_error(vroom, router):
    assert vroom(TRIP, "-p", router(0))["code"] == 3


@pytest.mark.parametrize(
    ("kind", "profile", "sent"),
    [("osrm", "bike", "/table/"), ("ors", "cycling-road", "/ors/v2/matrix/cycling-road"), ("valhalla", "bus", "'bus'")],
)
def test_each_kind_of_router_gives_legs_and_geometry(vroom, router, asked, kind, profile, sent):
    flags = ["-r", kind, "-a", f"{profile}:127.0.0.1{'/ors/v2' * (kind == 'ors')}", "-p", f"{profile}:{router(10)}"]
    (route,) = vroom(TRIP | {"vehicles": [on(profile)]}, "-g", *flags)["routes"]
    assert (route["distance"], route["duration"]) == (3000, 300) and sent in asked[0]
    assert list(map(list, polyline.decode(route["geometry"], geojson=True))) == [HERE, CORNER, THERE, THERE]


def test_each_profile_has_its_own_router(vroom, router, saved):
    car, foot = router(10), router(1)
    request = TRIP | {"vehicles": [on("car", 1, skills=[]), on("foot", 2, skills=[4])]}
    request["jobs"] = [TRIP["jobs"][0] | {"skills": [4]}]
    assert vroom(request, "-p", f"car:{car}", "-p", f"foot:{foot}")["summary"]["duration"] == 3000
    assert vroom(request, "-p", f"car:{car}")["code"] == 2
    problem = vi.read(saved(json.dumps(request)), roads=f"car=http://127.0.0.1:{car},foot=http://127.0.0.1:{foot}")
    assert vi.solve(problem, generations=1, islands=1).cost == pytest.approx(3000)
    assert any(
        "may get a car's times" in each
        for each in vi.read(saved(json.dumps(request)), roads=f"http://127.0.0.1:{car}").warnings
    )


def test_matrices_go_together_with_roads(vroom, router):
    vehicles = [on("car", 1, start_index=0, costs={"per_km": 1000}), on("bike", 2, start_index=0, skills=[4])]
    jobs = [TRIP["jobs"][0] | {"location_index": 1}]
    request = {"vehicles": vehicles[:1], "jobs": jobs, "matrices": {"car": {"durations": [[0, 7], [7, 0]]}}}
    ports = ["-p", f"car:{router(10)}", "-p", f"bike:{router(5)}"]
    assert vroom(request, *ports)["summary"]["cost"] == 7 + 3000
    assert vroom(request | {"vehicles": vehicles}, *ports)["summary"]["cost"] == 600


@pytest.mark.parametrize(
    ("steps", "says"),
    [
        ([{"type": "job", "id": 1}] * 2, "listed twice"),
        ([{"type": "break", "id": 7}], "no break 7"),
        ([{"type": "job", "id": 1}, {"type": "start"}], "must be the first"),
        ([{"type": "end"}, {"type": "job", "id": 1}], "must be the last"),
        ([{"type": "job", "id": 1, "service_after": 9, "service_before": 8}], "contradict"),
        ([{"type": "start", "service_at": 9}, {"type": "job", "id": 1, "service_before": 10}], "cannot keep"),
    ],
)
def test_plan_mode_refuses_steps_that_make_no_sense(vroom, steps, says):
    request = in_plan_mode()
    request["vehicles"][0]["steps"] = steps
    assert says in vroom(request, "-c", "--speed", 30)["error"]


def test_what_vroom_accepts_though_it_is_odd():
    request = by_matrix() | {"options": None, "shipments": None}
    request["jobs"][0] |= {"location": [4e5, -7e6, 3], "skills": None, "priority": None}
    assert answer(request)["routes"][0]["steps"][2]["location"] == (4e5, -7e6)
    request["vehicles"][0]["max_tasks"] = 0
    assert answer(request)["summary"]["unassigned"] == 2


@pytest.mark.parametrize("key", ["durations", "distances"])
@pytest.mark.parametrize("is_flipped", [False, True])
def test_of_plans_that_cost_the_same_the_quicker_and_then_the_shorter_wins(key, is_flipped):
    even, ring = [[100] * 3] * 3, [[0, 90, 110], [110, 0, 90], [90, 110, 0]]
    legs = {"costs" if key == "durations" else "durations": even} | {
        key: [*zip(*ring, strict=True)] if is_flipped else ring
    }
    request = {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
        "jobs": [{"id": number, "location_index": number} for number in (1, 2)],
        "matrices": {"car": legs},
    }
    assert answer(request)["routes"][0]["steps"][1]["id"] == 1 + is_flipped


def test_of_plans_that_cost_the_same_the_one_with_fewer_vehicles_wins():
    line = [[100 * abs(one - other) for other in (0, -1, 1)] for one in (0, -1, 1)]
    request = {
        "vehicles": [{"id": number, "start_index": 0, "end_index": 0} for number in range(3)],
        "jobs": [{"id": number, "location_index": number} for number in (1, 2)],
        "matrices": {"car": {"durations": line}},
    }
    assert answer(request)["summary"]["routes"] == 1
