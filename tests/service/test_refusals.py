import pytest

from tests.inputs.roads.conftest import free_port
from tests.service.serving import serving
from tests.vroom.examples import by_locations, by_matrix
from tests.vroom.requests import random_request

pytestmark = pytest.mark.slow

TOKEN, SITE = "a long secret", "https://planner.example"
TABLE = b"id,x,y\nYard,0,0\nMill,3,4\nInn,5,1\n"


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    options = ["--workers", 1, "--allow-origin", SITE, "--roads", f"http://127.0.0.1:{free_port()}"]
    options += ["--max-body", 0.1, "--max-stops", 20, "--max-time", 300, "--max-queue", 1, "--max-plans", 3]
    with serving(tmp_path_factory.mktemp("strict"), *options, token=TOKEN) as running:
        yield running


def refusal(reply):
    assert reply.json().keys() == {"code", "error"}
    return reply.status_code, reply.json()["code"]


@pytest.mark.parametrize("route", ["POST /", "GET /v1/plans", "GET /openapi.json", "POST /health", "GET /nothing"])
@pytest.mark.parametrize("given", [None, "Bearer wrong", f"Basic {TOKEN}", TOKEN[:-1], "é"])
def test_no_token_and_a_wrong_one(strict, route, given):
    assert refusal(strict.ask(*route.split(), headers={"Authorization": given})) == (401, 2)


def test_each_way_to_give_the_token_and_health_without_it(strict):
    assert strict.post("/", by_matrix(), headers={"Authorization": TOKEN})["code"] == 0
    assert strict.post("/", by_matrix(), headers={"Authorization": None}, params={"api_key": TOKEN})["code"] == 0
    assert strict.ask("GET", "/health", headers={"Authorization": None}).ok


def test_the_page_s_own_files_need_no_token_and_no_other_file_is_served(strict):
    replies = {
        path: strict.ask("GET", path, headers={"Authorization": None})
        for path in ("/", "/page/main.js", "/page/%2e%2e/app.py", "/page/%2e%2e/v1/plans", "/v1/guide")
    }
    assert [reply.status_code for reply in replies.values()] == [200, 200, 404, 404, 401]
    assert replies["/"].headers["Content-Security-Policy"].startswith("default-src 'self'; img-src 'self';")


@pytest.mark.parametrize("url", ["tiles.example/{z}/{x}/{y}.png", "https://tiles.example/", "https://a; b/{z}{x}{y}"])
def test_an_address_that_is_none_of_tiles(islands, url):
    status, _, said = islands("serve", "--tiles", url)
    assert status == 2 and "--tiles needs a URL" in said


@pytest.mark.parametrize(
    "headers",
    [{"Origin": "https://other.example"}, {"Origin": "null"}, {"Host": "other.example"}, {"Host": "10.1.1.1"}],
)
def test_a_foreign_origin_or_host(strict, headers):
    assert refusal(strict.ask("POST", "/", json=by_matrix(), headers=headers)) == (403, 2)


def test_only_an_allowed_origin_gets_its_preflight(strict, server):
    asking = {"Origin": SITE, "Access-Control-Request-Method": "POST", "Authorization": None}
    assert strict.ask("OPTIONS", "/", headers=asking).headers["Access-Control-Allow-Origin"] == SITE
    assert strict.ask("POST", "/", json=by_matrix(), headers={"Origin": SITE}).ok
    assert server.ask("OPTIONS", "/", headers=asking).status_code == 403
    assert server.ask("POST", "/", json=by_matrix(), headers={"Origin": server.url}).ok


@pytest.mark.parametrize("name", ["../orders.csv", "/tmp/orders.csv", "a\\b.csv", "..", "~root", "x" * 300])
def test_a_path_in_a_file_s_name(strict, name):
    assert refusal(strict.ask("POST", "/v1/problems/files", files={"orders": (name, TABLE)})) == (422, 2)


@pytest.mark.parametrize("options", ['{"roads": "map.osm.pbf"}', '{"fleet": "fleet.csv"}', '{"distances": "legs.npy"}'])
def test_a_path_in_the_options(strict, options):
    reply = strict.ask("POST", "/v1/problems/files", files={"orders": ("a.csv", TABLE)}, data={"options": options})
    assert refusal(reply) == (422, 2) and "there is no such key" in reply.text


@pytest.mark.parametrize("key", ["..%2F..%2Fplans", "%2E%2E%2Fserver.lock", "server.lock"])
def test_a_path_in_a_plan_s_id(strict, key):
    for method in ("GET", "DELETE"):
        assert refusal(strict.ask(method, f"/v1/plans/{key}")) in {(404, 2), (422, 2)}
    assert refusal(strict.ask("POST", "/v1/plans", json={"problem": key})) == (422, 2)


def test_the_limits_on_the_body_the_stops_and_the_time(strict):
    assert refusal(strict.ask("POST", "/", data=b" " * 100_001)) == (413, 4)
    assert refusal(strict.ask("POST", "/", data=iter([b" " * 60_000] * 2))) == (413, 4)
    assert refusal(strict.ask("POST", "/", json=random_request(1, jobs=21, shipments=0, vehicles=1))) == (413, 4)
    assert refusal(strict.ask("POST", "/", json=by_matrix() | {"options": {"l": 301}})) == (413, 4)
    table = TABLE + b"".join(b"%d,1,1\n" % number for number in range(20))
    assert refusal(strict.ask("POST", "/v1/problems/files", files={"orders": ("a.csv", table)})) == (413, 4)


def test_the_limits_on_the_queue_and_on_stored_plans(strict):
    problem = strict.post("/v1/problems/files", files={"orders": ("a.csv", TABLE)})["id"]
    long_one, check = {"problem": problem, "time_limit": 300, "islands": 1}, {"problem": problem, "routes": []}
    assert refusal(strict.ask("POST", "/v1/plans", json=long_one | {"time_limit": 301})) == (413, 4)
    running, queued = strict.until_it_has_a_plan(strict.post("/v1/plans", long_one)), strict.post("/v1/plans", long_one)
    assert refusal(strict.ask("POST", "/v1/plans", json=long_one)) == (429, 4)
    strict.post("/v1/plans/checks", check)
    assert refusal(strict.ask("POST", "/v1/plans/checks", json=check)) == (409, 4)
    assert [strict.post(f"/v1/plans/{plan['id']}/stop")["status"] for plan in (queued, running)] == ["stopped"] * 2


def test_a_router_that_is_down_and_a_profile_that_has_none(strict):
    request = by_locations()
    assert refusal(strict.ask("POST", "/", json=request)) == (500, 3)
    request["vehicles"][0]["profile"] = "foot"
    assert refusal(strict.ask("POST", "/", json=request)) == (400, 2)


def test_it_does_not_start_beyond_loopback_without_a_token_or_on_what_is_in_use(islands, strict, monkeypatch):
    monkeypatch.delenv("ISLANDS_TOKEN", raising=False)
    for options, cause in [
        (["--host", "0.0.0.0"], "needs a token"),
        (["--port", strict.url.rpartition(":")[2]], "cannot listen"),
        (["--port", 0, "--data-dir", strict.data_dir], "another server uses this"),
    ]:
        status, _, messages = islands("serve", "--data-dir", "data", *options)
        assert status == 2 and cause in messages
